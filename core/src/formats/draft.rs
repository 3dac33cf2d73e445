//! A design as its files state it, whatever their format: in real numbers, with names that still
//! know their place, and with an outline and pad positions only where the files give them.

use super::source::Span;
use super::wording::Assumptions;
use crate::design::{MacroId, MacroKind, PadId};
use crate::geometry::{Axis, Orientation, PerAxis};

/// A position or a size in the design's own unit.
pub(super) type Real = PerAxis<f64>;

/// A reader vouches that there is a macro, that macros' names are unique and their sizes positive,
/// that all numbers are finite, and that the counts are within the limits.
pub(super) struct Draft<'a> {
    pub name: &'a str,
    /// The outline, and the place that states it.
    pub outline: Option<(Bounds, Span<'a>)>,
    pub macros: Vec<DraftMacro<'a>>,
    pub pads: Vec<DraftPad<'a>>,
    pub nets: Vec<DraftNet<'a>>,
    /// Each macro's lower-left corner and orientation, if the files place them all.
    pub layout: Option<Vec<(Real, Orientation)>>,
    pub assumptions: Assumptions,
}

pub(super) struct DraftMacro<'a> {
    pub name: Span<'a>,
    pub master: &'a str,
    pub kind: MacroKind,
    pub size: Real,
}

pub(super) struct DraftPad<'a> {
    pub name: Span<'a>,
    pub site: Site,
}

pub(super) struct DraftNet<'a> {
    pub name: Span<'a>,
    /// Each pin's owner, and its offset from the owner's lower-left corner.
    pub pins: Vec<(MacroId, Real)>,
    pub pads: Vec<PadId>,
    pub max_length: Option<f64>,
}

/// As much as a file says of where a terminal is.
#[derive(Clone, Copy)]
pub(super) enum Site {
    At(Real),
    /// On a side, at this coordinate along it.
    Along(Side, f64),
    Somewhere(Side),
    Anywhere,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Bottom,
    Right,
    Top,
    Left,
}

impl Side {
    pub const ALL: [Self; 4] = [Self::Bottom, Self::Right, Self::Top, Self::Left];

    /// The axis that the side runs along.
    pub fn axis(self) -> Axis {
        match self {
            Self::Bottom | Self::Top => Axis::X,
            Self::Right | Self::Left => Axis::Y,
        }
    }
}

/// An upright rectangle in real numbers, which may have no area.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub low: Real,
    pub high: Real,
}

impl Bounds {
    /// The start from which [`Bounds::include`] grows a bounding box.
    pub const EMPTY: Self = Self {
        low: Real::new(f64::INFINITY, f64::INFINITY),
        high: Real::new(f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    pub fn at_origin(size: Real) -> Self {
        Self {
            low: Real::default(),
            high: size,
        }
    }

    pub fn include(&mut self, axis: Axis, coordinate: f64) {
        self.low[axis] = self.low[axis].min(coordinate);
        self.high[axis] = self.high[axis].max(coordinate);
    }

    pub fn size(self) -> Real {
        self.high - self.low
    }

    pub fn contains(self, point: Real) -> bool {
        (Axis::BOTH.iter()).all(|&axis| (self.low[axis]..=self.high[axis]).contains(&point[axis]))
    }

    /// The coordinate that lies `share` of the way from the low edge to the high one.
    pub fn between(self, axis: Axis, share: f64) -> f64 {
        self.low[axis] + share * self.size()[axis]
    }

    /// The point of `side` that has the coordinate `along`.
    pub fn on_side(self, side: Side, along: f64) -> Real {
        match side {
            Side::Bottom => Real::new(along, self.low.y),
            Side::Right => Real::new(self.high.x, along),
            Side::Top => Real::new(along, self.high.y),
            Side::Left => Real::new(self.low.x, along),
        }
    }
}

pub(super) fn area(size: Real) -> f64 {
    size.x * size.y
}
