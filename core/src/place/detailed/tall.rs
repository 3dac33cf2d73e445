//! Detailed placement of the cells of several rows. Each flips, or swaps places with a near one of its size,
//! so that the sites that are left to the other cells stay the same.

use super::sites::CellRows;
use super::window::MAX_PINS;
use crate::design::{Design, PlacedRect, Positions};
use crate::geometry::Coord;
use crate::random::{Random, RandomExt};

const PASSES: usize = 6;
/// A cell tries so many of those that follow it along a band of rows.
const PARTNERS: usize = 4;
/// The most rows in a band. Each pass has other bands.
const MAX_BAND_ROWS: usize = 32;

/// Shortens the wires of the cells with the indices `tall`. The `cells` take the place of those in `positions`.
pub(super) fn refine_tall_cells(
    (design, rows): (&Design, &CellRows),
    positions: Positions,
    (tall, cells): (&[usize], &mut [PlacedRect]),
    random: &mut Random,
) {
    let (regions, mut order) = (design.cell_regions(), tall.to_vec());
    let kind = |cell: usize| (rows.extent(&design.cells[cell]), regions[cell]);
    let length = |cells: &[PlacedRect], moved: [usize; 2]| -> Coord {
        let mut nets = moved.map(|it| rows.nets_of(it)).concat();
        nets.sort_unstable();
        nets.dedup();
        let nets = nets
            .into_iter()
            .map(|it| &design.nets[it as usize])
            .filter(|it| it.pin_count() <= MAX_PINS);
        nets.filter_map(|net| {
            Some(
                net.weight
                    * design
                        .whole_net_box(net, Positions { cells, ..positions }, 1)?
                        .half_perimeter(),
            )
        })
        .sum()
    };
    let try_places = |cells: &mut [PlacedRect], moved: [usize; 2], places: [PlacedRect; 2]| {
        let (old, before) = (moved.map(|it| cells[it]), length(cells, moved));
        [cells[moved[0]], cells[moved[1]]] = places;
        if length(cells, moved) >= before {
            [cells[moved[0]], cells[moved[1]]] = old;
        }
    };
    let at = |cell: usize, PlacedRect { rect, .. }: PlacedRect, is_flipped: bool| {
        let (level, column) = (
            rows.level_near(rect.low.y),
            rows.column_at(rect.low.x) as i32,
        );
        rows.placed(&design.cells[cell], level, column, is_flipped)
    };
    for _ in 0..PASSES {
        let band = rows.site.y * (1 + random.below(MAX_BAND_ROWS)) as Coord;
        order.sort_by_cached_key(|&it| {
            (
                kind(it),
                cells[it].rect.low.y.div_euclid(band),
                cells[it].rect.low.x,
            )
        });
        for (rank, &cell) in order.iter().enumerate() {
            for &other in order[rank + 1..]
                .iter()
                .take(PARTNERS)
                .filter(|&&it| kind(it) == kind(cell))
            {
                let places = [at(cell, cells[other], false), at(other, cells[cell], false)];
                try_places(cells, [cell, other], places);
            }
            if rows.may_flip && design.cells[cell].may_flip {
                let flipped = PlacedRect {
                    orientation: cells[cell].orientation.mirrored(),
                    ..cells[cell]
                };
                try_places(cells, [cell; 2], [flipped; 2]);
            }
        }
    }
}
