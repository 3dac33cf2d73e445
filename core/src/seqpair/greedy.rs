//! Greedy packing into the maximal empty rectangles. It fills tight outlines that
//! annealing would need minutes for.

use super::{BlockId, PackingProblem, Shape};
use crate::geometry::{Axis, FreeSpace, Point, Rect};
use crate::host::Halt;

/// The result of packing greedily.
pub(super) struct GreedyPacking {
    pub shapes: Vec<u8>,
    pub corners: Vec<Point>,
    /// The blocks that found no room. Their corners are as far up and right as they may go.
    pub left_out: Vec<BlockId>,
}

/// Puts each movable block, in `order`, where it ends lowest along `axis`.
pub(super) fn fill(
    packing: &PackingProblem,
    order: &[BlockId],
    axis: Axis,
    halt: Halt,
) -> Option<GreedyPacking> {
    let mut space = FreeSpace::new(Rect::new(Point::default(), packing.size()), []);
    let mut packed = GreedyPacking {
        shapes: vec![0; packing.len()],
        corners: vec![Point::default(); packing.len()],
        left_out: Vec::new(),
    };
    for obstacle in packing.blocks().skip(packing.movable()) {
        let shape = packing.shapes(obstacle)[0];
        packed.corners[obstacle] = shape.corners.low;
        space.occupy(Rect::new(shape.corners.low, shape.size));
    }
    for (placed, &block) in order.iter().enumerate() {
        if placed % 256 == 255 && halt() {
            return None;
        }
        let shapes = packing.shapes(block);
        let options = (shapes.iter().enumerate())
            .flat_map(|(index, shape)| rooms(&space, shape).map(move |room| (index, room)));
        match options.min_by_key(|(_, room)| (room.high[axis], room.low.sum())) {
            Some((shape, room)) => {
                packed.shapes[block] = shape as u8;
                packed.corners[block] = room.low;
                space.occupy(room);
            }
            None => {
                packed.corners[block] = shapes[0].corners.high;
                packed.left_out.push(block);
            }
        }
    }
    Some(packed)
}

/// The lowest box that `shape` can take in each empty rectangle.
pub(super) fn rooms(space: &FreeSpace, shape: &Shape) -> impl Iterator<Item = Rect> {
    space.rects().iter().filter_map(|empty| {
        let room = Rect::new(empty.low.max(shape.corners.low), shape.size);
        let allowed = room.low.max(shape.corners.high) == shape.corners.high;
        (allowed && empty.contains(room)).then_some(room)
    })
}
