//! Boxes as charges: added to a map of density, and pushed by the field that they lie in.

use super::Vec2;
use super::bins::{Bins, SPARE};
use crate::geometry::Rect;
use crate::simd::{larger, smaller, vectorized};

/// Smaller boxes are spread over this side, so that the force on them changes smoothly.
const MIN_SIDE: f32 = std::f32::consts::SQRT_2;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Charge {
    half: Vec2,
    density: f32,
}

impl Charge {
    /// A box of `size` that is filled to `density`.
    pub fn new(bins: Bins, size: Vec2, density: f32) -> Self {
        let side = Vec2::from_fn(|axis| size[axis].clamp(MIN_SIDE, bins.extent()[axis]));
        Self {
            half: side * 0.5,
            density: density * size.x * size.y / (side.x * side.y),
        }
    }

    #[inline(always)]
    pub fn amount(self) -> f32 {
        4.0 * self.half.x * self.half.y * self.density
    }

    /// The same box with `factor` times the charge.
    pub fn scaled(self, factor: f32) -> Self {
        Self {
            density: self.density * factor,
            ..self
        }
    }

    /// Gives `visit` the first of each run of bins that the box touches, and its charge in each.
    /// Most boxes touch three runs.
    #[inline(always)]
    fn cover(self, bins: Bins, centre: Vec2, mut visit: impl FnMut(usize, [f32; SPARE])) {
        let size = self.half * 2.0;
        let last = bins.extent() - size;
        let low = centre - self.half;
        let low = Vec2::new(
            smaller(larger(low.x, 0.0), last.x),
            smaller(larger(low.y, 0.0), last.y),
        );
        cover(bins, (low, low + size), self.density, &mut visit);
    }
}

#[inline(always)]
fn cover(
    bins: Bins,
    (low, high): (Vec2, Vec2),
    density: f32,
    visit: &mut impl FnMut(usize, [f32; SPARE]),
) {
    let inside = |low, high, bin: f32| larger(smaller(high, bin + 1.0) - larger(low, bin), 0.0);
    let (mut column, first_row) = (low.x as i32, low.y as i32);
    loop {
        let mut across = [0.0, 1.0, 2.0, 3.0];
        for step in &mut across {
            *step = density * inside(low.x, high.x, column as f32 + *step);
        }
        let mut first = first_row as usize * bins.stride() + column as usize;
        let mut row = first_row as f32;
        // The first three rows go without a branch, since the count of a cell's rows is unpredictable.
        for _ in 0..3 {
            visit(first, scaled(across, inside(low.y, high.y, row)));
            (first, row) = (first + bins.stride(), row + 1.0);
        }
        while row < high.y {
            visit(first, scaled(across, inside(low.y, high.y, row)));
            (first, row) = (first + bins.stride(), row + 1.0);
        }
        column += SPARE as i32;
        if column as f32 >= high.x {
            break;
        }
    }
}

#[inline(always)]
fn scaled([a, b, c, d]: [f32; SPARE], factor: f32) -> [f32; SPARE] {
    [a * factor, b * factor, c * factor, d * factor]
}

#[inline(always)]
fn add(map: &mut [f32], first: usize, amounts: [f32; SPARE]) {
    let bins = &mut map[first..first + SPARE];
    let sums = [
        bins[0] + amounts[0],
        bins[1] + amounts[1],
        bins[2] + amounts[2],
        bins[3] + amounts[3],
    ];
    bins.copy_from_slice(&sums);
}

/// Adds `density` to the part of `map` that `rect` covers, without any spreading.
pub(super) fn add_rect_density(bins: Bins, map: &mut [f32], rect: Rect, density: f32) {
    let within = |point| {
        let position = bins.position(point);
        Vec2::from_fn(|axis| position[axis].clamp(0.0, bins.extent()[axis]))
    };
    let span = (within(rect.low), within(rect.high));
    cover(bins, span, density, &mut |first, amounts| {
        add(map, first, amounts)
    });
}

vectorized! {
    pub(super) fn add_density(bins: Bins, map: &mut [f32], charges: &[Charge], centres: &[Vec2]) {
        for (charge, &centre) in charges.iter().zip(centres) {
            charge.cover(bins, centre, #[inline(always)] |first, amounts| add(map, first, amounts));
        }
    }
}

vectorized! {
    /// Each charge times the mean of the `slopes` of the potential under it, times `penalty`.
    pub(super) fn density_gradient(
        bins: Bins,
        (slopes, penalty): (&[[f32; 2]], f32),
        (charges, centres): (&[Charge], &[Vec2]),
        gradients: &mut [Vec2],
    ) {
        for ((charge, &centre), gradient) in charges.iter().zip(centres).zip(gradients) {
            let (mut left, mut right) = ([0.0; 4], [0.0; 4]);
            charge.cover(bins, centre, #[inline(always)] |first, [a, b, c, d]| {
                let slopes = slopes[first..first + SPARE].as_flattened();
                left = weighted_sum(left, [a, a, b, b], &slopes[..4]);
                right = weighted_sum(right, [c, c, d, d], &slopes[4..]);
            });
            let [a, b, c, d] = weighted_sum(left, [1.0; 4], &right);
            *gradient = Vec2::new(a + c, b + d) * penalty;
        }
    }
}

#[inline(always)]
fn weighted_sum(sums: [f32; 4], weights: [f32; 4], values: &[f32]) -> [f32; 4] {
    let at = |lane: usize| sums[lane] + weights[lane] * values[lane];
    [at(0), at(1), at(2), at(3)]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::{Point, Size};
    use crate::testing::cases;

    proptest! {
        #![proptest_config(cases(200))]

        #[test]
        fn a_charge_is_added_whole_and_its_gradient_is_that_of_the_bins_it_covers(
            (x, y) in (-3.0..23.0_f32, -3.0..15.0_f32),
            (width, height) in (0.0..25.0_f32, 0.0..9.0_f32),
        ) {
            let bins = Bins::new(Rect::new(Point::default(), Size::new(200, 120)), 100.0);
            let (charges, centres) = ([Charge::new(bins, Vec2::new(width, height), 0.5)], [Vec2::new(x, y)]);
            let mut map = bins.map();
            add_density(bins, &mut map, &charges, &centres);
            let total: f32 = bins.rows_of(&map).flatten().sum();
            prop_assert!((total - 0.5 * width * height).abs() < 1e-3);

            let slopes = Vec::from_iter((0..map.len()).map(|bin| [(bin % 7) as f32, -1.0]));
            let mut gradients = [Vec2::default()];
            density_gradient(bins, (&slopes, 1.0), (&charges, &centres), &mut gradients);
            let plain: f32 = map.iter().zip(&slopes).map(|(charge, slope)| charge * slope[0]).sum();
            prop_assert!((gradients[0].x - plain).abs() < 1e-2 && (gradients[0].y + total).abs() < 1e-3);
        }
    }
}
