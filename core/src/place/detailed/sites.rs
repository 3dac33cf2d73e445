//! A design's rows as one grid of sites, in which a cell's place is a level and a column.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::design::{Cell, Design, PlacedRect, Row};
use crate::geometry::{Coord, Orientation, Point, Rect, Size};

/// For each level, some runs of its columns from left to right.
pub(super) type Spans = Vec<Vec<Range<i32>>>;

/// All rows at one height.
#[derive(Clone, Debug)]
pub(super) struct Level {
    pub y: Coord,
    pub orientation: Option<Orientation>,
    /// The columns of each row, and how far right of the grid its sites lie.
    rows: Vec<(Range<i32>, Coord)>,
}

/// What legalization and detailed placement need of a design, prepared once.
pub(crate) struct CellRows {
    /// Only the rows with the most common size of sites are used.
    pub(super) site: Size,
    left: Coord,
    pub(super) columns: i32,
    pub(super) levels: Vec<Level>,
    /// Whether the run lets cells be mirrored.
    pub(super) may_flip: bool,
    /// The indices of all cells' nets, and where each cell's begin.
    nets: Vec<u32>,
    first_nets: Vec<u32>,
}

impl CellRows {
    pub fn new(design: &Design, may_flip: bool) -> Self {
        let kind = |row: &Row| Size::new(row.site, row.rect.size().y);
        let mut lengths = BTreeMap::<_, Coord>::new();
        design
            .rows
            .iter()
            .for_each(|row| *lengths.entry(kind(row)).or_default() += row.rect.size().x);
        let most_common = lengths.into_iter().rev().max_by_key(|it| it.1);
        let site = most_common.map_or(Size::new(1, 1), |it| it.0);
        let rows = Vec::from_iter(design.rows.iter().filter(|row| kind(row) == site));
        let left = rows.iter().map(|it| it.rect.low.x).min().unwrap_or(0);
        let mut levels: Vec<Level> = Vec::new();
        for row in rows {
            let (y, offset) = (row.rect.low.y, row.rect.low.x - left);
            if levels.last().is_none_or(|last| y >= last.y + site.y) {
                levels.push(Level {
                    y,
                    orientation: row.orientation,
                    rows: Vec::new(),
                });
            }
            if let Some(level) = levels.last_mut().filter(|it| it.y == y) {
                let first = (offset / site.x) as i32;
                level.add(
                    first..first + (row.rect.size().x / site.x) as i32,
                    offset % site.x,
                );
            }
        }
        let columns = levels
            .iter()
            .filter_map(|it| Some(it.rows.last()?.0.end))
            .max()
            .unwrap_or(0);
        let pins = design
            .nets
            .iter()
            .zip(0..)
            .flat_map(|(net, index)| net.cell_pins.iter().map(move |pin| (pin.owner.0, index)));
        let mut pins: Vec<(u32, u32)> = pins.collect();
        pins.sort_unstable();
        pins.dedup();
        let first_nets = (0..=design.cells.len() as u32)
            .map(|cell| pins.partition_point(|it| it.0 < cell) as u32);
        Self {
            first_nets: first_nets.collect(),
            nets: pins.iter().map(|it| it.1).collect(),
            site,
            left,
            columns,
            levels,
            may_flip,
        }
    }

    pub(super) fn nets_of(&self, cell: usize) -> &[u32] {
        &self.nets[self.first_nets[cell] as usize..self.first_nets[cell + 1] as usize]
    }

    /// The orientation of `cell` on `level`, before any flipping.
    pub(super) fn orientation(&self, cell: &Cell, level: usize) -> Orientation {
        self.levels
            .get(level)
            .and_then(|it| it.orientation)
            .unwrap_or(cell.orientation)
    }

    /// The columns and the levels that `cell` takes.
    pub(super) fn extent(&self, cell: &Cell) -> (i32, usize) {
        let size = self.orientation(cell, 0).size(cell.size);
        let count =
            Size::from_fn(|axis| ((size[axis] + self.site[axis] - 1) / self.site[axis]).max(1));
        (count.x as i32, count.y as usize)
    }

