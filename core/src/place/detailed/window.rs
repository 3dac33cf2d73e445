//! A rectangle of sites with the cells in it, as a problem of its own that fits the cache. Everything
//! outside stands still, so windows can be refined side by side.

use std::ops::Range;

use hashbrown::HashMap;

use super::room::{DensityLimit, Room};
use super::sites::{CellRows, Spans};
use super::wires::{Frame, Wires};
use crate::design::{Design, PlacedRect, Positions};
use crate::geometry::{Coord, Orientation, PerAxis, Point, Rect, Size};
use crate::random::{Random, RandomExt};

/// What a site holds, other than a cell's index.
pub(super) const FREE: u32 = u32::MAX;
pub(super) const CLOSED: u32 = u32::MAX - 1;
/// Larger nets hardly change with one cell, and would take most of the time.
pub(super) const MAX_PINS: usize = 500;
const MAX_PINS_IN_WINDOW: usize = 48;

/// What all windows of one placement share.
pub(super) struct Layout<'a> {
    pub design: &'a Design,
    pub rows: &'a CellRows,
    /// The sites that the cells of one row may use.
    pub free: Spans,
    pub limit: &'a DensityLimit,
    /// Each cell's index into `areas`, which has the rectangles of which it must stay in one. Both are
    /// empty without regions.
    pub groups: Vec<usize>,
    pub areas: Vec<Vec<Rect>>,
}

/// Where a cell stands in its window.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Place {
    pub level: u32,
    pub column: i32,
    pub is_flipped: bool,
}

#[derive(Clone, Copy)]
pub(super) struct WindowCell {
    /// Its index in the design.
    index: u32,
    pub place: Place,
    pub width: i32,
    pub may_flip: bool,
    size: PerAxis<f32>,
}

pub(super) struct Window<'a> {
    layout: &'a Layout<'a>,
    first: (usize, i32),
    pub columns: i32,
    /// The bottom of each level, and how its cells are turned: 1 along an axis that is mirrored.
    pub levels: Vec<(f32, PerAxis<f32>)>,
    pub site_width: f32,
    /// The runs of open sites, each with its level.
    spans: Vec<(u32, Range<i32>)>,
    owners: Vec<u32>,
    pub cells: Vec<WindowCell>,
    pub wires: Wires,
    /// None if density is not limited here.
    room: Option<Room>,
}

impl<'a> Window<'a> {
    /// The window of these `levels` and `columns`, with those of the `candidates` that lie wholly in it.
    /// They are all cells that reach into it, each with its level and column.
    pub fn new(
        layout: &'a Layout<'a>,
        positions: Positions,
        (levels, columns): (Range<usize>, Range<i32>),
        candidates: &[(u32, usize, i32)],
    ) -> Self {
        let Layout { design, rows, .. } = *layout;
        let (origin, width) = (
            rows.corner(levels.start, columns.start),
            columns.end - columns.start,
        );
        let level = |it: usize| {
            let is_any = |two: [Orientation; 2]| {
                f32::from(
                    rows.levels[it]
                        .orientation
                        .is_some_and(|it| two.contains(&it)),
                )
            };
            let turned = PerAxis::new(
                [Orientation::FN, Orientation::S],
                [Orientation::FS, Orientation::S],
            );
            ((rows.levels[it].y - origin.y) as f32, turned.map(is_any))
        };
        let mut window = Self {
            layout,
            first: (levels.start, columns.start),
            columns: width,
            levels: levels.clone().map(level).collect(),
            site_width: rows.site.x as f32,
            spans: Vec::new(),
            owners: vec![CLOSED; levels.len() * width as usize],
            cells: Vec::with_capacity(candidates.len()),
            wires: Wires::default(),
            room: None,
        };
        for (level, spans) in (0..).zip(&layout.free[levels.clone()]) {
            let own = |column: i32| (column - columns.start).clamp(0, width);
            for span in spans
                .iter()
                .map(|it| own(it.start)..own(it.end))
                .filter(|it| !it.is_empty())
            {
                window.fill(level, span.clone(), FREE);
                window.spans.push((level, span));
            }
        }
        for &(index, level, column) in candidates {
            let (cell, placed) = (
                &design.cells[index as usize],
                positions.cells[index as usize],
            );
            let place = Place {
                level: (level - levels.start) as u32,
                column: column - columns.start,
                is_flipped: placed.orientation != rows.orientation(cell, level),
            };
            let span = place.column..place.column + rows.extent(cell).0;
            let is_inside = span.start >= 0 && span.end <= width;
            window.fill(
                place.level,
                span.clone(),
                if is_inside {
                    window.cells.len() as u32
                } else {
                    CLOSED
                },
            );
            window.cells.extend(is_inside.then(|| WindowCell {
                index,
                place,
                width: span.end - span.start,
                may_flip: rows.may_flip && cell.may_flip,
                size: placed.rect.size().map(|it| it as f32),
            }));
        }
        let top = rows.levels[levels.end - 1].y + rows.site.y;
        let bounds = Rect::new(
            origin,
            Size::new(Coord::from(width) * rows.site.x, top - origin.y),
        );
        window.add_wires(positions, bounds);
        window.room = layout
            .limit
            .applies_within(bounds)
            .then(|| window.room(bounds));
        window
    }

