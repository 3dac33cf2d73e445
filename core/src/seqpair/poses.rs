//! From a layout of the macros back to the shapes and the corners of the blocks.

use std::iter::zip;

use super::{BlockId, PackingProblem, Shape};
use crate::design::PlacedRect;
use crate::geometry::{Coord, Point, Rect, overlapping_pairs};

impl PackingProblem {
    /// The shapes and allowed corners of the blocks that come nearest to `layout`. They may overlap.
    pub fn poses(&self, layout: &[PlacedRect]) -> (Vec<u8>, Vec<Point>) {
        let nearest = |block| match self.members(block) {
            [] => (0, self.shapes(block)[0].corners.low),
            [only] => self.nearest_pose(block, layout[only.index()]),
            members => {
                let targets = Vec::from_iter(members.iter().map(|it| layout[it.index()]));
                self.nearest_compound_pose(block, &targets)
            }
        };
        self.blocks().map(nearest).unzip()
    }

    /// The shape and the allowed corner that bring the only macro of `block` nearest to `placed`.
    pub fn nearest_pose(&self, block: BlockId, placed: PlacedRect) -> (u8, Point) {
        self.least_pose(block, |shape| {
            let target = placed.rect.low - self.origin() - shape.body.low;
            let corner = self.nearest_corner(shape, target);
            let width = (shape.body.size().x - placed.rect.size().x).abs();
            let is_turned = shape.orientation != placed.orientation;
            ((width, is_turned, corner.distance(target)), corner)
        })
    }

    /// The same for each member of `block` and its target.
    fn nearest_compound_pose(&self, block: BlockId, targets: &[PlacedRect]) -> (u8, Point) {
        self.least_pose(block, |shape| {
            let slots = self.slots(block, shape);
            let target = median_shift(zip(slots, targets).map(|(from, to)| (from.rect, to.rect)));
            let corner = self.nearest_corner(shape, target - self.origin());
            let (mut distance, mut turned) = (0, 0);
            for (slot, target) in zip(slots, targets) {
                let Rect { low, high } = slot.shifted(self.origin() + corner).rect;
                distance += low.distance(target.rect.low) + high.distance(target.rect.high);
                turned += usize::from(slot.orientation != target.orientation);
            }
            ((distance, turned), corner)
        })
    }

    /// Whether two shapes of `block` have its macros in the same form, and only differ in where that may lie.
    pub fn are_alike(&self, block: BlockId, a: &Shape, b: &Shape) -> bool {
        let shift = b.body.low - a.body.low;
        zip(self.slots(block, a), self.slots(block, b)).all(|(a, b)| a.shifted(shift) == *b)
    }

    /// The shape that is alike to `shape`, and its allowed corner, that bring the body's corner nearest to `low`.
    pub fn nearest_alike(&self, block: BlockId, shape: &Shape, low: Point) -> (u8, Point) {
        self.least_pose(block, |other| {
            let target = low - self.origin() - other.body.low;
            let corner = self.nearest_corner(other, target);
            (
                (
                    !self.are_alike(block, other, shape),
                    corner.distance(target),
                ),
                corner,
            )
        })
    }

    /// The shape of `block` that has the least of the keys that `pose` gives, and its corner.
    fn least_pose<K: Ord>(
        &self,
        block: BlockId,
        pose: impl Fn(&Shape) -> (K, Point),
    ) -> (u8, Point) {
        let poses = zip(self.shapes(block), 0..=u8::MAX).map(|(shape, index)| {
            let (key, corner) = pose(shape);
            (key, index, corner)
        });
        let least = poses.min().map(|(_, index, corner)| (index, corner));
        least.unwrap_or_default()
    }

    /// The allowed corner for `shape` that is nearest to `target`.
    fn nearest_corner(&self, shape: &Shape, target: Point) -> Point {
        self.snap(target)
            .max(shape.corners.low)
            .min(shape.corners.high)
    }

    /// Whether `layout` is one of the problem's own solutions.
    pub fn can_express(&self, layout: &[PlacedRect]) -> bool {
        let (shapes, corners) = self.poses(layout);
        let boxes = self
            .blocks()
            .map(|it| Rect::new(corners[it], self.shape(it, &shapes).size));
        self.layout(&shapes, &corners) == layout
            && overlapping_pairs(boxes.collect()).next().is_none()
    }
}

/// The shift that takes each first box nearest to its second, in all. There is at least one pair.
pub(super) fn median_shift(pairs: impl Iterator<Item = (Rect, Rect)> + Clone) -> Point {
    Point::from_fn(|axis| {
        let mut shifts: Vec<Coord> = pairs
            .clone()
            .map(|(from, to)| (to.low - from.low)[axis])
            .collect();
        let middle = shifts.len() / 2;
        *shifts.select_nth_unstable(middle).1
    })
}
