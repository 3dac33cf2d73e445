//! Simulated annealing on legal cells. A cell flips, changes order with its neighbour, slides into a gap,
//! or swaps places with cells elsewhere. Every move keeps the placement legal, however full the rows are.

use rand::RngExt;

use super::window::{CLOSED, FREE, Place, Window};
use crate::geometry::PerAxis;
use crate::random::{Random, RandomExt};
use crate::simd::vectorized;

/// The most cells in one swap.
const MAX_MOVED: usize = 6;
/// How far a random swap reaches, in levels and in row heights along the row.
const REACH: PerAxis<f32> = PerAxis::new(2.5, 1.0);
/// The places in its optimal region that a cell tries.
const GLOBAL_SWAP_TRIES: usize = 3;
/// The tolerances that are drawn in advance.
const TOLERANCES: usize = 256;

/// The cells that a move displaces, with their new places.
type Moves = Vec<(u32, Place)>;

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

/// Global swap (Pan et al. 2005): each cell that is outside its optimal region tries places in it.
pub(super) fn swap_globally(window: &mut Window, row_height: f32, random: &mut Random) {
    let (mut sides, mut moves) = (PerAxis::default(), Moves::new());
    for cell in 0..window.cells.len() {
        let Some(region) = window.wires.optimal_region(cell, &mut sides) else {
            continue;
        };
        let (own, region) = (window.cells[cell], region.grown(0.5 * row_height));
        let x = (own.place.column as f32 + 0.5 * own.width as f32) * window.site_width;
        let centre = PerAxis::new(
            x,
            window.levels[own.place.level as usize].0 + 0.5 * row_height,
        );
        let nearest = centre.max(region.low).min(region.high);
        for attempt in (0..GLOBAL_SWAP_TRIES).take_while(|_| nearest != centre) {
            let target =
                PerAxis::from_fn(|axis| nearest[axis] + 1.5 * row_height * random.signed_unit());
            let level = window
                .levels
                .partition_point(|it| it.0 <= target.y)
                .saturating_sub(1);
            moves.clear();
            swap(
                window,
                cell as u32,
                (level as u32, (target.x / window.site_width) as i32),
                attempt % 2 == 0,
                &mut moves,
            );
            if !moves.is_empty() && window.try_moves(&moves, 0.0) {
                break;
            }
        }
    }
}

/// Changes the order of `cell` and its neighbour, or slides it into the gap that is there instead.
#[inline(always)]
fn reorder(window: &Window, cell: u32, forward: bool, chance: u8, moves: &mut Moves) {
    let own = window.cells[cell as usize];
    let (Place { level, column, .. }, step) = (own.place, if forward { 1 } else { -1 });
    let beside = if forward {
        column + own.width
    } else {
        column - 1
    };
    let shifted = |place: Place, by: i32| Place {
        column: place.column + by,
        ..place
    };
    match window.owner(level, beside) {
        CLOSED => {}
        FREE => {
            let wanted = 1 + i32::from(chance) % own.width;
            let gap = (0..wanted)
                .take_while(|it| window.owner(level, beside + step * it) == FREE)
                .count();
            moves.push((cell, shifted(own.place, step * gap as i32)));
        }
        other => {
            let next = window.cells[other as usize];
            moves.extend([
                (cell, shifted(own.place, step * next.width)),
                (other, shifted(next.place, -step * own.width)),
            ]);
        }
    }
}

/// Swaps two runs of sites of one length, which begin at `cell` and at whatever holds `target`. They grow
/// to the right, or else to the left, until neither cuts a cell. There is no move if they never do.
#[inline(always)]
fn swap(window: &Window, cell: u32, target: (u32, i32), forward: bool, moves: &mut Moves) {
    let step = if forward { 1 } else { -1 };
    let first_site = |owner: u32| {
        let it = &window.cells[owner as usize];
        (
            it.place.level,
            it.place.column + if forward { 0 } else { it.width - 1 },
        )
    };
    let runs = match window.owner(target.0, target.1) {
        CLOSED => return,
        FREE => [first_site(cell), target],
        other => [first_site(cell), first_site(other)],
    };
    let mut lengths = [0, 0];
    while lengths[0] != lengths[1] || lengths[0] == 0 {
        let shorter = usize::from(lengths[1] < lengths[0]);
        let ((level, start), (other_level, other_start)) = (runs[shorter], runs[1 - shorter]);
        match window.owner(level, start + step * lengths[shorter]) {
            FREE => lengths[shorter] += 1,
            owner if owner == CLOSED || moves.len() == MAX_MOVED => return moves.clear(),
            owner => {
                let it = &window.cells[owner as usize];
                moves.push((
                    owner,
                    Place {
                        level: other_level,
                        column: it.place.column + other_start - start,
                        ..it.place
                    },
                ));
                lengths[shorter] += it.width;
            }
        }
    }
    if runs[0].0 == runs[1].0 && (runs[0].1 - runs[1].1).abs() < lengths[0] {
        moves.clear();
    }
}
