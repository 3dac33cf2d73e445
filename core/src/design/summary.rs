//! The few numbers that tell a user whether the design was read as they meant it.

use serde::{Deserialize, Serialize};

use super::{Design, Macro, Net, Outline};
use crate::geometry::{Orientations, Rect, plain_number};

/// A design's counts, outline and utilization, and what the reader assumed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Summary {
    /// The design's name.
    pub name: String,
    /// Whether it was read from LEF with DEF or Verilog, so that its lengths are in microns.
    pub from_def: bool,
    /// Whether its outline was replaced by one that leaves the core of that DEF. Its placements cannot
    /// then be written for the DEF's flow.
    #[serde(default)]
    pub leaves_def_core: bool,
    /// The standard cells.
    pub cells: usize,
    /// Those of them that are fixed.
    pub fixed_cells: usize,
    /// The macros.
    pub macros: usize,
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
    /// Those of them that must touch an edge.
    #[serde(default)]
    pub macros_with_edge: usize,
    /// The arrays of macros.
    #[serde(default)]
    pub arrays: usize,
    /// The groups of macros.
    #[serde(default)]
    pub groups: usize,
    /// The dataflows.
    #[serde(default)]
    pub dataflows: usize,
    /// The orientations that macros take unless a run says otherwise.
    pub orientations: Orientations,
    /// The areas that only fixed macros may lie on.
    pub blockages: usize,
    /// The pitch in x and in y that macros snap to.
    pub grid: Option<[f64; 2]>,
    /// The fixed terminals.
    pub pads: usize,
    /// The IO pins that have no place yet, and are placed with the macros.
    #[serde(default)]
    pub unplaced_pins: usize,
    /// The regions, fences and guides of a DEF.
    #[serde(default)]
    pub regions: usize,
    /// The nets.
    pub nets: usize,
    /// Those of them whose weight in the cost is not 1.
    pub weighted_nets: usize,
    /// Those of them that have a limit on their length.
    pub critical_nets: usize,
    /// The power and ground nets in the design's files, whether or not they are left out.
    pub power_nets: usize,
    /// The pins of all nets, pads included.
    pub pins: usize,
    /// The instances of modules in a Verilog netlist, which are flattened.
    #[serde(default)]
    pub module_instances: usize,
    /// How many of those lie above the deepest macro or cell.
    #[serde(default)]
    pub hierarchy_depth: usize,
    /// The outline in use.
    pub outline: Outline,
    /// The total area of the macros.
    #[serde(serialize_with = "plain_number")]
    pub macro_area: f64,
    /// The total area of the standard cells.
    #[serde(serialize_with = "plain_number")]
    pub cell_area: f64,
    /// The fraction of the outline that the macros and the cells cover, from 0 to 1.
    pub utilization: f64,
    /// What the reader had to assume, one sentence each.
    pub assumptions: Vec<String>,
    /// What makes any placement of the design doubtful, one sentence each.
    #[serde(default)]
    pub warnings: Vec<String>,
}

impl Design {
    /// The pins of all nets, pads included.
    pub(crate) fn pin_count(&self) -> usize {
        self.nets.iter().map(Net::pin_count).sum()
    }

    /// Counts, outline, utilization and assumptions.
    pub fn summary(&self) -> Summary {
        let area: f64 = self.macros.iter().fold(0.0, |sum, it| sum + it.area());
        let cell_area = self.cells.iter().fold(0.0, |sum, it| sum + it.size.area());
        let fixed_cells = (self.cells.iter()).filter_map(|it| Some(it.placed_at(it.fixed?)));
        let preplaced = self.macros.iter().filter_map(|it| it.rules.preplaced());
        let overhang = |rect: Rect| {
            rect.size().area() - rect.overlap(self.outline).map_or(0.0, |it| it.area())
        };
        let outside: f64 = preplaced
            .chain(fixed_cells)
            .map(|it| overhang(it.rect))
            .sum();
        let macros = |is: fn(&Macro) -> bool| self.macros.iter().filter(|it| is(it)).count();
        let nets = |is: &dyn Fn(&Net) -> bool| self.nets.iter().filter(|it| is(it)).count();
        Summary {
            name: self.name.clone(),
            macros: self.macros.len(),
            from_def: self.def.is_some(),
            leaves_def_core: self.leaves_def_core,
            cells: self.cells.len(),
            fixed_cells: self.cells.iter().filter(|it| it.fixed.is_some()).count(),
            soft_macros: macros(|it| it.soft.is_some()),
            fixed_macros: macros(|it| it.rules.fixed.is_some()),
            macros_with_halo: macros(|it| it.rules.halo.widest() > 0),
            macros_with_region: macros(|it| {
                it.rules.region.is_some() || it.rules.member_of.is_some()
            }),
            macros_with_orientations: macros(|it| it.rules.orientations.is_some()),
            macros_with_edge: macros(|it| !it.rules.edges.is_empty()),
            arrays: self.relations.arrays.len(),
            groups: self.relations.groups.len(),
            dataflows: self.relations.dataflows.len(),
            orientations: self.orientations,
            blockages: self.blockages.len(),
            grid: (self.grid).map(|pitch| [pitch.x, pitch.y].map(|it| self.units.to_design(it))),
            pads: self.pads.iter().filter(|it| !it.is_further_pin()).count(),
            unplaced_pins: self.io_pins.len(),
            regions: self.areas.regions.len(),
            nets: self.nets.len(),
            weighted_nets: nets(&|net| net.weight != self.weight_scale),
            critical_nets: nets(&|net| net.max_length.is_some()),
            power_nets: nets(&|net| net.is_power) + self.power_nets_left_out,
            pins: self.pin_count(),
            module_instances: self.hierarchy.instance_count(),
            hierarchy_depth: self.hierarchy.depth(),
            outline: self.public_outline(),
            macro_area: self.units.to_design_area(area),
            cell_area: self.units.to_design_area(cell_area),
            utilization: (area + cell_area - outside) / self.outline.size().area(),
            assumptions: self.assumptions.clone(),
            warnings: self.warnings.clone(),
        }
    }
}
