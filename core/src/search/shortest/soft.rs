//! Annealing on free positions, with overlaps allowed at a price. A move touches one or two blocks
//! and their nets, so it costs a hundredth of an exact solve, and blocks can pass through each other.

use super::crowd::Crowd;
use super::problem::Problem;
use super::wires::{Pose, Wires};
use crate::geometry::{Axis, Coord, PerAxis, Point};
use crate::packing::{Arrangement, BlockId};
use crate::random::{Draw, Random};
use crate::simd::{larger, vectorized};

/// The length of a shift adapts so that this share is accepted.
const ACCEPTED_SHIFTS: f32 = 0.3;
/// How far a jump goes at least, and how far around a block a partner is sought.
const NEARBY: f32 = 2.0;

/// In multiples of a block's mean pull.
#[derive(Clone, Copy, Debug)]
pub(super) struct Climate {
    pub temperature: f32,
    /// The cost of a unit of overlap.
    pub price: f32,
}

/// How much the blocks overlap, for their size.
pub(super) struct Strain {
    pub mean: f32,
    /// The movable blocks that overlap far more than the others.
    pub worst: Vec<BlockId>,
}

/// What a move has to meet to be accepted, in wirelength.
#[derive(Clone, Copy)]
struct Terms {
    tolerance: f32,
    price: f32,
}

#[derive(Clone, Debug)]
pub(super) struct SoftPlacement {
    poses: Vec<Pose>,
    wires: Wires,
    crowd: Crowd,
    /// The length of a shift.
    stride: f32,
    /// The wires count this many times less than the climate says.
    slack: f32,
}

impl SoftPlacement {
    pub fn new(problem: &Problem, shapes: &[u8], corners: &[Point]) -> Self {
        let pose = |(&corner, &shape)| problem.wires.pose(corner, shape);
        let poses: Vec<_> = corners.iter().zip(shapes).map(pose).collect();
        let mut wires = Wires::new(&problem.wires);
        let footprints = problem.floor.blocks().map(|block| {
            wires.put(&problem.wires, block, poses[block]);
            problem.footprint(block, poses[block])
        });
        Self {
            crowd: Crowd::new(&footprints.collect::<Vec<_>>()),
            poses,
            wires,
            stride: 1.0,
            slack: most_slack(corners.len()),
        }
    }

    /// Every block anywhere that it may be.
    pub fn scattered(problem: &Problem, random: &mut Random) -> Self {
        let floor = &problem.floor;
        let shapes = Arrangement::random(floor, random).shapes;
        let corners = floor.blocks().map(|block| {
            let range = floor.shape(block, &shapes).corners;
            range.low
                + range
                    .size()
                    .map(|room| (room as f64 * random.unit()) as Coord)
        });
        Self::new(problem, &shapes, &corners.collect::<Vec<_>>())
    }

    /// Each block's shape and corner.
    pub fn poses(&self, problem: &Problem) -> (Vec<u8>, Vec<Point>) {
        let corner = |pose: &Pose| {
            pose.corner
                .map(|at| (at * problem.wires.side).round() as Coord)
        };
        (self.poses.iter().map(|pose| (pose.shape, corner(pose)))).unzip()
    }

    /// Tries `moves` moves: of the blocks in `focus` and their neighbours, or without any of all blocks.
    pub fn anneal(
        &mut self,
        problem: &Problem,
        climate: Climate,
        focus: &[BlockId],
        moves: u64,
        random: &mut Random,
    ) {
        anneal(self, problem, climate, focus, moves, random);
    }

