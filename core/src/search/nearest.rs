//! The legal positions that are nearest to given ones. Under one sequence pair that is the flow
//! problem of the shortest wires, with each block wired to its target and to nothing else.

use super::partner::near_partner;
use crate::geometry::{Coord, Point};
use crate::halt::Halt;
use crate::packing::{Arrangement, BlockId, Floor, Move, NoFit, Packer, Sequence, first_fit};
use crate::random::{Draw, Random};
use crate::wirelength::{Netlist, NetworkSolver, Solution};

/// The moves tried for each block, and the most blocks that are visited for all of them together.
const MOVES_PER_BLOCK: usize = 60;
const MOST_WORK: usize = 2_000_000;
/// A move that only packs is this many times cheaper than one that solves.
const PACKS_PER_SOLVE: usize = 10;
/// A block's partner in a move is the nearest of one block in this many.
const SAMPLING: usize = 4;
/// A thorough search anneals this often over the square of the blocks, up to the most.
const ANNEALING_WORK: usize = 3000;
const MOST_ANNEALINGS: usize = 16;
/// The temperature that it begins at, in mean block sides.
const HEAT: f64 = 0.5;

/// An arrangement and corners for blocks with these `shapes`, at the least total distance from
/// `targets` that a short search finds.
pub(super) fn nearest_legal(
    floor: &Floor,
    poses: (&[u8], &[Point]),
    random: &mut Random,
    halt: Halt,
) -> Result<(Arrangement, Solution), NoFit> {
    attempt(floor, poses, 0.0, random, halt)
}

/// The same, but it also anneals: one block's way back to its target is often through another's
/// longer way, which a descent never takes.
pub(crate) fn nearest_legal_thoroughly(
    floor: &Floor,
    poses: (&[u8], &[Point]),
    random: &mut Random,
    halt: Halt,
) -> Result<(Arrangement, Solution), NoFit> {
    let mut best = nearest_legal(floor, poses, random, halt)?;
    let annealings = (ANNEALING_WORK / floor.len().max(1).pow(2)).clamp(1, MOST_ANNEALINGS);
    for _ in (0..annealings).take_while(|_| !halt()) {
        match attempt(floor, poses, HEAT * floor.mean_side(), random, halt) {
            Ok(found) if found.1.length < best.1.length => best = found,
            _ => {}
        }
    }
    Ok(best)
}

fn attempt(
    floor: &Floor,
    (shapes, targets): (&[u8], &[Point]),
    heat: f64,
    random: &mut Random,
    halt: Halt,
) -> Result<(Arrangement, Solution), NoFit> {
    let moves = (MOVES_PER_BLOCK * floor.movable().max(20)).min(MOST_WORK / floor.len().max(1));
    let mut search = Rearranging {
        arrangement: Arrangement::of_corners(floor, shapes, targets),
        packer: Packer::default(),
        floor,
        targets,
        random,
    };
    if floor.movable() == 0 {
        return Ok((
            search.arrangement,
            Solution {
                corners: targets.to_vec(),
                length: 0,
            },
        ));
    }
    if !search.squeeze(PACKS_PER_SOLVE * moves, halt) {
        search.arrangement = first_fit(floor, Some(search.arrangement), search.random, halt)?;
    }
    let tethers = Netlist::tethers(floor, targets);
    let solution = search.approach(&tethers, moves, heat, halt);
    let solution = solution.unwrap_or_else(|| tethers.settle(floor, &search.arrangement, targets));
    Ok((search.arrangement, solution))
}

struct Rearranging<'a> {
    floor: &'a Floor,
    targets: &'a [Point],
    arrangement: Arrangement,
    packer: Packer,
    random: &'a mut Random,
}

impl Rearranging<'_> {
    /// Changes only what lessens the overflow, so that the rest stays. Tells whether it now fits.
    fn squeeze(&mut self, moves: usize, halt: Halt) -> bool {
        let mut overflow = self.packer.overflow(self.floor, &self.arrangement);
        for step in 0..moves {
            if overflow == 0 || (step % 256 == 0 && halt()) {
                break;
            }
            let block = BlockId::new(self.random.below(self.floor.movable()));
            let undo = self.local_move(block).apply(&mut self.arrangement);
            match self.packer.overflow(self.floor, &self.arrangement) {
                less if less < overflow => overflow = less,
                _ => _ = undo.apply(&mut self.arrangement),
            }
        }
        overflow == 0
    }

    /// Descends on the length of the `tethers`, by moving the blocks that are far from their targets.
    /// Any `heat` lets it climb at first.
    fn approach(
        &mut self,
        tethers: &Netlist,
        moves: usize,
        heat: f64,
        halt: Halt,
    ) -> Option<Solution> {
        let mut solver = NetworkSolver::new(self.floor, tethers);
        let mut length = solver.length_up_to(&self.arrangement, Coord::MAX, halt)?;
        let distances = |solver: &NetworkSolver| {
            let blocks = self.floor.movable_blocks();
            Vec::from_iter(blocks.map(|block| solver.corner(block).distance(self.targets[block])))
        };
        let mut distance = distances(&solver);
        let mut best = (length, self.arrangement.clone());
        for done in 0..moves {
            if length == 0 || halt() {
                break;
            }
            let mut share = (self.random.unit() * length as f64) as Coord;
            let strayed = distance.iter().position(|distance| {
                share -= distance;
                share < 0
            });
            let step = self.local_move(BlockId::new(strayed.unwrap_or(0)));
            let undo = step.apply(&mut self.arrangement);
            let fits = self.packer.fits(self.floor, &self.arrangement);
            let temperature = heat * (1.0 - done as f64 / moves as f64);
            let slack = if heat > 0.0 {
                self.random.tolerance(temperature) as Coord
            } else {
                0
            };
            match fits.then(|| solver.length_up_to(&self.arrangement, length + slack, halt)) {
                Some(Some(found)) => (length, distance) = (found, distances(&solver)),
                _ => _ = undo.apply(&mut self.arrangement),
            }
            if length <= best.0 {
                best.0 = length;
                best.1.copy_from(&self.arrangement);
            }
        }
        self.arrangement = best.1;
        solver.solve(&self.arrangement, halt)
    }

    /// Changes how `block` stands to one whose target is near its own.
    fn local_move(&mut self, block: BlockId) -> Move {
        let random = &mut *self.random;
        let Some(partner) = near_partner(block, self.targets, SAMPLING, random) else {
            return Move::Trade(block, block);
        };
        let pair = &self.arrangement.pair;
        if random.below(3) == 0 {
            return Move::beside(pair, block, partner, [0; 2].map(|_| random.below(2) == 0));
        }
        let sequence = Sequence::BOTH[random.below(2)];
        let (passing, passed) = [(block, partner), (partner, block)][random.below(2)];
        let mut ranks = Sequence::BOTH.map(|sequence| pair.rank(sequence, passing));
        ranks[sequence as usize] = pair.rank(sequence, passed);
        Move::Reinsert(passing, ranks)
    }
}
