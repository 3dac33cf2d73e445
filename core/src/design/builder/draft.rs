//! A design as its files or its caller state it: in floating point, with names that still know
//! their place in a file, and with an outline and pad positions only where they were given.

use std::borrow::Cow;

use super::{
    Assumptions, DraftBlockage, DraftIoPin, DraftRegion, DraftRelations, DraftRow, Technology,
    limits,
};
use crate::design::{
    CellId, DefSource, Hierarchy, IoPinId, MacroId, MacroKind, PadId, SoftShape, Symmetry, Terminal,
};
use crate::error::Result;
use crate::geometry::{Orientation, Orientations, PointF, RectF, Side, Sides};
use crate::source::Span;

/// The methods that add to a draft enforce the size limits. Whoever fills it also makes sure that
/// it has a macro or a cell, that their names are unique, and that all numbers are within `limits`.
#[derive(Default)]
pub(crate) struct Draft<'a> {
    pub name: &'a str,
    pub defaults: FormatDefaults,
    /// The outline, and the place that states it.
    pub outline: Option<(RectF, Span<'a>)>,
    pub macros: Vec<DraftMacro<'a>>,
    pub cells: Vec<DraftCell<'a>>,
    pub pads: Vec<DraftPad<'a>>,
    /// The IO pins that have no place yet.
    pub io_pins: Vec<DraftIoPin<'a>>,
    /// The corners of the die, if the design has one apart from its outline.
    pub die: Option<Vec<PointF>>,
    pub nets: Vec<DraftNet<'a>>,
    /// The pins of all nets together.
    pub pin_count: usize,
    pub power_nets_left_out: usize,
    /// Each macro's pose, if the files place them all.
    pub layout: Option<Vec<Pose>>,
    pub blockages: Vec<RectF>,
    /// Blockages that apply to standard cells, but not to macros.
    pub cell_blockages: Vec<RectF>,
    /// The blockages of a DEF, whose effect depends on which macros are fixed in the end.
    pub placement_blockages: Vec<DraftBlockage>,
    pub rows: Vec<DraftRow>,
    pub regions: Vec<DraftRegion<'a>>,
    pub relations: DraftRelations<'a>,
    pub margin: f64,
    pub channel: PointF,
    pub pin_keepout: f64,
    pub grid: Option<PointF>,
    pub technology: Technology<'a>,
    pub def: Option<DefSource>,
    /// Whether the reader has made the outline and its rows from the options.
    pub has_new_floorplan: bool,
    pub hierarchy: Hierarchy,
    pub assumptions: Assumptions,
}

/// The defaults that the source format sets.
#[derive(Default)]
pub(crate) struct FormatDefaults {
    pub orientations: Orientations,
    /// Whether an outline that is far too small is replaced, instead of refused.
    pub outline_may_be_placeholder: bool,
    /// Whether pads are moved onto the edge of a derived outline.
    pub pads_on_edge: bool,
    /// Whether the layout in the files is used as a start even if it is not legal.
    pub keeps_illegal_layout: bool,
}

/// Something that a net can connect to.
#[derive(Clone, Copy)]
pub(crate) enum Node {
    Macro(MacroId),
    Cell(CellId),
    Pad(PadId),
}

impl<'a> Draft<'a> {
    pub fn add_macro(&mut self, instance: DraftMacro<'a>) -> Result<Node> {
        limits::MACROS.check(self.macros.len() + 1, instance.name)?;
        self.macros.push(instance);
        Ok(Node::Macro(MacroId(self.macros.len() as u32 - 1)))
    }

    pub fn add_cell(&mut self, cell: DraftCell<'a>) -> Result<Node> {
        limits::CELLS.check(self.cells.len() + 1, cell.name)?;
        self.cells.push(cell);
        Ok(Node::Cell(CellId(self.cells.len() as u32 - 1)))
    }

    pub fn add_pad(
        &mut self,
        name: Span<'a>,
        location: PinLocation,
        terminal: Option<Terminal<f64>>,
    ) -> Result<Node> {
        limits::PINS.check(self.pads.len() + 1, name)?;
        self.pads.push(DraftPad {
            name,
            location,
            terminal,
        });
        Ok(Node::Pad(PadId(self.pads.len() as u32 - 1)))
    }

    pub fn add_io_pin(&mut self, name: Span<'a>) -> Result<IoPinId> {
        limits::PINS.check(self.io_pins.len() + 1, name)?;
        self.io_pins.push(DraftIoPin { name, side: None });
        Ok(IoPinId(self.io_pins.len() as u32 - 1))
    }

    pub fn connect_io_pin(&mut self, net: usize, pin: IoPinId) {
        self.nets[net].io_pins.push(pin);
        self.pin_count += 1;
    }

    /// Adds a net without pins, which is stated at `place`, and gives its index.
    pub fn add_net(&mut self, name: Option<Span<'a>>, weight: f64, place: Span) -> Result<usize> {
        limits::NETS.check(self.nets.len() + 1, place)?;
        self.nets.push(DraftNet {
            name,
            weight,
            ..DraftNet::default()
        });
        Ok(self.nets.len() - 1)
    }

    /// Adds a pin at `offset` from the lower-left corner of `node`. A pad ignores the offset.
    pub fn connect(&mut self, net: usize, node: Node, offset: PointF, place: Span) -> Result<()> {
        let net = &mut self.nets[net];
        match node {
            Node::Macro(owner) => net.pins.push((owner, offset)),
            Node::Cell(owner) => net.cell_pins.push((owner, offset)),
            Node::Pad(pad) => net.pads.push(pad),
        }
        self.pin_count += 1;
        limits::PINS.check(self.pin_count, place)
    }

