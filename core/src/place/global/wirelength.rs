//! The gradient of a smooth wirelength, the weighted average of Hsu et al. 2011. Nets of like size
//! lie side by side in the lanes of a vector, and a large net has all the lanes to itself.

use std::array::from_fn;
use std::ops::Range;

use rayon::prelude::*;

use super::Vec2;
use super::nets::{End, Nets, TERMINAL};
use crate::simd::{LANES, Lanes, decay, larger, smaller, sum_lanes, vectorized};

/// A net with more pins than this is large.
const MAX_PINS_IN_A_LANE: usize = 48;
/// Each share of the work sums a gradient of its own, so a share must be worth that.
const ROWS_PER_SHARE: usize = 2_000;
const MAX_SHARES: usize = 4;

/// A pin for each lane. Where a net has run out of pins, an earlier one stands in with no presence.
#[derive(Clone, Debug, Default)]
struct Row {
    owners: [u32; LANES],
    offsets: [Lanes; 2],
    presence: Lanes,
}

#[derive(Clone, Debug)]
struct Bundle {
    rows: Range<usize>,
    weights: Lanes,
    is_one_net: bool,
}

#[derive(Clone, Debug)]
pub(super) struct WaWirelength {
    rows: Vec<Row>,
    /// Runs of bundles with about as many rows each. They do not depend on the number of threads.
    shares: Vec<Vec<Bundle>>,
}

impl WaWirelength {
    /// Each net has at least one end. Offsets are multiplied by `scale`.
    pub fn new(nets: &Nets, scale: f32) -> Self {
        let mut nets = Vec::from_iter(nets.iter());
        nets.sort_by_key(|(_, ends)| ends.len());
        let small = nets.partition_point(|(_, ends)| ends.len() <= MAX_PINS_IN_A_LANE);
        let (mut rows, mut bundles) = (Vec::new(), Vec::new());
        for group in nets[..small].chunks(LANES).chain(nets[small..].chunks(1)) {
            let longest = group[group.len() - 1].1.len();
            let is_one_net = longest > MAX_PINS_IN_A_LANE;
            let first = rows.len();
            for depth in 0..if is_one_net {
                longest.div_ceil(LANES)
            } else {
                longest
            } {
                let mut row = Row::default();
                for lane in 0..LANES {
                    let ends = &group[lane.min(group.len() - 1)].1;
                    let at = if is_one_net {
                        depth * LANES + lane
                    } else {
                        depth
                    };
                    let (owner, offset) = ends[at.min(ends.len() - 1)];
                    (row.owners[lane], row.presence[lane]) = (owner, f32::from(at < ends.len()));
                    (row.offsets[0][lane], row.offsets[1][lane]) =
                        (offset.x * scale, offset.y * scale);
                }
                rows.push(row);
            }
            let weight = |lane| {
                group
                    .get(if is_one_net { 0 } else { lane })
                    .map_or(0.0, |net| net.0)
            };
            bundles.push(Bundle {
                rows: first..rows.len(),
                weights: from_fn(weight),
                is_one_net,
            });
        }
        let mut shares = vec![Vec::new(); (rows.len() / ROWS_PER_SHARE).clamp(1, MAX_SHARES)];
        for bundle in bundles {
            let share = bundle.rows.start * shares.len() / rows.len();
            shares[share].push(bundle);
        }
        Self { rows, shares }
    }

    pub fn shares(&self) -> usize {
        self.shares.len()
    }

    /// A copy in which each terminal is the end that `locate` gives for its index and its net's weight, or is
    /// left out. The first end of a net never is.
    pub fn resolved(&self, mut locate: impl FnMut(usize, f32) -> Option<End>) -> Self {
        let mut rows = self.rows.clone();
        for bundle in self.shares.iter().flatten() {
            for (row, lane) in bundle
                .rows
                .clone()
                .flat_map(|row| (0..LANES).map(move |lane| (row, lane)))
            {
                let Some(terminal) = rows[row].owners[lane].checked_sub(TERMINAL) else {
                    continue;
                };
                let end = locate(
                    terminal as usize,
                    bundle.weights[lane] * rows[row].presence[lane],
                );
                let (first, at) = (
                    &rows[bundle.rows.start],
                    if bundle.is_one_net { 0 } else { lane },
                );
                let (owner, offset) = end.unwrap_or((
                    first.owners[at],
                    Vec2::new(first.offsets[0][at], first.offsets[1][at]),
                ));
                let row = &mut rows[row];
                (row.owners[lane], row.offsets[0][lane], row.offsets[1][lane]) =
                    (owner, offset.x, offset.y);
                row.presence[lane] *= f32::from(end.is_some());
            }
        }
        Self {
            rows,
            shares: self.shares.clone(),
        }
    }

