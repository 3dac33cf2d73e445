//! A design as its files state it, whatever their format: in real numbers, with names that still
//! know their place, and with an outline and pad positions only where the files give them.

use std::borrow::Cow;

use super::source::Span;
use super::wording::Assumptions;
use crate::design::{MacroId, MacroKind, PadId, Softness};
use crate::geometry::{Axis, Orientation, PerAxis};

/// A position or a size in the design's own unit.
pub(super) type Real = PerAxis<f64>;

/// A reader vouches that there is a macro, that macros' names are unique and their sizes positive,
/// that all numbers are finite, and that the counts are within the limits.
pub(super) struct Draft<'a> {
    pub name: &'a str,
    pub family: Family,
    /// The outline, and the place that states it.
    pub outline: Option<(Bounds, Span<'a>)>,
    pub macros: Vec<DraftMacro<'a>>,
    pub pads: Vec<DraftPad<'a>>,
    pub nets: Vec<DraftNet<'a>>,
    /// Each macro's pose, if the files place them all.
    pub layout: Option<Vec<Pose>>,
    pub blockages: Vec<Bounds>,
    pub grid: Option<Real>,
    pub assumptions: Assumptions,
}

/// Whose customs a design follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    /// Macros stay as drawn, pads belong on the outline, and a stated layout is meant as a start.
    Yal,
    /// Macros turn freely, pads' positions hold without an outline, and a stated layout may be a
    /// leftover.
    Bookshelf,
}

/// Where a file puts a macro.
#[derive(Clone, Copy)]
pub(super) struct Pose {
    /// The lower-left corner of its box.
    pub corner: Real,
    /// The size of its box, after orientation, if the file says.
    pub size: Option<Real>,
    pub orientation: Orientation,
}

pub(super) struct DraftMacro<'a> {
    pub name: Span<'a>,
    pub master: &'a str,
    pub kind: MacroKind,
    /// For a soft macro, the size nearest to a square.
    pub size: Real,
    pub drawn_at: Real,
    /// With its area in the design's own unit.
    pub soft: Option<Softness>,
    pub rules: DraftRules<'a>,
}

impl DraftMacro<'_> {
    pub fn area(&self) -> f64 {
        self.soft.map_or(area(self.size), |soft| soft.area)
    }
}

/// A macro's rules. Those that can fail to be met keep the place that states them.
#[derive(Default)]
pub(super) struct DraftRules<'a> {
    pub orientations: Option<Vec<Orientation>>,
    pub fixed: Option<(Pose, Span<'a>)>,
    pub halo: f64,
    pub region: Option<(Bounds, Span<'a>)>,
}

pub(super) struct DraftPad<'a> {
    pub name: Span<'a>,
    pub site: Site,
}

pub(super) struct DraftNet<'a> {
    pub name: Option<Span<'a>>,
    /// Each pin's owner, and its offset from the owner's lower-left corner.
    pub pins: Vec<(MacroId, Real)>,
    pub pads: Vec<PadId>,
    pub weight: f64,
    /// Whether the file says that it is a power or ground net.
    pub is_power: bool,
    pub max_length: Option<f64>,
}

impl<'a> DraftNet<'a> {
    pub fn new(name: Option<Span<'a>>) -> Self {
        Self {
            name,
            pins: Vec::new(),
            pads: Vec::new(),
            weight: 1.0,
            is_power: false,
            max_length: None,
        }
    }

    /// Its name, or one made of its `index` among the nets of its file.
    pub fn label(&self, index: usize) -> Cow<'a, str> {
        (self.name).map_or_else(|| format!("N{index}").into(), |name| name.as_str().into())
    }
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

    /// The bounding box of `points`.
    pub fn around(points: &[Real]) -> Self {
        let mut bounds = Self::EMPTY;
        for point in points {
            bounds.include(Axis::X, point.x);
            bounds.include(Axis::Y, point.y);
        }
        bounds
    }

    /// Whether the polygon with these `corners`, whose bounding box this is, fills it.
    pub fn is_traced_by(self, corners: &[Real]) -> bool {
        let Self { low, high } = self;
        let own = [
            low,
            Real::new(high.x, low.y),
            high,
            Real::new(low.x, high.y),
        ];
        let is_on_edge =
            |it: &Real| [low.x, high.x].contains(&it.x) || [low.y, high.y].contains(&it.y);
        own.iter().all(|it| corners.contains(it)) && corners.iter().all(is_on_edge)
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
