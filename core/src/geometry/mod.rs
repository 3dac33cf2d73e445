//! Points, sizes and rectangles. The engine uses integers in database units, so that legality is
//! exact; `float` has what input needs before it is rounded.

mod decompose;
mod float;
mod free_space;
mod orientation;
mod overlaps;
mod sides;
mod units;

use std::ops::{Add, Index, IndexMut, Mul, Sub};

use serde::{Deserialize, Serialize};

pub(crate) use decompose::{MAX_DRAWN, MAX_PARTS, decompose_polygon, parts_covered, uncovered};
pub(crate) use float::{PointF, RectF, TOLERANCE};
pub(crate) use free_space::FreeSpace;
pub use orientation::{Orientation, Orientations};
pub(crate) use overlaps::{facing_pairs, is_covered, overlapping_pairs};
pub(crate) use sides::{Side, Sides};
pub(crate) use units::{Units, plain_number, readable};

/// A coordinate or a length, in database units.
pub(crate) type Coord = i64;

/// The type of a coordinate: [`Coord`], or a floating-point number.
pub(crate) trait Scalar:
    Copy + PartialOrd + Add<Output = Self> + Sub<Output = Self>
{
}

impl Scalar for Coord {}
impl Scalar for f32 {}
impl Scalar for f64 {}

/// One of the two directions of the plane. Packing and wirelength treat each on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    X,
    Y,
}

impl Axis {
    pub const BOTH: [Axis; 2] = [Axis::X, Axis::Y];

    pub fn other(self) -> Self {
        match self {
            Self::X => Self::Y,
            Self::Y => Self::X,
        }
    }
}

/// A value for each axis.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub(crate) struct PerAxis<T> {
    pub x: T,
    pub y: T,
}

/// A position, or an offset from one.
pub(crate) type Point = PerAxis<Coord>;
/// A width (`x`) and a height (`y`).
pub(crate) type Size = PerAxis<Coord>;

impl<T> PerAxis<T> {
    pub const fn new(x: T, y: T) -> Self {
        Self { x, y }
    }

    pub fn from_fn(mut along: impl FnMut(Axis) -> T) -> Self {
        Self::new(along(Axis::X), along(Axis::Y))
    }

    pub fn each_mut(&mut self) -> PerAxis<&mut T> {
        PerAxis::new(&mut self.x, &mut self.y)
    }

    pub fn map<U>(self, mut f: impl FnMut(T) -> U) -> PerAxis<U> {
        PerAxis::new(f(self.x), f(self.y))
    }
}

impl<T: Scalar> PerAxis<T> {
    #[inline]
    pub fn max(self, other: Self) -> Self {
        let max = |a: T, b: T| if a < b { b } else { a };
        Self::new(max(self.x, other.x), max(self.y, other.y))
    }

    #[inline]
    pub fn min(self, other: Self) -> Self {
        let min = |a: T, b: T| if b < a { b } else { a };
        Self::new(min(self.x, other.x), min(self.y, other.y))
    }

    /// Whether this size is no wider and no taller than `other`.
    pub fn fits(self, other: Self) -> bool {
        self.x <= other.x && self.y <= other.y
    }
}

impl PerAxis<Coord> {
    #[inline]
    pub fn sum(self) -> Coord {
        self.x + self.y
    }

    /// The Manhattan distance.
    #[inline]
    pub fn distance(self, other: Self) -> Coord {
        (self - other).map(Coord::abs).sum()
    }

    pub fn area(self) -> f64 {
        self.x as f64 * self.y as f64
    }

    pub fn exact_area(self) -> i128 {
        i128::from(self.x) * i128::from(self.y)
    }
}

impl<T> Index<Axis> for PerAxis<T> {
    type Output = T;

    fn index(&self, axis: Axis) -> &T {
        match axis {
            Axis::X => &self.x,
            Axis::Y => &self.y,
        }
    }
}

impl<T> IndexMut<Axis> for PerAxis<T> {
    fn index_mut(&mut self, axis: Axis) -> &mut T {
        match axis {
            Axis::X => &mut self.x,
            Axis::Y => &mut self.y,
        }
    }
}

impl<T: Add<Output = T>> Add for PerAxis<T> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl<T: Sub<Output = T>> Sub for PerAxis<T> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl<T: Mul<Output = T> + Copy> Mul<T> for PerAxis<T> {
    type Output = Self;

