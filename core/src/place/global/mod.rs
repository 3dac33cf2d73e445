//! Global placement of standard cells, alone or together with the macros, by the electrostatic
//! method of ePlace (Lu et al. 2015), from coarse clusters down to the cells.

mod bins;
mod blocks;
mod capacity;
mod charges;
mod chip;
mod clusters;
mod convergence;
mod field;
mod level;
mod nesterov;
mod nets;
mod placer;
mod poisson;
mod regions;
mod state;
mod wirelength;

pub(crate) use blocks::{Macros, Setting};
pub(crate) use chip::Chip;
pub(crate) use placer::GlobalPlacer;
pub(crate) use state::PlacerState;

/// A position, a size or a force, mostly in the placer's own unit, the side of a bin.
type Vec2 = crate::geometry::PerAxis<f32>;
