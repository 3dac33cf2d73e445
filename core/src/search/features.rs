//! What the models see of an arrangement besides where its blocks are.

use crate::geometry::PerAxis;
use crate::packing::{Arrangement, Floor};

/// Two numbers for each block that has several shapes, in block sides. They follow a landmark
/// off all the block's axes of symmetry, so every shape has its own, and shapes that put the pins
/// in similar places have similar ones.
pub(super) fn landmarks<'a>(
    floor: &'a Floor,
    arrangement: &'a Arrangement,
) -> impl Iterator<Item = f32> + 'a {
    floor.reshapable().iter().flat_map(|&block| {
        let shape = floor.shape(block, &arrangement.shapes);
        let share = (shape.orientation).offset(PerAxis::new(0.1, 0.3), PerAxis::new(1.0, 1.0));
        let side = shape.body.half_perimeter() as f32 / 2.0;
        let size = shape.body.size().map(|length| length as f32 / side);
        [share.x * size.x, share.y * size.y]
    })
}
