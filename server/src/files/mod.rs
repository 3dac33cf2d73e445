//! The files that a command names: read within the size limit, and written whole or not at all.

mod input;
mod output;

pub use input::{read_companions, read_placement, read_source};
pub use output::Outputs;
