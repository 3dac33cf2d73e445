//! The limit on density in detailed placement. No move may overfill a bin, or add to one that is overfull.

use std::ops::Range;

use crate::geometry::{Point, Rect, Size};
use crate::route::UsageMap;

/// The side of a bin, in rows.
const BIN_ROWS: usize = 4;
/// The most cells that move at once.
pub(super) const MAX_MOVES: usize = 12;

/// The share of the sites that cells may fill, at each place.
pub(super) struct DensityLimit {
    pub general: f64,
    pub partial_blockages: Vec<(Rect, f64)>,
    /// No more cells may come to its hot spots, or they would undo what inflation has spread.
    pub congestion: Option<UsageMap>,
}

impl DensityLimit {
    pub fn applies_within(&self, bounds: Rect) -> bool {
        self.general < 1.0 || self.congestion.is_some() || self.has_blockage_within(bounds)
    }

    fn has_blockage_within(&self, bounds: Rect) -> bool {
        self.partial_blockages
            .iter()
            .any(|it| it.0.overlap(bounds).is_some())
    }

    /// The rows in a bin. Cells move freely within one, so a tall one would let them into a blockage.
    pub fn bin_rows(&self, bounds: Rect) -> usize {
        if self.has_blockage_within(bounds) {
            1
        } else {
            BIN_ROWS
        }
    }

    pub fn at(&self, point: Point) -> f64 {
        if self
            .congestion
            .as_ref()
            .is_some_and(|it| it.is_hot_at(point))
        {
            return 0.0;
        }
        let blockages = self
            .partial_blockages
            .iter()
            .filter(|it| it.0.contains_point(point));
        blockages.fold(self.general, |least, it| least.min(it.1))
    }
}

/// The sites that each bin of a window can still take. A cell counts in the bin of its centre.
pub(super) struct Room {
    sites: Vec<f32>,
    /// The bin of each column in the lowest row of bins, and the length of that row.
    bins: Vec<u16>,
    across: usize,
    /// The rows of sites in a bin.
    bin_rows: usize,
}

impl Room {
    /// For a window of so many `levels` and `columns`, with these `free` spans and a `limit` at each site.
    pub fn new(
        (site, bin_rows): (Size, usize),
        (levels, columns): (usize, i32),
        free: impl Iterator<Item = (u32, Range<i32>)>,
        limit: impl Fn(u32, i32) -> f64,
    ) -> Self {
        let width = (BIN_ROWS as i64 * site.y / site.x)
            .max(i64::from(columns) / i64::from(u16::MAX) + 1) as i32;
        let across = ((columns - 1) / width + 1) as usize;
        let mut room = Self {
            sites: vec![0.0; levels.div_ceil(bin_rows) * across],
            bins: (0..columns).map(|it| (it / width) as u16).collect(),
            across,
            bin_rows,
        };
        for (level, Range { mut start, end }) in free {
            while start < end {
                let stop = end.min((start / width + 1) * width);
                let bin = room.bin(level, start);
                room.sites[bin] +=
                    (limit(level, start.midpoint(stop)) * f64::from(stop - start)) as f32;
                start = stop;
            }
        }
        room
    }

    #[inline(always)]
    fn bin(&self, level: u32, column: i32) -> usize {
        level as usize / self.bin_rows * self.across + usize::from(self.bins[column as usize])
    }

    /// Books a cell of this `width`, or takes it out again if that is negative.
    #[inline(always)]
    pub fn fill(&mut self, level: u32, column: i32, width: i32) {
        let bin = self.bin(level, column + width.abs() / 2);
        self.sites[bin] -= width as f32;
    }

    /// Books `moves`, each a level and a column to leave and to enter, and a width. Tells whether they
    /// keep the limit, and books nothing if not.
    #[inline(always)]
    pub fn take(&mut self, moves: impl Iterator<Item = ([(u32, i32); 2], i32)> + Clone) -> bool {
        let entered = |room: &Self, ([_, to], width): ([(u32, i32); 2], i32)| {
            room.sites[room.bin(to.0, to.1 + width / 2)]
        };
        let book = |room: &mut Self, sign: i32| {
            for ([from, to], width) in moves.clone() {
                room.fill(from.0, from.1, -sign * width);
                room.fill(to.0, to.1, sign * width);
            }
        };
        let mut before = [0.0; MAX_MOVES];
        before
            .iter_mut()
            .zip(moves.clone())
            .for_each(|(slot, it)| *slot = entered(self, it).min(0.0));
        book(self, 1);
        let is_kept = moves
            .clone()
            .zip(before)
            .all(|(it, before)| entered(self, it) > before - 0.01);
        if !is_kept {
            book(self, -1);
        }
        is_kept
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_move_may_neither_overfill_a_bin_nor_add_to_one_that_is_overfull() {
        // Three bins of 16 sites, each of which may hold 8.
        let mut room = Room::new(
            (Size::new(1, 1), BIN_ROWS),
            (4, 12),
            (0..4).map(|it| (it, 0..12)),
            |_, _| 0.5,
        );
        for (level, column) in [(0, 0), (1, 0), (2, 0), (0, 4), (1, 4)] {
            room.fill(level, column, 3);
        }
        assert_eq!(room.sites, [-1.0, 2.0, 8.0]);
        let mut take = |moves: &[(i32, i32)]| {
            room.take(moves.iter().map(|&(from, to)| ([(0, from), (0, to)], 3)))
        };
        assert!(!take(&[(4, 0)]) && !take(&[(0, 4)]));
        assert!(take(&[(0, 4), (4, 0)]) && take(&[(0, 8)]));
        assert_eq!(room.sites, [2.0, 2.0, 5.0]);
    }
}
