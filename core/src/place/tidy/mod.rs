//! Tidy floorplans. Mixed-size placement shows where the macros belong, but leaves them out of line. Equal
//! macros that are near each other form a bank, and each bank takes the sites of one lattice.

mod bank;
mod floor;
mod lattice;

use bank::banks;
pub(super) use floor::CellCost;
use floor::Floor;
use lattice::place_bank;

use crate::design::Design;
use crate::geometry::{Point, Rect};
use crate::host::Halt;
use crate::seqpair::{BlockId, PackingProblem};

/// Moves the blocks in these `shapes` to tidy sites near their `corners`, or near the edge if it is to
/// `keep_middle` free. A bank that finds no such sites stays, and may overlap others.
pub(super) fn line_up(
    (design, packing): (&Design, &PackingProblem),
    (shapes, corners): (&[u8], &mut [Point]),
    cells: &CellCost,
    keep_middle: bool,
    halt: Halt,
) {
    if keep_middle {
        for block in packing.movable_blocks() {
            let (limits, at) = (packing.shape(block, shapes).corners, &mut corners[block]);
            let side = limits.nearest_side(Rect::at(*at));
            at[side.normal()] = limits.edge(side);
        }
    }
    let footprint = |block: BlockId, corners: &[Point]| {
        Rect::new(corners[block], packing.shape(block, shapes).size)
    };
    let obstacles = packing.blocks().skip(packing.movable());
    let mut floor = Floor::new(
        design,
        packing,
        obstacles.map(|it| footprint(it, corners)).collect(),
        cells,
        keep_middle,
    );
    let footprints = Vec::from_iter(packing.movable_blocks().map(|it| footprint(it, corners)));
    for bank in banks(&footprints).into_iter().take_while(|_| !halt()) {
        let members = Vec::from_iter(
            bank.iter()
                .map(|&it| (packing.shape(it, shapes), corners[it])),
        );
        for (&block, corner) in bank
            .iter()
            .zip(place_bank(packing, &floor, &members).unwrap_or_default())
        {
            corners[block] = corner;
        }
        floor
            .taken
            .extend(bank.iter().map(|&it| footprint(it, corners)));
    }
}
