//! The `cells` objective: where the standard cells would go around given macros, by an
//! electrostatic global placer (ePlace, Lu et al. 2015), and what that placement costs.

mod bins;
mod charges;
mod chip;
mod field;
mod maps;
mod nesterov;
mod placer;
mod poisson;
mod progress;
mod snapshot;
mod summed;
mod wires;

pub(crate) use chip::{Chip, Score};
pub use maps::CellMaps;
pub(crate) use placer::{Mobility, Placer};
pub(crate) use snapshot::Snapshot;
pub(crate) use summed::Crowding;

/// A position, a size or a force in the placer's own unit, the side of a bin.
type Pair = crate::geometry::PerAxis<f32>;

/// The bodies that are worth a thread's while.
const BODIES_PER_TASK: usize = 8192;
