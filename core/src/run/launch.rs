//! From checked settings to a method that is ready to step.

use std::sync::Arc;

use super::black_box::BlackBox;
use super::objective::Objective;
use super::settings::Settings;
use super::shortest::ShortestStepper;
use super::stepper::{Scored, Stepper};
use crate::design::Design;
use crate::halt::Halt;
use crate::packing::{Arrangement, Floor, NoFit, first_fit, varied_fits};
use crate::random::{Draw, Random, seeded};
use crate::search::{Bo, BoPaper, INITIAL_POINTS, Method, Sa, SaPaper, Search, Shortest, Solver};

pub(super) struct Launch<'a> {
    pub design: &'a Arc<Design>,
    pub floor: &'a Arc<Floor>,
    pub settings: &'a Settings,
    pub halt: Halt<'a>,
}

impl Launch<'_> {
    pub fn stepper(&self) -> Result<Box<dyn Stepper>, NoFit> {
        let Self {
            floor, settings, ..
        } = *self;
        let mut random = seeded(settings.seed);
        if floor.movable() == 0 {
            let only = Arrangement::random(floor, &mut random);
            let search = Box::new(Sa::new(floor.clone(), 1, random));
            return Ok(self.black_box(search, vec![only], 1));
        }
        let start = (settings.start.as_ref()).map(|layout| Arrangement::of_layout(floor, layout));
        let first = first_fit(floor, start, &mut random, self.halt)?;

        let (floor, budget, own) = (floor.clone(), settings.evaluations, random.fork());
        let search: Box<dyn Search> = match settings.method {
            Method::Auto | Method::Shortest => return Ok(self.shortest(first, &mut random)),
            Method::Bo => Box::new(Bo::new(floor, settings.recipe.clone(), budget, own)),
            Method::BoPaper => Box::new(BoPaper::new(
                floor,
                settings.acquisition,
                settings.recipe.kicks,
                own,
            )),
            Method::Sa => Box::new(Sa::new(floor, budget, own)),
            Method::SaPaper => Box::new(SaPaper::new(
                floor,
                settings.schedule,
                settings.temperature,
                budget,
                own,
            )),
        };
        Ok(self.black_box(search, self.initial_points(first, &mut random), budget))
    }

    /// The same for every black-box method, so that they compete from the same start.
    fn initial_points(&self, first: Arrangement, random: &mut Random) -> Vec<Arrangement> {
        let mut points = varied_fits(self.floor, &first, INITIAL_POINTS, random, self.halt);
        if self.settings.start.is_some() {
            points.retain(|other| *other != first);
            points.insert(0, first);
            points.truncate(INITIAL_POINTS);
        }
        points
    }

    fn objective(&self) -> Objective {
        Objective::new(self.settings.solver, self.design, self.floor)
    }

    fn black_box(
        &self,
        search: Box<dyn Search>,
        initial: Vec<Arrangement>,
        budget: u64,
    ) -> Box<dyn Stepper> {
        Box::new(BlackBox {
            search,
            objective: self.objective(),
            initial: initial.into(),
            batch: self.settings.batch,
            budget,
            evaluations: 0,
            cost_per_length: self.design.cost(1),
        })
    }

    fn shortest(&self, first: Arrangement, random: &mut Random) -> Box<dyn Stepper> {
        let (settings, objective) = (self.settings, self.objective());
        // Only a start that the user gave is worth the time of a solve.
        let solved = (settings.start.as_ref()).and_then(|_| objective.evaluate(&first, self.halt));
        let solution = solved.unwrap_or_else(|| objective.pack(&first));
        Box::new(ShortestStepper {
            search: Shortest::new(
                self.floor,
                &objective.netlist,
                (first.clone(), solution.clone()),
                settings.start.is_some(),
                settings.time.is_some(),
                random,
            ),
            first: Some(Scored {
                number: 1,
                arrangement: first,
                solution,
            }),
            reference: (settings.solver == Solver::Lp).then_some(objective),
        })
    }
}
