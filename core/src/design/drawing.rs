//! What a viewer needs to draw a design, in the design's own coordinates.

use serde::{Deserialize, Serialize};

use super::{Design, Net, Outline};
use crate::geometry::{Orientation, PerAxis};

/// The outline, macros, pads and nets of a design. Lists are in the design's order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Drawing {
    /// The outline in force.
    pub outline: Outline,
    /// The macros.
    pub macros: Vec<DrawnMacro>,
    /// The pads.
    pub pads: Vec<DrawnPad>,
    /// The nets.
    pub nets: Vec<DrawnNet>,
}

/// A macro as its library draws it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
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
}

/// A fixed terminal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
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
        let macros = self.macros.iter().map(|instance| DrawnMacro {
            name: instance.name.clone(),
            master: instance.master.clone(),
            width: self.units.to_design(instance.size.x),
            height: self.units.to_design(instance.size.y),
        });
        let pads = self.pads.iter().map(|pad| DrawnPad {
            name: pad.name.clone(),
            x: self.units.to_design(pad.position.x),
            y: self.units.to_design(pad.position.y),
        });
        Drawing {
            outline: self.public_outline(),
            macros: macros.collect(),
            pads: pads.collect(),
            nets: self.nets.iter().map(|net| self.drawn_net(net)).collect(),
        }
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