    /// The position of `x` in columns.
    pub(super) fn column_at(&self, x: Coord) -> f64 {
        (x - self.left) as f64 / self.site.x as f64
    }

    /// The level whose bottom is nearest to `y`. There is at least one.
    pub(super) fn level_near(&self, y: Coord) -> usize {
        let above = self
            .levels
            .partition_point(|it| it.y < y)
            .min(self.levels.len() - 1);
        above - usize::from(above > 0 && y - self.levels[above - 1].y < self.levels[above].y - y)
    }

    /// The lower-left corner of a site.
    pub(super) fn corner(&self, level: usize, column: i32) -> Point {
        let Level { y, rows, .. } = &self.levels[level];
        let row = rows.get(rows.partition_point(|it| it.0.end <= column));
        Point::new(
            self.left + Coord::from(column) * self.site.x + row.map_or(0, |it| it.1),
            *y,
        )
    }

    pub(super) fn placed(
        &self,
        cell: &Cell,
        level: usize,
        column: i32,
        is_flipped: bool,
    ) -> PlacedRect {
        let upright = self.orientation(cell, level);
        let orientation = if is_flipped {
            upright.mirrored()
        } else {
            upright
        };
        PlacedRect {
            rect: Rect::new(self.corner(level, column), orientation.size(cell.size)),
            orientation,
        }
    }

    /// The runs of sites that none of `obstacles` reaches into.
    pub fn free_runs(&self, obstacles: &[Rect]) -> Vec<Rect> {
        let levels = self.free(obstacles.iter().copied()).into_iter().enumerate();
        let runs = levels.flat_map(|(level, spans)| spans.into_iter().map(move |it| (level, it)));
        let size = |span: Range<i32>| Size::new(span.len() as Coord * self.site.x, self.site.y);
        runs.map(|(level, span)| Rect::new(self.corner(level, span.start), size(span)))
            .collect()
    }

    /// The sites that none of `obstacles` reaches into.
    pub(super) fn free(&self, obstacles: impl Iterator<Item = Rect>) -> Spans {
        let mut closed = vec![Vec::new(); self.levels.len()];
        for rect in obstacles.filter(|it| it.overlap(*it).is_some()) {
            let first = self
                .levels
                .partition_point(|it| it.y + self.site.y <= rect.low.y);
            let end = self
                .levels
                .partition_point(|it| it.y < rect.high.y)
                .max(first);
            closed[first..end]
                .iter_mut()
                .for_each(|it| it.push((rect.low.x - self.left, rect.high.x - self.left)));
        }
        let levels = self.levels.iter().zip(closed).map(|(level, mut closed)| {
            closed.sort_unstable();
            let mut spans = Vec::new();
            for (columns, shift) in &level.rows {
                let column = |x: Coord| {
                    (x - shift)
                        .div_euclid(self.site.x)
                        .clamp(columns.start.into(), columns.end.into()) as i32
                };
                let mut start = columns.start;
                for &(low, high) in &closed {
                    spans.extend(Some(start..column(low)).filter(|it| !it.is_empty()));
                    start = start.max(column(high + self.site.x - 1));
                }
                spans.extend(Some(start..columns.end).filter(|it| !it.is_empty()));
            }
            spans
        });
        levels.collect()
    }
}

impl Level {
    /// Adds a row that starts no further left than the others.
    fn add(&mut self, columns: Range<i32>, shift: Coord) {
        match self.rows.last_mut() {
            Some((last, its_shift)) if *its_shift == shift && columns.start <= last.end => {
                last.end = last.end.max(columns.end)
            }
            last => {
                // A spare column keeps a cell from standing on rows whose sites are out of step.
                let start = last.map_or(columns.start, |it| columns.start.max(it.0.end + 1));
                self.rows
                    .extend((start < columns.end).then_some((start..columns.end, shift)));
            }
        }
    }
}
