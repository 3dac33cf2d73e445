//! Simulated annealing as an honest rival to `bo`: the same budget and moves, no repeated
//! evaluation, and a temperature that follows the cost changes that it sees.

use std::sync::Arc;

use super::history::History;
use super::{Proposal, Search};
use crate::halt::Halt;
use crate::packing::{Arrangement, Floor, Move, Packer};
use crate::random::{Draw, Random};

/// The start temperature, as a share of the mean rise in cost that a move causes.
const HEAT: f64 = 0.03;
/// How quickly that mean forgets older moves.
const FORGETTING: f64 = 0.05;
/// Tries at finding a new neighbour before one more change is made at once.
const TRIES_PER_DEPTH: usize = 200;
const MOST_CHANGES_AT_ONCE: usize = 12;

/// The annealing itself, on points of any kind.
pub(super) struct Annealer<P> {
    budget: u64,
    told: u64,
    /// Whether the annealing has begun. Until then it keeps the best that it is told.
    annealing: bool,
    current: Option<(P, f64)>,
    mean_rise: Option<f64>,
    random: Random,
}

impl<P: Clone> Annealer<P> {
    pub fn new(budget: u64, random: Random) -> Self {
        Self {
            budget,
            told: 0,
            annealing: false,
            current: None,
            mean_rise: None,
            random,
        }
    }

    /// The current point after as few changes as it takes to get one that `is_fit`.
    pub fn neighbour(
        &mut self,
        mut change: impl FnMut(&mut P, &mut Random),
        is_fit: impl FnMut(&P) -> bool,
        halt: Halt,
    ) -> Option<P> {
        let (current, _) = self.current.as_ref()?;
        self.annealing = true;
        let attempts = (0..TRIES_PER_DEPTH * MOST_CHANGES_AT_ONCE).take_while(|_| !halt());
        let mut neighbours = attempts.map(|attempt| {
            let mut next = current.clone();
            (0..=attempt / TRIES_PER_DEPTH).for_each(|_| change(&mut next, &mut self.random));
            next
        });
        neighbours.find(is_fit)
    }

    /// A point without a cost is never moved to.
    pub fn tell(&mut self, point: P, cost: Option<f64>) {
        self.told += 1;
        let Some(cost) = cost else { return };
        let rise = self
            .current
            .as_ref()
            .map_or(0.0, |(_, current)| cost - current);
        if self.annealing && rise > 0.0 {
            let mean = self.mean_rise.get_or_insert(rise);
            *mean += FORGETTING * (rise - *mean);
        }
        let remaining = (1.0 - self.told as f64 / self.budget as f64).max(0.0);
        if rise
            <= self
                .random
                .tolerance(HEAT * self.mean_rise.unwrap_or(0.0) * remaining)
        {
            self.current = Some((point, cost));
        }
    }
}

pub(crate) struct Sa {
    floor: Arc<Floor>,
    annealer: Annealer<Arrangement>,
    evaluated: History,
}

impl Sa {
    pub fn new(floor: Arc<Floor>, budget: u64, random: Random) -> Self {
        Self {
            floor,
            annealer: Annealer::new(budget, random),
            evaluated: History::default(),
        }
    }
}

impl Search for Sa {
    fn ask(&mut self, _count: usize, halt: Halt) -> Vec<Proposal<Arrangement>> {
        let mut packer = Packer::default();
        let change = |next: &mut Arrangement, random: &mut Random| {
            Move::random(&self.floor, next, random).apply(next);
        };
        let is_fit =
            |next: &Arrangement| packer.fits(&self.floor, next) && !self.evaluated.contains(next);
        Vec::from_iter(
            self.annealer
                .neighbour(change, is_fit, halt)
                .map(Proposal::blind),
        )
    }

    fn tell(&mut self, arrangement: Arrangement, cost: f64) {
        self.evaluated.insert(&arrangement);
        self.annealer.tell(arrangement, Some(cost));
    }
}