    /// Writes each share's part of the gradient, smoothed over the length `gamma`, and gives
    /// the true weighted wirelength.
    pub fn wirelength_gradient(
        &self,
        centres: &[Vec2],
        gamma: f32,
        parts: &mut [Vec<Vec2>],
    ) -> f64 {
        let shares = self.shares.par_iter().zip(parts);
        let lengths = shares.map(|(bundles, gradient)| {
            gradient.fill(Vec2::default());
            wirelength_gradient(bundles, &self.rows, centres, 1.0 / gamma, gradient)
        });
        lengths.collect::<Vec<_>>().iter().sum()
    }
}

/// A row of pins along one axis, and how much each counts toward its net's two sides.
#[derive(Clone, Copy, Default)]
struct Pins {
    at: Lanes,
    upper: Lanes,
    lower: Lanes,
}

vectorized! {
    fn wirelength_gradient(
        bundles: &[Bundle],
        rows: &[Row],
        centres: &[Vec2],
        inverse_gamma: f32,
        gradient: &mut [Vec2],
    ) -> f64 {
        let (mut length, mut scratch) = (0.0, [Vec::new(), Vec::new()]);
        for bundle in bundles {
            let rows = &rows[bundle.rows.clone()];
            let [across, up] = scratch.each_mut().map(|pins: &mut Vec<Pins>| {
                pins.resize(pins.len().max(rows.len()), Pins::default());
                &mut pins[..rows.len()]
            });
            for ((row, across), up) in rows.iter().zip(&mut *across).zip(&mut *up) {
                for lane in 0..LANES {
                    let centre = centres[row.owners[lane] as usize];
                    across.at[lane] = centre.x + row.offsets[0][lane];
                    up.at[lane] = centre.y + row.offsets[1][lane];
                }
            }
            length += f64::from(slope(bundle, rows, across, inverse_gamma));
            length += f64::from(slope(bundle, rows, up, inverse_gamma));
            for ((row, across), up) in rows.iter().zip(&*across).zip(&*up) {
                for lane in 0..LANES {
                    let sum = &mut gradient[row.owners[lane] as usize];
                    (sum.x, sum.y) = (sum.x + across.at[lane], sum.y + up.at[lane]);
                }
            }
        }
        length
    }
}

