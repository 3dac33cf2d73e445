//! The search around a chip's best start. The start's cells count as pads of the netlist, and
//! blocks move in small steps from where they are.

use super::Candidate;
use crate::geometry::{Coord, PerAxis, Point};
use crate::place::{ChipFlow, near_partner};
use crate::random::{Random, RandomExt};
use crate::route::CellAreaTable;
use crate::seqpair::{Arrangement, BlockId, Move, PackingProblem, Shape};

/// The reach of a shift, in mean block sides.
const SHIFTS: [f32; 4] = [0.03, 0.1, 0.3, 1.0];
/// A block's partner in a swap is the nearest of one block in this many.
const SAMPLING: usize = 8;

/// What the search keeps of the start.
pub(super) struct ChipStart {
    pub candidate: Candidate,
    corners: Vec<Point>,
    cell_area: CellAreaTable,
}

impl ChipStart {
    pub fn new(candidate: Candidate, flow: &ChipFlow) -> Self {
        Self {
            candidate,
            corners: flow.corners.clone(),
            cell_area: CellAreaTable::new(flow.chip.design.outline, &flow.placed.cells),
        }
    }

    /// The share of the cells that blocks at `corners` would stand on, and how far those blocks
    /// have come on average, in their mean sides.
    pub fn disturbance(
        &self,
        packing: &PackingProblem,
        shapes: &[u8],
        corners: &[Point],
    ) -> [f32; 2] {
        let (mut covered, mut distance) = (0.0, 0);
        for block in packing.movable_blocks() {
            let body = packing.body_at(packing.shape(block, shapes), corners[block]);
            covered += self.cell_area.within(body);
            distance += corners[block].distance(self.corners[block]);
        }
        let moved = distance as f64 / packing.mean_side() / packing.movable() as f64;
        [covered as f32, moved as f32]
    }
}

/// Flips, swaps or shifts a block of a candidate that has positions. The result may not fit.
pub(super) fn move_on_chip(
    packing: &PackingProblem,
    candidate: &mut Candidate,
    random: &mut Random,
) {
    let Candidate {
        arrangement,
        params,
    } = candidate;
    let mut positions = params.positions();
    let block = BlockId::new(random.below(packing.movable()));
    let size = |block, arrangement: &Arrangement| packing.shape(block, &arrangement.shapes).size;
    let old_size = size(block, arrangement);
    let half = |size: Point| size.map(|length| length / 2);
    let partner = near_partner(block, &positions[..packing.movable()], SAMPLING, random);
    match (random.below(4), partner) {
        (0, _) if packing.shapes(block).len() > 1 => {
            Move::reshape(packing, arrangement, block, random).apply(arrangement);
            positions[block] = positions[block] + half(old_size - size(block, arrangement));
        }
        (1, Some(other)) => {
            Move::Swap(block, other).apply(arrangement);
            let shift = half(size(other, arrangement) - old_size);
            (positions[block], positions[other]) =
                (positions[other] + shift, positions[block] - shift);
        }
        _ => {
            let reach = SHIFTS[random.below(SHIFTS.len())] * packing.mean_side() as f32;
            let step = PerAxis::from_fn(|_| (reach * random.signed_unit()) as Coord);
            let limits = packing.shape(block, &arrangement.shapes).corners;
            positions[block] = (positions[block] + step).max(limits.low).min(limits.high);
            // A short step pushes the neighbours along, and a long one passes them.
            if reach > 0.5 * packing.mean_side() as f32 {
                *arrangement = Arrangement::of_corners(packing, &arrangement.shapes, &positions);
            }
        }
    }
    params.set_positions(&positions);
}

/// Flips a block of a candidate that has positions, or swaps it with one of its size. The footprints stay as
/// they are, so a tidy floorplan stays tidy.
pub(super) fn move_among_sites(
    packing: &PackingProblem,
    candidate: &mut Candidate,
    random: &mut Random,
) {
    let Candidate {
        arrangement,
        params,
    } = candidate;
    let mut positions = params.positions();
    let block = BlockId::new(random.below(packing.movable()));
    let own = packing.shape(block, &arrangement.shapes);
    if random.below(2) == 0 {
        let shapes = packing.shapes(block);
        let index = random.below(shapes.len());
        if shapes[index].size == own.size && shapes[index].corners.contains_point(positions[block])
        {
            arrangement.shapes[block] = index as u8;
        }
    } else if let Some(other) =
        near_partner(block, &positions[..packing.movable()], SAMPLING, random)
    {
        let theirs = packing.shape(other, &arrangement.shapes);
        let allows = |shape: &Shape, place: BlockId| shape.corners.contains_point(positions[place]);
        if theirs.size == own.size && allows(own, other) && allows(theirs, block) {
            Move::Swap(block, other).apply(arrangement);
            positions.swap(block.index(), other.index());
            params.set_positions(&positions);
        }
    }
}
