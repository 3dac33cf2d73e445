//! The loop around a black-box search: ask, evaluate in parallel, tell.

use std::collections::VecDeque;

use rayon::prelude::*;

use super::objective::Objective;
use super::stepper::{Scored, Step, Stepper};
use crate::halt::Halt;
use crate::packing::Arrangement;
use crate::search::Search;

pub(super) struct BlackBox {
    pub search: Box<dyn Search>,
    pub objective: Objective,
    /// What is evaluated before the search is first asked.
    pub initial: VecDeque<Arrangement>,
    pub batch: usize,
    pub budget: u64,
    pub evaluations: u64,
    /// Turns a length in database units into the cost that users see.
    pub cost_per_length: f64,
}

impl BlackBox {
    fn next_candidates(&mut self, count: usize, halt: Halt) -> Vec<Arrangement> {
        if self.initial.is_empty() {
            self.search.ask(count, halt)
        } else {
            self.initial
                .drain(..count.min(self.initial.len()))
                .collect()
        }
    }
}

impl Stepper for BlackBox {
    fn step(&mut self, _time_spent: Option<f64>, halt: Halt) -> Option<Step> {
        let wanted = (self.budget - self.evaluations).min(self.batch as u64) as usize;
        let mut scored = Vec::new();
        while scored.len() < wanted {
            let candidates = self.next_candidates(wanted - scored.len(), halt);
            let solutions: Vec<_> = (candidates.par_iter().enumerate().with_max_len(1))
                .map(|(index, candidate)| {
                    // However early a run is stopped, it has its first placement to show.
                    let is_first = self.evaluations == 0 && index == 0;
                    let solution = self.objective.evaluate(candidate, halt);
                    solution.or_else(|| is_first.then(|| self.objective.pack(candidate)))
                })
                .collect();
            let before = scored.len();
            for (arrangement, solution) in candidates.into_iter().zip(solutions) {
                let Some(solution) = solution else { continue };
                self.evaluations += 1;
                let cost = solution.length as f64 * self.cost_per_length;
                self.search.tell(arrangement.clone(), cost);
                scored.push(Scored {
                    number: self.evaluations,
                    arrangement,
                    solution,
                });
            }
            if scored.len() == before || halt() {
                break;
            }
        }
        (!scored.is_empty()).then_some(Step {
            scored,
            evaluations: self.evaluations,
            progress: self.evaluations as f64 / self.budget as f64,
        })
    }
}
