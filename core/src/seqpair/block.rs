//! What a sequence pair orders: the footprint of a movable macro, of an array or of a group, or an obstacle.

use std::ops::{Index, IndexMut};

use crate::design::PlacedRect;
use crate::geometry::{Orientation, Point, Rect, Size};

/// A block's index in its packing problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct BlockId(u32);

impl BlockId {
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

macro_rules! index_by_block {
    ($($list:ty),*) => {$(
        impl<T> Index<BlockId> for $list {
            type Output = T;

            #[inline(always)]
            fn index(&self, block: BlockId) -> &T {
                &self[block.index()]
            }
        }

        impl<T> IndexMut<BlockId> for $list {
            #[inline(always)]
            fn index_mut(&mut self, block: BlockId) -> &mut T {
                &mut self[block.index()]
            }
        }
    )*};
}

index_by_block!([T], Vec<T>);

/// One of the forms that a block can take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    /// The footprint: the macros with their halos, rounded up to the grid.
    pub size: Size,
    /// Where the footprint's lower-left corner may lie.
    pub corners: Rect,
    /// The box around the macros themselves, from that corner.
    pub body: Rect,
    /// That of the first macro.
    pub orientation: Orientation,
    /// Where the places of its macros begin among those of the packing problem.
    pub(super) first_slot: u32,
}

/// An arrangement has a byte for each block's shape.
pub(super) const MAX_SHAPES: usize = 255;

impl Shape {
    /// The place of the macro, if the block has only one.
    pub(super) fn only_slot(&self) -> PlacedRect {
        PlacedRect {
            rect: self.body,
            orientation: self.orientation,
        }
    }

    /// The only shape of a block that stands on `rect`.
    pub(super) fn obstacle(rect: Rect) -> Self {
        Self {
            size: rect.size(),
            corners: Rect::new(rect.low, Size::default()),
            body: Rect::new(Point::default(), rect.size()),
            orientation: Orientation::N,
            first_slot: 0,
        }
    }
}
