//! The `cells` objective: where the standard cells would go around given macros, by an
//! electrostatic global placer (ePlace, Lu et al. 2015), and what that placement costs.

mod bins;
mod charges;
mod chip;
mod maps;
mod placer;
mod poisson;
mod summed;
mod wires;

pub(crate) use chip::{Chip, Score};
pub use maps::CellMaps;
pub(crate) use placer::{Mobility, Placer, Snapshot};
pub(crate) use summed::Crowding;

/// A position, a size or a force in the placer's own unit, the side of a bin.
type Pair = crate::geometry::PerAxis<f32>;
