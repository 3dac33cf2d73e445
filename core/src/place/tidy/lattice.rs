//! A bank's lattice. Its pitch is the members' footprint and a channel, and its phase is tried against each
//! edge and neighbour. Members go to its sites by the cheapest assignment.

use pathfinding::kuhn_munkres::kuhn_munkres_min;
use pathfinding::matrix::Matrix;

use super::floor::Floor;
use crate::geometry::{Axis, Coord, PerAxis, Point, Rect, Size};
use crate::seqpair::{PackingProblem, Shape};

/// Costs count in the squared shift of a member by its own mean side. This is the cost of blocking all
/// IO pins, and the next that of slivers with the area of a member.
const BLOCKED_PINS: f64 = 600.0;
const SLIVERS: f64 = 8.0;
/// The factor on the squared distance from the edge, if the middle is kept for the cells.
const DEPTH: f64 = 20.0;
/// The rows of cells between two rows of macros, for the buffers and multiplexers that belong among them.
const CHANNEL_ROWS: Coord = 3;
/// The phases that are tried along each axis, besides those of the edges.
const PHASES: usize = 4;
/// The assignment takes whole costs, in so many steps for each unit, and this for a site that is closed.
const STEPS: f64 = 1000.0;
const CLOSED: i64 = 1 << 40;

/// A block's shape, and where its corner should be.
type Member<'a> = (&'a Shape, Point);

/// A corner for each of `members`, which have one size, unless there are too few sites near them.
pub(super) fn place_bank(
    packing: &PackingProblem,
    floor: &Floor,
    members: &[Member],
) -> Option<Vec<Point>> {
    let with_channel =
        |channel| place_at_pitch(packing, floor, members, members[0].0.size + channel);
    with_channel(packing.snap(Point::new(0, CHANNEL_ROWS * floor.row_height)))
        .or_else(|| with_channel(Point::default()))
}

fn place_at_pitch(
    packing: &PackingProblem,
    floor: &Floor,
    members: &[Member],
    pitch: Size,
) -> Option<Vec<Point>> {
    let (size, limits) = (
        members[0].0.size,
        members.iter().map(|it| it.0.corners).reduce(Rect::union)?,
    );
    let reach = pitch * (members.len().isqrt() as Coord + 1);
    let targets = Rect::around(members.iter().map(|it| it.1))?;
    let window = Rect {
        low: targets.low - reach,
        high: targets.high + reach,
    }
    .intersection(limits);
    let near = floor.within(Rect {
        high: window.high + pitch,
        ..window
    });
    let room = Rect {
        high: limits.high + size,
        ..limits
    };
    let blocked_pin = BLOCKED_PINS / floor.pin_count().max(1) as f64;

    let on_lattice = |phase: Point| {
        let lines = PerAxis::from_fn(|axis| {
            let first = window.low[axis] + (phase[axis] - window.low[axis]).rem_euclid(pitch[axis]);
            (first..=window.high[axis]).step_by(pitch[axis] as usize)
        });
        let corners = lines
            .y
            .flat_map(|y| lines.x.clone().map(move |x| Point::new(x, y)));
        let open = corners.filter(|&at| {
            near.taken
                .iter()
                .all(|it| it.overlap(Rect::new(at, size)).is_none())
        });
        let sites = open.map(|at| {
            let blocked = near.blocked_pins(members[0].0.body.map(|it| it + at));
            let depth = limits.clearance(limits.nearest_side(Rect::at(at)), Rect::at(at)) as f64;
            let slivers = near.sliver_area(Rect::new(at, size), room);
            (
                at,
                blocked_pin * blocked as f64
                    + SLIVERS * slivers / size.area()
                    + floor.cells.of(Rect::new(at, size))
                    + DEPTH * f64::from(floor.keeps_middle) * depth * depth / size.area(),
            )
        });
        assign(members, &Vec::from_iter(sites))
    };
    let phases =
        PerAxis::from_fn(|axis| phases(packing, &near, members, limits, (axis, pitch[axis])));
    let lattices = phases
        .y
        .iter()
        .flat_map(|&y| phases.x.iter().map(move |&x| Point::new(x, y)));
    Some(lattices.filter_map(on_lattice).min()?.1)
}

/// The least cost of the `members` on `sites`, each of which has a cost of its own, and their corners.
fn assign(members: &[Member], sites: &[(Point, f64)]) -> Option<(i64, Vec<Point>)> {
    (sites.len() >= members.len()).then_some(())?;
    let costs = Matrix::from_fn(members.len(), sites.len(), |(member, site)| {
        let ((shape, target), (at, cost)) = (members[member], sites[site]);
        let shift = (at - target).map(|it| (it as f64).powi(2));
        match shape.corners.contains_point(at) {
            true => ((STEPS * (cost + (shift.x + shift.y) / shape.size.area())) as i64).min(CLOSED),
            false => CLOSED,
        }
    });
    let (total, chosen) = kuhn_munkres_min(&costs);
    (total < CLOSED).then(|| (total, chosen.into_iter().map(|it| sites[it].0).collect()))
}

/// The phases along `axis` at which members touch the edges, and those of the others that shift them
/// least: where they touch or line up with something, or where one of them is.
fn phases(
    packing: &PackingProblem,
    floor: &Floor,
    members: &[Member],
    limits: Rect,
    (axis, pitch): (Axis, Coord),
) -> Vec<Coord> {
    let snapped = |at: Coord| packing.snap(Point::new(at, at))[axis].rem_euclid(pitch);
    let shift = |phase: &Coord| -> Coord {
        let offsets = members
            .iter()
            .map(|it| (it.1[axis] - phase).rem_euclid(pitch));
        offsets.map(|it| it.min(pitch - it)).sum()
    };
    let targets = Rect::around(members.iter().map(|it| it.1)).unwrap_or_default();
    let bounds = Rect {
        high: targets.high + members[0].0.size,
        ..targets
    }
    .grown(pitch);
    let neighbours = floor.taken.iter().filter(|it| it.overlap(bounds).is_some());
    let mut phases = Vec::from_iter(
        neighbours
            .flat_map(|it| {
                [
                    it.low[axis] - members[0].0.size[axis],
                    it.low[axis],
                    it.high[axis],
                ]
            })
            .map(snapped),
    );
    phases.sort_by_cached_key(|it| (shift(it), *it));
    phases.dedup();
    phases.truncate(PHASES);
    phases.extend(
        members
            .iter()
            .map(|it| snapped(it.1[axis]))
            .min_by_key(shift),
    );
    phases.extend([limits.low[axis], limits.high[axis]].map(snapped));
    phases.sort_unstable();
    phases.dedup();
    phases
}
