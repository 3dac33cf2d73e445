//! Chooses the outline: the user's, or else the design's own, or else one derived from the macros.

use std::collections::HashSet;
use std::iter;

use super::pad_ring::PadRing;
use super::trial_compounds::shelf_pack;
use super::trial_packing::{TrialPacking, fixed_bounds};
use super::{Draft, DraftMacro};
use crate::design::{Design, PadId, ReadOptions};
use crate::error::InputError;
use crate::geometry::{Axis, Orientation, Orientations, PointF, RectF, TOLERANCE};
use crate::source::Span;

/// An outline with less than this fraction of the macros' area is a placeholder.
const PLACEHOLDER_FRACTION: f64 = 0.01;
/// The area of a derived outline divided by the area of the macros.
const DERIVED_AREA_RATIO: f64 = 1.15;
/// The shapes tried for a derived outline differ by this factor in width.
const STRETCH_STEP: f64 = 1.01;
const MAX_STRETCH: f64 = 100.0;
/// An outline that had to grow is longer and wider than a packing of its macros by this factor.
const PACKING_SLACK: f64 = 1.02;

pub(super) struct Outline<'a> {
    pub bounds: RectF,
    pub source: OutlineSource<'a>,
    /// The design's own outline, unless it has none or a placeholder.
    pub own: Option<RectF>,
    /// The positions of the pads that belong to a ring of pad cells.
    pub ring_pads: Vec<(PadId, PointF)>,
}

#[derive(Clone, Copy)]
pub(super) enum OutlineSource<'a> {
    /// The design states it, at this place.
    Own(Span<'a>),
    /// It is the core of a DEF, stated at this place.
    Core(Span<'a>),
    /// The user gave its size.
    Size,
    /// The user gave its whitespace.
    Whitespace,
    Derived,
}

impl OutlineSource<'_> {
    /// What to do if this outline is too small.
    pub fn remedy(self) -> &'static str {
        match self {
            Self::Core(_) => "Make the floorplan again in your flow, with a larger core.",
            Self::Whitespace => {
                "Set more whitespace (--whitespace PERCENT), or the outline's size (--outline WxH)."
            }
            Self::Own(_) | Self::Size | Self::Derived => {
                "Set a larger outline (--outline WxH), or set the whitespace instead to have one \
                 made (--whitespace PERCENT)."
            }
        }
    }

    /// An error at the place that states the outline, if there is one.
    pub fn error(self, cause: String, remedy: &str) -> InputError {
        match self {
            Self::Own(place) | Self::Core(place) => place.error(cause, remedy),
            _ => InputError::new(cause, remedy),
        }
    }

    /// The error for an outline that has less area than `what` has, which is `needed`.
    pub fn too_small(self, design: &Design, what: &str, needed: f64) -> InputError {
        let (units, size) = (design.units, design.outline.size());
        let [needed, available] = [needed, size.area()].map(|it| units.to_design_area(it));
        let size = units.show_size(size);
        let cause = format!(
            "{what} have an area of {needed}, but the outline of {size} has only {available}"
        );
        self.error(cause, self.remedy())
    }
}

pub(super) fn choose<'a>(draft: &mut Draft<'a>, options: &ReadOptions) -> Outline<'a> {
    let needed = draft.area();
    let is_placeholder = |bounds: RectF| {
        draft.defaults.outline_may_be_placeholder
            && bounds.size().area() < PLACEHOLDER_FRACTION * needed
    };
    let own = draft.outline.filter(|&(bounds, _)| !is_placeholder(bounds));
    let is_replaced = options.outline.is_some() || options.whitespace.is_some();
    if draft.def.is_some() && is_replaced && !draft.has_new_floorplan {
        draft.assumptions.note(
            "The outline is replaced, but a DEF that is written keeps its own die, rows and pins",
        );
    }
    let mut ring_pads = Vec::new();
    let (bounds, source) = match (options.outline, options.whitespace, own) {
        (Some(_), _, Some((core, _))) if draft.has_new_floorplan => (core, OutlineSource::Size),
        (.., Some((core, _))) if draft.has_new_floorplan => (core, OutlineSource::Whitespace),
        (Some([x, y]), ..) => (RectF::at_origin(PointF::new(x, y)), OutlineSource::Size),
        (_, Some(percent), _) => {
            let area = needed * (1.0 + percent / 100.0);
            let aspect = options.aspect.unwrap_or(1.0);
            let size = PointF::new(area * aspect, area / aspect).map(f64::sqrt);
            (RectF::at_origin(size), OutlineSource::Whitespace)
        }
        (.., Some((bounds, place))) if draft.def.is_some() => (bounds, OutlineSource::Core(place)),
        (.., Some((bounds, place))) => (bounds, OutlineSource::Own(place)),
        (None, None, None) => {
            let ring = PadRing::of(draft);
            let mut bounds = derive(draft, &ring.iter().flat_map(PadRing::indices).collect());
            if let Some(ring) = ring {
                (bounds, ring_pads) = ring.place(bounds.size(), draft);
            }
            (bounds, OutlineSource::Derived)
        }
    };
    Outline {
        bounds,
        source,
        ring_pads,
        own: own.map(|(bounds, _)| bounds),
    }
}

