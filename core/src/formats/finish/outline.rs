//! Which outline is in force: the user's, else the design's own, else one derived from the macros.

use std::iter;

use crate::formats::draft::{Bounds, Draft, Real, area};
use crate::formats::options::Replacement;
use crate::formats::source::Span;
use crate::geometry::Axis;

/// An outline with less than this share of the macros' area was never meant to hold them.
const PLACEHOLDER_SHARE: f64 = 0.01;
/// A derived outline's area over the macros'.
const DERIVED_ROOM: f64 = 1.15;
/// The shapes tried for a derived outline differ by this factor in width.
const STRETCH_STEP: f64 = 1.01;
const MOST_STRETCH: f64 = 100.0;

pub(super) struct Outline<'a> {
    pub bounds: Bounds,
    pub source: Source<'a>,
    /// The design's own outline, unless it has none or a placeholder.
    pub own: Option<Bounds>,
}

#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    /// The design states it, at this place.
    Own(Span<'a>),
    /// The user gave its size.
    Size,
    /// The user gave its whitespace.
    Whitespace,
    Derived,
}

impl<'a> Outline<'a> {
    pub fn settle(draft: &Draft<'a>, replacement: Option<Replacement>) -> Self {
        let sizes: Vec<_> = draft.macros.iter().map(|instance| instance.size).collect();
        let macro_area: f64 = sizes.iter().copied().map(area).sum();
        let is_usable = |bounds: Bounds| area(bounds.size()) >= PLACEHOLDER_SHARE * macro_area;
        let own = draft.outline.filter(|&(bounds, _)| is_usable(bounds));
        let (bounds, source) = match (replacement, own) {
            (Some(Replacement::Size(size)), _) => (Bounds::at_origin(size), Source::Size),
            (Some(Replacement::Whitespace { percent, aspect }), _) => {
                let room = macro_area * (1.0 + percent / 100.0);
                let size = Real::new((room * aspect).sqrt(), (room / aspect).sqrt());
                (Bounds::at_origin(size), Source::Whitespace)
            }
            (None, Some((bounds, place))) => (bounds, Source::Own(place)),
            (None, None) => (
                Bounds::at_origin(derive(sizes, macro_area)),
                Source::Derived,
            ),
        };
        Self {
            bounds,
            source,
            own: own.map(|(bounds, _)| bounds),
        }
    }
}

/// The squarest outline with the usual whitespace that the large macros do not rule out. If they
/// rule out every shape, one that is sure to hold them.
fn derive(sizes: Vec<Real>, macro_area: f64) -> Real {
    let side = (macro_area * DERIVED_ROOM).sqrt();
    iter::successors(Some(1.0), |stretch| Some(stretch * STRETCH_STEP))
        .take_while(|&stretch| stretch <= MOST_STRETCH)
        .map(|stretch| (side * stretch, side / stretch))
        .flat_map(|(long, short)| [Real::new(long, short), Real::new(short, long)])
        .find(|&outline| may_hold(outline, &sizes))
        .unwrap_or_else(|| shelved(sizes, side).map(|length| length * DERIVED_ROOM.sqrt()))
}

/// Each macro must fit, and those more than half as wide as the outline must fit one above the
/// other, since no two of them fit side by side. The same goes for the tall ones.
fn may_hold(outline: Real, sizes: &[Real]) -> bool {
    [(Axis::X, Axis::Y), (Axis::Y, Axis::X)]
        .into_iter()
        .all(|(across, along)| {
            let large = || {
                sizes
                    .iter()
                    .filter(|size| 2.0 * size[across] > outline[across])
            };
            large().all(|size| size[across] <= outline[across])
                && large().map(|size| size[along]).sum::<f64>() <= outline[along]
        })
}

/// The size of a packing in rows of about `width`, tallest macros first.
fn shelved(mut sizes: Vec<Real>, width: f64) -> Real {
    sizes.sort_by(|a, b| b.y.total_cmp(&a.y));
    let width = sizes.iter().map(|size| size.x).fold(width, f64::max);
    let (mut extent, mut filled) = (Real::default(), f64::INFINITY);
    for size in sizes {
        if filled + size.x > width {
            extent.y += size.y;
            filled = 0.0;
        }
        filled += size.x;
        extent.x = extent.x.max(filled);
    }
    extent
}
