//! The positions of all macros in database units, and their wirelength.

use serde::{Deserialize, Serialize};

use super::{Design, Net, Pin, PinSite, REFINEMENT};
use crate::geometry::{Coord, Orientation, Point, Rect, Size};

/// A placed rectangle for each macro, in the design's order.
pub(crate) type Layout = Vec<PlacedRect>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct PlacedRect {
    /// The macro's box, after orientation.
    pub rect: Rect,
    pub orientation: Orientation,
}

/// Where the parts of a design stand. The cells and the IO pins are each all there, or none is.
#[derive(Clone, Copy)]
pub(crate) struct Positions<'a> {
    pub macros: &'a [PlacedRect],
    pub cells: &'a [PlacedRect],
    pub io_pins: &'a [PinSite],
}

impl<'a> Positions<'a> {
    pub fn of_macros(macros: &'a [PlacedRect]) -> Self {
        Self {
            macros,
            cells: &[],
            io_pins: &[],
        }
    }
}

/// The sum of the half-perimeters of some boxes, and the same with their weights.
pub(crate) fn total_lengths(boxes: impl IntoIterator<Item = (Rect, Coord)>) -> (Coord, Coord) {
    boxes
        .into_iter()
        .fold((0, 0), |(plain, weighted), (bounds, weight)| {
            let length = bounds.half_perimeter();
            (plain + length, weighted + weight * length)
        })
}

impl PlacedRect {
    /// This box, which is in database units, in fine units.
    pub fn refined(self) -> Self {
        let rect = self.rect * REFINEMENT;
        Self { rect, ..self }
    }

    pub fn shifted(self, shift: Point) -> Self {
        let rect = self.rect.map(|corner| corner + shift);
        Self { rect, ..self }
    }

    /// The macro's size before orientation.
    pub fn drawn(self) -> Size {
        self.orientation.size(self.rect.size())
    }

    /// Where the point lands that is drawn at `offset` from the macro's lower-left corner.
    pub fn locate(self, offset: Point) -> Point {
        self.rect.low + self.orientation.offset(offset, self.drawn())
    }

    /// Where the `parts` of a macro land, or its box if it has none.
    pub fn rects(self, parts: &[Rect]) -> impl Iterator<Item = Rect> + Clone {
        let located = parts.iter().map(move |part| {
            Rect::at(self.locate(part.low)).union(Rect::at(self.locate(part.high)))
        });
        located.chain(parts.is_empty().then_some(self.rect))
    }
}

impl Design {
    /// The offset of `pin` on its macro as drawn, for a layout in units `refinement` times finer
    /// than the design's. If the macro's size is whole in database units, so is the offset.
    pub(crate) fn drawn_offset(
        &self,
        pin: &Pin,
        layout: &[PlacedRect],
        refinement: Coord,
    ) -> Point {
        let (owner, drawn) = (pin.owner.index(), layout[pin.owner.index()].drawn());
        let coarse = drawn.map(|length| length / refinement);
        if coarse * refinement == drawn {
            self.macros[owner].pin_offset(pin.offset, coarse) * refinement
        } else {
            self.macros[owner].pin_offset(pin.offset, drawn)
        }
    }

    /// The positions of the macro pins and pads of `net`, in units `refinement` times finer.
    pub(crate) fn net_ends(
        &self,
        net: &Net,
        layout: &[PlacedRect],
        refinement: Coord,
    ) -> impl Iterator<Item = Point> {
        let pins = (net.pins.iter()).map(move |pin| {
            layout[pin.owner.index()].locate(self.drawn_offset(pin, layout, refinement))
        });
        let pads = (net.pads.iter()).map(move |pad| self.pads[pad.index()].position * refinement);
        pins.chain(pads)
    }

    /// The box around all ends of `net` that have `positions`, which are in units `refinement` times
    /// finer than the design's.
    pub(crate) fn whole_net_box(
        &self,
        net: &Net,
        positions: Positions,
        refinement: Coord,
    ) -> Option<Rect> {
        let Positions {
            macros,
            cells,
            io_pins,
        } = positions;
        let on_cells = (net.cell_pins.iter()).filter_map(|pin| {
            Some(
                cells
                    .get(pin.owner.index())?
                    .locate(pin.offset * refinement),
            )
        });
        let on_edge = net
            .io_pins
            .iter()
            .filter_map(|pin| Some(io_pins.get(pin.index())?.position));
        Rect::around(
            self.net_ends(net, macros, refinement)
                .chain(on_cells)
                .chain(on_edge),
        )
    }

    /// The box and the weight of each net that has ends with `positions`.
    pub(crate) fn weighted_net_boxes(
        &self,
        positions: Positions,
    ) -> impl Iterator<Item = (Rect, Coord)> {
        (self.nets.iter())
            .filter_map(move |net| Some((self.whole_net_box(net, positions, 1)?, net.weight)))
    }

    /// The half-perimeter wirelength of all nets, and the same with their weights and the dataflows.
    pub(crate) fn lengths(&self, positions: Positions) -> (Coord, Coord) {
        let (plain, weighted) = total_lengths(self.weighted_net_boxes(positions));
        (plain, weighted + self.dataflow_length(positions.macros))
    }

    /// The sum of each net's weight times its half-perimeter between macros and pads.
    pub(crate) fn weighted_length(&self, layout: &[PlacedRect]) -> Coord {
        self.lengths(Positions::of_macros(layout)).1
    }

    /// A weighted length as users see it.
    pub(crate) fn cost(&self, weighted_length: Coord) -> f64 {
        weighted_length as f64 / (self.units.per_unit * self.weight_scale) as f64
    }
}
