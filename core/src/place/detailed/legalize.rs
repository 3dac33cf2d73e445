//! Row legalization: every movable cell goes to free sites near where it is. The members of each region
//! go first, and in each group the cells of several rows.

use std::ops::Range;

use super::abacus::{self, Target};

use super::sites::{CellRows, Spans};
use crate::design::{Design, PlacedRect, RegionKind};
use crate::error::Failure;
use crate::geometry::{Coord, Orientation, Rect};

/// Moves `cells` onto sites that are clear of `obstacles`. If they `are_piled` up, as in an interrupted
/// global placement, they are first spread over the rows.
pub(super) fn legalize_cells(
    design: &Design,
    rows: &CellRows,
    obstacles: &[Rect],
    cells: &mut [PlacedRect],
    are_piled: bool,
) -> Result<(), Failure> {
    let regions = &design.areas.regions;
    let mut groups = vec![Vec::new(); regions.len() + 1];
    for (index, region) in design
        .cell_regions()
        .into_iter()
        .enumerate()
        .filter(|it| design.cells[it.0].fixed.is_none())
    {
        let binding = region.filter(|&it| regions[it].kind != RegionKind::Guide);
        groups[binding.unwrap_or(regions.len())].push(index);
    }
    let mut taken = obstacles.to_vec();
    for (index, members) in groups.iter().enumerate().filter(|it| !it.1.is_empty()) {
        let own = regions.get(index);
        let outside = own.into_iter().flat_map(|it| {
            design
                .outline
                .without(it.bounds())
                .into_iter()
                .chain(it.notches.clone())
        });
        let fences = design
            .areas
            .foreign_fences(Some(index))
            .flat_map(|it| it.rects.clone());
        let mut free = rows.free(taken.iter().copied().chain(outside).chain(fences));
        let sites = count_sites(&free);
        legalize_group(design, rows, &mut free, members, cells, are_piled).map_err(|left_out| {
            let needed: usize = members.iter().map(|&it| rows.extent(&design.cells[it])).map(|it| it.0 as usize * it.1).sum();
            let place = own.map_or(format!("the rows of {}", design.name), |it| format!("the region {}", it.name));
            Failure::new(format!(
                "{left_out} of the {} standard cells find no room in {place}. The cells need {needed} sites, and \
                 the macros, halos and blockages leave {sites}{}. Make the core larger, or the halos smaller.",
                members.len(),
                if needed <= sites { ", but in pieces that are too small" } else { "" }
            ))
        })?;
        taken.extend(
            members
                .iter()
                .filter(|_| own.is_some())
                .map(|&it| cells[it].rect),
        );
    }
    Ok(())
}

fn count_sites(free: &[Vec<Range<i32>>]) -> usize {
    free.iter().flatten().map(|it| it.len()).sum()
}

/// The error is the number of `members` that are left without a place.
fn legalize_group(
    design: &Design,
    rows: &CellRows,
    free: &mut Spans,
    members: &[usize],
    cells: &mut [PlacedRect],
    are_piled: bool,
) -> Result<(), usize> {
    if rows.levels.is_empty() {
        return Err(members.len());
    }
    let (mut tall, single): (Vec<usize>, Vec<usize>) = members
        .iter()
        .partition(|&&it| rows.extent(&design.cells[it]).1 > 1);
    tall.sort_by_key(|&it| -design.cells[it].size.exact_area());
    for (done, &index) in tall.iter().enumerate() {
        let cell = &design.cells[index];
        let (width, height) = rows.extent(cell);
        let (level, column) =
            nearest_block(rows, free, cells[index].rect, width, height).ok_or(tall.len() - done)?;
        for spans in &mut free[level..level + height] {
            let at = spans.partition_point(|it| it.end <= column);
            let rest = [spans[at].start..column, column + width..spans[at].end];
            spans.splice(at..=at, rest.into_iter().filter(|it| !it.is_empty()));
        }
        cells[index] = rows.placed(cell, level, column, false);
    }
    let mut targets = Vec::from_iter(single.into_iter().map(|cell| {
        let corner = cells[cell].rect.low;
        Target {
            cell,
            width: rows.extent(&design.cells[cell]).0,
            x: rows.column_at(corner.x),
            y: corner.y as f64 / rows.site.x as f64,
            level: rows.level_near(corner.y),
        }
    }));
    if are_piled {
        spread(rows, free, &mut targets);
    }
    let places = abacus::place(rows, free, &mut targets)?;
    for (&Target { cell, .. }, (level, column)) in targets.iter().zip(places) {
        cells[cell] = rows.placed(&design.cells[cell], level, column, false);
    }
    Ok(())
}

