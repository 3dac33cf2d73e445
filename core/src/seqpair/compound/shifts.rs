//! How far a form may be shifted, as the outline and its macros' regions, edges and fixed places allow.

use super::{Composer, Member};
use crate::design::Lattice;
use crate::geometry::{Axis, Coord, PerAxis, Point, Rect, Size};

/// Regions and fences can multiply the ranges without end.
const MAX_RANGES: usize = 16;
const FAR: Coord = 1 << 40;

/// A range of shifts.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Shifts {
    range: Rect,
    /// Whether an edge sets the shift along each axis. That is a stated rule, so it comes before the tracks.
    is_at_edge: PerAxis<bool>,
}

impl Shifts {
    pub const ANY: Self = Self::within(Rect {
        low: Point::new(-FAR, -FAR),
        high: Point::new(FAR, FAR),
    });

    const fn within(range: Rect) -> Self {
        Self {
            range,
            is_at_edge: PerAxis::new(false, false),
        }
    }

    fn shared(self, other: Self) -> Option<Self> {
        let range = self.range.intersection(other.range);
        let is_at_edge = PerAxis::from_fn(|axis| self.is_at_edge[axis] || other.is_at_edge[axis]);
        range
            .low
            .fits(range.high)
            .then_some(Self { range, is_at_edge })
    }

    fn contains(self, other: Self) -> bool {
        self.is_at_edge == other.is_at_edge && self.range.contains(other.range)
    }
}

impl Composer<'_> {
    /// What is left of `ranges` once `members` have to obey their rules too.
    pub(super) fn narrowed(&self, ranges: &[Shifts], members: &[Member]) -> Vec<Shifts> {
        let mut ranges = ranges.to_vec();
        for &member in members {
            let own = self.shifts_of(member);
            let mut shared: Vec<Shifts> = Vec::new();
            for next in ranges
                .iter()
                .flat_map(|old| own.iter().filter_map(|it| it.shared(*old)))
            {
                if shared.len() < MAX_RANGES && !shared.iter().any(|it| it.contains(next)) {
                    shared.retain(|&it| !next.contains(it));
                    shared.push(next);
                }
            }
            ranges = shared;
            if ranges.is_empty() {
                break;
            }
        }
        ranges
    }

    fn shifts_of(&self, (index, placed): Member) -> Vec<Shifts> {
        if let Some(fixed) = self.fixed(index) {
            return vec![Shifts::within(Rect::at(fixed.rect.low - placed.rect.low))];
        }
        let inside = |area: Rect| Rect {
            low: area.low - placed.rect.low,
            high: area.high - placed.rect.high,
        };
        let areas = self
            .part(index)
            .areas
            .iter()
            .map(|&it| Shifts::within(inside(it)));
        let edges = &self.instance(index).rules.edges;
        if edges.is_empty() {
            return areas.collect();
        }
        let (frame, step) = (
            inside(self.design.macro_area()),
            self.design.finest_lattice().pitch,
        );
        let at_edges = edges.iter().map(|side| {
            let (mut shifts, axis) = (Shifts::within(frame), side.normal());
            match side.is_high() {
                true => shifts.range.low[axis] = frame.high[axis] - step[axis] + 1,
                false => shifts.range.high[axis] = frame.low[axis] + step[axis] - 1,
            }
            shifts.is_at_edge[axis] = true;
            shifts
        });
        Vec::from_iter(
            areas.flat_map(|area| at_edges.clone().filter_map(move |it| it.shared(area))),
        )
    }

    /// Whether a form that is on its tracks stays so with this `shift`.
    pub(super) fn is_on_tracks(&self, shift: Point) -> bool {
        let pitch = self.footprints.lattice.pitch;
        shift.x % pitch.x == 0 && shift.y % pitch.y == 0
    }

    /// The first and the last of `shifts` that keep a form on its tracks, or on the grid at an edge.
    pub(super) fn on_lattice(&self, shifts: Shifts) -> Option<Rect> {
        let pitch = |axis: Axis| match shifts.is_at_edge[axis] {
            true => self.design.finest_lattice().pitch[axis],
            false => self.footprints.lattice.pitch[axis],
        };
        let steps = Lattice {
            anchor: Point::default(),
            pitch: Size::from_fn(pitch),
        };
        let (low, high) = (
            steps.round_up(shifts.range.low),
            steps.round_down(shifts.range.high),
        );
        low.fits(high).then_some(Rect { low, high })
    }
}
