//! Options, checked once against the design, in a form that cannot be wrong.

use std::time::Duration;

use crate::design::{Design, Layout, Placement};
use crate::error::InputError;
use crate::search::{Acquisition, Method, Options, Orientations, Recipe, Schedule, Solver};

const MOST_EVALUATIONS: u64 = 1_000_000;
/// The largest integer that JSON readers with only doubles keep exact.
const LARGEST_SEED: u64 = (1 << 53) - 1;
const LONGEST_SECONDS: f64 = 365.0 * 24.0 * 3600.0;
/// The plain linear program has N² rows and cannot be interrupted.
const MOST_MACROS_FOR_LP: usize = 150;

#[derive(Clone, Debug)]
pub(super) struct Settings {
    /// Never `Auto`.
    pub method: Method,
    pub evaluations: u64,
    pub batch: usize,
    pub time: Option<Duration>,
    pub seed: u64,
    pub orientations: Orientations,
    pub solver: Solver,
    pub acquisition: Acquisition,
    pub schedule: Schedule,
    pub temperature: f64,
    pub recipe: Recipe,
    pub start: Option<Layout>,
}

impl Settings {
    pub const LARGEST_BATCH: usize = 256;

    /// `auto` is the method to use if the options leave that open.
    pub fn new(design: &Design, options: &Options, auto: Method) -> Result<Self, InputError> {
        let method = match options.method {
            Method::Auto => auto,
            chosen => chosen,
        };
        let evaluations = options.evaluations.unwrap_or(Options::DEFAULT_EVALUATIONS);
        within(
            "the number of evaluations",
            evaluations,
            1,
            MOST_EVALUATIONS,
        )?;
        within("the batch size", options.batch, 1, Self::LARGEST_BATCH)?;
        within("the seed", options.seed, 0, LARGEST_SEED)?;
        within("the start temperature", options.temperature, 0.0, 1e18)?;
        if let Some(seconds) = options.seconds {
            within("the time in seconds", seconds, 0.001, LONGEST_SECONDS)?;
        }
        if options.solver == Solver::Lp && design.macros.len() > MOST_MACROS_FOR_LP {
            return Err(InputError::new(
                format!(
                    "the lp solver is a slow reference for up to {MOST_MACROS_FOR_LP} macros, and {} has {}",
                    design.name,
                    design.macros.len()
                ),
                "Use the network solver, which finds the same wirelength.",
            ));
        }
        let start = options
            .start
            .as_ref()
            .map(|start| Self::layout_of(design, start));
        Ok(Self {
            method,
            evaluations,
            batch: options.batch,
            time: options.seconds.map(Duration::from_secs_f64),
            seed: options.seed,
            orientations: options.orientations.unwrap_or(match design.turns_freely {
                true => Orientations::All,
                false => Orientations::Fixed,
            }),
            recipe: Recipe::default(),
            solver: options.solver,
            acquisition: options.acquisition,
            schedule: options.schedule,
            temperature: options.temperature,
            start: start.transpose()?.or_else(|| design.own_layout.clone()),
        })
    }

    /// A placement that the search is to begin from or to learn of.
    pub fn layout_of(design: &Design, placement: &Placement) -> Result<Layout, InputError> {
        design.layout_in(design.units, placement).map_err(|faults| {
            InputError::new(
                format!(
                    "the start is not a placement of {}: {}",
                    design.name, faults[0]
                ),
                "Start from a placement of this design, with each of its macros once.",
            )
        })
    }

    pub fn extend(&mut self, evaluations: u64) -> Result<(), InputError> {
        if self.method == Method::Shortest {
            return Err(InputError::new(
                "shortest has no budget of evaluations to extend",
                "Start a new run from its best placement, with more time.",
            ));
        }
        within(
            "the number of evaluations",
            evaluations,
            self.evaluations,
            MOST_EVALUATIONS,
        )?;
        self.evaluations = evaluations;
        Ok(())
    }
}

fn within<T: PartialOrd + std::fmt::Display>(
    what: &str,
    value: T,
    least: T,
    most: T,
) -> Result<(), InputError> {
    if least <= value && value <= most {
        return Ok(());
    }
    Err(InputError::new(
        format!("{what} is {value}, which is out of range"),
        format!("Choose a value from {least} to {most}."),
    ))
}