    /// Gives every macro the `halo` that the user asks for, if there is one.
    pub fn set_halos(&mut self, halo: Option<Sides<f64>>) {
        (self.macros.iter_mut()).for_each(|instance| instance.rules.set_halo(halo));
    }

    pub fn has_instances(&self) -> bool {
        !(self.macros.is_empty() && self.cells.is_empty())
    }

    /// The area of the macros and the cells.
    pub fn area(&self) -> f64 {
        self.macros.iter().map(DraftMacro::area).sum::<f64>()
            + self
                .cells
                .iter()
                .map(|cell| cell.bounds.size().area())
                .sum::<f64>()
    }
}

/// Where a file puts a macro or a cell.
#[derive(Clone, Copy)]
pub(crate) struct Pose {
    /// The lower-left corner of its box.
    pub corner: PointF,
    /// The size of its box, after orientation, if the file says.
    pub size: Option<PointF>,
    pub orientation: Orientation,
}

impl Pose {
    pub fn new(corner: PointF, orientation: Orientation) -> Self {
        Self {
            corner,
            size: None,
            orientation,
        }
    }

    /// The box of something that has `size` before orientation.
    pub fn bounds(self, size: PointF) -> RectF {
        RectF::new(self.corner, self.orientation.size(size))
    }
}

/// A [`Cell`](crate::design::Cell) before rounding.
pub(crate) struct DraftCell<'a> {
    pub name: Span<'a>,
    pub master: &'a str,
    /// The master's box, in the master's own coordinates.
    pub bounds: RectF,
    pub pose: Option<Pose>,
    pub is_fixed: bool,
}

impl DraftCell<'_> {
    pub fn orientation(&self) -> Orientation {
        self.pose.map(|it| it.orientation).unwrap_or_default()
    }

    pub fn fixed_corner(&self) -> Option<PointF> {
        self.pose.filter(|_| self.is_fixed).map(|it| it.corner)
    }
}

/// A [`Macro`](crate::design::Macro) before rounding.
pub(crate) struct DraftMacro<'a> {
    pub name: Span<'a>,
    pub master: &'a str,
    pub kind: MacroKind,
    /// For a soft macro, the size nearest to a square.
    pub size: PointF,
    pub master_corner: PointF,
    pub soft: Option<SoftShape>,
    /// The rectangles that make it up, from its lower-left corner, if it does not fill its box.
    pub parts: Vec<RectF>,
    /// Where the design's files have it, whether or not it is fixed there.
    pub pose: Option<Pose>,
    pub rules: DraftRules<'a>,
}

impl<'a> DraftMacro<'a> {
    pub fn area(&self) -> f64 {
        match (self.soft, &self.parts[..]) {
            (Some(soft), _) => soft.area,
            (None, []) => self.size.area(),
            (None, parts) => parts.iter().map(|it| it.size().area()).sum(),
        }
    }

    /// A hard block without rules.
    pub fn new(name: Span<'a>, master: &'a str, size: PointF) -> Self {
        Self {
            name,
            master,
            kind: MacroKind::Block,
            size,
            master_corner: PointF::default(),
            soft: None,
            parts: Vec::new(),
            pose: None,
            rules: DraftRules::default(),
        }
    }
}

/// [`Rules`](crate::design::Rules) before rounding. Those that can be infeasible keep their place.
#[derive(Default)]
pub(crate) struct DraftRules<'a> {
    pub orientations: Option<Vec<Orientation>>,
    pub fixed: Option<(Pose, Span<'a>)>,
    pub is_preplaced: bool,
    pub symmetry: Symmetry,
    pub halo: Sides<f64>,
    pub halo_is_default: bool,
    pub region: Option<(RectF, Span<'a>)>,
    pub member_of: Option<usize>,
    pub edges: Vec<Side>,
}

impl DraftRules<'_> {
    /// Lets the macro move.
    pub fn free(&mut self) {
        (self.fixed, self.is_preplaced) = (None, false);
    }

    /// Sets the `halo` that the user asks for, if there is one.
    pub fn set_halo(&mut self, halo: Option<Sides<f64>>) {
        self.halo = halo.unwrap_or(self.halo);
        self.halo_is_default &= halo.is_none();
    }
}

pub(crate) struct DraftPad<'a> {
    pub name: Span<'a>,
    pub location: PinLocation,
    pub terminal: Option<Terminal<f64>>,
}

#[derive(Default)]
pub(crate) struct DraftNet<'a> {
    pub name: Option<Span<'a>>,
    /// Each pin's owner, and its offset from the owner's lower-left corner.
    pub pins: Vec<(MacroId, PointF)>,
    pub cell_pins: Vec<(CellId, PointF)>,
    pub pads: Vec<PadId>,
    /// How many of its pins are only further locations of another one.
    pub further_locations: usize,
    pub io_pins: Vec<IoPinId>,
    pub weight: f64,
    /// Whether the file says that it is a power or ground net.
    pub is_power: bool,
    pub max_length: Option<f64>,
}

impl<'a> DraftNet<'a> {
    /// Its name, or one made of its `index` among the nets of its file.
    pub fn label(&self, index: usize) -> Cow<'a, str> {
        (self.name).map_or_else(|| format!("N{index}").into(), |name| name.as_str().into())
    }
}

/// Where a pad or a pin is, as far as its file says.
#[derive(Clone, Copy)]
pub(crate) enum PinLocation {
    At(PointF),
    /// On a side, at this coordinate along it.
    OnSideAt(Side, f64),
    OnSide(Side),
    Unknown,
}
