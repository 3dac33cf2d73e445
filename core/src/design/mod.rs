//! A design as the engine sees it, whatever format it came in, and what can be said of a
//! placement without searching: its wirelength and whether it is legal.

mod alignment;
mod areas;
pub(crate) mod builder;
mod cells;
mod checker;
mod def_source;
mod default_rules;
mod drawing;
mod drawn_relations;
mod edge;
mod hierarchy;
mod instance;
mod io_pins;
mod layout;
mod modules;
mod pin_assignment;
mod placement;
mod relations;
mod resolve;
mod routing_layers;
mod rows;
mod soft;
mod summary;
mod verdict;
mod violation;
mod warnings;

pub(crate) use alignment::{Alignment, Lattice, Layer, TrackFit};
pub(crate) use areas::{AreaRules, Keepout, KeepoutKind, Region, RegionKind};
pub use builder::{DesignBuilder, ReadOptions};
pub(crate) use cells::{Cell, CellPin};
pub use checker::Checker;
pub(crate) use def_source::DefSource;
pub(crate) use default_rules::DefaultRule;
pub use drawing::{AreaKind, Drawing, DrawnArea, DrawnMacro, DrawnNet, DrawnPad, DrawnPin};
pub use drawn_relations::{DrawnArray, DrawnDataflow, DrawnGroup};
pub use edge::Edge;
pub(crate) use hierarchy::{Hierarchy, ModuleInstance};
pub(crate) use instance::{Macro, MacroKind, Rules, Symmetry};
pub(crate) use io_pins::{Die, DieEdge, IoPin, IoPinShape, PinLayer, PinSite};
pub(crate) use layout::{Layout, PlacedRect, Positions};
pub use modules::{DrawnBundle, DrawnHierarchy, DrawnModule};
pub use placement::{Outline, PlacedCell, PlacedMacro, PlacedPin, Placement, RunRecord};
pub(crate) use relations::{Dataflow, MacroArray, MacroSet, Relations, connected};
pub(crate) use resolve::{REFINEMENT, Resolved};
pub(crate) use routing_layers::WireLayer;
pub(crate) use rows::Row;
pub(crate) use soft::SoftShape;
pub use summary::Summary;
pub use verdict::Verdict;
pub use violation::{Obstacle, Violation, ViolationKind};

use crate::geometry::{Coord, Orientation, Orientations, PerAxis, Point, Rect, Size, Units};

