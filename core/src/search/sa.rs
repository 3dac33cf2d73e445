//! Simulated annealing as an honest rival to `bo`: the same budget and moves, no repeated
//! evaluation, and a temperature that follows the cost changes that it sees.

use std::sync::Arc;

use super::Search;
use super::history::History;
use crate::halt::Halt;
use crate::packing::{Arrangement, Floor, Move, Packer};
use crate::random::{Draw, Random};

/// The start temperature, as a share of the mean rise in cost that a move causes.
const HEAT: f64 = 0.03;
/// How quickly that mean forgets older moves.
const FORGETTING: f64 = 0.05;
/// Tries at finding a new neighbour before one more move is made at once.
const TRIES_PER_DEPTH: usize = 200;
const MOST_MOVES_AT_ONCE: usize = 12;

pub(crate) struct Sa {
    floor: Arc<Floor>,
    budget: u64,
    told: u64,
    /// Whether the annealing has begun. Until then it keeps the best that it is told.
    annealing: bool,
    current: Option<(Arrangement, f64)>,
    mean_rise: Option<f64>,
    evaluated: History,
    packer: Packer,
    random: Random,
}

impl Sa {
    pub fn new(floor: Arc<Floor>, budget: u64, random: Random) -> Self {
        Self {
            floor,
            budget,
            told: 0,
            annealing: false,
            current: None,
            mean_rise: None,
            evaluated: History::default(),
            packer: Packer::default(),
            random,
        }
    }
}

impl Search for Sa {
    fn ask(&mut self, _count: usize, halt: Halt) -> Vec<Arrangement> {
        self.annealing = true;
        let Some((current, _)) = &self.current else {
            return Vec::new();
        };
        let mut next = current.clone();
        for attempt in (0..TRIES_PER_DEPTH * MOST_MOVES_AT_ONCE).take_while(|_| !halt()) {
            next.copy_from(current);
            for _ in 0..=attempt / TRIES_PER_DEPTH {
                Move::random(&self.floor, &next, &mut self.random).apply(&mut next);
            }
            if self.packer.fits(&self.floor, &next) && !self.evaluated.contains(&next) {
                return vec![next];
            }
        }
        Vec::new()
    }

    fn tell(&mut self, arrangement: Arrangement, cost: f64) {
        self.evaluated.insert(&arrangement);
        self.told += 1;
        let rise = self
            .current
            .as_ref()
            .map_or(0.0, |(_, current)| cost - current);
        if self.annealing && rise > 0.0 {
            let mean = self.mean_rise.get_or_insert(rise);
            *mean += FORGETTING * (rise - *mean);
        }
        let remaining = 1.0 - self.told as f64 / self.budget as f64;
        let temperature = HEAT * self.mean_rise.unwrap_or(0.0) * remaining;
        if rise <= self.random.tolerance(temperature) {
            self.current = Some((arrangement, cost));
        }
    }
}
