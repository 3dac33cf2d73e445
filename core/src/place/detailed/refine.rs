//! Detailed placement. Each pass cuts the chip into windows at new places, and refines them in parallel at
//! a temperature that falls from pass to pass.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::anneal::anneal;
use super::global_swap::swap_globally;
use super::matching::match_independent_sets;
use super::room::DensityLimit;
use super::sites::CellRows;
use super::tall::refine_tall_cells;
use super::window::{Layout, Window};
use crate::design::{Design, PlacedRect, Positions};
use crate::geometry::Rect;
use crate::host::Halt;
use crate::random::{Random, RandomExt};

/// A window has about this many cells, and at most so many sites.
const CELLS_PER_WINDOW: f64 = 3000.0;
const MAX_SITES: f64 = 1e6;
/// The moves for each cell in one pass. Making windows takes time, so passes lengthen once there have been many.
const SWEEPS_PER_PASS: RangeInclusive<usize> = 24..=200;

/// The start temperature for 100 moves for each cell, and the highest one, in row heights.
const BASE_TEMPERATURE: f64 = 0.35;
const MAX_TEMPERATURE: f64 = 1.0;

/// How long detailed placement works.
#[derive(Clone, Copy)]
pub(crate) struct Effort<'a> {
    /// The moves for each cell.
    pub sweeps: usize,
    /// The share of the time that has passed, if that may run out first.
    pub time_spent: &'a (dyn Fn() -> f64 + Sync),
    pub halt: Halt<'a>,
}

impl<'a> Effort<'a> {
    pub fn untimed(sweeps: usize, halt: Halt<'a>) -> Self {
        Self {
            sweeps,
            time_spent: &|| 0.0,
            halt,
        }
    }
}

/// Shortens the wires of the legal cells in `positions`, which stay clear of `obstacles` and do not fill
/// any part beyond the `limit` that is not so already.
pub(super) fn refine_cells(
    (design, rows): (&Design, &CellRows),
    positions: Positions,
    (obstacles, limit): (&[Rect], &DensityLimit),
    effort: Effort,
    random: &mut Random,
) -> Vec<PlacedRect> {
    let mut cells = positions.cells.to_vec();
    let movable = (0..cells.len()).filter(|&it| design.cells[it].fixed.is_none());
    let (single, tall): (Vec<_>, Vec<_>) =
        movable.partition(|&it| rows.extent(&design.cells[it]).1 == 1);
    if !tall.is_empty() && !(effort.halt)() {
        refine_tall_cells((design, rows), positions, (&tall, &mut cells), random);
    }
    if single.is_empty() {
        return cells;
    }
    let regions = design.areas.regions.len();
    let layout = Layout {
        free: rows.free(
            obstacles
                .iter()
                .copied()
                .chain(tall.iter().map(|&it| cells[it].rect)),
        ),
        groups: design
            .cell_regions()
            .iter()
            .filter(|_| regions > 0)
            .map(|it| it.unwrap_or(regions))
            .collect(),
        areas: (0..regions)
            .map(Some)
            .chain([None])
            .map(|it| design.areas.open_parts(design.outline, it, false))
            .collect(),
        design,
        rows,
        limit,
    };
    let (height, mut last_spent, mut done) = (rows.site.y as f32, 0.0, 0);
    while done > 0 || !(effort.halt)() {
        let sweeps = (done / 8).clamp(*SWEEPS_PER_PASS.start(), *SWEEPS_PER_PASS.end());
        // The last pass is cold, so it is never the only one.
        let sweeps = sweeps
            .min(
                effort
                    .sweeps
                    .saturating_sub(done)
                    .div_ceil(if done == 0 { 2 } else { 1 }),
            )
            .max(1);
        let spent = (effort.time_spent)();
        let in_time = if done > 0 && spent > 0.0 {
            done as f64 / spent
        } else {
            f64::INFINITY
        };
        done += sweeps;
        // What is left after this pass, of the work or else of the time.
        let left = (1.0 - done as f64 / effort.sweeps as f64).min(1.0 - (2.0 * spent - last_spent));
        let temperature = start_temperature(in_time.min(effort.sweeps as f64)) * left;
        let is_last = left <= 0.0 || (effort.halt)();
        let refine = |window: &mut Window, random: &mut Random| {
            swap_globally(window, height, random);
            anneal(
                window,
                sweeps,
                if is_last {
                    0.0
                } else {
                    temperature as f32 * height
                },
                height,
                random,
            );
            if is_last {
                match_independent_sets(window);
            }
        };
        for (index, placed) in in_windows(
            &layout,
            Positions {
                cells: &cells,
                ..positions
            },
            &single,
            refine,
            random,
        ) {
            cells[index] = placed;
        }
        last_spent = spent;
        if is_last {
            break;
        }
    }
    cells
}

/// In row heights. The more moves there are to cool with, the more disorder pays.
fn start_temperature(sweeps: f64) -> f64 {
    (BASE_TEMPERATURE * (sweeps / 100.0).sqrt().sqrt()).min(MAX_TEMPERATURE)
}

/// Cuts the chip into windows, lets `refine` work on each, and gives the new boxes of the `movable` cells.
fn in_windows(
    layout: &Layout,
    positions: Positions,
    movable: &[usize],
    refine: impl Fn(&mut Window, &mut Random) + Sync,
    random: &mut Random,
) -> Vec<(usize, PlacedRect)> {
    let Layout { design, rows, .. } = *layout;
    let (levels, columns) = (rows.levels.len(), rows.columns as usize);
    let sites =
        (CELLS_PER_WINDOW * (levels * columns) as f64 / movable.len() as f64).min(MAX_SITES);
    let height =
        ((sites * rows.site.x as f64 / rows.site.y as f64).sqrt() as usize).clamp(1, levels);
    let width = ((sites / height as f64) as usize).clamp(1, columns);
    let shifts = [(height, levels), (width, columns)]
        .map(|(step, all)| if step < all { random.below(step) } else { 0 });
    let across = (columns + shifts[1]).div_ceil(width);
    let mut members = Vec::new();
    for &index in movable {
        let corner = positions.cells[index].rect.low;
        let (level, column) = (rows.level_near(corner.y), rows.column_at(corner.x) as usize);
        let last = (column + rows.extent(&design.cells[index]).0 as usize).min(columns) - 1;
        let windows = (column + shifts[1]) / width..=(last + shifts[1]) / width;
        members.extend(windows.map(|it| {
            (
                (level + shifts[0]) / height * across + it,
                (index as u32, level, column as i32),
            )
        }));
    }
    members.par_sort_unstable_by_key(|&(window, (_, level, column))| (window, level, column));
    let windows = Vec::from_iter(members.chunk_by(|a, b| a.0 == b.0));
    let forks = random.forks(windows.len());
    let refined = windows
        .into_par_iter()
        .zip(forks)
        .with_max_len(1)
        .flat_map_iter(|(members, mut random)| {
            let span = |index: usize, step: usize, shift: usize, all: usize| {
                (index * step).saturating_sub(shift)..((index + 1) * step - shift).min(all)
            };
            let (up, along) = (members[0].0 / across, members[0].0 % across);
            let along = span(along, width, shifts[1], columns);
            let bounds = (
                span(up, height, shifts[0], levels),
                along.start as i32..along.end as i32,
            );
            let mut window = Window::new(
                layout,
                positions,
                bounds,
                &Vec::from_iter(members.iter().map(|it| it.1)),
            );
            refine(&mut window, &mut random);
            Vec::from_iter(window.cells.iter().map(|it| window.placed(it)))
        });
    refined.collect()
}
