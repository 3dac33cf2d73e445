//! The rows of a design with standard cells: those of its files, or else assumed ones.

use super::outline::OutlineSource;
use super::precision::Rounding;
use super::{Draft, limits};
use crate::design::{Design, Row};
use crate::error::Result;
use crate::geometry::{Coord, Point, Rect, Size};

/// Assumed rows have about this many sites in the width of a typical cell, and are at most so many.
const SITES_PER_CELL: Coord = 8;
const MAX_ASSUMED_ROWS: Coord = 10_000;

pub(super) fn add(
    design: &mut Design,
    draft: &Draft,
    source: OutlineSource,
    rounding: Rounding,
) -> Result<()> {
    let Some(first_cell) = draft.cells.first() else {
        return Ok(());
    };
    let is_own =
        matches!(source, OutlineSource::Own(_) | OutlineSource::Core(_)) || draft.has_new_floorplan;
    for stated in draft.rows.iter().filter(|_| is_own) {
        let (bounds, site) = (
            stated.rect.map(|it| rounding.point(it)),
            rounding.point(stated.site).map(|it| it.max(1)),
        );
        let count = bounds.size().y / site.y;
        limits::ROWS.check(
            design.rows.len().saturating_add(count as usize),
            first_cell.name,
        )?;
        let orientation = stated.orientation.filter(|it| !it.is_sideways());
        design
            .rows
            .extend(stack(bounds, site).map(|it| Row { orientation, ..it }));
    }
    if design.rows.is_empty() {
        let site = draft.rows.first().map_or_else(
            || typical_site(design),
            |it| rounding.point(it.site).map(|it| it.max(1)),
        );
        let least = design.outline.size().y / MAX_ASSUMED_ROWS;
        let on_pitch = |at: Coord| at + (-at).rem_euclid(design.cell_pitch);
        let bounds = Rect {
            low: design.outline.low.map(on_pitch),
            ..design.outline
        };
        design.rows = stack(bounds, Size::new(site.x, site.y.max(least)).map(on_pitch)).collect();
        design.rows_are_assumed = true;
    }
    design
        .rows
        .sort_by_key(|it| (it.rect.low.y, it.rect.low.x, it.rect.high));
    design.rows.dedup();
    Ok(())
}

/// The rows of whole sites that fill `bounds`.
fn stack(bounds: Rect, site: Size) -> impl Iterator<Item = Row> {
    let size = Size::new(bounds.size().x / site.x * site.x, site.y);
    (0..bounds.size().y / site.y)
        .filter(move |_| size.x > 0)
        .map(move |index| Row {
            rect: Rect::new(bounds.low + Point::new(0, index * site.y), size),
            site: site.x,
            orientation: None,
        })
}

/// A site for the cell of median height, on which the cells' widths are whole if that is not too fine.
fn typical_site(design: &Design) -> Size {
    let sizes = || design.cells.iter().map(|it| it.orientation.size(it.size));
    let median = Size::from_fn(|axis| {
        let mut lengths = Vec::from_iter(sizes().map(|it| it[axis]));
        *lengths.select_nth_unstable(design.cells.len() / 2).1
    });
    let common = sizes().map(|it| it.x).fold(0, num_integer::gcd);
    let width = if 4 * SITES_PER_CELL * common >= median.x {
        common
    } else {
        median.x / SITES_PER_CELL
    };
    Size::new(width.max(1), median.y.max(1))
}
