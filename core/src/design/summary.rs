//! The few numbers that tell a user whether the design was read as they meant it.

use serde::{Deserialize, Serialize};

use super::{Design, Macro, MacroKind, Outline};
use crate::geometry::plain_number;

/// A design's counts, outline and utilization, and what the reader assumed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The design's name.
    pub name: String,
    /// The instances to place.
    pub macros: usize,
    /// Those of them that the library calls standard cells.
    pub cells: usize,
    /// The fixed terminals.
    pub pads: usize,
    /// The nets.
    pub nets: usize,
    /// The ends of all nets, pads included.
    pub pins: usize,
    /// The outline in force.
    pub outline: Outline,
    /// The total area of the macros.
    #[serde(serialize_with = "plain_number")]
    pub macro_area: f64,
    /// The share of the outline that the macros cover, from 0 to 1.
    pub utilization: f64,
    /// What the reader had to assume, one sentence each.
    pub assumptions: Vec<String>,
}

impl Design {
    /// Counts, outline, utilization and assumptions.
    pub fn summary(&self) -> Summary {
        let area: f64 = self.macros.iter().map(Macro::area).sum();
        let cells = (self.macros.iter()).filter(|m| m.kind == MacroKind::StandardCell);
        let ends = self.nets.iter().map(|net| net.pins.len() + net.pads.len());
        Summary {
            name: self.name.clone(),
            macros: self.macros.len(),
            cells: cells.count(),
            pads: self.pads.len(),
            nets: self.nets.len(),
            pins: ends.sum(),
            outline: self.public_outline(),
            macro_area: self.units.to_design_area(area),
            utilization: area / self.outline.size().area(),
            assumptions: self.assumptions.clone(),
        }
    }
}