/// An outline for the cells and the macros with their halos, extended to contain the fixed macros
/// and the regions, and grown if a trial packing does not fit it. It does
/// not count the macros at the indices `left_out`.
fn derive(draft: &Draft, left_out: &HashSet<usize>) -> RectF {
    let footprint = |instance: &DraftMacro| {
        let size = instance.size + instance.rules.halo.total() + draft.channel;
        let snapped =
            |pitch: PointF| PointF::from_fn(|it| (size[it] / pitch[it]).ceil() * pitch[it]);
        let grid = draft.grid.filter(|it| it.area() > f64::EPSILON);
        grid.map_or(size, snapped)
    };
    let cells = (draft.cells.iter()).map(|it| it.orientation().size(it.bounds.size()));
    let macros = (draft.macros.iter().enumerate()).filter(|(index, _)| !left_out.contains(index));
    let (numbered, macros) = (macros.clone(), macros.map(|(_, instance)| instance));
    let sizes: Vec<_> = macros.clone().map(footprint).chain(cells).collect();
    let needed: f64 = sizes.iter().copied().map(PointF::area).sum();
    let side = (needed * DERIVED_AREA_RATIO).sqrt();
    let blocked = draft.blockages.iter().map(|blockage| {
        let inside = blockage.map(|corner| corner.map(|it| it.clamp(0.0, side)));
        inside.size().area()
    });
    let may_rotate = draft.defaults.orientations == Orientations::All;
    let size = squarest(sizes, needed + blocked.sum::<f64>(), may_rotate)
        .map(|it| it + 2.0 * draft.margin);

    let regions = macros.clone().filter_map(|it| Some(it.rules.region?.0));
    let claims = regions.chain(macros.clone().filter_map(fixed_bounds));
    let claims = claims.fold(RectF::at_origin(PointF::default()), RectF::union);
    let bounds = claims.union(RectF::at_origin(size));

    // The outline is rounded inward, by one step at most.
    let step = rounding_step(bounds.size());
    let rounded = claims
        .high
        .max(size.map(|it| (it / step + TOLERANCE).floor() * step));
    let packing = TrialPacking::new(draft, numbered, bounds);
    if packing.fits(rounded - bounds.low) {
        return bounds;
    }
    let packed = packing.tightest(bounds.size());
    let growth = (size.area() / packed.area()).sqrt().max(PACKING_SLACK);
    let grown = packed * growth;
    // Standard cells are not in the packing, and may be as long as the first outline.
    let cells = (draft.cells.iter()).map(|it| it.orientation().size(it.bounds.size()));
    claims.union(RectF::new(bounds.low, cells.fold(grown, PointF::max)))
}

/// A power of ten that is no finer than the database unit of an outline of `size`.
pub(super) fn rounding_step(size: PointF) -> f64 {
    libm::pow(10.0, libm::log10(size.x.min(size.y) / 1000.0).floor()).min(1.0)
}

/// The squarest size with the usual whitespace that the large macros do not rule out. If they rule
/// out every shape, one that is sure to hold them.
fn squarest(sizes: Vec<PointF>, needed: f64, may_rotate: bool) -> PointF {
    let side = (needed * DERIVED_AREA_RATIO).sqrt();
    iter::successors(Some(1.0), |stretch| Some(stretch * STRETCH_STEP))
        .take_while(|&stretch| stretch <= MAX_STRETCH)
        .map(|stretch| (side * stretch, side / stretch))
        .flat_map(|(long, short)| [PointF::new(long, short), PointF::new(short, long)])
        .find(|&outline| may_fit(outline, &sizes, may_rotate))
        .unwrap_or_else(|| shelf_pack(sizes, side).map(|length| length * DERIVED_AREA_RATIO.sqrt()))
}

/// Each macro must fit, and those more than half as wide as the outline must fit one above the
/// other, since no two of them fit side by side. The same goes for the tall ones.
fn may_fit(outline: PointF, sizes: &[PointF], may_rotate: bool) -> bool {
    // A macro that may rotate is only known to be as wide and as tall as its shorter side.
    let min_size = |&size: &PointF| match may_rotate {
        true => size.map(|_| size.x.min(size.y)),
        false => size,
    };
    let stacks = |across: Axis, along: Axis| {
        let large = (sizes.iter().map(min_size)).filter(|it| 2.0 * it[across] > outline[across]);
        large.map(|size| size[along]).sum::<f64>() <= outline[along]
    };
    let fits = |size: &PointF| {
        size.fits(outline) || may_rotate && Orientation::E.size(*size).fits(outline)
    };
    sizes.iter().all(fits) && stacks(Axis::X, Axis::Y) && stacks(Axis::Y, Axis::X)
}
