//! Searches for a cost that is dear to measure and is not plain wirelength. They may use what is
//! free, the netlist above all, and their costs come late, in any order, or not at all.

mod bo;
mod candidate;
mod chip;
mod decoder;
mod measures;
mod rivals;
mod starts;

pub(crate) use bo::InformedBo;
pub(crate) use candidate::{Candidate, Knobs};
pub(crate) use decoder::Decoder;
pub(crate) use rivals::{InformedSa, Uninformed};
pub(crate) use starts::{starts, starts_on_chip};

use super::Proposal;
use super::history::History;
use crate::geometry::Point;
use crate::halt::Halt;

pub(crate) trait Proposer: Send {
    /// Up to `count` candidates that fit, while the `pending` ones are being evaluated. `tried`
    /// has those and all that were told, each also as [`Candidate::placed_at`] its corners.
    /// Gives none if it has to be told more first, or is halted.
    fn ask(
        &mut self,
        count: usize,
        pending: &[Candidate],
        tried: &History,
        halt: Halt,
    ) -> Vec<Proposal<Candidate>>;

    /// The cost of a candidate whose blocks stood at `corners`, or `None` if its evaluation failed.
    fn tell(&mut self, candidate: Candidate, corners: &[Point], cost: Option<f64>);
}
