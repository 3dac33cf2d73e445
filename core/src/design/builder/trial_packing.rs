//! A quick packing of the macros, which proves that a derived outline holds them, or else gives one
//! that does. A run may forbid turning, so a macro turns here only if its own rules make it.

use std::collections::BTreeMap;

use super::trial_compounds::{Item, join_compounds};
use super::{Draft, DraftMacro};
use crate::design::SoftShape;
use crate::geometry::{Axis, Coord, FreeSpace, Orientation, Point, PointF, Rect, RectF, Size};
use crate::random::{RandomExt, seeded};

/// Rounding lengthens a soft macro's side by at most this factor.
pub(super) const SOFT_EXCESS: f64 = 1.002;
/// More macros and obstacles than this are packed in rows, which takes no time.
const MAX_FOR_FREE_SPACE: usize = 1000;
/// The rounds of packing, times the square of the number of rectangles.
const EFFORT: usize = 2_000_000;
const MAX_ROUNDS: usize = 200;
/// The widths that are tried for a larger outline, on either side of the square one.
const WIDTH_STEPS: i32 = 7;
const WIDTH_STEP: f64 = 1.05;
/// Longer than any packing, and far from overflowing.
const ENDLESS: Coord = 1 << 58;

/// The macros and obstacles in whole numbers, from the lower-left corner within the margins.
pub(super) struct TrialPacking {
    scale: f64,
    /// What the margins take of the width and the height.
    margins: Size,
    items: Vec<Item>,
    obstacles: Vec<Rect>,
}

