//! Global swap (Pan et al. 2005): a cell that is outside its optimal region tries places nearer to it.

use super::moves::{Moves, swap};
use super::window::{CLOSED, Place, Window};
use crate::geometry::PerAxis;
use crate::random::{Random, RandomExt};

/// The places that a cell tries: these, and more for each row height that it is from its region.
const MIN_TRIES: f32 = 3.0;
const TRIES_PER_ROW: f32 = 8.0;
const MAX_TRIES: f32 = 400.0;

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
        let way = centre.max(region.low).min(region.high) - centre;
        let rows = (way.x.abs() + way.y.abs()) / row_height;
        let tries = (MIN_TRIES + TRIES_PER_ROW * rows).min(MAX_TRIES) as usize;
        for attempt in (0..tries).take_while(|_| rows > 0.0) {
            let share = if attempt < MIN_TRIES as usize {
                1.0
            } else {
                random.unit() as f32
            };
            let target = PerAxis::from_fn(|axis| {
                centre[axis] + share * way[axis] + 1.5 * row_height * random.signed_unit()
            });
            let mut site = window.site_at(target);
            // Among macros, the way is mostly closed, and the best open place may be anywhere.
            if window.owner(site.0, site.1) == CLOSED {
                site = window.random_site(random);
            }
            let there = Place {
                level: site.0,
                column: site.1 - own.width / 2,
                ..own.place
            };
            if window.wires.estimate(cell, window.frame(cell, there)) >= 0.0 {
                continue;
            }
            moves.clear();
            swap(window, cell as u32, site, attempt % 2 == 0, &mut moves);
            if !moves.is_empty() && window.try_moves(&moves, 0.0) {
                break;
            }
        }
    }
}
