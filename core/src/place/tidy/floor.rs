//! What a bank finds on the floor, and what an engineer would object to in its place. Coordinates are
//! those of the packing.

use crate::design::{Design, PinSite, PlacedRect};
use crate::geometry::{Axis, Coord, Point, Rect, Side};
use crate::route::CellAreaTable;
use crate::seqpair::PackingProblem;

/// IO pins are kept open to this share of the die's shorter side, which their wires need to fan out.
const ACCESS_DEPTH: f64 = 0.05;
/// A gap of fewer rows is a sliver: the few cells in it are hard to reach with wires and with power.
const SLIVER_ROWS: Coord = 20;

/// The cost of standing among the cells. Those that filled the gaps between macros have to join the rest,
/// so macros should give way toward where there is room.
pub(in crate::place) struct CellCost {
    table: CellAreaTable,
    origin: Point,
    /// The weight times the cells' whole area.
    scale: f64,
}

impl CellCost {
    /// `weight` is the cost of a site whose surroundings are full of `cells`.
    pub fn new(
        design: &Design,
        packing: &PackingProblem,
        cells: &[PlacedRect],
        weight: f64,
    ) -> Self {
        Self {
            table: CellAreaTable::new(design.outline, cells),
            origin: packing.origin(),
            scale: weight * design.cell_area(),
        }
    }

    pub(super) fn of(&self, footprint: Rect) -> f64 {
        let around = footprint
            .map(|it| it + self.origin)
            .grown((0.7 * footprint.size().area().sqrt()) as Coord);
        self.scale * self.table.within(around) / around.size().area()
    }
}

pub(super) struct Floor<'a> {
    pub cells: &'a CellCost,
    pub keeps_middle: bool,
    /// The footprints of the obstacles, and of the blocks that have their places.
    pub taken: Vec<Rect>,
    /// The way into the die from each IO pin that has a place.
    accesses: Vec<Rect>,
    pub row_height: Coord,
}

impl<'a> Floor<'a> {
    pub fn new(
        design: &Design,
        packing: &PackingProblem,
        obstacles: Vec<Rect>,
        cells: &'a CellCost,
        keeps_middle: bool,
    ) -> Self {
        let die = design.die.as_ref().map_or(design.outline, |it| it.bounds);
        let depth = (ACCESS_DEPTH * die.size().x.min(die.size().y) as f64) as Coord;
        let access = |position| {
            let side = die.nearest_side(Rect::at(position));
            let rect = PinSite { position, side }
                .access(depth)
                .map(|it| it - packing.origin());
            (die.clearance(side, Rect::at(position)) < depth).then_some(rect)
        };
        let row = design.rows.first().map(|it| it.rect.size().y);
        Self {
            cells,
            keeps_middle,
            taken: obstacles,
            accesses: design
                .pads
                .iter()
                .filter_map(|it| access(it.position))
                .collect(),
            row_height: row.unwrap_or(0),
        }
    }

    /// The same, with only what reaches into `window` or is near it.
    pub fn within(&self, window: Rect) -> Self {
        let window = window.grown(SLIVER_ROWS * self.row_height + 1);
        let near = |rects: &[Rect]| {
            rects
                .iter()
                .copied()
                .filter(|it| it.overlap(window).is_some())
                .collect()
        };
        Self {
            taken: near(&self.taken),
            accesses: near(&self.accesses),
            ..*self
        }
    }

    pub fn pin_count(&self) -> usize {
        self.accesses.len()
    }

    /// The IO pins that a macro with this `body` would block.
    pub fn blocked_pins(&self, body: Rect) -> usize {
        self.accesses
            .iter()
            .filter(|it| it.overlap(body).is_some())
            .count()
    }

    /// The area of the slivers between `footprint` and what it faces. It may move within `room`.
    pub fn sliver_area(&self, footprint: Rect, room: Rect) -> f64 {
        let of_side = |side: Side| {
            let (normal, along): (Axis, Axis) = (side.normal(), side.axis());
            let shared = |other: &Rect| footprint.intersection(*other).size()[along];
            let gap = |other: &Rect| match side.is_high() {
                true => other.low[normal] - footprint.high[normal],
                false => footprint.low[normal] - other.high[normal],
            };
            let faced = self
                .taken
                .iter()
                .filter(|it| shared(it) > 0 && gap(it) >= 0);
            let to_edge = (room.clearance(side, footprint), footprint.size()[along]);
            let (gap, length) = faced
                .map(|it| (gap(it), shared(it)))
                .fold(to_edge, Ord::min);
            if gap < SLIVER_ROWS * self.row_height {
                gap as f64 * length as f64
            } else {
                0.0
            }
        };
        Side::ALL.map(of_side).iter().sum()
    }
}
