//! The tracks that cross each border between two tiles, on each layer.

use std::ops::Range;

use super::grid::Grid;
use crate::design::{Design, PlacedRect, WireLayer};
use crate::geometry::{Axis, PerAxis, Rect};
use crate::host::Halt;

/// No design has as many wires, and the sum over all layers stays within 32 bits.
const MAX_TRACKS: f64 = 2e7;

/// An obstruction, in tiles.
struct Blocked {
    /// The columns or rows whose upper border it closes.
    borders: Range<usize>,
    /// The stretch of those borders that it covers.
    low: f64,
    high: f64,
}

/// For each direction, layer and tile, the free tracks that lead to the next tile, if only a `share`
/// of all tracks is there. Gives `None` if it is halted.
pub(super) fn free_tracks(
    design: &Design,
    macros: &[PlacedRect],
    grid: &Grid,
    share: f64,
    halt: Halt,
) -> Option<PerAxis<Vec<Vec<i32>>>> {
    let mut tracks = PerAxis::<Vec<_>>::default();
    for layer in &design.wire_layers {
        let rects = design.obstructions(layer, macros);
        let blocked = rects.filter_map(|rect| blocked_by(rect, layer, grid));
        tracks[layer.direction].push(sweep(layer, blocked.collect(), grid, share, halt)?);
    }
    Some(tracks)
}

fn blocked_by(rect: Rect, layer: &WireLayer, grid: &Grid) -> Option<Blocked> {
    let (along, across) = (layer.direction, layer.direction.other());
    let Rect { low, high } = rect.map(|corner| grid.locate(corner));
    if high[along] <= 0.0 || low[along] >= grid.tiles[along] as f64 {
        return None;
    }
    let mut borders = grid.overlapping(along, low[along], high[along]);
    borders.end -= 1;
    if borders.is_empty() {
        // It lies within one tile and still cuts its tracks, so it closes the nearer border.
        let nearest = (0.5 * (low[along] + high[along])).round() as usize;
        let nearest = nearest.min(grid.tiles[along] - 1).max(1);
        borders = nearest - 1..nearest;
    }
    // Wires keep their spacing from it.
    let spacing = 0.5 * layer.pitch / grid.tile_size[across];
    Some(Blocked {
        borders,
        low: low[across] - spacing,
        high: high[across] + spacing,
    })
}

/// Sweeps along the layer's direction, with the obstructions that cross the present border.
fn sweep(
    layer: &WireLayer,
    mut ahead: Vec<Blocked>,
    grid: &Grid,
    share: f64,
    halt: Halt,
) -> Option<Vec<i32>> {
    let (along, across) = (layer.direction, layer.direction.other());
    let per_tile = (share * grid.tile_size[across] / layer.pitch).min(MAX_TRACKS);
    // Tracks are whole, so some tiles have one more than others.
    let tracks_below = |lane: usize| (lane as f64 * per_tile).round();
    let unblocked = (0..grid.tiles[across]).map(|lane| tracks_below(lane + 1) - tracks_below(lane));
    let (unblocked, mut tracks) = (Vec::from_iter(unblocked), vec![0; grid.len()]);
    ahead.sort_by_key(|it| std::cmp::Reverse(it.borders.start));
    let (mut crossing, mut free) = (Vec::<Blocked>::new(), vec![1.0; grid.tiles[across]]);
    for border in 0..grid.tiles[along] {
        if halt() {
            return None;
        }
        let before = crossing.len();
        crossing.retain(|it| it.borders.end > border);
        let staying = crossing.len();
        crossing.extend(std::iter::from_fn(|| {
            ahead.pop_if(|it| it.borders.start <= border)
        }));
        if before != staying || crossing.len() != staying {
            crossing.sort_by(|a, b| a.low.total_cmp(&b.low));
            find_free_shares(&crossing, grid, across, &mut free);
        }
        for (lane, (free, all)) in free.iter().zip(&unblocked).enumerate() {
            let edge = border * grid.stride(along) + lane * grid.stride(across);
            tracks[edge] = (free * all).round() as i32;
        }
    }
    Some(tracks)
}

/// The share of each tile's border that none of `blocked` covers. They are sorted by their low ends.
fn find_free_shares(blocked: &[Blocked], grid: &Grid, across: Axis, free: &mut [f64]) {
    free.fill(1.0);
    let mut covered_to = 0.0_f64;
    for &Blocked { low, high, .. } in blocked {
        let low = low.max(covered_to);
        if low < high {
            for lane in grid.overlapping(across, low, high) {
                let covered = high.min(lane as f64 + 1.0) - low.max(lane as f64);
                free[lane] = (free[lane] - covered).max(0.0);
            }
            covered_to = high;
        }
    }
}
