//! A point of the search space: a sequence pair, and a shape for every block.

use super::{Floor, SequencePair, Shape};
use crate::design::Spot;
use crate::geometry::{Point, Rect};
use crate::random::{Draw, Random};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Arrangement {
    pub pair: SequencePair,
    /// Which of its shapes each block has.
    pub shapes: Vec<u8>,
}

impl Arrangement {
    pub fn random(floor: &Floor, random: &mut Random) -> Self {
        let shapes = floor.blocks().map(|block| floor.shapes(block).len());
        Self {
            shapes: shapes.map(|count| random.below(count) as u8).collect(),
            pair: SequencePair::random(floor.len(), random),
        }
    }

    /// The arrangement of blocks that have these shapes and corners, and may overlap.
    pub fn of_corners(floor: &Floor, shapes: &[u8], corners: &[Point]) -> Self {
        let boxes = floor.blocks();
        let boxes = boxes.map(|block| Rect::new(corners[block], floor.shape(block, shapes).size));
        Self {
            pair: SequencePair::of_boxes(&boxes.collect::<Vec<_>>()),
            shapes: shapes.to_vec(),
        }
    }

    /// The arrangement nearest to `layout`, which may be illegal on this floor.
    pub fn of_layout(floor: &Floor, layout: &[Spot]) -> Self {
        let nearest = |block| {
            let shapes = floor.shapes(block);
            let Some(spot) = floor.macro_of(block).map(|id| layout[id.index()]) else {
                return (0, shapes[0].corners.low);
            };
            let misfit = |&index: &usize| {
                let shape = &shapes[index];
                let width = (shape.body.size().x - spot.rect.size().x).abs();
                (width, shape.orientation != spot.orientation)
            };
            let index = (0..shapes.len()).min_by_key(misfit).unwrap_or(0);
            let Shape { corners, body, .. } = shapes[index];
            let corner = floor.snap(spot.rect.low - floor.origin() - body.low);
            (index as u8, corner.max(corners.low).min(corners.high))
        };
        let (shapes, corners): (Vec<_>, Vec<_>) = floor.blocks().map(nearest).unzip();
        Self::of_corners(floor, &shapes, &corners)
    }

    /// Becomes `other`, which is of the same floor, without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        self.pair.copy_from(&other.pair);
        self.shapes.copy_from_slice(&other.shapes);
    }
}
