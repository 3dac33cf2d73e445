//! What the models see of an arrangement besides where its blocks are.

use crate::geometry::PerAxis;
use crate::seqpair::PackingProblem;

/// Two numbers for each block that has several shapes, in block sides. They follow a point
/// off all axes of symmetry of the block's first macro, so every shape has its own, and shapes that put the pins
/// in similar places have similar ones.
pub(super) fn shape_features(packing: &PackingProblem, shapes: &[u8]) -> impl Iterator<Item = f32> {
    packing.reshapable().iter().flat_map(|&block| {
        let shape = packing.shape(block, shapes);
        let first = packing.slots(block, shape)[0];
        let share = (first.orientation).offset(PerAxis::new(0.1, 0.3), PerAxis::new(1.0, 1.0));
        let side = shape.body.half_perimeter() as f32 / 2.0;
        let [corner, size] = [first.rect.low - shape.body.low, first.rect.size()]
            .map(|it| it.map(|length| length as f32 / side));
        [corner.x + share.x * size.x, corner.y + share.y * size.y]
    })
}
