//! The geometry of a design without its netlist: all that a black-box search may know.
//! Coordinates here count from the outline's lower-left corner.

use std::ops::{Index, IndexMut};

use crate::design::{Design, Layout, Spot};
use crate::geometry::{Orientation, Point, Rect, Size};

/// A block's index in its [`Floor`].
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

            #[inline]
            fn index(&self, block: BlockId) -> &T {
                &self[block.index()]
            }
        }

        impl<T> IndexMut<BlockId> for $list {
            #[inline]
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
    pub size: Size,
    /// Where the lower-left corner may lie.
    pub corners: Rect,
    pub orientation: Orientation,
}

/// The outline, and the blocks to pack into it.
#[derive(Clone, Debug)]
pub(crate) struct Floor {
    origin: Point,
    size: Size,
    /// Each block's shapes. There is at least one, and each fits the outline.
    shapes: Vec<Vec<Shape>>,
    /// The blocks that have several shapes.
    reshapable: Vec<BlockId>,
}

impl Floor {
    /// The floor on which each macro may take any of `orientations` that fits the outline.
    pub fn new(design: &Design, orientations: &[Orientation]) -> Self {
        let room = design.outline.size();
        let shapes_of = |drawn: Size| -> Vec<Shape> {
            let shapes = orientations.iter().map(|&orientation| {
                let size = orientation.size(drawn);
                let corners = Rect::new(Point::default(), room - size);
                Shape {
                    size,
                    corners,
                    orientation,
                }
            });
            let fitting = shapes.filter(|shape| shape.size.x <= room.x && shape.size.y <= room.y);
            fitting.collect()
        };
        let shapes: Vec<_> = design.macros.iter().map(|m| shapes_of(m.size)).collect();
        let blocks = (0..shapes.len()).map(BlockId::new);
        Self {
            origin: design.outline.low,
            size: room,
            reshapable: blocks.filter(|&block| shapes[block].len() > 1).collect(),
            shapes,
        }
    }

    /// The outline's lower-left corner in the design's coordinates.
    pub fn origin(&self) -> Point {
        self.origin
    }

    /// The size of the outline.
    pub fn size(&self) -> Size {
        self.size
    }

    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = BlockId> + Clone + use<> {
        (0..self.len()).map(BlockId::new)
    }

    #[inline]
    pub fn shapes(&self, block: BlockId) -> &[Shape] {
        &self.shapes[block]
    }

    /// The shape of `block`, given which of its shapes every block has.
    #[inline]
    pub fn shape(&self, block: BlockId, choices: &[u8]) -> &Shape {
        &self.shapes[block][usize::from(choices[block])]
    }

    pub fn reshapable(&self) -> &[BlockId] {
        &self.reshapable
    }

    /// The macros' spots when the blocks have these shapes and lower-left corners.
    pub fn layout(&self, choices: &[u8], corners: &[Point]) -> Layout {
        let spot = |block| {
            let shape = self.shape(block, choices);
            Spot {
                rect: Rect::new(self.origin + corners[block], shape.size),
                orientation: shape.orientation,
            }
        };
        self.blocks().map(spot).collect()
    }
}
