//! A run's options, checked once against its design, and all that follows from the two.

mod bo_params;
mod budget;
mod options;

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

pub(crate) use bo_params::BoParams;
use budget::Budget;
pub(crate) use budget::MAX_EVALUATIONS;
pub use options::{Acquisition, Method, Objective, Options, Schedule, Solver, Style};

use crate::design::{Design, Layout, Placement, ViolationKind};
use crate::error::{Failure, InputError};
use crate::geometry::Orientations;
use crate::host::Halt;
use crate::random::Random;
use crate::route::RoutingOptions;
use crate::seqpair::{Arrangement, Netlist, PackingProblem, first_fit};

pub(crate) const MAX_BATCH: usize = 256;
/// The largest integer that JSON readers with only doubles keep exact.
const MAX_SEED: u64 = (1 << 53) - 1;
/// The plain linear program has N² rows and cannot be interrupted.
const MAX_MACROS_FOR_LP: usize = 150;

/// Where the costs come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Costs {
    /// From the built-in objective, so that an optimizer may also evaluate by itself.
    BuiltIn,
    External,
}

pub(crate) struct RunConfig {
    pub design: Arc<Design>,
    pub packing: Arc<PackingProblem>,
    /// As the caller gave them. The fields below take the place of those with their names.
    pub options: Options,
    /// Never `Auto`.
    pub method: Method,
    pub objective: Objective,
    pub start: Option<Layout>,
    pub costs: Costs,
    pub budget: Budget,
    pub bo_params: BoParams,
    netlist: OnceLock<Arc<Netlist>>,
}

impl RunConfig {
    pub fn new(design: Arc<Design>, options: &Options, costs: Costs) -> Result<Self, InputError> {
        let objective = objective(&design, options)?;
        let method = match (options.method, objective, costs) {
            (Method::Shortest, _, Costs::External) => {
                return Err(InputError::new(
                    "shortest only shortens wires, and cannot follow a cost that you measure",
                    "Use the method bo.",
                ));
            }
            (Method::Auto, Objective::Hpwl, Costs::BuiltIn) => Method::Shortest,
            (Method::Auto, ..) => Method::Bo,
            (chosen, ..) => chosen,
        };
        check_ranges(options, objective)?;
        let (name, macros) = (&design.name, design.macros.len());
        if options.solver == Solver::Lp && macros > MAX_MACROS_FOR_LP {
            return Err(InputError::new(
                format!(
                    "the lp solver is a slow reference for up to {MAX_MACROS_FOR_LP} macros, \
                     and {name} has {macros}"
                ),
                "Use the network solver, which finds the same wirelength.",
            ));
        }
        let start = (options.start.as_ref()).map(|start| layout_of(&design, start));
        let start = start.transpose()?.or_else(|| design.input_layout.clone());
        let mut options = options.clone();
        // The linear program cannot choose the edges of IO pins.
        if !design.io_pins.is_empty() {
            options.solver = Solver::Network;
        }
        Ok(Self {
            packing: Arc::new(PackingProblem::starting_at(
                &design,
                options.orientations.map(Orientations::list),
                start.as_deref(),
            )?),
            start,
            budget: Budget::new(&design, &options, (method, objective), costs),
            options,
            bo_params: BoParams::default(),
            netlist: OnceLock::new(),
            design,
            method,
            objective,
            costs,
        })
    }

    /// Whether an evaluation costs far more than finding a candidate's positions. Otherwise the
    /// positions are the evaluation, and the optimizers must be black boxes that never see them.
    pub fn is_expensive(&self) -> bool {
        (self.objective, self.costs) != (Objective::Hpwl, Costs::BuiltIn)
    }

    /// Whether the method uses the netlist too. Those of the paper never do.
    pub fn is_grey_box(&self) -> bool {
        self.is_expensive() && !matches!(self.method, Method::BoPaper | Method::SaPaper)
    }

    pub fn density(&self) -> f64 {
        self.options.density.unwrap_or(1.0)
    }

