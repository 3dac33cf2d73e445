//! What a viewer needs to draw a design, in the design's own coordinates.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::{
    Design, DrawnArray, DrawnDataflow, DrawnGroup, DrawnHierarchy, Edge, KeepoutKind, Net, Outline,
    PlacedMacro, RegionKind,
};
use crate::geometry::{Axis, Orientation, PerAxis, Point, Rect, Size};

/// The outline, macros, pads, nets and constraints of a design. Lists are in the design's order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Drawing {
    /// The outline in force.
    pub outline: Outline,
    /// The macros.
    pub macros: Vec<DrawnMacro>,
    /// The width and the height of each standard cell, before orientation.
    #[serde(default)]
    pub cells: Vec<[f64; 2]>,
    /// The pads.
    pub pads: Vec<DrawnPad>,
    /// The nets. In a design with cells, only those that end on a macro or join two pads.
    pub nets: Vec<DrawnNet>,
    /// The areas that only fixed macros may overlap.
    #[serde(default)]
    pub blockages: Vec<Outline>,
    /// The macros' regions, each once.
    #[serde(default)]
    pub regions: Vec<Outline>,
    /// The pitch in x and in y that macros snap to.
    pub grid: Option<[f64; 2]>,
    /// The box around the die, if the design has one apart from its outline.
    pub die: Option<Outline>,
    /// The names of the IO pins that a placement gives their places.
    #[serde(default)]
    pub io_pins: Vec<String>,
    /// The other areas that are closed to macros, or reserved for some.
    #[serde(default)]
    pub areas: Vec<DrawnArea>,
    /// The least width in x and in y of a gap between halos that is not closed.
    #[serde(default)]
    pub channel: [f64; 2],
    /// The arrays of macros.
    #[serde(default)]
    pub arrays: Vec<DrawnArray>,
    /// The groups of macros.
    #[serde(default)]
    pub groups: Vec<DrawnGroup>,
    /// The dataflows.
    #[serde(default)]
    pub dataflows: Vec<DrawnDataflow>,
    /// The tree of modules, unless the design is flat.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hierarchy: Option<DrawnHierarchy>,
}

/// A rectangle in which a rule holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct DrawnArea {
    /// Which rule that is.
    pub kind: AreaKind,
    /// The name of its region or its IO pin, if it has one.
    pub name: Option<String>,
    /// The rectangle.
    pub bounds: Outline,
}

/// What a [`DrawnArea`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum AreaKind {
    /// A part of a region or a guide, which others than its members may enter.
    Region,
    /// A part of a fence, which only its members may enter.
    Fence,
    /// A soft or a partial blockage.
    SoftBlockage,
    /// A part of the core without rows.
    RowGap,
    /// A part of the margin along the core's edge.
    Margin,
    /// The keep-out in front of a fixed IO pin.
    PinKeepout,
}

/// A macro as its library draws it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct DrawnMacro {
    /// The instance's name.
    pub name: String,
    /// Ever shorter texts to show on it. The first is its name without escapes, and the others keep
    /// only what tells it from similar macros.
    #[serde(default)]
    pub labels: Vec<String>,
    /// The library module's name.
    pub master: String,
    /// The width, before orientation.
    pub width: f64,
    /// The height, before orientation.
    pub height: f64,
    /// Whether its shape is searched. Its width and height are then only one of its shapes.
    #[serde(default)]
    pub soft: bool,
    /// The widest side of the clear space around it.
    #[serde(default)]
    pub halo: f64,
    /// The left, bottom, right and top of that space, before orientation.
    #[serde(default)]
    pub halo_sides: [f64; 4],
    /// If it does not fill its box, the rectangles that make it up, from its lower-left corner and
    /// before orientation.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<Outline>,
    /// The region that it must stay in, as an index into [`Drawing::regions`].
    pub region: Option<usize>,
    /// The edge that it must touch.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub edge: Option<Edge>,
    /// Where it stands, if it is fixed.
    pub fixed: Option<PlacedMacro>,
}

impl DrawnMacro {
    /// Its name without escapes.
    pub fn plain_name(&self) -> &str {
        self.labels.first().unwrap_or(&self.name)
    }
}

/// A fixed terminal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct DrawnPad {
    /// Its name, which other pads may share.
    pub name: String,
    /// Its horizontal position.
    pub x: f64,
    /// Its vertical position.
    pub y: f64,
}

/// A net and its ends.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct DrawnNet {
    /// The signal's name.
    pub name: String,
    /// Its ends on macros.
    pub pins: Vec<DrawnPin>,
    /// Its fixed ends, as indices into [`Drawing::pads`].
    pub pads: Vec<usize>,
    /// Its ends on standard cells.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cell_pins: Vec<DrawnPin>,
    /// Its ends on the die's edge, as indices into [`Drawing::io_pins`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub io_pins: Vec<usize>,
}

/// A net's end on a macro or a cell.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct DrawnPin {
    /// An index into [`Drawing::macros`], or into [`Drawing::cells`].
    pub owner: usize,
    /// The distance from the macro's left and lower edge, as fractions of its width and height.
    pub share: [f64; 2],
}

impl DrawnPin {
    /// The pin's position when its macro fills `[x, y, width, height]` in `orientation`.
    pub fn position(&self, [x, y, width, height]: [f64; 4], orientation: Orientation) -> [f64; 2] {
        let [across, up] = self.share;
        let share = orientation.offset(PerAxis::new(across, up), PerAxis::new(1.0, 1.0));
        [x + share.x * width, y + share.y * height]
    }
}

