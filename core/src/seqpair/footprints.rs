//! Turns the rules of movable macros into plain packing. A halo, the channel and the grid enlarge a
//! footprint, and the margin, regions, fences and edges narrow where its corner may lie.
//!
//! Footprints lie on one lattice. Rounding all corners to it in the same way then keeps every
//! separation and every limit. A macro whose pins need it off that lattice to meet their tracks
//! stands that much further inside its footprint.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Shape;
use super::block::MAX_SHAPES;
use crate::design::{DefaultRule, Design, Lattice, Macro, PlacedRect};
use crate::error::InputError;
use crate::geometry::{Axis, Coord, Orientation, Point, Rect, Side, Sides, Size};

pub(super) struct Footprints<'a> {
    pub design: &'a Design,
    /// The default rules that are given up.
    pub waived: &'a [DefaultRule],
    /// Its anchor is the origin of the packing, in the design's coordinates.
    pub lattice: Lattice,
}

impl<'a> Footprints<'a> {
    pub fn new(design: &'a Design, waived: &'a [DefaultRule]) -> Self {
        let lattice = design.finest_lattice();
        let mut footprints = Self {
            design,
            waived,
            lattice,
        };
        if let Some(first) = footprints.movable().next() {
            footprints.lattice.pitch = footprints.corner_lattice(first, Orientation::N).pitch;
        }
        footprints.lattice.anchor = Point::from_fn(|axis| footprints.best_phase(axis));
        let widest = footprints
            .movable()
            .map(|it| footprints.halo(it).widest())
            .max();
        footprints.lattice.anchor = footprints
            .lattice
            .round_down(design.outline.grown(widest.unwrap_or(0)).low);
        footprints
    }

    pub fn movable(&self) -> impl Iterator<Item = &'a Macro> + use<'a> {
        self.design
            .macros
            .iter()
            .filter(|it| it.rules.fixed.is_none())
    }

    /// The halo that `instance` keeps, as drawn.
    pub fn halo(&self, instance: &Macro) -> Sides<Coord> {
        match self.waived.contains(&DefaultRule::Halos) {
            true => instance.rules.stated_halo(),
            false => instance.rules.halo,
        }
    }

    /// The room that `instance` claims around it in `orientation`. Of two neighbours, the lower or the
    /// left one claims the channel between them.
    pub fn padding(&self, instance: &Macro, orientation: Orientation) -> Sides<Coord> {
        let (mut padding, channel) = (
            self.halo(instance).oriented(orientation),
            self.design.areas.channel,
        );
        (padding.right, padding.top) = (padding.right + channel.x, padding.top + channel.y);
        padding
    }

    /// Where the corner of `instance` itself may lie.
    pub fn corner_lattice(&self, instance: &Macro, orientation: Orientation) -> Lattice {
        match self.waived.contains(&DefaultRule::Tracks) {
            true => self.design.finest_lattice(),
            false => self.design.track_lattice(instance, orientation),
        }
    }

    /// The coordinate of the lattice at which rounding adds least to the footprints. Equal macros then
    /// abut, wherever their pins need them.
    fn best_phase(&self, axis: Axis) -> Coord {
        let (pitch, mut counts) = (self.lattice.pitch[axis], BTreeMap::<_, Coord>::new());
        for instance in self.movable() {
            let orientation = instance.rules.possible_orientations()[0];
            let body = Rect::new(
                self.corner_lattice(instance, orientation).anchor,
                orientation.size(instance.size),
            );
            let claim = body.padded(self.padding(instance, orientation));
            *counts
                .entry([claim.low, claim.high].map(|it| it[axis].rem_euclid(pitch)))
                .or_default() += 1;
        }
        let waste = |phase: &Coord| -> Coord {
            let of = |(&[low, high], count): (&[Coord; 2], &Coord)| {
                count * ((low - phase).rem_euclid(pitch) + (phase - high).rem_euclid(pitch))
            };
            counts.iter().map(of).sum()
        };
        counts
            .keys()
            .map(|[low, _]| *low)
            .min_by_key(waste)
            .unwrap_or(self.lattice.anchor[axis])
    }