/// Macros, pads and the nets between them, with the outline that the macros must fit.
///
/// It comes from [`read_design`](crate::read_design) or a [`DesignBuilder`]. Both check that it has
/// a macro or a standard cell, that its fixed macros break no rule, that every other macro fits
/// somewhere in an allowed orientation, and that their total area fits the outline.
#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    pub(crate) name: String,
    pub(crate) units: Units,
    pub(crate) outline: Rect,
    pub(crate) macros: Vec<Macro>,
    pub(crate) cells: Vec<Cell>,
    /// Areas that are closed to standard cells, apart from macros. These may overlap each other.
    pub(crate) cell_blockages: Vec<Rect>,
    /// Areas that standard cells should fill only in part, each with the share that they may.
    pub(crate) partial_blockages: Vec<(Rect, f64)>,
    /// From the lowest up, and then from left to right. A design without cells has none.
    pub(crate) rows: Vec<Row>,
    /// Whether the design's files have no rows for its outline, so that these are made up.
    pub(crate) rows_are_assumed: bool,
    /// The height of a row of cells, if the design is a DEF's.
    pub(crate) row_height: Option<Coord>,
    /// The pitch of the corners of cells, counted from the origin.
    pub(crate) cell_pitch: Coord,
    pub(crate) pads: Vec<Pad>,
    /// The IO pins that the design's files give no place. The die has room for them all.
    pub(crate) io_pins: Vec<IoPin>,
    pub(crate) die: Option<Die>,
    /// The layers for wires, from the lowest up: none, or at least one in each direction.
    pub(crate) wire_layers: Vec<WireLayer>,
    pub(crate) nets: Vec<Net>,
    /// The [`Net::weight`] of a net that counts once.
    pub(crate) weight_scale: Coord,
    /// Areas that only fixed macros may overlap. They may overlap each other and the outline.
    pub(crate) blockages: Vec<Rect>,
    pub(crate) areas: AreaRules,
    pub(crate) relations: Relations,
    /// The pitch of the lower-left corners of macros that are not fixed, from the outline's.
    pub(crate) grid: Option<Size>,
    /// How those corners align to a chip's sites or tracks. A `grid` overrides its pitch.
    pub(crate) alignment: Option<Alignment>,
    /// The orientations that macros may take unless the user says otherwise.
    pub(crate) orientations: Orientations,
    /// What it is written as DEF from, if it was read with LEF.
    pub(crate) def: Option<DefSource>,
    /// Whether the user has replaced the outline by one that leaves the core of its DEF.
    pub(crate) leaves_def_core: bool,
    pub(crate) hierarchy: Hierarchy,
    /// The power nets of the design's files that are not among `nets`.
    pub(crate) power_nets_left_out: usize,
    /// Where the design's own files put the macros, if they place them all.
    pub(crate) input_layout: Option<Layout>,
    /// What the reader had to assume, one sentence each.
    pub(crate) assumptions: Vec<String>,
    /// What makes any placement of it doubtful, one sentence each.
    pub(crate) warnings: Vec<String>,
}

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index_type!(
    #[doc = "A macro's index in [`Design::macros`]."]
    MacroId
);
index_type!(
    #[doc = "A cell's index in [`Design::cells`]."]
    CellId
);
index_type!(
    #[doc = "A pad's index in [`Design::pads`]."]
    PadId
);

index_type!(
    #[doc = "An IO pin's index in [`Design::io_pins`]."]
    IoPinId
);

/// A terminal that does not move.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pad {
    pub name: String,
    pub position: Point,
    pub terminal: Option<Terminal>,
}

impl Pad {
    /// Whether it is only one more pin of a terminal that an earlier pad stands for.
    pub fn is_further_pin(&self) -> bool {
        self.terminal.is_some_and(|it| it.is_further_pin)
    }
}

/// The Bookshelf node that a pad is a pin of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Terminal<T = Coord> {
    /// Half the size of its box, after orientation.
    pub half_size: PerAxis<T>,
    /// From its centre to the pad, after orientation.
    pub pin_offset: PerAxis<T>,
    /// Such pads come after all others.
    pub is_further_pin: bool,
    pub orientation: Orientation,
    /// Whether it is a `terminal_NI`, which cells may overlap.
    pub is_non_image: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Net {
    pub name: String,
    pub pins: Vec<Pin>,
    /// These count only in a placement that has cells.
    pub cell_pins: Vec<CellPin>,
    pub pads: Vec<PadId>,
    pub io_pins: Vec<IoPinId>,
    /// In units of one over [`Design::weight_scale`], and possibly 0. The weighted length of a
    /// layout within the outline is below 2⁵⁶.
    pub weight: Coord,
    pub is_power: bool,
    /// The limit on its length, if it is a critical net.
    pub max_length: Option<Coord>,
}

impl Net {
    /// Its ends of all kinds.
    pub fn pin_count(&self) -> usize {
        self.pins.len() + self.cell_pins.len() + self.pads.len() + self.io_pins.len()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pin {
    pub owner: MacroId,
    /// From the owner's lower-left corner, as drawn with its [`Macro::size`].
    pub offset: Point,
}

impl Design {
    /// The design's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names of the macros, and then of the cells.
    pub(crate) fn instance_names(&self) -> impl Iterator<Item = &str> {
        let macros = self.macros.iter().map(|it| it.name.as_str());
        macros.chain(self.cells.iter().map(|it| it.name.as_str()))
    }
}