impl Design {
    /// Everything needed to draw the design under any placement.
    pub fn drawing(&self) -> Drawing {
        let (mut regions, mut indices) = (Vec::new(), HashMap::new());
        for region in self.macros.iter().filter_map(|it| it.rules.region) {
            indices.entry(region).or_insert_with(|| {
                regions.push(self.units.to_outline(region));
                regions.len() - 1
            });
        }
        let macros = self.macros.iter().zip(self.macro_labels());
        let macros = macros.map(|(instance, labels)| DrawnMacro {
            labels,
            name: instance.name.clone(),
            master: instance.master.clone(),
            width: self.units.to_design(instance.size.x),
            height: self.units.to_design(instance.size.y),
            soft: instance.soft.is_some(),
            halo: self.units.to_design(instance.rules.halo.widest()),
            halo_sides: instance
                .rules
                .halo
                .to_array()
                .map(|it| self.units.to_design(it)),
            parts: Vec::from_iter(instance.parts.iter().map(|&it| self.units.to_outline(it))),
            region: instance.rules.region.map(|region| indices[&region]),
            edge: Edge::of(&instance.rules.edges),
            fixed: (instance.rules.fixed).map(|it| self.units.to_placed(&instance.name, it)),
        });
        let pads = self.pads.iter().map(|pad| DrawnPad {
            name: pad.name.clone(),
            x: self.units.to_design(pad.position.x),
            y: self.units.to_design(pad.position.y),
        });
        let cells = self.cells.iter().map(|it| self.units.to_pair(it.size));
        let nets = (self.nets.iter()).filter(|net| {
            self.cells.is_empty() || !net.pins.is_empty() || net.pads.len() + net.io_pins.len() > 1
        });
        Drawing {
            outline: self.public_outline(),
            macros: macros.collect(),
            cells: cells.collect(),
            pads: pads.collect(),
            nets: nets.map(|net| self.drawn_net(net)).collect(),
            blockages: (self.blockages.iter().map(|&it| self.units.to_outline(it))).collect(),
            regions,
            channel: self.units.to_pair(self.areas.channel),
            arrays: self.drawn_arrays(),
            groups: self.drawn_groups(),
            dataflows: self.drawn_dataflows(),
            hierarchy: self.drawn_hierarchy(),
            grid: self.grid.map(|pitch| self.units.to_pair(pitch)),
            die: self.die.as_ref().map(|it| self.units.to_outline(it.bounds)),
            io_pins: self.io_pins.iter().map(|it| it.name.clone()).collect(),
            areas: Vec::from_iter(self.areas_to_draw().map(|(kind, name, rect)| DrawnArea {
                kind,
                name: name.cloned(),
                bounds: self.units.to_outline(rect),
            })),
        }
    }

    /// The kind, the name and the box of each area with a rule. Fixed cells are drawn as cells.
    pub(crate) fn areas_to_draw(&self) -> impl Iterator<Item = (AreaKind, Option<&String>, Rect)> {
        let keepouts = self.areas.keepouts.iter().filter_map(|it| match &it.kind {
            KeepoutKind::SoftBlockage => Some((AreaKind::SoftBlockage, None, it.rect)),
            KeepoutKind::RowGap => Some((AreaKind::RowGap, None, it.rect)),
            KeepoutKind::Margin => Some((AreaKind::Margin, None, it.rect)),
            KeepoutKind::PinAccess(name) => Some((AreaKind::PinKeepout, Some(name), it.rect)),
            KeepoutKind::FixedCell(_) | KeepoutKind::TapCell(_) => None,
        });
        let margin = self.outline.without(self.macro_area()).into_iter();
        let regions = self.areas.regions.iter().flat_map(|region| {
            let kind = if region.kind == RegionKind::Fence {
                AreaKind::Fence
            } else {
                AreaKind::Region
            };
            region
                .rects
                .iter()
                .map(move |&rect| (kind, Some(&region.name), rect))
        });
        keepouts
            .chain(margin.map(|rect| (AreaKind::Margin, None, rect)))
            .chain(regions)
    }

    pub(crate) fn nets_to_draw(&self) -> impl Iterator<Item = &Net> {
        self.nets.iter().filter(|net| {
            let joins_macros = net.pins.iter().any(|pin| pin.owner != net.pins[0].owner);
            self.cells.is_empty()
                || joins_macros
                || net.pins.len().min(1) + net.pads.len() + net.io_pins.len() > 1
        })
    }

    fn drawn_net(&self, net: &Net) -> DrawnNet {
        let drawn = |owner, offset: Point, size: Size| DrawnPin {
            owner,
            share: Axis::BOTH.map(|axis| offset[axis] as f64 / size[axis].max(1) as f64),
        };
        let pins = (net.pins.iter().map(|pin| (pin.owner.index(), pin.offset)))
            .map(|(owner, offset)| drawn(owner, offset, self.macros[owner].size));
        let cell_pins = (net
            .cell_pins
            .iter()
            .map(|pin| (pin.owner.index(), pin.offset)))
        .map(|(owner, offset)| drawn(owner, offset, self.cells[owner].size));
        DrawnNet {
            name: net.name.clone(),
            pins: pins.collect(),
            pads: net.pads.iter().map(|pad| pad.index()).collect(),
            cell_pins: cell_pins.collect(),
            io_pins: net.io_pins.iter().map(|pin| pin.index()).collect(),
        }
    }
}