/// Replaces each pin's coordinate by the derivative with respect to it, and gives the length.
#[inline(always)]
fn slope(bundle: &Bundle, rows: &[Row], pins: &mut [Pins], inverse_gamma: f32) -> f32 {
    let (mut high, mut low) = (pins[0].at, pins[0].at);
    for pins in &*pins {
        for lane in 0..LANES {
            high[lane] = larger(high[lane], pins.at[lane]);
            low[lane] = smaller(low[lane], pins.at[lane]);
        }
    }
    if bundle.is_one_net {
        high = [high.into_iter().fold(f32::MIN, larger); LANES];
        low = [low.into_iter().fold(f32::MAX, smaller); LANES];
    }
    // For each side, the sum of the pins' weights, and that of their weighted depths behind it.
    let mut sums = [[0.0; LANES]; 4];
    for (pins, row) in pins.iter_mut().zip(rows) {
        for lane in 0..LANES {
            let below = (high[lane] - pins.at[lane]) * inverse_gamma;
            let above = (pins.at[lane] - low[lane]) * inverse_gamma;
            pins.upper[lane] = row.presence[lane] * decay(below);
            pins.lower[lane] = row.presence[lane] * decay(above);
            sums[0][lane] += pins.upper[lane];
            sums[1][lane] += pins.upper[lane] * below;
            sums[2][lane] += pins.lower[lane];
            sums[3][lane] += pins.lower[lane] * above;
        }
    }
    if bundle.is_one_net {
        sums = sums.map(|sum| [sum_lanes(sum); LANES]);
    }
    let (mut per_upper, mut per_lower, mut lengths) = (sums[0], sums[2], bundle.weights);
    for lane in 0..LANES {
        (per_upper[lane], per_lower[lane]) = (1.0 / sums[0][lane], 1.0 / sums[2][lane]);
        lengths[lane] *= high[lane] - low[lane];
    }
    for pins in pins {
        for lane in 0..LANES {
            let below =
                (high[lane] - pins.at[lane]) * inverse_gamma - sums[1][lane] * per_upper[lane];
            let above =
                (pins.at[lane] - low[lane]) * inverse_gamma - sums[3][lane] * per_lower[lane];
            let upper = pins.upper[lane] * per_upper[lane] * (1.0 - below);
            let lower = pins.lower[lane] * per_lower[lane] * (1.0 - above);
            pins.at[lane] = bundle.weights[lane] * (upper - lower);
        }
    }

    if bundle.is_one_net {
        lengths[0]
    } else {
        sum_lanes(lengths)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::Axis;
    use crate::random::{RandomExt, seeded};
    use crate::testing::cases;

    /// The weighted-average length along `axis`, which is the true one when `gamma` is tiny.
    fn plain(nets: &[(f32, Vec<End>)], centres: &[Vec2], axis: Axis, gamma: f64) -> f64 {
        let side = |ends: &[End], sign: f64| {
            let at = |&(owner, offset): &End| {
                f64::from(centres[owner as usize][axis]) + f64::from(offset[axis])
            };
            let values = ends.iter().map(|end| sign * at(end));
            let top = values.clone().fold(f64::MIN, f64::max);
            let weight = |value: f64| ((value - top) / gamma).exp();
            values
                .clone()
                .map(|value| value * weight(value))
                .sum::<f64>()
                / values.map(weight).sum::<f64>()
        };
        let length = |(weight, ends): &(f32, Vec<End>)| {
            f64::from(*weight) * (side(ends, 1.0) + side(ends, -1.0))
        };
        nets.iter().map(length).sum()
    }

    proptest! {
        #![proptest_config(cases(24))]

        #[test]
        fn the_gradient_is_that_of_the_plain_formula(seed: u64, count in 1..40_usize) {
            let mut random = seeded(seed);
            let centres = Vec::from_iter((0..12).map(|_| Vec2::from_fn(|_| 9.0 * random.signed_unit())));
            let nets = Vec::from_iter((0..count).map(|net| {
                let pins = 0..[1, 2, 2, 3, 7, 49, 70][random.below(7)];
                let ends = pins.map(|_| (random.below(12) as u32, Vec2::from_fn(|_| random.signed_unit())));
                (1.0 + (net % 3) as f32, Vec::from_iter(ends))
            }));
            let mut parts = [vec![Vec2::default(); centres.len()]];
            let mut flat = Nets::default();
            nets.iter().for_each(|(weight, ends)| flat.push(*weight, ends));
            let length = WaWirelength::new(&flat, 1.0).wirelength_gradient(&centres, 2.0, &mut parts);

            let exact: f64 = Axis::BOTH.map(|axis| plain(&nets, &centres, axis, 1e-9)).iter().sum();
            prop_assert!((length - exact).abs() <= 1e-5 * exact + 1e-6);
            for (body, axis) in (0..centres.len()).flat_map(|body| Axis::BOTH.map(|axis| (body, axis))) {
                let [before, after] = [-0.01, 0.01].map(|step| {
                    let mut moved = centres.clone();
                    moved[body][axis] += step;
                    plain(&nets, &moved, axis, 2.0)
                });
                prop_assert!((f64::from(parts[0][body][axis]) - (after - before) / 0.02).abs() < 0.01);
            }
        }
    }
}