    /// Stiffens the blocks that overlap more than the average by up to three times `rate`, and
    /// softens the others by up to `relief`. That drives overlaps out of the places where they
    /// linger, as the weights of guided local search do.
    pub fn adapt(&mut self, problem: &Problem, rate: f32, relief: f32) -> Strain {
        let strains = strains(self, problem);
        let mean = strains.iter().sum::<f32>() / strains.len() as f32 + 1e-9;
        for block in problem.floor.blocks() {
            let excess = (strains[block] / mean).min(4.0) - 1.0;
            let change = excess * if excess > 0.0 { rate } else { relief };
            let stiffness = self.crowd.stiffness(block) * (1.0 + change);
            self.crowd.set_stiffness(block, stiffness.clamp(0.2, 1e4));
        }
        let blocks = problem.floor.movable_blocks();
        let worst = blocks
            .filter(|&block| strains[block] > 3.0 * mean)
            .collect();
        Strain { mean, worst }
    }

    /// Makes the wires `factor` times slacker, within limits.
    pub fn slacken(&mut self, factor: f32) {
        self.slack = (self.slack * factor).clamp(1.0, most_slack(self.poses.len()));
    }

    #[inline(always)]
    fn put(&mut self, problem: &Problem, block: BlockId, pose: Pose) {
        self.poses[block] = pose;
        self.wires.put(&problem.wires, block, pose);
        self.crowd.put(block, problem.footprint(block, pose));
        self.crowd.sign_in(block);
    }

    /// A block near `block`, in the direction of `offset`, which is at most 1 along each axis.
    #[inline(always)]
    fn neighbour(&self, block: BlockId, offset: PerAxis<f32>) -> BlockId {
        let place = self.crowd.footprint(block);
        let reach = place.size().map(|length| 0.5 * length + NEARBY);
        self.crowd
            .near(place.centre() + PerAxis::new(offset.x * reach.x, offset.y * reach.y))
    }

    /// `block`, which is one of the `movable` ones, or another of them near it.
    #[inline(always)]
    fn at_or_near(&self, block: BlockId, movable: usize, random: &mut Random) -> BlockId {
        let other = self.neighbour(
            block,
            PerAxis::new(random.signed_unit(), random.signed_unit()),
        );
        if other.index() < movable && random.below(3) > 0 {
            other
        } else {
            block
        }
    }

    #[inline(always)]
    fn overlap_change(&self, problem: &Problem, block: BlockId, pose: Pose) -> f32 {
        self.crowd.cost(block, problem.footprint(block, pose))
            - self.crowd.cost(block, self.crowd.footprint(block))
    }

    #[inline(always)]
    fn try_pose(&mut self, problem: &Problem, block: BlockId, pose: Pose, terms: Terms) -> bool {
        let overlap = terms.price * self.overlap_change(problem, block, pose);
        let accepted = overlap + self.wires.change(&problem.wires, block, pose) <= terms.tolerance;
        if accepted {
            self.put(problem, block, pose);
        }
        accepted
    }

    #[inline(always)]
    fn try_trade(
        &mut self,
        problem: &Problem,
        [a, b]: [BlockId; 2],
        terms: Terms,
        random: &mut Random,
    ) {
        if a == b || b.index() >= problem.floor.movable() {
            return;
        }
        let (old_a, new_a) = (self.poses[a], self.pose_instead_of(problem, a, b, random));
        let new_b = self.pose_instead_of(problem, b, a, random);
        let mut change = terms.price * self.overlap_change(problem, a, new_a);
        self.crowd.put(a, problem.footprint(a, new_a));
        change += terms.price * self.overlap_change(problem, b, new_b);
        // Most trades fail on overlap alone, by more than shorter wires are likely to make up for.
        if change <= terms.tolerance + problem.wires.mean_pull {
            change += self
                .wires
                .change_of_two(&problem.wires, (a, old_a, new_a), (b, new_b));
            if change <= terms.tolerance {
                self.put(problem, a, new_a);
                self.put(problem, b, new_b);
                return;
            }
        }
        self.crowd.put(a, problem.footprint(a, old_a));
    }

