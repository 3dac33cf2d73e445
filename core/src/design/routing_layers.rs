//! The metal layers that a chip's wires run on, and what obstructs them.

use std::collections::BTreeMap;

use super::{Design, PlacedRect};
use crate::geometry::{Axis, Coord, Rect};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WireLayer<T = Coord> {
    /// The axis that its wires run along.
    pub direction: Axis,
    /// The mean distance between its tracks.
    pub pitch: f64,
    /// What each master of a macro covers of it, as drawn and from its lower-left corner.
    pub obstructions: BTreeMap<String, Vec<Rect<T>>>,
    /// The floorplan's routing blockages.
    pub blockages: Vec<Rect<T>>,
}

impl WireLayer {
    /// The most that a design has.
    pub const MAX: usize = 32;
}

impl Design {
    /// Whether the design's files have routing layers in both directions, which [`Self::route`] needs.
    pub fn has_routing_layers(&self) -> bool {
        !self.wire_layers.is_empty()
    }

    /// What closes `layer` when the macros stand at `layout`.
    pub(crate) fn obstructions<'a>(
        &'a self,
        layer: &'a WireLayer,
        layout: &'a [PlacedRect],
    ) -> impl Iterator<Item = Rect> + 'a {
        let macros = self.macros.iter().zip(layout);
        let of_macros = macros
            .filter_map(|(it, placed)| Some(placed.rects(layer.obstructions.get(&it.master)?)));
        of_macros.flatten().chain(layer.blockages.iter().copied())
    }
}