    fn mul(self, factor: T) -> Self {
        self.map(|value| value * factor)
    }
}

/// An axis-aligned rectangle, which may have no area.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub(crate) struct Rect<T = Coord> {
    pub low: PerAxis<T>,
    pub high: PerAxis<T>,
}

impl<T: Scalar> Rect<T> {
    pub fn new(low: PerAxis<T>, size: PerAxis<T>) -> Self {
        let high = low + size;
        Self { low, high }
    }

    /// The rectangle that is only `point`.
    pub fn at(point: PerAxis<T>) -> Self {
        Self {
            low: point,
            high: point,
        }
    }

    /// The bounding box of `points`, if there are any.
    pub fn around(points: impl IntoIterator<Item = PerAxis<T>>) -> Option<Self> {
        points.into_iter().map(Self::at).reduce(Self::union)
    }

    /// The rectangle between the images of its two corners.
    pub fn map<U>(self, f: impl Fn(PerAxis<T>) -> PerAxis<U>) -> Rect<U> {
        let (low, high) = (f(self.low), f(self.high));
        Rect { low, high }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }

    /// What the two share. Its size is negative along an axis on which they are apart.
    pub fn intersection(self, other: Self) -> Self {
        Self {
            low: self.low.max(other.low),
            high: self.high.min(other.high),
        }
    }

    pub fn size(self) -> PerAxis<T> {
        self.high - self.low
    }

    /// Counter-clockwise from the lower left.
    pub fn corners(self) -> [PerAxis<T>; 4] {
        let Self { low, high } = self;
        let (right, top) = (PerAxis::new(high.x, low.y), PerAxis::new(low.x, high.y));
        [low, right, high, top]
    }

    pub fn contains(self, other: Self) -> bool {
        self.union(other) == self
    }

    pub fn contains_point(self, point: PerAxis<T>) -> bool {
        point.max(self.low).min(self.high) == point
    }

    /// This rectangle with `margin` added on every side.
    pub fn grown(self, margin: T) -> Self {
        self.padded(Sides::uniform(margin))
    }
}

impl Rect {
    pub fn half_perimeter(self) -> Coord {
        self.size().sum()
    }

    /// The middle, rounded toward the lower left.
    pub fn middle(self) -> Point {
        self.low + self.size().map(|length| length / 2)
    }

    /// The larger of the horizontal and the vertical distance between the two.
    pub fn gap(self, other: Self) -> Coord {
        let shared = self.intersection(other).size();
        -shared.x.min(shared.y)
    }

    /// The size of the area that the two share. Touching is no overlap.
    pub fn overlap(self, other: Self) -> Option<Size> {
        let shared = self.intersection(other).size();
        (shared.x > 0 && shared.y > 0).then_some(shared)
    }

    /// What is left of this rectangle outside `hole`, in pieces that do not overlap.
    pub fn without(self, hole: Self) -> Vec<Self> {
        if self.overlap(hole).is_none() {
            return vec![self];
        }
        let (mut pieces, mut rest) = (Vec::new(), self);
        for axis in Axis::BOTH {
            let (mut before, mut after) = (rest, rest);
            rest.low[axis] = rest.low[axis].max(hole.low[axis]);
            rest.high[axis] = rest.high[axis].min(hole.high[axis]);
            (before.high[axis], after.low[axis]) = (rest.low[axis], rest.high[axis]);
            pieces.extend(
                [before, after]
                    .into_iter()
                    .filter(|piece| piece.size()[axis] > 0),
            );
        }
        pieces
    }

    /// The largest parts of this rectangle to the left, right, bottom and top of `other`.
    pub fn sides_clear_of(self, other: Self) -> impl Iterator<Item = Self> {
        let sides = Axis::BOTH.into_iter().flat_map(move |axis| {
            let (mut before, mut after) = (self, self);
            before.high[axis] = other.low[axis];
            after.low[axis] = other.high[axis];
            [before, after]
        });
        sides.filter(|side| side.low.x < side.high.x && side.low.y < side.high.y)
    }
}

impl Mul<Coord> for Rect {
    type Output = Self;

    fn mul(self, factor: Coord) -> Self {
        self.map(|corner| corner * factor)
    }
}
