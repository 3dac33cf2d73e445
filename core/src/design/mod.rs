//! A design as the engine sees it, whatever format it came in, and what can be said of a
//! placement without searching: its wirelength and whether it is legal.

mod check;
mod drawing;
mod layout;
mod placement;
mod summary;

pub use check::Verdict;
pub use drawing::{Drawing, DrawnMacro, DrawnNet, DrawnPad, DrawnPin};
pub(crate) use layout::{Layout, Spot};
pub use placement::{Outline, PlacedMacro, Placement, RunRecord};
pub use summary::Summary;

use crate::geometry::{Coord, Point, Rect, Size, Units};

/// Macros, pads and the nets between them, with the outline that the macros must fit.
///
/// Only [`read_design`](crate::read_design) makes one, so it has at least one macro, every macro
/// fits the outline, and so does their total area.
#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    pub(crate) name: String,
    pub(crate) units: Units,
    pub(crate) outline: Rect,
    pub(crate) macros: Vec<Macro>,
    pub(crate) pads: Vec<Pad>,
    pub(crate) nets: Vec<Net>,
    /// Where the design's own files put the macros, if they place them all.
    pub(crate) own_layout: Option<Layout>,
    /// What the reader had to assume, one sentence each.
    pub(crate) assumptions: Vec<String>,
}

/// A macro's index in [`Design::macros`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct MacroId(pub u32);

impl MacroId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A pad's index in [`Design::pads`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PadId(pub u32);

impl PadId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An instance to place.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Macro {
    pub name: String,
    /// The library module that it is an instance of.
    pub master: String,
    pub kind: MacroKind,
    /// As drawn, before any orientation.
    pub size: Size,
}

/// What the library says an instance is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MacroKind {
    Block,
    StandardCell,
    PadDriver,
}

/// A terminal that does not move.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pad {
    pub name: String,
    pub position: Point,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Net {
    pub name: String,
    pub pins: Vec<Pin>,
    pub pads: Vec<PadId>,
    /// The most wire that the design allows it, if it is critical.
    pub max_length: Option<Coord>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pin {
    pub owner: MacroId,
    /// From the owner's lower-left corner, as drawn.
    pub offset: Point,
}

impl Design {
    /// The design's name.
    pub fn name(&self) -> &str {
        &self.name
    }
}