    fn add_wires(&mut self, positions: Positions, bounds: Rect) {
        let Layout { design, rows, .. } = *self.layout;
        let local = HashMap::<u32, u32>::from_iter(self.cells.iter().map(|it| it.index).zip(0..));
        let mut nets = Vec::from_iter(
            self.cells
                .iter()
                .flat_map(|it| rows.nets_of(it.index as usize))
                .copied(),
        );
        nets.sort_unstable();
        nets.dedup();
        let mut pins = Vec::new();
        for net in nets.into_iter().map(|it| &design.nets[it as usize]) {
            if net.weight == 0 || !(2..=MAX_PINS).contains(&net.pin_count()) {
                continue;
            }
            pins.clear();
            let still_cells = net.cell_pins.iter().filter_map(|pin| {
                let Some(&own) = local.get(&pin.owner.0) else {
                    return Some(positions.cells[pin.owner.index()].locate(pin.offset));
                };
                // Where rows have an orientation, the frame applies it.
                let cell = &design.cells[pin.owner.index()];
                let drawn = if rows.levels[0].orientation.is_some() {
                    Orientation::N
                } else {
                    cell.orientation
                };
                pins.push((own, drawn.offset(pin.offset, cell.size).map(|it| it as f32)));
                None
            });
            let on_edge = net
                .io_pins
                .iter()
                .filter_map(|pin| Some(positions.io_pins.get(pin.index())?.position));
            let still = Rect::around(
                design
                    .net_ends(net, positions.macros, 1)
                    .chain(on_edge)
                    .chain(still_cells),
            );
            if pins.len() <= MAX_PINS_IN_WINDOW && !still.is_some_and(|it| it.contains(bounds)) {
                let inside = |at: Point| {
                    (at.max(bounds.low).min(bounds.high) - bounds.low).map(|it| it as f32)
                };
                let weight = net.weight as f32 / design.weight_scale as f32;
                self.wires
                    .add_net(weight, still.map(|it| it.map(inside)), &pins);
            }
        }
        let frames =
            Vec::from_iter((0..self.cells.len()).map(|it| self.frame(it, self.cells[it].place)));
        self.wires.finish(&frames);
    }

    /// The room that the density limit leaves.
    fn room(&self, bounds: Rect) -> Room {
        let (Layout { rows, limit, .. }, spans) = (self.layout, self.spans.iter().cloned());
        let corner =
            |level: u32, column| rows.corner(self.first.0 + level as usize, self.first.1 + column);
        let mut room = Room::new(
            (rows.site, limit.bin_rows(bounds)),
            (self.levels.len(), self.columns),
            spans,
            |level, column| limit.at(corner(level, column)),
        );
        self.cells
            .iter()
            .for_each(|it| room.fill(it.place.level, it.place.column, it.width));
        room
    }

    /// The level and the column of `point`, which may be outside.
    pub fn site_at(&self, point: PerAxis<f32>) -> (u32, i32) {
        let above = self.levels.partition_point(|it| it.0 <= point.y);
        (
            above.saturating_sub(1) as u32,
            (point.x / self.site_width) as i32,
        )
    }

