//! How much of each bin is closed to what moves.

use super::bins::Bins;
use super::charges::add_rect_density;
use crate::design::{Cell, Design};
use crate::geometry::{Coord, Orientation, Rect, Sides, Size};
use crate::place::detailed::CellRows;

/// The halo of a macro, by its index and orientation.
pub(super) type Halos<'a> = &'a dyn Fn(usize, Orientation) -> Sides<Coord>;

/// The share of each bin that lies outside the outline, or under something fixed.
pub(super) fn fixed_area(design: &Design, bins: Bins, halo: Halos) -> Vec<f32> {
    let fixed = (design.macros.iter().enumerate())
        .filter_map(|(index, it)| Some((index, it, it.rules.fixed?)));
    let macros = fixed.flat_map(|(index, instance, placed)| {
        let halo = halo(index, placed.orientation);
        instance.rects_with_halo(placed, halo)
    });
    let cells = design.cells.iter().filter_map(Cell::fixed_rect);
    let closed = design
        .cell_blockages
        .iter()
        .copied()
        .chain(macros)
        .chain(cells);
    closed_shares(
        bins,
        closed.map(|it| (it, 1.0)).chain([(design.outline, -1.0)]),
    )
}

/// The share of each bin that cells cannot use beside `obstacles`. A gap between macros holds
/// only whole rows, and only cells that are narrower than it.
pub(super) fn unusable_area(
    rows: &CellRows,
    bins: Bins,
    obstacles: &[Rect],
    cell_width: f64,
) -> Vec<f32> {
    let runs = rows
        .free_runs(obstacles)
        .into_iter()
        .filter(|it| it.size().x as f64 >= cell_width);
    // Half a cell is left over in each run.
    closed_shares(
        bins,
        runs.map(|it| (it, (0.5 * cell_width / it.size().x as f64 - 1.0) as f32)),
    )
}

/// A map that is closed everywhere, but for these `changes`.
fn closed_shares(bins: Bins, changes: impl Iterator<Item = (Rect, f32)>) -> Vec<f32> {
    let mut map = bins.map::<f32>();
    map.fill(1.0);
    changes.for_each(|(rect, change)| add_rect_density(bins, &mut map, rect, change));
    map.iter_mut()
        .for_each(|share| *share = share.clamp(0.0, 1.0));
    map
}

/// Closes as much under each partial blockage as keeps cells of `density` within its limit.
pub(super) fn close_partial_blockages(
    design: &Design,
    bins: Bins,
    density: f64,
    closed: &mut [f32],
) {
    for &(rect, share) in &design.partial_blockages {
        add_rect_density(bins, closed, rect, (1.0 - share / density).max(0.0) as f32);
    }
    closed.iter_mut().for_each(|share| *share = share.min(1.0));
}

pub(super) fn free_bins(bins: Bins, closed: &[f32]) -> f64 {
    bins.rows_of(closed)
        .flatten()
        .map(|&share| 1.0 - f64::from(share))
        .sum()
}

/// The area that the cells have beside all that is fixed and the movable macros, each with its `halo`.
pub(super) fn room_for_cells(design: &Design, halo: Halos) -> f64 {
    let bins = Bins::new(design.outline, design.outline.size().area() / 65_536.0);
    let movable = design
        .macros
        .iter()
        .enumerate()
        .filter(|it| it.1.rules.fixed.is_none());
    let around = |index: usize, size: Size| {
        (size + halo(index, Orientation::N).total()).area() - size.area()
    };
    let claimed: f64 = movable
        .map(|(index, it)| it.area() + around(index, it.size))
        .sum();
    (free_bins(bins, &fixed_area(design, bins, halo)) * bins.side.powi(2) - claimed).max(1.0)
}
