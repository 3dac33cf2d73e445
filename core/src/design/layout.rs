//! Where every macro stands, in database units.

use super::{Design, Net};
use crate::geometry::{Coord, Orientation, Point, Rect};

/// A spot for each macro, in the design's order.
pub(crate) type Layout = Vec<Spot>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spot {
    /// The macro's box, after orientation.
    pub rect: Rect,
    pub orientation: Orientation,
}

impl Spot {
    /// Where the point lands that is drawn at `offset` from the macro's lower-left corner.
    pub fn locate(self, offset: Point) -> Point {
        let drawn = self.orientation.size(self.rect.size());
        self.rect.low + self.orientation.offset(offset, drawn)
    }
}

impl Design {
    /// The half-perimeter of `net`, for a layout in units `refinement` times finer than ours.
    pub(super) fn net_length(&self, net: &Net, layout: &[Spot], refinement: Coord) -> Coord {
        let refine = |point: Point| point.map(|value| value * refinement);
        let pins = net.pins.iter();
        let pins = pins.map(|pin| layout[pin.owner.index()].locate(refine(pin.offset)));
        let pads = net.pads.iter();
        let pads = pads.map(|pad| refine(self.pads[pad.index()].position));
        Rect::around(pins.chain(pads)).map_or(0, Rect::half_perimeter)
    }

    /// The half-perimeter wirelength of all nets.
    pub(crate) fn hpwl(&self, layout: &[Spot]) -> Coord {
        let lengths = self.nets.iter().map(|net| self.net_length(net, layout, 1));
        lengths.sum()
    }
}
