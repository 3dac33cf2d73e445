//! Independent-set matching (Chen et al. 2008): nearby cells of one width that share no net take each
//! other's places, in the best of all ways.

use pathfinding::kuhn_munkres::kuhn_munkres_min;
use pathfinding::matrix::Matrix;

use super::room::MAX_MOVES;
use super::window::{Place, Window};

/// Cells count as near each other if they are in one band of this many levels.
const BAND_LEVELS: u32 = 6;
/// The matching takes whole costs, which count in this share of a database unit.
const COST_STEPS: f32 = 16.0;

pub(super) fn match_independent_sets(window: &mut Window) {
    let mut order = Vec::from_iter(0..window.cells.len());
    let kind = |window: &Window, cell: usize| {
        (
            window.cells[cell].width,
            window.cells[cell].place.level / BAND_LEVELS,
        )
    };
    order.sort_by_key(|&it| (kind(window, it), window.cells[it].place.column));
    // For each net, the last set that has a cell on it.
    let (mut set_of_net, mut number) = (vec![0; window.wires.net_count()], 1);
    let mut set: Vec<usize> = Vec::new();
    for cell in order {
        if set.len() == MAX_MOVES
            || set
                .first()
                .is_some_and(|&it| kind(window, it) != kind(window, cell))
        {
            match_set(window, &std::mem::take(&mut set));
            number += 1;
        }
        if window
            .wires
            .nets_of(cell)
            .all(|net| set_of_net[net] != number)
        {
            window
                .wires
                .nets_of(cell)
                .for_each(|net| set_of_net[net] = number);
            set.push(cell);
        }
    }
    match_set(window, &set);
}

fn match_set(window: &mut Window, set: &[usize]) {
    if set.len() < 2 {
        return;
    }
    let at = |window: &Window, cell: usize, other: usize| Place {
        is_flipped: window.cells[cell].place.is_flipped,
        ..window.cells[other].place
    };
    let costs = Matrix::from_fn(set.len(), set.len(), |(row, column)| {
        let (cell, place) = (set[row], at(window, set[row], set[column]));
        (window.wires.estimate(cell, window.frame(cell, place)) * COST_STEPS) as i64
    });
    let (total, places) = kuhn_munkres_min(&costs);
    if total < 0 {
        let moves = set
            .iter()
            .zip(places)
            .map(|(&cell, place)| (cell as u32, at(window, cell, set[place])));
        window.try_moves(&Vec::from_iter(moves), 0.0);
    }
}