    /// An open site of any run, so that short runs are favoured. The window has a cell.
    pub fn random_site(&self, random: &mut Random) -> (u32, i32) {
        let (level, columns) = &self.spans[random.below(self.spans.len())];
        (*level, columns.start + random.below(columns.len()) as i32)
    }

    /// What the site holds. All around the window is closed.
    #[inline(always)]
    pub fn owner(&self, level: u32, column: i32) -> u32 {
        match (column as u32) < self.columns as u32 {
            true => self
                .owners
                .get(level as usize * self.columns as usize + column as usize)
                .copied()
                .unwrap_or(CLOSED),
            false => CLOSED,
        }
    }

    #[inline(always)]
    fn fill(&mut self, level: u32, columns: Range<i32>, owner: u32) {
        let [start, end] = [columns.start, columns.end]
            .map(|it| level as usize * self.columns as usize + it.clamp(0, self.columns) as usize);
        self.owners[start..end].fill(owner);
    }

    #[inline(always)]
    pub fn frame(&self, cell: usize, place: Place) -> Frame {
        let (size, (bottom, mut turned)) =
            (self.cells[cell].size, self.levels[place.level as usize]);
        turned.x = (turned.x - f32::from(place.is_flipped)).abs();
        let left = place.column as f32 * self.site_width;
        Frame::new(
            PerAxis::new(left + turned.x * size.x, bottom + turned.y * size.y),
            PerAxis::new(1.0 - 2.0 * turned.x, 1.0 - 2.0 * turned.y),
        )
    }

    /// Moves cells to new places, which are free once they have all left theirs, unless that lengthens the
    /// wires by more than `tolerance` or breaks a rule. Tells whether it did.
    #[inline(always)]
    pub fn try_moves(&mut self, moves: &[(u32, Place)], tolerance: f32) -> bool {
        // Most moves fail this quick test, which is exact unless the cells share a net.
        let mut estimate = 0.0;
        for &(cell, place) in moves {
            estimate += self
                .wires
                .estimate(cell as usize, self.frame(cell as usize, place));
        }
        if estimate > tolerance {
            return false;
        }
        for &(cell, place) in moves {
            self.wires
                .put(cell as usize, self.frame(cell as usize, place));
        }
        let change = self.wires.trial(moves.iter().map(|it| it.0 as usize));
        let is_taken = change <= tolerance && self.stay_in_regions(moves) && self.take_room(moves);
        if !is_taken {
            for cell in moves.iter().map(|it| it.0 as usize) {
                self.wires
                    .put(cell, self.frame(cell, self.cells[cell].place));
            }
            return false;
        }
        self.wires.commit();
        for &(cell, _) in moves {
            let WindowCell { place, width, .. } = self.cells[cell as usize];
            self.fill(place.level, place.column..place.column + width, FREE);
        }
        for &(cell, place) in moves {
            self.cells[cell as usize].place = place;
            self.fill(
                place.level,
                place.column..place.column + self.cells[cell as usize].width,
                cell,
            );
        }
        true
    }

    pub fn stay_in_regions(&self, moves: &[(u32, Place)]) -> bool {
        let Layout { groups, areas, .. } = self.layout;
        groups.is_empty()
            || moves.iter().all(|&(cell, place)| {
                let (index, placed) = self.placed(&WindowCell {
                    place,
                    ..self.cells[cell as usize]
                });
                areas[groups[index]]
                    .iter()
                    .any(|it| it.contains(placed.rect))
            })
    }

    /// Books the moves in their bins, unless one that they add to would be overfull.
    fn take_room(&mut self, moves: &[(u32, Place)]) -> bool {
        let spans = moves.iter().map(|&(cell, to)| {
            let WindowCell {
                place: from, width, ..
            } = self.cells[cell as usize];
            ([from, to].map(|it| (it.level, it.column)), width)
        });
        self.room.as_mut().is_none_or(|room| room.take(spans))
    }

    /// The index of `cell` in the design, and its box there.
    pub fn placed(&self, cell: &WindowCell) -> (usize, PlacedRect) {
        let (
            index,
            Place {
                level,
                column,
                is_flipped,
            },
        ) = (cell.index as usize, cell.place);
        let Layout { design, rows, .. } = self.layout;
        (
            index,
            rows.placed(
                &design.cells[index],
                self.first.0 + level as usize,
                self.first.1 + column,
                is_flipped,
            ),
        )
    }
}