    pub fn style(&self) -> Style {
        self.options.style.unwrap_or_default()
    }

    pub fn routing(&self) -> RoutingOptions {
        routing(&self.options).unwrap_or_default()
    }

    pub fn time_limit(&self) -> Option<Duration> {
        self.options.seconds.map(Duration::from_secs_f64)
    }

    /// The nets between macros and pads.
    pub fn netlist(&self) -> &Arc<Netlist> {
        (self.netlist).get_or_init(|| Arc::new(Netlist::new(&self.design, &self.packing)))
    }

    /// An arrangement that fits: that of `start`, or one near it, if there is one.
    pub fn first_fit(
        &self,
        start: Option<&Layout>,
        random: &mut Random,
        halt: Halt,
    ) -> Result<Arrangement, Failure> {
        let packing = &*self.packing;
        if packing.movable() == 0 {
            return Ok(Arrangement::random(packing, random));
        }
        let start = start.map(|layout| {
            let (shapes, corners) = packing.poses(layout);
            Arrangement::of_corners(packing, &shapes, &corners)
        });
        first_fit(packing, start, random, halt).map_err(|it| it.explain(&self.design, packing))
    }
}

/// A placement that the search is to begin from or to learn of.
pub(crate) fn layout_of(design: &Design, placement: &Placement) -> Result<Layout, InputError> {
    let layout = design.resolve_macros(design.units, placement);
    layout.map_err(|faults| {
        let (name, fault) = (&design.name, &faults[0]);
        let mut remedy =
            "Start from a placement of this design, with each of its macros once.".to_owned();
        if matches!(fault.kind, ViolationKind::NotPlaced) {
            remedy += " To fix some macros and place the others, add a Tcl, OpenLane or LibreLane \
                       placement of those to the design's files, or fix them in the constraints.";
        }
        let cause = format!("the start is not a placement of {name}: {fault}");
        InputError::new(cause, remedy)
    })
}

fn objective(design: &Design, options: &Options) -> Result<Objective, InputError> {
    let name = &design.name;
    match options.objective {
        Some(Objective::Cells) if design.cells.is_empty() => Err(InputError::new(
            format!("the objective is cells, but {name} has no standard cells"),
            "Use the objective hpwl.",
        )),
        Some(Objective::Hpwl) if design.macros.is_empty() => Err(InputError::new(
            format!("the objective hpwl moves only macros, and {name} has none"),
            "Use the objective cells.",
        )),
        Some(chosen) => Ok(chosen),
        None if design.cells.is_empty() => Ok(Objective::Hpwl),
        None => Ok(Objective::Cells),
    }
}

fn routing(options: &Options) -> Result<RoutingOptions, InputError> {
    RoutingOptions::default().with_capacity(options.routing_capacity.unwrap_or(1.0))
}

fn check_ranges(options: &Options, objective: Objective) -> Result<(), InputError> {
    routing(options)?;
    let weight = options.congestion_weight;
    within("the congestion weight", weight, 0.0..=100.0)?;
    let evaluations = options.evaluations.unwrap_or(1);
    within(
        "the number of evaluations",
        evaluations,
        1..=MAX_EVALUATIONS,
    )?;
    within("the batch size", options.batch, 1..=MAX_BATCH)?;
    within("the seed", options.seed, 0..=MAX_SEED)?;
    within("the start temperature", options.temperature, 0.0..=1e18)?;
    let seconds = options.seconds.unwrap_or(1.0);
    within("the time in seconds", seconds, 0.001..=Options::MAX_SECONDS)?;
    let density = options.density.filter(|_| objective == Objective::Cells);
    within("the density", density.unwrap_or(1.0), 0.01..=1.0)
}

pub(crate) fn within<T: PartialOrd + Display>(
    what: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<(), InputError> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(InputError::new(
        format!("{what} is {value}, which is out of range"),
        format!("Choose a value from {} to {}.", range.start(), range.end()),
    ))
}
