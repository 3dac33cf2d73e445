//! Geometry in the real numbers of a design's own files.

use crate::geometry::{Axis, PerAxis};

/// A position or a size in the design's own unit.
pub(super) type Real = PerAxis<f64>;

/// Differences of decimal fractions are not exact in binary. Values this close, in the design's
/// unit, are the same.
pub(super) const NOISE: f64 = 1e-9;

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
#[derive(Clone, Copy, Debug, PartialEq)]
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
        let is_on_edge =
            |it: &Real| [low.x, high.x].contains(&it.x) || [low.y, high.y].contains(&it.y);
        self.corners().iter().all(|it| corners.contains(it)) && corners.iter().all(is_on_edge)
    }

    pub fn corners(self) -> [Real; 4] {
        let Self { low, high } = self;
        [
            low,
            Real::new(high.x, low.y),
            high,
            Real::new(low.x, high.y),
        ]
    }

    pub fn centre(self) -> Real {
        (self.low + self.high) * 0.5
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            low: Real::from_fn(|axis| self.low[axis].min(other.low[axis])),
            high: Real::from_fn(|axis| self.high[axis].max(other.high[axis])),
        }
    }

    /// The box around `counts` columns and rows of copies, which are `step` apart.
    pub fn repeated(self, counts: Real, step: Real) -> Self {
        let shift = Real::from_fn(|axis| (counts[axis] - 1.0) * step[axis]);
        let (low, high) = (self.low + shift, self.high + shift);
        self.union(Self { low, high })
    }

    pub fn encloses(self, other: Self) -> bool {
        (Axis::BOTH.into_iter()).all(|it| {
            self.low[it] - NOISE <= other.low[it] && other.high[it] <= self.high[it] + NOISE
        })
    }

    /// Whether the two share area.
    pub fn overlaps(self, other: Self) -> bool {
        (Axis::BOTH.into_iter())
            .all(|it| self.low[it].max(other.low[it]) + NOISE < self.high[it].min(other.high[it]))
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
