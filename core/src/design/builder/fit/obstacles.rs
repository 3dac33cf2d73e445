//! The obstacles to movable macros: blockages, and fixed macros with their halos. The queries here
//! can take quadratic time, so they share a work budget. Once it is spent, they refuse nothing.

use std::iter;

use crate::design::Design;
use crate::geometry::{Axis, Coord, Point, Rect, Size};

/// About a second's work, in rectangles looked at.
const BUDGET: usize = 300_000_000;

pub(super) struct Obstacles<'a> {
    design: &'a Design,
    /// Lowest first.
    rects: Vec<Rect>,
    budget: usize,
}

impl<'a> Obstacles<'a> {
    pub fn of(design: &'a Design) -> Self {
        let fixed = design
            .macros
            .iter()
            .filter_map(|it| Some((it, it.rules.fixed?)));
        let fixed = fixed.flat_map(|(instance, placed)| {
            let halo = instance.rules.stated_halo().oriented(placed.orientation);
            instance.rects_with_halo(placed, halo)
        });
        let mut rects: Vec<_> = fixed.chain(design.blockages.iter().copied()).collect();
        rects.sort_unstable_by_key(|rect| rect.low.y);
        Self {
            design,
            rects,
            budget: BUDGET,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.rects.is_empty()
    }

    /// What the obstacles are, for messages.
    pub fn kinds(&self) -> &'static str {
        match self.design.blockages.len() {
            0 => "fixed macros",
            blockages if blockages == self.rects.len() => "blockages",
            _ => "blockages and fixed macros",
        }
    }

    /// Takes the work of looking at `count` rectangles from the budget, if it has that much.
    pub fn spend(&mut self, count: usize) -> bool {
        self.budget = self.budget.saturating_sub(count);
        self.budget > 0
    }

    /// The first grid point that is neither left of `point` nor below it.
    pub fn snap(&self, point: Point) -> Point {
        Point::from_fn(|axis| self.snap_along(axis, point[axis]))
    }

    fn snap_along(&self, axis: Axis, coordinate: Coord) -> Coord {
        let origin = self.design.outline.low[axis];
        let to_next = |pitch: Size| (origin - coordinate).rem_euclid(pitch[axis]);
        coordinate + self.design.grid.map_or(0, to_next)
    }

    /// False if a box of `size` with `halo` fits nowhere in `area`, whose corner is on the grid.
    /// A box that fits can slide left and down until something stops it, so only the places
    /// beside an obstacle or an edge need trying.
    pub fn may_fit(&mut self, size: Size, halo: Coord, area: Rect) -> bool {
        if !size.fits(area.size()) {
            return false;
        }
        let last = area.high - size;
        for left_neighbour in iter::once(None).chain((0..self.rects.len()).map(Some)) {
            let beside = |index: usize| self.snap_along(Axis::X, self.rects[index].high.x + halo);
            let x = left_neighbour.map_or(area.low.x, beside);
            let is_inside = (area.low.x..=last.x).contains(&x);
            if !self.spend(if is_inside { self.rects.len() } else { 1 }) {
                return true;
            }
            if is_inside && self.lowest_free(Point::new(x, area.low.y), size, halo) <= last.y {
                return true;
            }
        }
        false
    }

    /// The lowest y, from that of `corner` up, at which the box is clear.
    fn lowest_free(&self, mut corner: Point, size: Size, halo: Coord) -> Coord {
        for &rect in &self.rects {
            if Rect::new(corner, size).grown(halo).overlap(rect).is_some() {
                corner.y = self.snap_along(Axis::Y, rect.high.y + halo);
            }
        }
        corner.y
    }

    /// A lower bound on how much of `area` the obstacles cover.
    pub fn covered(&mut self, area: Rect) -> i128 {
        if !self.spend(self.rects.len()) {
            return 0;
        }
        let inside = self.rects.iter().filter(|it| it.overlap(area).is_some());
        let inside: Vec<_> = inside.map(|it| it.intersection(area)).collect();
        let mut cuts: Vec<_> = inside.iter().flat_map(|it| [it.low.x, it.high.x]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        let strips = cuts.windows(2).take_while(|_| self.spend(inside.len()));
        let areas = strips.map(|strip| {
            let (mut height, mut top) = (0, area.low.y);
            for rect in (inside.iter()).filter(|it| it.low.x <= strip[0] && strip[1] <= it.high.x) {
                height += (rect.high.y - rect.low.y.max(top)).max(0);
                top = top.max(rect.high.y);
            }
            Size::new(strip[1] - strip[0], height).exact_area()
        });
        areas.sum()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{cases, design_of};

    fn points(rect: Rect) -> impl Iterator<Item = Point> {
        let column = move |x| (rect.low.y..=rect.high.y).map(move |y| Point::new(x, y));
        (rect.low.x..=rect.high.x).flat_map(column)
    }

    proptest! {
        #![proptest_config(cases(512))]

        #[test]
        fn the_sweeps_agree_with_trying_every_point(
            blockages in prop::collection::vec([-4..20_i64, -4..20, 1..10, 1..10], 0..9),
            [width, height, across, up] in [1..9_i64, 1..9, 1..4, 1..4],
            halo in 0..3_i64,
        ) {
            let mut design = design_of((20, 20), &[(width, height)]);
            let (area, size) = (design.outline, Size::new(width, height));
            let place = |&[x, y, w, h]: &[Coord; 4]| Rect::new(area.low + Point::new(x, y), Size::new(w, h));
            design.blockages = blockages.iter().map(place).collect();
            design.grid = Some(Size::new(across, up));
            let is_clear = |rect: Rect| design.blockages.iter().all(|it| it.overlap(rect).is_none());
            let corners = |size| points(Rect { high: area.high - size, ..area });

            let has_place = corners(size)
                .filter(|&it| (it.x - area.low.x) % across == 0 && (it.y - area.low.y) % up == 0)
                .any(|corner| is_clear(Rect::new(corner, size).grown(halo)));
            let unit = Size::new(1, 1);
            let covered = corners(unit).filter(|&it| !is_clear(Rect::new(it, unit))).count();
            let mut obstacles = Obstacles::of(&design);
            prop_assert_eq!(obstacles.may_fit(size, halo, area), has_place);
            prop_assert_eq!(obstacles.covered(area), covered as i128);
        }
    }
}
