//! The search methods. Those that implement [`Search`] are black boxes: they get the floor and the
//! costs that they are told, and have no way to reach the netlist.

mod bo;
mod bo_paper;
mod choose;
mod features;
mod history;
mod informed;
mod mixed_size;
mod nearest;
mod options;
mod partner;
mod polish;
mod proposal;
mod recipe;
mod sa;
mod sa_paper;
mod shortest;
mod sketch;

pub(crate) use bo::Bo;
pub(crate) use bo_paper::BoPaper;
pub(crate) use history::History;
pub(crate) use informed::{
    Candidate, Decoder, InformedBo, InformedSa, Knobs, Proposer, Uninformed, starts, starts_on_chip,
};
pub(crate) use mixed_size::{Base, Finished, finish};
pub(crate) use nearest::nearest_legal_thoroughly;
pub use options::{Acquisition, Method, Objective, Options, Schedule, Solver};
pub use proposal::Prediction;
pub(crate) use proposal::Proposal;
pub(crate) use recipe::Recipe;
pub(crate) use sa::Sa;
pub(crate) use sa_paper::SaPaper;
pub(crate) use shortest::Shortest;
#[cfg(feature = "internals")]
pub(crate) use shortest::SoftMoves;

use crate::halt::Halt;
use crate::packing::Arrangement;

/// A search proposes, and is told. It never calls the objective itself.
pub(crate) trait Search: Send {
    /// Up to `count` arrangements that fit the outline; none if it has run out, or is halted.
    /// A sequential search gives one at a time. It has been told at least one cost before.
    fn ask(&mut self, count: usize, halt: Halt) -> Vec<Proposal<Arrangement>>;

    /// The cost of an arrangement that fits. Lower is better.
    fn tell(&mut self, arrangement: Arrangement, cost: f64);
}
