//! Sequence pairs: how they pack, how they change, and how to find one that fits the outline.
//! Nothing here knows the netlist.

mod arrangement;
mod block;
mod fit;
mod floor;
mod footprints;
mod free_space;
mod moves;
mod pack;
mod prefix_max;
mod sequence_pair;
mod settle;

pub(crate) use arrangement::Arrangement;
pub(crate) use block::{BlockId, Shape};
pub(crate) use fit::{NoFit, first_fit, varied_fits};
pub(crate) use floor::Floor;
pub(crate) use moves::Move;
pub(crate) use pack::{Packer, Toward};
pub(crate) use sequence_pair::{Sequence, SequencePair};
