//! Chooses the database unit, and rounds to it. It is the coarsest decimal fraction of the format's
//! own unit in which the design's geometry is exact.

use super::limits::{MAX_COORD, MAX_DECIMALS};
use super::outline::{Outline, OutlineSource};
use super::pads::PadPosition;
use super::{Assumptions, Draft, DraftMacro, Pose};
use crate::design::SoftShape;
use crate::error::{InputError, Result};
use crate::geometry::{Coord, Point, PointF, Rect, RectF, TOLERANCE, Units};

/// An outline that is rounded, or along which pads are computed, spans at least this many units.
const MIN_STEPS: f64 = 1000.0;
/// A soft macro's side spans at least this many, so that rounding adds under 0.1% to its area.
const MIN_SOFT_STEPS: f64 = 4000.0;

/// Collects what every number of the design requires, and chooses the unit.
pub(super) fn choose(
    draft: &mut Draft,
    outline: &Outline,
    pads: &[PadPosition],
) -> Result<Rounding> {
    let technology = &draft.technology;
    let mut needs = Requirements::new(technology.min_units.unwrap_or(1));
    let of_pose = |pose: &Pose| [pose.corner, pose.size.unwrap_or_default()];
    let of_rect = |rect: &RectF| [rect.low, rect.high];
    match outline.source {
        OutlineSource::Own(_) | OutlineSource::Core(_) | OutlineSource::Size => {
            needs.points(of_rect(&outline.bounds))
        }
        OutlineSource::Whitespace | OutlineSource::Derived => needs.outline(outline.bounds.size()),
    }
    for (pad, position) in draft.pads.iter().zip(pads) {
        needs.points(
            pad.terminal
                .iter()
                .flat_map(|it| [it.half_size, it.pin_offset]),
        );
        match *position {
            PadPosition::Stated(point) => needs.points([point]),
            PadPosition::Computed(point) => {
                needs.in_range([point.x, point.y]);
                needs.outline(outline.bounds.size());
            }
        }
    }
    for instance @ DraftMacro { rules, .. } in &draft.macros {
        match instance.soft {
            Some(soft) => needs.soft_shape(soft),
            None => needs.points([instance.size, instance.master_corner]),
        }
        needs.lengths(rules.halo.to_array());
        needs.points(instance.parts.iter().flat_map(of_rect));
        needs.points(rules.fixed.iter().flat_map(|(pose, _)| of_pose(pose)));
        needs.points(rules.region.iter().flat_map(|(region, _)| of_rect(region)));
    }
    for cell in &draft.cells {
        needs.points([cell.bounds.size(), cell.bounds.low]);
        needs.points(cell.fixed_corner());
    }
    // Bookshelf designs with rows print offsets to six digits, which are not worth a finer unit.
    let coarsened = |offset: PointF| match technology.site {
        Some(_) => offset.map(|it| (it * 1e4).round() / 1e4),
        None => offset,
    };
    for net in &draft.nets {
        for &(owner, offset) in &net.pins {
            match draft.macros[owner.index()].soft {
                Some(_) => needs.in_range([offset.x, offset.y]),
                None => needs.points([coarsened(offset)]),
            }
        }
        needs.points(net.cell_pins.iter().map(|&(_, offset)| coarsened(offset)));
        needs.exact(net.max_length);
    }
    needs.points(draft.layout.iter().flatten().flat_map(of_pose));
    needs.points((draft.blockages.iter().chain(&draft.cell_blockages)).flat_map(of_rect));
    needs.points(
        draft
            .regions
            .iter()
            .flat_map(|it| &it.rects)
            .flat_map(of_rect),
    );
    needs.points(draft.die.iter().flatten().copied().chain([draft.channel]));
    needs.points(draft.rows.iter().flat_map(|it| [it.rect.low, it.site]));
    needs.points(draft.relations.arrays.iter().filter_map(|it| it.gap));
    needs.lengths([draft.margin, draft.pin_keepout]);
    needs.points(draft.grid.into_iter().chain(technology.site));
    needs.points(technology.track_pins.values().flatten().map(|pin| pin.1));
    needs.lengths(technology.manufacturing_grids.iter().copied());
    needs.lengths(technology.layers.iter().flat_map(|it| it.tracks.concat()));
    needs.rounding(&mut draft.assumptions)
}

/// What the numbers of a design require of its database unit.
#[derive(Default)]
struct Requirements {
    /// The database units in the design's unit, before any decimals.
    min_units: Coord,
    /// The decimal places that stated numbers have; one over the limit stands for any more.
    stated_decimals: u32,
    /// The decimal places that make computed numbers close enough.
    computed_decimals: u32,
    max_magnitude: f64,
}

impl Requirements {
    fn new(min_units: Coord) -> Self {
        Self {
            min_units,
            ..Self::default()
        }
    }

    fn with(&self, decimals: u32) -> Rounding {
        let per_unit = self.min_units * Coord::pow(10, decimals);
        Rounding {
            units: Units { per_unit },
            max_magnitude: self.max_magnitude,
        }
    }

    /// The decimals beyond which the unit is finer than the limit.
    fn max_decimals(&self) -> u32 {
        MAX_DECIMALS.saturating_sub(self.min_units.ilog10())
    }

    /// Requires `points` to be both in range and exact.
    fn points(&mut self, points: impl IntoIterator<Item = PointF>) {
        self.lengths(points.into_iter().flat_map(|point| [point.x, point.y]));
    }

    /// Requires `values` to be both in range and exact.
    fn lengths(&mut self, values: impl IntoIterator<Item = f64>) {
        for value in values {
            self.in_range([value]);
            self.exact([value]);
        }
    }

