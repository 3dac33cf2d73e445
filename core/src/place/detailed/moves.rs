//! The moves of detailed placement. Each keeps the placement legal, however full the rows are.

use super::window::{CLOSED, FREE, Place, Window};

/// The most cells in one swap.
const MAX_MOVED: usize = 6;

/// The cells that a move displaces, with their new places.
pub(super) type Moves = Vec<(u32, Place)>;

/// Changes the order of `cell` and its neighbour, or slides it into the gap that is there instead.
#[inline(always)]
pub(super) fn reorder(window: &Window, cell: u32, forward: bool, chance: u8, moves: &mut Moves) {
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
pub(super) fn swap(
    window: &Window,
    cell: u32,
    target: (u32, i32),
    forward: bool,
    moves: &mut Moves,
) {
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