/// Deals the targets out evenly over the `free` sites, in their order from bottom to top and left to right.
fn spread(rows: &CellRows, free: &Spans, targets: &mut [Target]) {
    let fill = targets.iter().map(|it| f64::from(it.width)).sum::<f64>() / count_sites(free) as f64;
    targets.sort_by(|a, b| a.y.total_cmp(&b.y));
    let (mut rest, mut owed) = (targets, 0.0);
    for (level, spans) in free.iter().enumerate() {
        owed += fill * count_sites(std::slice::from_ref(spans)) as f64;
        let count = rest
            .iter()
            .take_while(|it| {
                owed > 0.0 && {
                    owed -= f64::from(it.width);
                    true
                }
            })
            .count();
        let here;
        (here, rest) = rest.split_at_mut(count);
        here.sort_by(|a, b| a.x.total_cmp(&b.x));
        let (mut columns, mut passed, mut wanted) = (spans.iter().cloned().flatten(), 0, 0.0);
        for target in here {
            let column = columns.nth((wanted as usize).saturating_sub(passed));
            passed = passed.max(wanted as usize) + 1;
            wanted += f64::from(target.width) / fill;
            target.x = column.map_or(target.x, f64::from);
            (target.level, target.y) = (level, rows.levels[level].y as f64 / rows.site.x as f64);
        }
    }
}

/// The level and the column nearest to `target` from which `width` × `height` sites are free.
fn nearest_block(
    rows: &CellRows,
    free: &Spans,
    target: Rect,
    width: i32,
    height: usize,
) -> Option<(usize, i32)> {
    let levels = &rows.levels;
    let mut bottoms = Vec::from_iter(0..(levels.len() + 1).saturating_sub(height));
    bottoms.retain(|&it| {
        levels[it + height - 1].y - levels[it].y == (height as Coord - 1) * rows.site.y
    });
    // A cell of an even height has the same rail at both ends, which is the one under an upright row.
    let is_upright = |&it: &usize| {
        levels[it]
            .orientation
            .is_none_or(|it| [Orientation::N, Orientation::FN].contains(&it))
    };
    if height.is_multiple_of(2) && bottoms.iter().any(is_upright) {
        bottoms.retain(is_upright);
    }
    let rise = |level: usize| (levels[level].y - target.low.y).abs() as f64 / rows.site.x as f64;
    bottoms.sort_by(|&a, &b| rise(a).total_cmp(&rise(b)));
    let (x, mut best) = (rows.column_at(target.low.x), (f64::INFINITY, None));
    for level in bottoms {
        if rise(level) >= best.0 {
            break;
        }
        let shared = free[level + 1..level + height]
            .iter()
            .fold(free[level].clone(), |below, above| {
                intersection(&below, above)
            });
        for span in shared.iter().filter(|it| it.end - it.start >= width) {
            let column = (x.round() as i32).clamp(span.start, span.end - width);
            let distance = rise(level) + (f64::from(column) - x).abs();
            let is_in_step = |it| rows.corner(it, column).x == rows.corner(level, column).x;
            if distance < best.0 && (level + 1..level + height).all(is_in_step) {
                best = (distance, Some((level, column)));
            }
        }
    }
    best.1
}

fn intersection(a: &[Range<i32>], b: &[Range<i32>]) -> Vec<Range<i32>> {
    let shared = a.iter().flat_map(|a| {
        let near = b[b.partition_point(|it| it.end <= a.start)..]
            .iter()
            .take_while(|it| it.start < a.end);
        near.map(|b| a.start.max(b.start)..a.end.min(b.end))
    });
    shared.collect()
}