    /// Requires `values` to be in range.
    fn in_range(&mut self, values: impl IntoIterator<Item = f64>) {
        self.max_magnitude = (values.into_iter().map(f64::abs)).fold(self.max_magnitude, f64::max);
    }

    /// Requires `values` to be exact.
    fn exact(&mut self, values: impl IntoIterator<Item = f64>) {
        for value in values {
            while self.stated_decimals <= self.max_decimals()
                && !self.with(self.stated_decimals).is_exact(value)
            {
                self.stated_decimals += 1;
            }
        }
    }

    /// Requires a unit that is small compared with an outline of `size`.
    fn outline(&mut self, size: PointF) {
        self.in_range([size.x, size.y]);
        self.subdivide(size.x.min(size.y), MIN_STEPS);
    }

    /// Requires a unit that is small compared with every size of a soft macro.
    fn soft_shape(&mut self, soft: SoftShape) {
        let elongation = soft.max_aspect.max(1.0 / soft.min_aspect);
        self.in_range([(soft.area * elongation).sqrt()]);
        self.subdivide((soft.area / elongation).sqrt(), MIN_SOFT_STEPS);
    }

    fn subdivide(&mut self, length: f64, steps: f64) {
        while self.computed_decimals < self.max_decimals()
            && self.with(self.computed_decimals).scaled(length) < steps
        {
            self.computed_decimals += 1;
        }
    }

    /// The coarsest unit that meets all requirements, or else the finest that is in range.
    fn rounding(self, assumptions: &mut Assumptions) -> Result<Rounding> {
        let wanted = self.stated_decimals.max(self.computed_decimals);
        let is_in_range = |&it: &u32| self.with(it).scaled(self.max_magnitude) <= MAX_COORD as f64;
        let Some(decimals) = (0..=wanted.min(self.max_decimals())).rfind(is_in_range) else {
            return Err(InputError::new(
                format!(
                    "the design reaches {:.3e}, beyond the limit of {} for coordinates",
                    self.max_magnitude,
                    MAX_COORD / self.min_units
                ),
                "Write it in a larger unit, or set a smaller outline \
                 (--outline WxH or --whitespace PERCENT).",
            ));
        };
        let rounding = self.with(decimals);
        if decimals < self.stated_decimals {
            assumptions.note(&format!(
                "Numbers are rounded to multiples of {}: macro sizes up, and the outline inward",
                rounding.units.to_design(1)
            ));
        }
        Ok(rounding)
    }
}

/// Rounds a design's own numbers to database units.
#[derive(Clone, Copy)]
pub(super) struct Rounding {
    pub units: Units,
    /// The greatest magnitude among the design's numbers.
    max_magnitude: f64,
}

impl Rounding {
    fn scaled(self, value: f64) -> f64 {
        value * self.units.per_unit as f64
    }

    fn is_exact(self, value: f64) -> bool {
        let scaled = self.scaled(value);
        let tolerance = self.scaled(TOLERANCE) + 4.0 * f64::EPSILON * scaled.abs();
        (scaled - scaled.round()).abs() <= tolerance
    }

    fn round(self, value: f64, off_grid: fn(f64) -> f64) -> Coord {
        if self.is_exact(value) {
            self.units.to_database(value)
        } else {
            off_grid(self.scaled(value)) as Coord
        }
    }

    pub fn up(self, value: f64) -> Coord {
        self.round(value, f64::ceil)
    }

    pub fn down(self, value: f64) -> Coord {
        self.round(value, f64::floor)
    }

    pub fn point(self, point: PointF) -> Point {
        point.map(|value| self.units.to_database(value))
    }

    pub fn inward(self, bounds: RectF) -> Rect {
        Rect {
            low: bounds.low.map(|value| self.up(value)),
            high: bounds.high.map(|value| self.down(value)),
        }
    }

    pub fn outward(self, bounds: RectF) -> Rect {
        Rect {
            low: bounds.low.map(|value| self.down(value)),
            high: bounds.high.map(|value| self.up(value)),
        }
    }

    /// A bound on a net's half-perimeter: a pin is a corner, a size and an offset from the origin.
    pub fn max_net_length(self) -> f64 {
        12.0 * self.scaled(self.max_magnitude)
    }

    /// A limit on a net's length. One that no net can reach is capped, to keep it in range.
    pub fn length_limit(self, length: f64) -> Coord {
        self.down(length).min(8 * MAX_COORD)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn per_unit(values: &[f64]) -> Coord {
        let mut needs = Requirements::new(1);
        needs.lengths(values.iter().copied());
        let rounding = needs.rounding(&mut Assumptions::default()).unwrap();
        rounding.units.per_unit
    }

    #[test]
    fn the_unit_is_the_least_power_of_ten_that_is_exact() {
        assert_eq!(per_unit(&[0.0, -500.0, 1e9]), 1);
        assert_eq!(per_unit(&[3.0, 296.4]), 10);
        assert_eq!(per_unit(&[0.5, -486.75]), 100);
        assert_eq!(per_unit(&[0.000_001]), 1_000_000);
    }

    #[test]
    fn binary_noise_adds_no_decimals() {
        assert_eq!(per_unit(&[0.1 + 0.2, 3614.8 - 3614.7]), 10);
    }

    #[test]
    fn the_unit_is_capped_by_decimals_and_by_range() {
        assert_eq!(per_unit(&[1.0 / 3.0]), 1_000_000);
        assert_eq!(per_unit(&[0.125, 2e7]), 10);
    }
}