    /// A pose in which `block` takes the place of `other`.
    #[inline(always)]
    fn pose_instead_of(
        &self,
        problem: &Problem,
        block: BlockId,
        other: BlockId,
        random: &mut Random,
    ) -> Pose {
        let target = self.crowd.footprint(other);
        let misfit = |shape: u8| {
            let spare = target.size() - problem.form(block, shape).size;
            spare.x.abs() + spare.y.abs()
        };
        let (kept, turned) = (
            self.poses[block].shape,
            random.below(problem.forms[block].len()) as u8,
        );
        let shape = if misfit(turned) < misfit(kept) {
            turned
        } else {
            kept
        };
        // Mostly it keeps to the far edge: two that touch then fill the same space as before.
        let way = target.centre() - self.crowd.footprint(block).centre();
        let mut alignment = |way: f32| 0.5 + [0.5, 0.5, 0.0, -0.5][random.below(4)] * way.signum();
        let alignment = PerAxis::new(alignment(way.x), alignment(way.y));
        problem.pose_on(block, shape, target, alignment)
    }
}

/// Wires squeeze the middle of a design the harder, the more blocks they cross.
fn most_slack(blocks: usize) -> f32 {
    ((blocks as f32).sqrt() / 8.0).max(1.0)
}

vectorized! {
    fn anneal(
        placement: &mut SoftPlacement,
        problem: &Problem,
        climate: Climate,
        focus: &[BlockId],
        moves: u64,
        random: &mut Random,
    ) {
        let (movable, pull) = (problem.floor.movable(), problem.wires.mean_pull * placement.slack);
        for _ in 0..moves {
            let block = match focus {
                [] => BlockId::new(random.below(movable)),
                _ => placement.at_or_near(focus[random.below(focus.len())], movable, random),
            };
            let terms = Terms {
                tolerance: pull * random.tolerance(f64::from(climate.temperature)) as f32,
                price: pull * climate.price,
            };
            let (Pose { corner, shape }, place) = (placement.poses[block], placement.crowd.footprint(block));
            let shapes = problem.forms[block].len();
            let offset = PerAxis::new(random.signed_unit(), random.signed_unit());
            match random.below(20) {
                kind @ 0..8 => {
                    let partner = match kind {
                        0 => BlockId::new(random.below(movable)),
                        _ => placement.neighbour(block, offset),
                    };
                    placement.try_trade(problem, [block, partner], terms, random);
                }
                8 => {
                    let jump = offset * larger(placement.stride, NEARBY);
                    placement.try_pose(problem, block, problem.pose_near(block, shape, corner + jump), terms);
                }
                9..11 if shapes > 1 => {
                    let alignment = PerAxis::new(0.5 * random.below(3) as f32, 0.5 * random.below(3) as f32);
                    let pose = problem.pose_on(block, random.below(shapes) as u8, place, alignment);
                    placement.try_pose(problem, block, pose, terms);
                }
                kind => {
                    let mut shift = offset * placement.stride;
                    shift[Axis::BOTH[kind % 2]] = 0.0;
                    let pose = problem.pose_near(block, shape, corner + shift);
                    let accepted = f32::from(u8::from(placement.try_pose(problem, block, pose, terms)));
                    let stride = placement.stride * (1.0 + 0.002 * (accepted - ACCEPTED_SHIFTS));
                    placement.stride = stride.clamp(1e-3, 30.0);
                }
            }
        }
    }
}

vectorized! {
    /// How much each block overlaps, for its size.
    fn strains(placement: &SoftPlacement, problem: &Problem) -> Vec<f32> {
        let mut strains = Vec::with_capacity(problem.floor.len());
        for block in problem.floor.blocks() {
            let footprint = placement.crowd.footprint(block);
            let cost = placement.crowd.cost(block, footprint);
            let bulk = (footprint.size().x * footprint.size().y).powf(0.75);
            strains.push(cost / (placement.crowd.stiffness(block) + 0.5) / larger(bulk, 1e-6));
        }
        strains
    }
}
