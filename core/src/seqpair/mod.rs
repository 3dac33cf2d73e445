//! Sequence pairs: how they pack, how they change, how to find one that fits the outline, and the
//! shortest wires that one allows. Only `wirelength` knows the netlist.

mod arrangement;
mod block;
mod compound;
mod export;
mod fit;
mod footprints;
mod greedy;
mod moves;
mod no_fit;
mod obstacles;
mod pack;
mod poses;
mod prefix_max;
mod problem;
mod project;
mod request;
mod sequence_pair;
mod waivers;
mod wirelength;

pub(crate) use arrangement::Arrangement;
pub(crate) use block::{BlockId, Shape};
pub(crate) use export::with_sequence_pair;
pub(crate) use fit::{NoFit, first_fit, varied_fits};
pub(crate) use moves::Move;
pub(crate) use pack::{Packer, Toward};
pub(crate) use problem::PackingProblem;
pub(crate) use sequence_pair::{Sequence, SequencePair};
pub(crate) use wirelength::{Netlist, NetworkSolver, Solution, solve_lp};
