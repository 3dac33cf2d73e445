//! The nets of a design, reduced to what their length depends on. A net's pins on one block
//! collapse to their bounding box, its pads to another, and equal nets merge.

use std::collections::BTreeMap;

use crate::design::{self, Design};
use crate::geometry::{Coord, Point, Rect};
use crate::packing::{BlockId, Floor};

#[derive(Clone, Debug)]
pub(crate) struct Netlist {
    pub nets: Vec<Net>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Net {
    /// At least one, in the order of their blocks, the fixed one first.
    pub ends: Vec<End>,
    pub weight: Coord,
}

/// The pins that a net has on one block, or its pads.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct End {
    /// `None` for the pads, which sit on the floor itself.
    pub block: Option<BlockId>,
    /// The pins' bounding box, from the block's corner, for each of its shapes.
    pub spans: Vec<Rect>,
}

impl End {
    pub fn span(&self, shapes: &[u8]) -> Rect {
        self.spans[self.block.map_or(0, |block| usize::from(shapes[block]))]
    }
}

impl Netlist {
    pub fn new(design: &Design, floor: &Floor) -> Self {
        let mut weights = BTreeMap::new();
        for net in &design.nets {
            *weights.entry(ends_of(net, design, floor)).or_default() += 1;
        }
        let nets = weights.into_iter().filter(|(ends, _)| !ends.is_empty());
        Self {
            nets: nets.map(|(ends, weight)| Net { ends, weight }).collect(),
        }
    }

    /// The wirelength when the blocks have these shapes and corners.
    pub fn length(&self, shapes: &[u8], corners: &[Point]) -> Coord {
        let length = |net: &Net| {
            let boxes = net.ends.iter().map(|end| {
                let corner = end.block.map_or(Point::default(), |block| corners[block]);
                let span = end.span(shapes);
                Rect::new(corner + span.low, span.size())
            });
            net.weight * boxes.reduce(Rect::union).map_or(0, Rect::half_perimeter)
        };
        self.nets.iter().map(length).sum()
    }
}

fn ends_of(net: &design::Net, design: &Design, floor: &Floor) -> Vec<End> {
    let pads = net.pads.iter().map(|pad| design.pads[pad.index()].position);
    let fixed = Rect::around(pads.map(|position| position - floor.origin())).map(|span| End {
        block: None,
        spans: vec![span],
    });

    let mut offsets: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for pin in &net.pins {
        offsets.entry(pin.owner).or_default().push(pin.offset);
    }
    let movable = offsets.into_iter().map(|(owner, offsets)| {
        let block = BlockId::new(owner.index());
        let drawn = design.macros[owner.index()].size;
        let spans = floor.shapes(block).iter().filter_map(|shape| {
            Rect::around((offsets.iter()).map(|&offset| shape.orientation.offset(offset, drawn)))
        });
        End {
            block: Some(block),
            spans: spans.collect(),
        }
    });
    fixed.into_iter().chain(movable).collect()
}
