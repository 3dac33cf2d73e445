//! The loop around a black-box search: ask, evaluate in parallel, tell.

use std::collections::VecDeque;

use rayon::prelude::*;

use super::stepper::{Known, Scored, Step, Stepper};
use super::wirelength::Wirelength;
use crate::halt::Halt;
use crate::packing::Arrangement;
use crate::search::{Proposal, Search};

pub(super) struct BlackBox {
    /// There is none if nothing can move.
    pub search: Option<Box<dyn Search>>,
    pub objective: Wirelength,
    /// What is evaluated before the search is first asked.
    pub initial: VecDeque<Arrangement>,
    pub batch: usize,
    pub budget: u64,
    pub evaluations: u64,
}

impl BlackBox {
    fn batch_size(&self) -> usize {
        self.budget
            .saturating_sub(self.evaluations)
            .min(self.batch as u64) as usize
    }

    fn progress(&self) -> f64 {
        self.evaluations as f64 / self.budget as f64
    }

    fn ask(&mut self, count: usize, halt: Halt) -> Vec<Proposal<Arrangement>> {
        match &mut self.search {
            Some(search) if self.initial.is_empty() => search.ask(count, halt),
            _ => self
                .initial
                .drain(..count.min(self.initial.len()))
                .map(Proposal::blind)
                .collect(),
        }
    }

    fn tell(&mut self, arrangement: Arrangement, cost: f64) {
        if let Some(search) = &mut self.search {
            search.tell(arrangement, cost);
        }
    }
}

impl Stepper for BlackBox {
    fn step(&mut self, _time_spent: Option<f64>, halt: Halt) -> Option<Step> {
        let wanted = self.batch_size();
        let mut scored = Vec::new();
        while scored.len() < wanted {
            let candidates = self.ask(wanted - scored.len(), halt);
            let solutions: Vec<_> = (candidates.par_iter().enumerate().with_max_len(1))
                .map(|(index, Proposal { point, .. })| {
                    // However early a run is stopped, it has its first placement to show.
                    let is_first = self.evaluations == 0 && index == 0;
                    let solution = self.objective.evaluate(point, halt);
                    solution.or_else(|| is_first.then(|| self.objective.pack(point)))
                })
                .collect();
            let before = scored.len();
            for (Proposal { point, prediction }, solution) in candidates.into_iter().zip(solutions)
            {
                let Some(solution) = solution else { continue };
                self.evaluations += 1;
                self.tell(point.clone(), self.objective.cost(&solution));
                scored.push(Scored {
                    number: self.evaluations,
                    arrangement: point,
                    solution,
                    prediction,
                });
            }
            if scored.len() == before || halt() {
                break;
            }
        }
        (!scored.is_empty()).then_some(Step {
            scored,
            evaluations: self.evaluations,
            progress: self.progress(),
        })
    }

    fn replay(&mut self, mut known: VecDeque<Known>, halt: Halt) -> f64 {
        let mut wanted = self.batch_size().max(known.len());
        while !known.is_empty() {
            // Asking brings the search into the state that it had. What it answers is on record.
            let mut asked = self.ask(wanted, halt).into_iter();
            for (stored, cost) in known.drain(..asked.len().clamp(1, known.len())) {
                (self.evaluations, wanted) = (self.evaluations + 1, wanted - 1);
                if let Some(arrangement) = stored.or(asked.next().map(|it| it.point)) {
                    self.tell(arrangement, cost);
                }
            }
        }
        self.progress()
    }

    fn extend(&mut self, budget: u64) {
        self.budget = budget;
    }
}