impl TrialPacking {
    /// The packing of `macros`, which come with their indices, in an outline with the corner and roughly the size of `bounds`.
    pub fn new<'a>(
        draft: &Draft,
        macros: impl Iterator<Item = (usize, &'a DraftMacro<'a>)>,
        bounds: RectF,
    ) -> Self {
        let longest = bounds.size().x.max(bounds.size().y);
        let scale = libm::pow(10.0, (8.0 - libm::log10(longest).floor()).clamp(0.0, 6.0));
        let up = |it: PointF| it.map(|it| ((it * scale - 1e-6).ceil() as Coord).min(ENDLESS >> 20));
        let pitch = up(draft.grid.unwrap_or_default()).max(Size::new(1, 1));
        let snap_down =
            |it: Point| Point::from_fn(|axis| it[axis] - it[axis].rem_euclid(pitch[axis]));
        let snap_up = |it: Point| snap_down(it + pitch - Size::new(1, 1));
        let down = |it: PointF| up(it * -1.0) * -1;
        let margin = up(PointF::new(draft.margin, draft.margin));
        let inset = snap_up(margin);
        let outward = |it: RectF| Rect {
            low: snap_down(down(it.low - bounds.low)) - inset,
            high: snap_up(up(it.high - bounds.low)) - inset,
        };
        let mut obstacles = Vec::from_iter(draft.blockages.iter().copied().map(outward));
        let mut items = BTreeMap::new();
        for (index, instance) in macros {
            // Half a channel around each macro keeps all gaps wide enough.
            let halo = draft
                .channel
                .map(|it| it / 2.0 + instance.rules.halo.widest());
            if let Some(fixed) = fixed_bounds(instance) {
                obstacles.push(outward(Rect {
                    low: fixed.low - halo,
                    high: fixed.high + halo,
                }));
                continue;
            }
            let halo = up(halo);
            let footprint = |size| snap_up(halo) + snap_up(up(size).max(Size::new(1, 1)) + halo);
            items.insert(
                index,
                Item {
                    sizes: sizes(instance, scale).into_iter().map(footprint).collect(),
                    region: instance.rules.region.map(|(it, _)| Rect {
                        low: snap_up(up(it.low - bounds.low)) - snap_up(halo) - inset,
                        high: snap_up(down(it.high - bounds.low) + halo) - inset,
                    }),
                },
            );
        }
        join_compounds(draft, &mut items, up);
        Self {
            scale,
            margins: inset + margin,
            items: items.into_values().collect(),
            obstacles,
        }
    }

    /// Whether a packing is found within `size`.
    pub fn fits(&self, size: PointF) -> bool {
        let size = size.map(|it| (it * self.scale + 1e-6).floor() as Coord) - self.margins;
        if self.in_rows(size.x).fits(size) {
            return true;
        }
        let count = self.items.len() + self.obstacles.len();
        if count > MAX_FOR_FREE_SPACE {
            return false;
        }
        let (mut priorities, mut random) = (self.priorities(), seeded(1));
        (0..(EFFORT / count.pow(2)).clamp(2, MAX_ROUNDS)).any(|round| {
            let (_, left_out) = self.fill(size, &priorities, Axis::BOTH[round % 2]);
            for &index in &left_out {
                priorities[index] *= 1.0 + 0.5 * random.unit();
            }
            left_out.is_empty()
        })
    }

    /// The size of the packing with the least perimeter, among some that are about as wide as
    /// `size` or as a square of its area.
    pub fn tightest(&self, size: PointF) -> PointF {
        let side = size.area().sqrt();
        let widths =
            (-WIDTH_STEPS..=WIDTH_STEPS).map(|step| side * libm::pow(WIDTH_STEP, step.into()));
        let widest = self.items.iter().map(|it| it.sizes[0].x).max();
        let is_small = self.items.len() + self.obstacles.len() <= MAX_FOR_FREE_SPACE;
        let priorities = self.priorities();
        let extents = widths.chain([size.x]).flat_map(|width| {
            let width = ((width * self.scale) as Coord).clamp(widest.unwrap_or(0), ENDLESS);
            let filled =
                is_small.then(|| self.fill(Size::new(width, ENDLESS), &priorities, Axis::Y));
            let filled = filled.filter(|(_, left_out)| left_out.is_empty());
            filled
                .map(|it| it.0)
                .into_iter()
                .chain([self.in_rows(width)])
        });
        let best = extents.min_by_key(|it| (it.sum(), it.exact_area(), it.y));
        (best.unwrap_or_default() + self.margins).map(|it| it as f64 / self.scale)
    }

    fn priorities(&self) -> Vec<f64> {
        Vec::from_iter(self.items.iter().map(|it| it.sizes[0].sum() as f64))
    }

    /// Puts each item where it ends lowest along `axis`. Gives the extent and the items left out.
    fn fill(&self, size: Size, priorities: &[f64], axis: Axis) -> (Size, Vec<usize>) {
        let mut space = FreeSpace::new(Rect::new(Point::default(), size), self.obstacles.clone());
        let mut order = Vec::from_iter(0..self.items.len());
        order.sort_by(|&a, &b| priorities[b].total_cmp(&priorities[a]));
        order.sort_by_key(|&it| self.items[it].region.is_none());
        let (mut extent, mut left_out) = (Size::default(), Vec::new());
        for index in order {
            let Item { sizes, region } = &self.items[index];
            let empty = (space.rects().iter())
                .map(|&it| region.map_or(it, |region| it.intersection(region)));
            let rooms = empty.flat_map(|empty| {
                let fitting = sizes.iter().filter(move |it| it.fits(empty.size()));
                fitting.map(move |&it| Rect::new(empty.low, it))
            });
            match rooms.min_by_key(|it| (it.high[axis], it.low.sum())) {
                Some(room) => {
                    extent = extent.max(room.high);
                    space.occupy(room);
                }
                // A larger outline gives no more room in a region.
                None => left_out.extend(region.is_none().then_some(index)),
            }
        }
        (extent, left_out)
    }

    /// The extent of rows of at most `width`, tallest items first, above all that is in the way.
    fn in_rows(&self, width: Coord) -> Size {
        let regions = self.items.iter().filter_map(|it| it.region);
        let in_the_way =
            (self.obstacles.iter().copied().chain(regions)).filter(|it| it.low.x < width);
        let bottom = in_the_way.map(|it| it.high.y).fold(0, Coord::max);
        let free = self.items.iter().filter(|it| it.region.is_none());
        let mut sizes = Vec::from_iter(free.map(|it| it.sizes[0]));
        sizes.sort_unstable_by_key(|it| (-it.y, -it.x));
        let (mut extent, mut filled) = (Size::default(), ENDLESS);
        for size in sizes {
            if filled + size.x > width {
                extent.y = extent.y.max(bottom) + size.y;
                filled = 0;
            }
            filled += size.x;
            extent.x = extent.x.max(filled);
        }
        extent
    }
}

/// The box of `instance`, if it is fixed.
pub(super) fn fixed_bounds(instance: &DraftMacro) -> Option<RectF> {
    let (pose, _) = instance.rules.fixed?;
    let size = pose.orientation.size(instance.size) * instance.soft.map_or(1.0, |_| SOFT_EXCESS);
    Some(RectF::enclosing(&[
        pose.corner,
        pose.corner + pose.size.unwrap_or(size),
    ]))
}

/// Sizes that `instance` may take in every run.
fn sizes(instance: &DraftMacro, scale: f64) -> Vec<PointF> {
    let drawn = match instance.soft {
        Some(soft) => {
            let area = (soft.area * scale * scale).min(ENDLESS as f64);
            let soft = SoftShape { area, ..soft };
            let mut sizes = soft.sizes_through(soft.squarest());
            sizes.sort_by_key(|it| it.sum());
            let unscaled = |size: Size| size.map(|it| it as f64 / scale * SOFT_EXCESS);
            sizes.into_iter().map(unscaled).collect()
        }
        None => vec![instance.size],
    };
    let own = instance.rules.orientations.as_deref();
    let orientations = own.filter(|it| !it.is_empty()).unwrap_or(&[Orientation::N]);
    let turned = (orientations.iter()).flat_map(|it| drawn.iter().map(|&size| it.size(size)));
    turned.collect()
}
