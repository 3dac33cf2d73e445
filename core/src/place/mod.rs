//! The stages of placement, each of which can be called alone, and the flow that chains them.

mod anneal;
mod detailed;
mod flow;
mod global;
mod inflation;
mod legalize;
mod partner;
mod placed_chip;
mod refine;
mod tidy;

#[cfg(feature = "internals")]
pub(crate) use anneal::{AnnealProblem, soft_moves};
pub(crate) use anneal::{Annealer, LegalSolution};
pub(crate) use detailed::{DetailedPlacer, Effort};
pub use flow::ChipFlow;
pub(crate) use global::Chip;

pub use legalize::legalize;
pub(crate) use legalize::nearest_legal;
pub(crate) use partner::near_partner;
pub(crate) use placed_chip::PlacedChip;
