//! Steps the `shortest` method, which has the netlist and evaluates for itself.

use std::collections::VecDeque;

use super::stepper::{Known, Scored, Step, Stepper};
use super::wirelength::Wirelength;
use crate::halt::Halt;
use crate::search::Shortest;

pub(super) struct ShortestStepper {
    pub search: Shortest,
    /// The placement that it starts from, until that has been shown.
    pub first: Option<Scored>,
    /// The reference solver, if the user wants it to have the last word on every result.
    pub reference: Option<Wirelength>,
}

impl Stepper for ShortestStepper {
    fn step(&mut self, time_spent: Option<f64>, halt: Halt) -> Option<Step> {
        let mut scored = Vec::from_iter(self.first.take());
        if scored.is_empty() {
            if self.search.is_unbeatable() {
                return None;
            }
            let finds = self.search.advance(time_spent, halt);
            let first_number = (self.search.work() + 2).saturating_sub(finds.len() as u64);
            for ((arrangement, own), number) in finds.into_iter().zip(first_number..) {
                let reference = self.reference.as_ref();
                let solution = reference.and_then(|solver| solver.evaluate(&arrangement, halt));
                scored.push(Scored {
                    number,
                    solution: solution.unwrap_or(own),
                    arrangement,
                    prediction: None,
                });
            }
        }
        Some(Step {
            scored,
            evaluations: self.search.work() + 1,
            progress: self.search.progress(),
        })
    }

    fn replay(&mut self, _known: VecDeque<Known>, halt: Halt) -> f64 {
        self.step(None, halt);
        self.search.progress()
    }
}
