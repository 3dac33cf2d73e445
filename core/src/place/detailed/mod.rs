//! Standard cells on rows: legalization, and detailed placement.

mod abacus;
mod anneal;
mod global_swap;
mod legalize;
mod matching;
mod moves;
mod placer;
mod refine;
mod room;
mod sites;
mod tall;
mod window;
mod wires;

pub(crate) use placer::DetailedPlacer;
pub(crate) use refine::Effort;
pub(crate) use sites::CellRows;
