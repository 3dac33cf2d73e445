//! From checked settings to a method that is ready to work.

use super::black_box::BlackBox;
use super::ledger::Ledger;
use super::shortest::ShortestStepper;
use super::stepper::{Scored, Stepper};
use super::wirelength::Wirelength;
use crate::halt::Halt;
use crate::packing::{Arrangement, NoFit, first_fit, varied_fits};
use crate::random::{Random, seeded};
use crate::search::{
    self, Base, Bo, BoPaper, Candidate, Decoder, InformedBo, InformedSa, Method, Proposer, Sa,
    SaPaper, Search, Shortest, Solver, Uninformed,
};

/// How many varied arrangements a black-box search is told of before it is first asked. With
/// batches of 10, the paper's 520 evaluations are these and 50 batches.
const INITIAL_POINTS: usize = 20;
/// An informed search starts from good placements, so it needs fewer.
const INFORMED_STARTS: usize = 10;

pub(super) struct Launch<'a> {
    pub ledger: &'a Ledger,
    pub halt: Halt<'a>,
}

impl Launch<'_> {
    pub fn stepper(&self) -> Result<Box<dyn Stepper>, NoFit> {
        let Ledger {
            floor,
            settings,
            design,
            ..
        } = self.ledger;
        let mut random = seeded(settings.seed);
        let first = self.first(&mut random)?;
        let objective = Wirelength::new(settings.solver, design, floor);
        let (search, initial, budget) = match settings.method {
            _ if floor.movable() == 0 => (None, vec![first], 1),
            Method::Shortest => return Ok(self.shortest(first, objective, &mut random)),
            _ => {
                let initial = self.initial_points(first, INITIAL_POINTS, &mut random);
                (
                    Some(black_box_search(self.ledger)),
                    initial,
                    settings.evaluations,
                )
            }
        };
        Ok(Box::new(BlackBox {
            search,
            objective,
            initial: initial.into(),
            batch: settings.batch,
            budget,
            evaluations: 0,
        }))
    }

    /// How many starts a study hands out before it asks its search.
    pub fn start_count(&self) -> usize {
        if is_informed(self.ledger) {
            INFORMED_STARTS
        } else {
            INITIAL_POINTS
        }
    }

    /// Up to `count` starts for a study.
    pub fn starts(&self, decoder: &Decoder, count: usize) -> Result<Vec<Candidate>, NoFit> {
        let mut random = seeded(self.ledger.settings.seed);
        if let Some(starts) = search::starts_on_chip(decoder, count, &mut random) {
            return Ok(starts);
        }
        let first = self.first(&mut random)?;
        Ok(if self.ledger.floor.movable() == 0 {
            vec![first.into()]
        } else if is_informed(self.ledger) {
            search::starts(decoder, &first, count, &mut random, self.halt)
        } else {
            let points = self.initial_points(first, count, &mut random);
            points.into_iter().map(Candidate::from).collect()
        })
    }

    /// An arrangement that fits: the user's start, or one near it, if there is one.
    fn first(&self, random: &mut Random) -> Result<Arrangement, NoFit> {
        let Ledger {
            floor, settings, ..
        } = self.ledger;
        if floor.movable() == 0 {
            return Ok(Arrangement::random(floor, random));
        }
        let start = settings.start.as_ref().map(|layout| {
            let (shapes, corners) = floor.poses(layout);
            Arrangement::of_corners(floor, &shapes, &corners)
        });
        first_fit(floor, start, random, self.halt)
    }

    /// The same for every black-box method, so that they compete from the same start.
    fn initial_points(
        &self,
        first: Arrangement,
        count: usize,
        random: &mut Random,
    ) -> Vec<Arrangement> {
        let mut points = varied_fits(&self.ledger.floor, &first, count, random, self.halt);
        if self.ledger.settings.start.is_some() {
            points.retain(|other| *other != first);
            points.insert(0, first);
            points.truncate(count);
        }
        points
    }

    fn shortest(
        &self,
        first: Arrangement,
        objective: Wirelength,
        random: &mut Random,
    ) -> Box<dyn Stepper> {
        let Ledger {
            floor, settings, ..
        } = self.ledger;
        // Only a start that the user gave is worth the time of a solve.
        let solved = (settings.start.as_ref()).and_then(|_| objective.evaluate(&first, self.halt));
        let solution = solved.unwrap_or_else(|| objective.pack(&first));
        Box::new(ShortestStepper {
            search: Shortest::new(
                floor,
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
                prediction: None,
            }),
            reference: (settings.solver == Solver::Lp).then_some(objective),
        })
    }
}

/// The search of a study, and what turns its candidates into positions.
pub(super) struct Guide {
    pub decoder: Decoder,
    pub proposer: Box<dyn Proposer>,
}

impl Guide {
    /// A chip's search stays around its `base`.
    pub fn new(ledger: &Ledger, base: Option<&Base>) -> Self {
        let Ledger {
            design,
            floor,
            settings,
            ..
        } = ledger;
        let start = settings.start.as_ref().map(|layout| floor.poses(layout).1);
        let decoder = match base {
            Some(base) => Decoder::around(design, floor.clone(), base),
            None => Decoder::new(design, floor.clone(), start),
        };
        let random = search_random(ledger);
        let proposer: Box<dyn Proposer> = match settings.method {
            _ if !is_informed(ledger) => Box::new(Uninformed::new(black_box_search(ledger))),
            Method::Bo if floor.movable() > 0 => Box::new(InformedBo::new(decoder.clone(), random)),
            _ => Box::new(InformedSa::new(
                decoder.clone(),
                settings.evaluations,
                random,
            )),
        };
        Self { decoder, proposer }
    }
}

fn is_informed(ledger: &Ledger) -> bool {
    !matches!(ledger.settings.method, Method::BoPaper | Method::SaPaper)
}

fn black_box_search(ledger: &Ledger) -> Box<dyn Search> {
    let (floor, settings, random) = (
        ledger.floor.clone(),
        &ledger.settings,
        search_random(ledger),
    );
    let (budget, recipe) = (settings.evaluations, &settings.recipe);
    match settings.method {
        Method::BoPaper => Box::new(BoPaper::new(
            floor,
            settings.acquisition,
            recipe.kicks,
            random,
        )),
        Method::SaPaper => Box::new(SaPaper::new(
            floor,
            settings.schedule,
            settings.temperature,
            budget,
            random,
        )),
        Method::Sa => Box::new(Sa::new(floor, budget, random)),
        _ => Box::new(Bo::new(floor, recipe.clone(), budget, random)),
    }
}

/// A search's own generator, apart from the one that finds its starts.
fn search_random(ledger: &Ledger) -> Random {
    seeded(!ledger.settings.seed)
}
