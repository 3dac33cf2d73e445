//! The other methods, fitted to costs that come late and may be missing.

use super::{Candidate, Decoder, Proposer};
use crate::geometry::Point;
use crate::halt::Halt;
use crate::packing::Packer;
use crate::random::Random;
use crate::search::history::History;
use crate::search::sa::Annealer;
use crate::search::{Proposal, Search};

/// `sa` with the knobs and the changes of the informed `bo`.
pub(crate) struct InformedSa {
    decoder: Decoder,
    annealer: Annealer<Candidate>,
}

impl InformedSa {
    pub fn new(decoder: Decoder, budget: u64, random: Random) -> Self {
        Self {
            decoder,
            annealer: Annealer::new(budget, random),
        }
    }
}

impl Proposer for InformedSa {
    fn ask(
        &mut self,
        count: usize,
        _pending: &[Candidate],
        tried: &History,
        halt: Halt,
    ) -> Vec<Proposal<Candidate>> {
        let (mut packer, mut chosen) = (Packer::default(), Vec::new());
        for _ in 0..count {
            let change = |next: &mut Candidate, random: &mut Random| {
                self.decoder.mutate(next, random);
            };
            let is_fit = |next: &Candidate| {
                packer.fits(&self.decoder.floor, &next.arrangement)
                    && !tried.contains(next)
                    && !chosen.contains(next)
            };
            let next = self.annealer.neighbour(change, is_fit, halt);
            chosen.extend(next);
        }
        chosen.into_iter().map(Proposal::blind).collect()
    }

    fn tell(&mut self, candidate: Candidate, _corners: &[Point], cost: Option<f64>) {
        self.annealer.tell(candidate, cost);
    }
}

/// A method of the paper as it is: it has no knobs, and takes a failure for the worst cost so far.
pub(crate) struct Uninformed {
    search: Box<dyn Search>,
    worst: Option<f64>,
}

impl Uninformed {
    pub fn new(search: Box<dyn Search>) -> Self {
        Self {
            search,
            worst: None,
        }
    }
}

impl Proposer for Uninformed {
    fn ask(
        &mut self,
        count: usize,
        pending: &[Candidate],
        tried: &History,
        halt: Halt,
    ) -> Vec<Proposal<Candidate>> {
        let mut chosen: Vec<Proposal<Candidate>> = Vec::new();
        // These searches know nothing of what is pending, so they are asked for some to spare.
        let asked = count + pending.len() + 3;
        for _ in 0..if self.worst.is_some() { asked } else { 0 } {
            for Proposal { point, prediction } in self.search.ask(asked, halt) {
                let point = Candidate::from(point);
                if !tried.contains(&point) && chosen.iter().all(|other| other.point != point) {
                    chosen.push(Proposal { point, prediction });
                }
                if chosen.len() == count {
                    return chosen;
                }
            }
        }
        chosen
    }

    fn tell(&mut self, candidate: Candidate, _corners: &[Point], cost: Option<f64>) {
        self.worst = self.worst.into_iter().chain(cost).reduce(f64::max);
        if let Some(cost) = cost.or(self.worst) {
            self.search.tell(candidate.arrangement, cost);
        }
    }
}
