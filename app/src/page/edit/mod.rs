//! What the user changes by hand: where macros stand, and the rules for them.

mod faults;
mod moves;
mod rules;
mod undo;

use std::sync::Arc;

use macroplace_core::Placement;

pub use faults::Faults;
pub use moves::{Snap, mirrored, turned};
pub use rules::Rules;
pub use undo::Undo;

use crate::scene::Pose;

/// One state of the user's work.
#[derive(Clone, Default, PartialEq)]
pub struct Edits {
    /// While there is one, it is on show in place of the run's placements.
    pub sketch: Option<Sketch>,
    pub rules: Rules,
}

/// A placement made by hand, which need not be legal.
#[derive(Clone, PartialEq)]
pub struct Sketch {
    pub poses: Arc<Vec<Pose>>,
    /// The placement that it began as, if that has cells. They stay where they were.
    pub cells: Option<Arc<Placement>>,
    /// The HPWL that it began with, if it began as a placement.
    pub first_hpwl: Option<f64>,
    /// Whether the engine moved the macros last, and not the user's hand.
    pub is_legalized: bool,
}
