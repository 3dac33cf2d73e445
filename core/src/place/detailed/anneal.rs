//! Simulated annealing on legal cells. A cell flips, changes order with its neighbour, slides into a gap,
//! or swaps places with cells nearby.

use rand::RngExt;

use super::moves::{Moves, reorder, swap};
use super::window::{Place, Window};
use crate::geometry::PerAxis;
use crate::random::{Random, RandomExt};
use crate::simd::vectorized;

/// How far a random swap reaches, in levels and in row heights along the row.
const REACH: PerAxis<f32> = PerAxis::new(2.5, 1.0);
/// The tolerances that are drawn in advance.
const TOLERANCES: usize = 256;

vectorized! {
    /// Tries `sweeps` random moves for each cell, at a `temperature` in the design's units.
    pub(super) fn anneal(window: &mut Window, sweeps: usize, temperature: f32, row_height: f32, random: &mut Random) {
        let tolerances: [f32; TOLERANCES] = std::array::from_fn(|_| random.tolerance(temperature.into()) as f32);
        let (reach, mut moves) = ((REACH.x * row_height / window.site_width) as i32 + 1, Moves::new());
        let count = window.cells.len() as u32;
        for cell in (0..sweeps).flat_map(|_| 0..count) {
            let bits: u64 = random.random();
            let byte = |index: u32| (bits >> (8 * index)) as u8;
            let (place, forward) = (window.cells[cell as usize].place, byte(0) & 1 == 0);
            moves.clear();
            match byte(1) { ..24 if window.cells[cell as usize].may_flip => moves.push((cell, Place { is_flipped: !place.is_flipped, ..place })),
                ..104 => reorder(window, cell, forward, byte(2), &mut moves),
                _ => {
                    let levels = 2 * REACH.y as i32 + 1;
                    let level = place.level.wrapping_add_signed(((i32::from(byte(2)) * levels) >> 8) - levels / 2);
                    let across = ((i64::from((bits >> 40) as u16) * i64::from(2 * reach)) >> 16) as i32 - reach;
                    swap(window, cell, (level, place.column + window.cells[cell as usize].width / 2 + across), forward, &mut moves);
                }
            }
            if !moves.is_empty() {
                window.try_moves(&moves, tolerances[usize::from(byte(3))]);
            }
        }
    }
}
