//! Gives every pad a position. A pad stays where its file puts it, unless the user asks for it to
//! follow a new outline or a YAL file has no outline that would give its position a meaning.

use super::grid::Grid;
use super::outline::{Outline, Source};
use crate::formats::draft::{Bounds, Draft, Family, Real, Side, Site};
use crate::geometry::{Axis, Point, Rect};

#[derive(Clone, Copy)]
pub(super) enum PadPosition {
    /// From the file, to be kept exactly.
    Stated(Real),
    /// Our own choice, which may be rounded.
    Computed(Real),
}

impl PadPosition {
    /// The position on `grid`. A pad that was put on the `exact` outline follows it to `rounded`.
    pub fn round(self, grid: Grid, exact: Bounds, rounded: Rect) -> Point {
        match self {
            Self::Stated(point) => grid.point(point),
            Self::Computed(point) => {
                let (nearest, edge) = (grid.point(point), grid.point(exact.high));
                Point::from_fn(|axis| match nearest[axis] {
                    value if value == edge[axis] => rounded.high[axis],
                    value => value,
                })
            }
        }
    }
}

/// The position of each of the draft's pads.
pub(super) fn settle(draft: &mut Draft, outline: &Outline, scale_pads: bool) -> Vec<PadPosition> {
    use PadPosition::{Computed, Stated};
    const MOVED: &str = "Pads are moved onto the outline's edge, in their own order";
    const KEPT: &str = "Pads stay where the files put them, unless they are scaled (--scale-pads)";

    let target = outline.bounds;
    let frame = outline.own.unwrap_or_else(|| extent_of_pads(draft));
    let scale = |axis, value| target.between(axis, share(frame, axis, value));
    let scale_point = |point: Real| Real::from_fn(|axis| scale(axis, point[axis]));
    let follows = scale_pads && !matches!(outline.source, Source::Own(_));
    let is_derived = matches!(outline.source, Source::Derived);
    let is_yal = draft.family == Family::Yal;

    let mut spread = Spread::default();
    for pad in &draft.pads {
        spread.count(pad.site);
    }
    let positions = draft.pads.iter().map(|pad| {
        let mut note = |statement| draft.assumptions.note_case(statement, pad.name);
        match pad.site {
            Site::At(point) if is_derived && is_yal => {
                note(MOVED);
                Computed(nearest_on_edge(target, scale_point(point)))
            }
            Site::At(point) if follows => Computed(scale_point(point)),
            Site::At(point) => {
                if is_derived {
                    draft.assumptions.note(KEPT);
                }
                Stated(point)
            }
            Site::Along(side, along) => match outline.own {
                Some(own) if !follows => Stated(own.on_side(side, along)),
                own => {
                    if own.is_none() {
                        note(MOVED);
                    }
                    Computed(target.on_side(side, scale(side.axis(), along)))
                }
            },
            Site::Somewhere(side) => {
                note("Pads with only a side are spread evenly along it");
                let share = spread.sides[side as usize].next_share();
                Computed(target.on_side(side, target.between(side.axis(), share)))
            }
            Site::Anywhere => {
                note("Pads without a position are spread evenly around the outline");
                Computed(around(target, spread.anywhere.next_share()))
            }
        }
    });
    let mut positions = Vec::from_iter(positions);
    for &(pad, position) in &outline.ring_pads {
        positions[pad.index()] = Stated(position);
    }
    positions
}

/// The box that the pads' coordinates span, together with any placeholder outline.
fn extent_of_pads(draft: &Draft) -> Bounds {
    let mut extent = draft.outline.map_or(Bounds::EMPTY, |(bounds, _)| bounds);
    for pad in &draft.pads {
        match pad.site {
            Site::At(point) => {
                extent.include(Axis::X, point.x);
                extent.include(Axis::Y, point.y);
            }
            Site::Along(side, along) => extent.include(side.axis(), along),
            Site::Somewhere(_) | Site::Anywhere => {}
        }
    }
    extent
}

/// How far through `frame` a coordinate lies.
fn share(frame: Bounds, axis: Axis, coordinate: f64) -> f64 {
    match frame.size()[axis] {
        0.0 => 0.5,
        length => (coordinate - frame.low[axis]) / length,
    }
}

fn nearest_on_edge(outline: Bounds, point: Real) -> Real {
    let distance = |other: Real| (other.x - point.x).abs() + (other.y - point.y).abs();
    let candidates = Side::ALL.map(|side| outline.on_side(side, point[side.axis()]));
    let nearest = (candidates.into_iter()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
    nearest.expect("a rectangle has sides")
}

/// The point `share` of the way around `outline`, counter-clockwise from its lower-left corner.
fn around(outline: Bounds, share: f64) -> Real {
    let size = outline.size();
    let walked = share * 2.0 * (size.x + size.y);
    let walk = |distance: f64| {
        Real::new(
            distance.clamp(0.0, size.x),
            (distance - size.x).clamp(0.0, size.y),
        )
    };
    // The second half of the way undoes the first.
    outline.low + walk(walked) - walk(walked - size.x - size.y)
}

/// The pads that wait for a position, by what they share.
#[derive(Default)]
struct Spread {
    sides: [Row; 4],
    anywhere: Row,
}

impl Spread {
    fn count(&mut self, site: Site) {
        match site {
            Site::Somewhere(side) => self.sides[side as usize].pads += 1,
            Site::Anywhere => self.anywhere.pads += 1,
            Site::At(_) | Site::Along(..) => {}
        }
    }
}

#[derive(Default)]
struct Row {
    pads: u32,
    placed: u32,
}

impl Row {
    /// The middle of the next of as many equal stretches as there are pads.
    fn next_share(&mut self) -> f64 {
        self.placed += 1;
        (f64::from(self.placed) - 0.5) / f64::from(self.pads)
    }
}
