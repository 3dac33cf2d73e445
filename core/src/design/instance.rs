//! A macro: its size or sizes, and the rules that the design or the user sets for it.

use serde::{Deserialize, Serialize};

use super::Design;
use super::layout::PlacedRect;
use super::soft::SoftShape;
use crate::geometry::{Coord, Orientation, Point, Rect, Side, Sides, Size};

/// An instance to place.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Macro {
    pub name: String,
    /// The library module that it is an instance of.
    pub master: String,
    pub kind: MacroKind,
    /// As drawn, before any orientation. For a soft macro, the size that its pins are given for.
    pub size: Size,
    /// Its lower-left corner in its library module's own coordinates.
    pub master_corner: Point,
    pub soft: Option<SoftShape>,
    /// The rectangles that make it up as drawn, if it does not fill its box.
    pub parts: Vec<Rect>,
    pub rules: Rules,
}

/// What the library says an instance is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MacroKind {
    Block,
    StandardCell,
    PadCell,
}

/// The constraints on one macro.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rules {
    /// The orientations that it may take, at least one, in place of those of the run.
    pub orientations: Option<Vec<Orientation>>,
    /// Where it must stand. That may be off the grid, and on a blockage.
    pub fixed: Option<PlacedRect>,
    /// Whether a chip's own files fix it. Such a macro is accepted where it is: it may leave the
    /// outline, and overlap other preplaced macros or their halos.
    pub is_preplaced: bool,
    #[serde(skip)]
    pub symmetry: Symmetry,
    /// The clear space around it as drawn. A halo may not overlap another halo or a blockage, but
    /// it may extend beyond the outline and the region.
    pub halo: Sides<Coord>,
    /// Whether the halo is a default: the search obeys it, and `check` only warns.
    pub halo_is_default: bool,
    /// The region that it must stay in. A region may extend beyond the outline.
    pub region: Option<Rect>,
    /// The index of the DEF's region that it belongs to.
    pub member_of: Option<usize>,
    /// The sides of the outline, less its margin, of which it must touch one. There may be none.
    pub edges: Vec<Side>,
}

/// The orientations that a macro's library allows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Symmetry {
    /// Its format has no such notion.
    #[default]
    Any,
    /// Those of its master's SYMMETRY, which include `N`.
    Stated(&'static [Orientation]),
    /// Its master has no SYMMETRY, so it stays as drawn unless the user chooses orientations.
    Missing,
}

impl Rules {
    /// The orientations that these rules allow, before a run restricts them.
    pub fn possible_orientations(&self) -> &[Orientation] {
        match (&self.orientations, self.symmetry) {
            (Some(own), _) => own,
            (None, Symmetry::Stated(allowed)) => allowed,
            (None, Symmetry::Any | Symmetry::Missing) => &Orientation::ALL,
        }
    }

    /// The halo, unless it is only a default.
    pub fn stated_halo(&self) -> Sides<Coord> {
        if self.halo_is_default {
            Sides::default()
        } else {
            self.halo
        }
    }

    /// The width that the stated halo has on every side.
    pub fn least_halo(&self) -> Coord {
        self.stated_halo().to_array().into_iter().min().unwrap_or(0)
    }

    /// Its position, if the chip's own files fix it.
    pub fn preplaced(&self) -> Option<PlacedRect> {
        self.fixed.filter(|_| self.is_preplaced)
    }

    /// The part of `outline` that the macro may lie in. Its size is negative if there is none.
    pub fn allowed_area(&self, outline: Rect) -> Rect {
        (self.region).map_or(outline, |region| region.intersection(outline))
    }
}

impl Design {
    /// The orientations to search for `instance`, given those that the user has `chosen`, if any.
    pub(crate) fn orientations_of(
        &self,
        instance: &Macro,
        chosen: Option<&[Orientation]>,
    ) -> Vec<Orientation> {
        let rules = &instance.rules;
        if let Some(own) = &rules.orientations {
            return own.clone();
        }
        let wanted = chosen.unwrap_or(match rules.symmetry {
            Symmetry::Missing => &[Orientation::N],
            _ => self.orientations.list(),
        });
        let is_wanted = |it: &Orientation| wanted.contains(it) && self.keeps_on_grid(instance, *it);
        let allowed = Vec::from_iter(
            rules
                .possible_orientations()
                .iter()
                .copied()
                .filter(is_wanted),
        );
        if allowed.is_empty() {
            vec![Orientation::N]
        } else {
            allowed
        }
    }
}

impl Macro {
    /// The rectangles that it covers when it is `placed`, each with a `halo` that is oriented already.
    pub fn rects_with_halo(
        &self,
        placed: PlacedRect,
        halo: Sides<Coord>,
    ) -> impl Iterator<Item = Rect> {
        placed.rects(&self.parts).map(move |it| it.padded(halo))
    }

    /// The drawn sizes to search, narrowest first. [`Self::size`] is one of them.
    pub fn sizes(&self) -> Vec<Size> {
        (self.soft).map_or_else(|| vec![self.size], |soft| soft.sizes_through(self.size))
    }

    /// Where the pin at `offset` is when the macro is drawn with the size `drawn`.
    pub fn pin_offset(&self, offset: Point, drawn: Size) -> Point {
        if drawn == self.size {
            return offset;
        }
        Point::from_fn(|axis| {
            let stretch = drawn[axis] as f64 / self.size[axis] as f64;
            (offset[axis] as f64 * stretch).round() as Coord
        })
    }

    /// The area that the design states. A soft macro's sizes have barely more.
    pub fn area(&self) -> f64 {
        match (self.soft, &self.parts[..]) {
            (Some(soft), _) => soft.area,
            (None, []) => self.size.area(),
            (None, parts) => parts.iter().map(|it| it.size().area()).sum(),
        }
    }
}
