//! What the informed searches know and do on a chip. Its cells, as they stand in the base
//! placement, are the pads of the netlist, and its blocks move in small steps from where they are.

use super::Candidate;
use crate::cells::Crowding;
use crate::geometry::{Coord, PerAxis, Point, Rect};
use crate::packing::{Arrangement, BlockId, Floor, Move};
use crate::random::{Draw, Random};
use crate::search::Base;
use crate::search::partner::near_partner;

/// The reach of a nudge, in mean block sides.
const NUDGES: [f32; 4] = [0.03, 0.1, 0.3, 1.0];
/// A block's partner in a trade is the nearest of one block in this many.
const SAMPLING: usize = 8;

/// The base placement.
pub(super) struct Ground {
    pub candidate: Candidate,
    corners: Vec<Point>,
    crowding: Crowding,
}

impl Ground {
    pub fn new(outline: Rect, base: &Base) -> Self {
        Self {
            candidate: base.candidate.clone(),
            corners: base.corners.clone(),
            crowding: Crowding::new(outline, &base.finished.cells),
        }
    }

    /// The share of the cells that blocks at `corners` would stand on, and how far those blocks
    /// have come on average, in their mean sides.
    pub fn upheaval(&self, floor: &Floor, shapes: &[u8], corners: &[Point]) -> [f32; 2] {
        let (mut covered, mut distance) = (0.0, 0);
        for block in floor.movable_blocks() {
            let body = floor.shape(block, shapes).body;
            let corner = floor.origin() + corners[block] + body.low;
            covered += self.crowding.within(Rect::new(corner, body.size()));
            distance += corners[block].distance(self.corners[block]);
        }
        let moved = distance as f64 / floor.mean_side() / floor.movable() as f64;
        [covered as f32, moved as f32]
    }
}

/// Flips, trades or nudges a block of a candidate that has sites. The result may not fit.
pub(super) fn rearrange(floor: &Floor, candidate: &mut Candidate, random: &mut Random) {
    let Candidate { arrangement, knobs } = candidate;
    let mut sites = knobs.sites();
    let block = BlockId::new(random.below(floor.movable()));
    let size = |block, arrangement: &Arrangement| floor.shape(block, &arrangement.shapes).size;
    let old_size = size(block, arrangement);
    let half = |size: Point| size.map(|length| length / 2);
    let partner = near_partner(block, &sites[..floor.movable()], SAMPLING, random);
    match (random.below(4), partner) {
        (0, _) if floor.shapes(block).len() > 1 => {
            Move::reshape(floor, arrangement, block, random).apply(arrangement);
            sites[block] = sites[block] + half(old_size - size(block, arrangement));
        }
        (1, Some(other)) => {
            Move::Trade(block, other).apply(arrangement);
            let shift = half(size(other, arrangement) - old_size);
            (sites[block], sites[other]) = (sites[other] + shift, sites[block] - shift);
        }
        _ => {
            let reach = NUDGES[random.below(NUDGES.len())] * floor.mean_side() as f32;
            let step = PerAxis::from_fn(|_| (reach * random.signed_unit()) as Coord);
            let limits = floor.shape(block, &arrangement.shapes).corners;
            sites[block] = (sites[block] + step).max(limits.low).min(limits.high);
            // A short step pushes the neighbours along, and a long one passes them.
            if reach > 0.5 * floor.mean_side() as f32 {
                *arrangement = Arrangement::of_corners(floor, &arrangement.shapes, &sites);
            }
        }
    }
    knobs.set_sites(&sites);
}