    /// The rectangles that `instance` may lie in, the largest first.
    pub fn allowed_areas(&self, instance: &Macro) -> Vec<Rect> {
        let follows_guide = !self.waived.contains(&DefaultRule::Guides);
        let mut areas = self.design.allowed_areas(&instance.rules, follows_guide);
        areas.sort_by_key(|area| Reverse(area.size().exact_area()));
        areas
    }

    /// The shapes in which a movable macro fits its room. Of those that differ only in an orientation
    /// that leaves the `pins` in the same places, the first is kept.
    pub fn shapes(
        &self,
        instance: &Macro,
        pins: &[Point],
        orientations: &[Orientation],
    ) -> Result<Vec<Shape>, InputError> {
        let areas = self.allowed_areas(instance);
        let mut edges = Vec::from_iter(instance.rules.edges.iter().copied().map(Some));
        edges.extend(edges.is_empty().then_some(None));
        let pins_of = |shape: Shape| {
            pins.iter()
                .map(move |&pin| locate(instance, pin, shape.only_slot()))
        };
        let mut shapes: Vec<Shape> = Vec::new();
        for (&area, &edge) in areas
            .iter()
            .flat_map(|area| edges.iter().map(move |edge| (area, edge)))
        {
            for drawn in instance.sizes() {
                for shape in orientations
                    .iter()
                    .filter_map(|&it| self.shape(instance, (drawn, it), area, edge))
                {
                    let is_same = |&old: &Shape| {
                        Shape {
                            orientation: shape.orientation,
                            ..old
                        } == shape
                            && pins_of(old).eq(pins_of(shape))
                    };
                    if shapes.len() < MAX_SHAPES && !shapes.iter().any(is_same) {
                        shapes.push(shape);
                    }
                }
            }
        }
        if shapes.is_empty() {
            Err(self.no_shape(instance))
        } else {
            Ok(shapes)
        }
    }

    fn no_shape(&self, instance: &Macro) -> InputError {
        let (name, rules) = (&instance.name, &instance.rules);
        let has_region = rules.region.is_some() || rules.member_of.is_some();
        let room = if has_region {
            "its region"
        } else {
            "the outline"
        };
        let size = self.design.units.show_size(instance.size);
        if !rules.edges.is_empty() {
            let cause =
                format!("{name} is {size}, and finds no place in {room} that touches its edge");
            return InputError::new(
                cause,
                "Give it another edge or more room, or allow more orientations.",
            );
        }
        InputError::new(
            format!("{name} is {size}, and fits {room} only when it is turned"),
            "Allow all orientations (--orientations all), or give it more room.",
        )
    }

    /// The shape of `instance` within `area`, where it may also have to touch an `edge`.
    fn shape(
        &self,
        instance: &Macro,
        (drawn, orientation): (Size, Orientation),
        area: Rect,
        edge: Option<Side>,
    ) -> Option<Shape> {
        let (size, lattice) = (
            orientation.size(drawn),
            self.corner_lattice(instance, orientation),
        );
        let range = |lattice: Lattice, area: Rect| Rect {
            low: lattice.round_up(area.low),
            high: lattice.round_down(area.high - size),
        };
        let mut corners = range(lattice, area);
        if let Some(side) = edge {
            // Touching the edge is a stated rule, so it comes before the tracks.
            let (finest, normal) = (self.design.finest_lattice(), side.normal());
            let (at, own) = (
                range(finest, self.design.macro_area()).edge(side),
                range(finest, area),
            );
            (own.low[normal]..=own.high[normal])
                .contains(&at)
                .then_some(())?;
            (corners.low[normal], corners.high[normal]) = (at, at);
        }
        let claim = Rect::new(corners.low, size).padded(self.padding(instance, orientation));
        let low = self.lattice.round_down(claim.low);
        corners.low.fits(corners.high).then(|| Shape {
            size: self.lattice.round_up(claim.high) - low,
            corners: Rect::new(low - self.lattice.anchor, corners.size()),
            body: Rect::new(corners.low - low, size),
            orientation,
            first_slot: 0,
        })
    }
}

/// Where the pin drawn at `offset` on `instance` lies when that is `placed`.
pub(super) fn locate(instance: &Macro, offset: Point, placed: PlacedRect) -> Point {
    placed.locate(instance.pin_offset(offset, placed.drawn()))
}
