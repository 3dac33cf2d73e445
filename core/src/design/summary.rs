//! The few numbers that tell a user whether the design was read as they meant it.

use serde::{Deserialize, Serialize};

use super::{Design, Macro, MacroKind, Net, Outline};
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
    /// Those of them whose shape is searched.
    pub soft_macros: usize,
    /// Those of them that are fixed.
    pub fixed_macros: usize,
    /// Those of them that have a halo.
    pub macros_with_halo: usize,
    /// Those of them that must stay in a region.
    pub macros_with_region: usize,
    /// Those of them that have their own list of orientations.
    pub macros_with_orientations: usize,
    /// Whether macros take all eight orientations unless a run says otherwise.
    pub turns_freely: bool,
    /// The areas that only fixed macros may lie on.
    pub blockages: usize,
    /// The pitch in x and in y that macros snap to.
    pub grid: Option<[f64; 2]>,
    /// The fixed terminals.
    pub pads: usize,
    /// The nets.
    pub nets: usize,
    /// Those of them whose weight in the cost is not 1.
    pub weighted_nets: usize,
    /// Those of them that have a limit on their length.
    pub critical_nets: usize,
    /// The power and ground nets in the design's files, whether or not they are left out.
    pub power_nets: usize,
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
        let macros = |is: fn(&Macro) -> bool| self.macros.iter().filter(|it| is(it)).count();
        let nets = |is: &dyn Fn(&Net) -> bool| self.nets.iter().filter(|it| is(it)).count();
        let ends = self.nets.iter().map(|net| net.pins.len() + net.pads.len());
        Summary {
            name: self.name.clone(),
            macros: self.macros.len(),
            cells: macros(|it| it.kind == MacroKind::StandardCell),
            soft_macros: macros(|it| it.soft.is_some()),
            fixed_macros: macros(|it| it.rules.fixed.is_some()),
            macros_with_halo: macros(|it| it.rules.halo > 0),
            macros_with_region: macros(|it| it.rules.region.is_some()),
            macros_with_orientations: macros(|it| it.rules.orientations.is_some()),
            turns_freely: self.turns_freely,
            blockages: self.blockages.len(),
            grid: (self.grid).map(|pitch| [pitch.x, pitch.y].map(|it| self.units.to_design(it))),
            pads: self.pads.len(),
            nets: self.nets.len(),
            weighted_nets: nets(&|net| net.weight != self.weight_scale),
            critical_nets: nets(&|net| net.max_length.is_some()),
            power_nets: nets(&|net| net.is_power) + self.power_nets_left_out,
            pins: ends.sum(),
            outline: self.public_outline(),
            macro_area: self.units.to_design_area(area),
            utilization: area / self.outline.size().area(),
            assumptions: self.assumptions.clone(),
        }
    }
}
