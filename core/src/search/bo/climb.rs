//! Annealing on a surrogate. Doing so on a sample of the model is Thompson sampling.

use super::model::Surrogate;
use crate::halt::Halt;
use crate::packing::{Arrangement, Floor, Move};
use crate::random::{Draw, Random};
use crate::search::history::History;

/// An annealing run on a surrogate.
pub(super) struct Climb<'a> {
    pub floor: &'a Floor,
    pub evaluated: &'a History,
    pub start_temperature: f64,
    /// The run has this many legs, and gives the best new arrangement of each.
    pub legs: usize,
    pub moves_per_leg: usize,
}

impl Climb<'_> {
    pub fn run(
        &self,
        mut surrogate: Surrogate,
        start: &Arrangement,
        random: &mut Random,
        halt: Halt,
    ) -> Vec<Arrangement> {
        let mut current = start.clone();
        let mut value = surrogate.value(&current).unwrap_or(f64::INFINITY);
        let moves = self.legs * self.moves_per_leg;
        let mut found = Vec::new();
        for leg in (0..self.legs).take_while(|_| !halt()) {
            let (mut best, mut best_value) = (current.clone(), f64::INFINITY);
            for step in leg * self.moves_per_leg..(leg + 1) * self.moves_per_leg {
                let undo = Move::random(self.floor, &current, random).apply(&mut current);
                let trial = surrogate.value(&current).unwrap_or(f64::INFINITY);
                if trial < best_value && !self.evaluated.contains(&current) {
                    best.copy_from(&current);
                    best_value = trial;
                }
                let temperature = self.start_temperature * (1.0 - step as f64 / moves as f64);
                if trial <= value + random.tolerance(temperature) {
                    value = trial;
                } else {
                    undo.apply(&mut current);
                }
            }
            found.extend(best_value.is_finite().then_some(best));
        }
        found
    }
}
