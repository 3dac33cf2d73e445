//! The simulated annealing baseline of Oh et al. 2022. The paper names its schedules and start
//! temperatures but not its moves; ours are those of its Bayesian optimization, adjacent swaps.

use std::sync::Arc;

use rand::seq::SliceRandom;

use super::{Proposal, Schedule, Search};
use crate::halt::Halt;
use crate::packing::{Arrangement, Floor, Move, Packer};
use crate::random::{Draw, Random};

/// The share of the start temperature that the exponential and step-down schedules end at.
const FINAL_SHARE: f64 = 1e-3;
const STAGES: f64 = 4.0;

impl Schedule {
    /// The share of the start temperature when `progress`, from 0 to 1, of the budget is spent.
    fn share(self, progress: f64) -> f64 {
        match self {
            Self::Linear => 1.0 - progress,
            Self::Exponential => FINAL_SHARE.powf(progress),
            Self::StepDown => {
                let stage = (progress * STAGES).floor().min(STAGES - 1.0);
                FINAL_SHARE.powf(stage / (STAGES - 1.0))
            }
        }
    }
}

pub(crate) struct SaPaper {
    floor: Arc<Floor>,
    schedule: Schedule,
    start_temperature: f64,
    budget: u64,
    told: u64,
    /// Whether the annealing has begun. Until then it keeps the best that it is told.
    annealing: bool,
    current: Option<(Arrangement, f64)>,
    packer: Packer,
    random: Random,
}

impl SaPaper {
    pub fn new(
        floor: Arc<Floor>,
        schedule: Schedule,
        start_temperature: f64,
        budget: u64,
        random: Random,
    ) -> Self {
        Self {
            floor,
            schedule,
            start_temperature,
            budget,
            told: 0,
            annealing: false,
            current: None,
            packer: Packer::default(),
            random,
        }
    }
}

impl Search for SaPaper {
    fn ask(&mut self, _count: usize, halt: Halt) -> Vec<Proposal<Arrangement>> {
        self.annealing = true;
        let Some((current, _)) = &self.current else {
            return Vec::new();
        };
        let mut moves = Move::adjacent(&self.floor, current);
        moves.shuffle(&mut self.random);
        let neighbours = moves.into_iter().take_while(|_| !halt());
        let mut neighbours = neighbours.map(|step| step.made_on(current));
        let next = neighbours.find(|neighbour| self.packer.fits(&self.floor, neighbour));
        Vec::from_iter(next.map(Proposal::blind))
    }

    fn tell(&mut self, arrangement: Arrangement, cost: f64) {
        let progress = (self.told as f64 / self.budget as f64).min(1.0);
        self.told += 1;
        let temperature = match self.annealing {
            true => self.start_temperature * self.schedule.share(progress),
            false => 0.0,
        };
        let tolerance = self.random.tolerance(temperature);
        if (self.current.as_ref()).is_none_or(|(_, current)| cost - current <= tolerance) {
            self.current = Some((arrangement, cost));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn schedules_cool_as_named() {
        let expected = [
            (Schedule::Linear, [1.0, 0.8, 0.5, 0.0]),
            (
                Schedule::Exponential,
                [1.0, 0.251_188_6, 0.031_622_8, 0.001],
            ),
            (Schedule::StepDown, [1.0, 1.0, 0.01, 0.001]),
        ];
        for (schedule, shares) in expected {
            for (progress, share) in [0.0, 0.2, 0.5, 1.0].into_iter().zip(shares) {
                assert!(
                    (schedule.share(progress) - share).abs() < 1e-6,
                    "{schedule} at {progress}"
                );
            }
        }
    }
}
