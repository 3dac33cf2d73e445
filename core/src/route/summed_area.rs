//! Summed-area tables: maps of many boxes, and sums over any box, in constant time for each (Crow 1984).

use crate::design::PlacedRect;
use crate::geometry::{Axis, PerAxis, Point, Rect};

/// A box is at least this share of a tile wide and high, so that it has an area to spread over.
const THINNEST: f64 = 0.01;

/// Equal tiles over an outline, and a value at each of their corners.
#[derive(Clone, Debug)]
struct Lattice {
    outline: Rect,
    tiles: PerAxis<usize>,
    values: Vec<f64>,
}

impl Lattice {
    fn new(outline: Rect, tiles: PerAxis<usize>) -> Self {
        Self {
            outline,
            tiles,
            values: vec![0.0; (tiles.x + 1) * (tiles.y + 1)],
        }
    }

    fn tile_area(&self) -> f64 {
        self.outline.size().area() / (self.tiles.x * self.tiles.y) as f64
    }

    /// The nearest place within the outline, in tiles.
    fn locate(&self, point: Point) -> PerAxis<f64> {
        let (offset, size) = (point - self.outline.low, self.outline.size());
        PerAxis::from_fn(|axis| {
            (offset[axis] as f64 / size[axis] as f64).clamp(0.0, 1.0) * self.tiles[axis] as f64
        })
    }

    /// The values around each corner of a box, with their bilinear shares, signed as for a sum
    /// over the box.
    fn corners(&self, low: PerAxis<f64>, high: PerAxis<f64>) -> [(usize, f64); 16] {
        let [across, up] = Axis::BOTH.map(|axis| {
            let around = |at: f64, sign: f64| {
                let tile = (at as usize).min(self.tiles[axis] - 1);
                let past = at - tile as f64;
                [(tile, sign * (1.0 - past)), (tile + 1, sign * past)]
            };
            let ([a, b], [c, d]) = (around(low[axis], 1.0), around(high[axis], -1.0));
            [a, b, c, d]
        });
        std::array::from_fn(|at| {
            let ((x, wide), (y, tall)) = (across[at % 4], up[at / 4]);
            (y * (self.tiles.x + 1) + x, wide * tall)
        })
    }

    /// Makes each value the sum of those to its lower left, its own included.
    fn accumulate(&mut self) {
        let mut below = vec![0.0; self.tiles.x + 1];
        for row in self.values.chunks_exact_mut(self.tiles.x + 1) {
            let mut left = 0.0;
            for (value, below) in row.iter_mut().zip(&mut below) {
                left += *value;
                *below += left;
                *value = *below;
            }
        }
    }
}

/// Gathers boxes that each carry an amount.
pub(super) struct BoxSums(Lattice);

impl BoxSums {
    pub fn new(outline: Rect, tiles: PerAxis<usize>) -> Self {
        Self(Lattice::new(outline, tiles))
    }

    /// With each of `placed` as a [cover](Self::cover).
    pub fn covering(outline: Rect, tiles: PerAxis<usize>, placed: &[PlacedRect]) -> Self {
        let mut sums = Self::new(outline, tiles);
        placed.iter().for_each(|it| sums.cover(it.rect));
        sums
    }

    /// Adds the part of `rect` that is within the outline, with its area as its amount.
    pub fn cover(&mut self, rect: Rect) {
        self.spread(rect, rect.overlap(self.0.outline).map_or(0.0, Point::area));
    }

    /// Spreads `amount` evenly over the part of the outline that is nearest to `rect`.
    pub fn spread(&mut self, rect: Rect, amount: f64) {
        let (low, high) = (self.0.locate(rect.low), self.0.locate(rect.high));
        let low = PerAxis::from_fn(|axis| low[axis].min(self.0.tiles[axis] as f64 - THINNEST));
        let high = PerAxis::from_fn(|axis| high[axis].max(low[axis] + THINNEST));
        let level = amount / ((high.x - low.x) * (high.y - low.y));
        for (index, share) in self.0.corners(low, high) {
            self.0.values[index] += level * share;
        }
    }

    /// The amount per unit of area in each tile.
    pub fn finish(mut self) -> Vec<f64> {
        self.0.accumulate();
        let (tiles, area) = (self.0.tiles, self.0.tile_area());
        let rows = self.0.values.chunks_exact(tiles.x + 1).take(tiles.y);
        (rows
            .flat_map(|row| &row[..tiles.x])
            .map(|sum| sum.max(0.0) / area))
        .collect()
    }
}

/// Tells how much of the cells' area lies in a box.
#[derive(Clone, Debug)]
pub(crate) struct CellAreaTable(Lattice);

impl CellAreaTable {
    const TILES: PerAxis<usize> = PerAxis::new(256, 256);

    pub fn new(outline: Rect, cells: &[PlacedRect]) -> Self {
        let density = BoxSums::covering(outline, Self::TILES, cells).finish();
        let total = density.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let mut lattice = Lattice::new(outline, Self::TILES);
        let rows = lattice.values.chunks_exact_mut(Self::TILES.x + 1).skip(1);
        for (row, density) in rows.zip(density.chunks_exact(Self::TILES.x)) {
            (row[1..].iter_mut().zip(density))
                .for_each(|(value, density)| *value = density / total);
        }
        lattice.accumulate();
        Self(lattice)
    }

    /// The share of all cells' area.
    pub fn within(&self, rect: Rect) -> f64 {
        let corners = self
            .0
            .corners(self.0.locate(rect.low), self.0.locate(rect.high));
        corners
            .iter()
            .map(|&(index, share)| self.0.values[index] * share)
            .sum()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::{Coord, Orientation, Size};
    use crate::testing::cases;

    const OUTLINE: Rect = Rect {
        low: Point::new(-256, 0),
        high: Point::new(256, 256),
    };

    fn rects() -> impl Strategy<Value = Rect> {
        (-128..96_i64, 0..192_i64, 1..32_i64, 1..64_i64).prop_map(|(x, y, width, height)| {
            Rect::new(Point::new(2 * x, y), Size::new(2 * width, height))
        })
    }

    proptest! {
        #![proptest_config(cases(32))]

        #[test]
        fn sums_are_those_of_plain_overlaps(boxes in prop::collection::vec(rects(), 1..9), probe in rects()) {
            let placed = Vec::from_iter(boxes.iter().map(|&rect| PlacedRect { rect, orientation: Orientation::N }));
            let within = |probe| boxes.iter().filter_map(|it| it.overlap(probe)).map(Point::area).sum::<f64>();
            let map = BoxSums::covering(OUTLINE, PerAxis::new(8, 4), &placed).finish();
            for (tile, density) in (0..).zip(map) {
                let corner: PerAxis<Coord> = Point::new(tile % 8, tile / 8) * 64;
                let expected = within(Rect::new(OUTLINE.low + corner, Size::new(64, 64))) / 4096.0;
                prop_assert!((density - expected).abs() < 1e-9);
            }
            let share = CellAreaTable::new(OUTLINE, &placed).within(probe);
            prop_assert!((share - within(probe) / within(OUTLINE)).abs() < 1e-9);
        }
    }
}
