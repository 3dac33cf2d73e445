//! The rows of sites that standard cells stand on, and which cells of a placement are not legal.

use super::{Cell, Design, PlacedRect, Positions, REFINEMENT};
use crate::geometry::{Coord, Orientation, Rect};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Row {
    pub rect: Rect,
    /// The pitch of its sites.
    pub site: Coord,
    /// Its cells have this or its mirror image, so that they meet the power rails. Without one, they
    /// keep their own.
    pub orientation: Option<Orientation>,
}

impl Design {
    pub(crate) fn movable_cells(&self) -> impl Iterator<Item = &Cell> {
        self.cells.iter().filter(|cell| cell.fixed.is_none())
    }

    /// That of the cells that may move.
    pub(crate) fn cell_area(&self) -> f64 {
        self.movable_cells().map(|cell| cell.size.area()).sum()
    }

    /// The indices of the movable cells that are off the sites, upside down, or on something else.
    /// `positions` are in fine units.
    pub(crate) fn illegal_cells(&self, positions: Positions) -> Vec<usize> {
        let rows = Vec::from_iter(self.rows.iter().map(|it| Row {
            rect: it.rect * REFINEMENT,
            site: it.site * REFINEMENT,
            ..*it
        }));
        let is_movable = |index: usize| self.cells[index].fixed.is_none();
        let cells = positions.cells.iter().enumerate();
        let mut is_illegal = Vec::from_iter(
            cells
                .clone()
                .map(|(index, &it)| is_movable(index) && !is_on_sites(&rows, it)),
        );

        // A cell that is on sites meets whatever else reaches into one of its rows at the same x.
        let mut levels = Vec::from_iter(rows.iter().map(|it| (it.rect.low.y, it.rect.high.y)));
        levels.dedup_by_key(|it| it.0);
        let macros = self
            .macros
            .iter()
            .zip(positions.macros)
            .flat_map(|(instance, &placed)| {
                let parts = Vec::from_iter(instance.parts.iter().map(|&it| it * REFINEMENT));
                let halo = instance
                    .rules
                    .stated_halo()
                    .oriented(placed.orientation)
                    .map(|it| it * REFINEMENT);
                Vec::from_iter(placed.rects(&parts).map(|it| it.padded(halo)))
            });
        let obstacles = macros
            .chain(self.blockages.iter().map(|&it| it * REFINEMENT))
            .map(|it| (it, None));
        let cells = cells.map(|(index, it)| (it.rect, is_movable(index).then_some(index)));
        let mut spans = vec![Vec::new(); levels.len()];
        for (rect, cell) in obstacles
            .chain(cells)
            .filter(|it| it.0.overlap(it.0).is_some())
        {
            let end = levels.partition_point(|it| it.0 < rect.high.y);
            for level in (0..end).rev().take_while(|&it| levels[it].1 > rect.low.y) {
                spans[level].push((rect.low.x, rect.high.x, cell));
            }
        }
        for level in &mut spans {
            level.sort_unstable();
            let mut furthest = (Coord::MIN, None);
            for &(left, right, cell) in &*level {
                if left < furthest.0 {
                    cell.into_iter()
                        .chain(furthest.1)
                        .for_each(|it| is_illegal[it] = true);
                }
                furthest = furthest.max((right, cell));
            }
        }
        Vec::from_iter((0..is_illegal.len()).filter(|&it| is_illegal[it]))
    }
}

/// Whether a cell begins on a site, has the orientation of that row, and has rows under all of it.
fn is_on_sites(rows: &[Row], PlacedRect { rect, orientation }: PlacedRect) -> bool {
    let at_level = |y: Coord| {
        let first = rows.partition_point(|it| it.rect.low.y < y);
        &rows[first..first + rows[first..].partition_point(|it| it.rect.low.y == y)]
    };
    // The top of the rows that span the cell at the height `y`.
    let top_from = |y: Coord| {
        let (mut reached, mut top) = (rect.low.x, None);
        for row in at_level(y)
            .iter()
            .take_while(|it| it.rect.low.x <= rect.high.x)
        {
            if row.rect.low.x <= reached && reached <= row.rect.high.x {
                (reached, top) = (row.rect.high.x, Some(row.rect.high.y));
            }
        }
        top.filter(|_| reached >= rect.high.x)
    };
    let suits = |row: &Row| {
        let is_even =
            (rect.size().y / row.rect.size().y) % 2 == 0 && rect.size().y > row.rect.size().y;
        (row.rect.low.x..row.rect.high.x).contains(&rect.low.x)
            && (rect.low.x - row.rect.low.x) % row.site == 0
            && row
                .orientation
                .is_none_or(|it| is_even || [it, it.mirrored()].contains(&orientation))
    };
    let mut tops = std::iter::successors(top_from(rect.low.y), |&top| top_from(top));
    at_level(rect.low.y).iter().any(suits) && tops.any(|top| top >= rect.high.y)
}
