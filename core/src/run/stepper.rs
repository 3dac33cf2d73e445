//! What a run asks of a method, whether it is a black-box search or not.

use std::collections::VecDeque;

use crate::halt::Halt;
use crate::packing::Arrangement;
use crate::search::Prediction;
use crate::wirelength::Solution;

/// An arrangement that has been evaluated.
#[derive(Clone, Debug)]
pub(super) struct Scored {
    /// Which evaluation of the run it was, from 1.
    pub number: u64,
    pub arrangement: Arrangement,
    pub solution: Solution,
    pub prediction: Option<Prediction>,
}

/// A stored evaluation: its arrangement, if that can still be read, and its cost.
pub(super) type Known = (Option<Arrangement>, f64);

/// What one step did.
pub(super) struct Step {
    pub scored: Vec<Scored>,
    /// The evaluations made since the run began.
    pub evaluations: u64,
    /// The share of the method's own budget that is spent.
    pub progress: f64,
}

pub(super) trait Stepper: Send {
    /// Works until there is something to show, or it is halted. Gives `None` if nothing is left
    /// to try. `time_spent` is the share of the time limit that has passed, if there is one.
    fn step(&mut self, time_spent: Option<f64>, halt: Halt) -> Option<Step>;

    /// Goes through a step that is on record, and gives the share of the budget spent after it.
    fn replay(&mut self, known: VecDeque<Known>, halt: Halt) -> f64;

    /// Raises the budget of evaluations, if the method has one.
    fn extend(&mut self, _budget: u64) {}
}
