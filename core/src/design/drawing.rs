//! What a viewer needs to draw a design, in the design's own coordinates.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::{Design, Net, Outline, PlacedMacro};
use crate::geometry::{Orientation, PerAxis};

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
    /// The nets, without their ends on cells. In a design with cells, only those that join two
    /// macros or pads.
    pub nets: Vec<DrawnNet>,
    /// What only fixed macros may lie on.
    #[serde(default)]
    pub blockages: Vec<Outline>,
    /// The macros' regions, each once.
    #[serde(default)]
    pub regions: Vec<Outline>,
}

/// A macro as its library draws it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct DrawnMacro {
    /// The instance's name.
    pub name: String,
    /// The library module's name.
    pub master: String,
    /// The width, before orientation.
    pub width: f64,
    /// The height, before orientation.
    pub height: f64,
    /// Whether its shape is searched. Its width and height are then only one of its shapes.
    #[serde(default)]
    pub soft: bool,
    /// The clear space around it.
    #[serde(default)]
    pub halo: f64,
    /// What it must stay in, as an index into [`Drawing::regions`].
    pub region: Option<usize>,
    /// Where it stands, if it is fixed.
    pub fixed: Option<PlacedMacro>,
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
}

/// A net's end on a macro.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct DrawnPin {
    /// An index into [`Drawing::macros`].
    pub owner: usize,
    /// The distance from the macro's left and lower edge, as shares of its width and height.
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
        let macros = self.macros.iter().map(|instance| DrawnMacro {
            name: instance.name.clone(),
            master: instance.master.clone(),
            width: self.units.to_design(instance.size.x),
            height: self.units.to_design(instance.size.y),
            soft: instance.soft.is_some(),
            halo: self.units.to_design(instance.rules.halo),
            region: instance.rules.region.map(|region| indices[&region]),
            fixed: (instance.rules.fixed).map(|spot| self.units.to_placed(&instance.name, spot)),
        });
        let pads = self.pads.iter().map(|pad| DrawnPad {
            name: pad.name.clone(),
            x: self.units.to_design(pad.position.x),
            y: self.units.to_design(pad.position.y),
        });
        let cells =
            (self.cells.iter()).map(|it| [it.size.x, it.size.y].map(|it| self.units.to_design(it)));
        Drawing {
            outline: self.public_outline(),
            macros: macros.collect(),
            cells: cells.collect(),
            pads: pads.collect(),
            nets: self.nets_to_draw().map(|net| self.drawn_net(net)).collect(),
            blockages: (self.blockages.iter().map(|&it| self.units.to_outline(it))).collect(),
            regions,
        }
    }

    pub(crate) fn nets_to_draw(&self) -> impl Iterator<Item = &Net> {
        self.nets.iter().filter(|net| {
            let joins_macros = net.pins.iter().any(|pin| pin.owner != net.pins[0].owner);
            self.cells.is_empty() || joins_macros || net.pins.len().min(1) + net.pads.len() > 1
        })
    }

    fn drawn_net(&self, net: &Net) -> DrawnNet {
        let pins = net.pins.iter().map(|pin| {
            let size = self.macros[pin.owner.index()].size;
            DrawnPin {
                owner: pin.owner.index(),
                share: [
                    pin.offset.x as f64 / size.x as f64,
                    pin.offset.y as f64 / size.y as f64,
                ],
            }
        });
        DrawnNet {
            name: net.name.clone(),
            pins: pins.collect(),
            pads: net.pads.iter().map(|pad| pad.index()).collect(),
        }
    }
}
