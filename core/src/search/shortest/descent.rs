//! One attempt at a placement, in three phases: anneal with overlaps, squeeze out the last of them,
//! and polish the sequence pair with exact solves. It advances in slices, so that it can be watched
//! and stopped. Work is counted in soft moves.

use super::exact::ExactPlacement;
use super::problem::Problem;
use super::soft::{Climate, SoftPlacement};
use crate::geometry::Coord;
use crate::halt::Halt;
use crate::packing::{Arrangement, Packer};
use crate::random::Random;
use crate::wirelength::Solution;

/// The first and last values of the soft phase, in mean pulls. They pass between them geometrically.
const TEMPERATURES: (f64, f64) = (1.0, 0.025);
const PRICES: (f64, f64) = (1.0, 12.0);
/// The most overlap that the soft phase puts up with before it slackens the wires.
const STRAINS: (f64, f64) = (1.5, 0.01);
/// How fast stiffnesses adapt in the soft phase.
const ADAPTATION: f32 = 0.03;
const POLISHING_TEMPERATURES: (f64, f64) = (0.02, 0.003);
/// The share of a descent's effort that goes into polishing.
const POLISHING_SHARE: f64 = 0.15;
/// The climate changes, and stiffnesses adapt, in this many stages.
const STAGES: f64 = 200.0;
/// The rounds of squeezing before a descent gives up, and the rise in price with each.
const SQUEEZES: i32 = 60;
const SQUEEZE_FACTOR: f32 = 1.1;
/// Soft moves between two looks at the clock.
const MOVES_AT_ONCE: u64 = 4096;

/// An arrangement that fits, with its positions.
pub(crate) type Find = (Arrangement, Solution);

/// What a descent works with, and where it puts what it finds.
pub(super) struct Context<'a> {
    pub problem: &'a Problem,
    /// A descent reports its result, and before that only what is shorter than this.
    pub to_beat: Coord,
    pub finds: Vec<Find>,
    pub random: &'a mut Random,
    pub halt: Halt<'a>,
}

enum Phase {
    Soft {
        placement: SoftPlacement,
        stage: f64,
    },
    Squeeze {
        placement: SoftPlacement,
        round: i32,
    },
    Unsolved(Arrangement),
    Polish {
        placement: Box<ExactPlacement>,
        progress: f64,
    },
    Done,
}

pub(super) struct Descent {
    phase: Phase,
    /// The work that a whole descent takes at the present pace.
    effort: f64,
    /// Where polishing starts if the overlaps cannot be squeezed out.
    fallback: Arrangement,
}

impl Descent {
    /// From scattered blocks.
    pub fn fresh(problem: &Problem, effort: f64, best: &Find, random: &mut Random) -> Self {
        let placement = SoftPlacement::scattered(problem, random);
        Self::new(
            Phase::Soft {
                placement,
                stage: 0.0,
            },
            effort,
            best,
        )
    }

    /// From `best`, leaving out the first `skipped` share of the soft phase, which is its hottest.
    pub fn reheated(problem: &Problem, effort: f64, best: &Find, skipped: f64) -> Self {
        let placement = SoftPlacement::new(problem, &best.0.shapes, &best.1.corners);
        Self::new(
            Phase::Soft {
                placement,
                stage: skipped * STAGES,
            },
            effort,
            best,
        )
    }

    /// The last phase alone, from `best`.
    pub fn polishing(effort: f64, best: &Find) -> Self {
        Self::new(Phase::Unsolved(best.0.clone()), effort, best)
    }

    fn new(phase: Phase, effort: f64, best: &Find) -> Self {
        Self {
            phase,
            effort,
            fallback: best.0.clone(),
        }
    }

    pub fn is_done(&self) -> bool {
        matches!(self.phase, Phase::Done)
    }

    /// Quickens the pace if the rest would take more than `work`.
    pub fn finish_within(&mut self, work: f64) {
        let share_left = match self.phase {
            Phase::Soft { stage, .. } => 1.0 - (1.0 - POLISHING_SHARE) * stage / STAGES,
            Phase::Polish { progress, .. } => POLISHING_SHARE * (1.0 - progress),
            _ => return,
        };
        self.effort = self.effort.min(work / share_left).max(1.0);
    }

    /// Does a piece of work, up to about `work`, and returns how much it was.
    pub fn advance(&mut self, work: u64, context: &mut Context) -> u64 {
        let (next, done) = match std::mem::replace(&mut self.phase, Phase::Done) {
            Phase::Soft { placement, stage } => self.anneal(placement, stage, context),
            Phase::Squeeze { placement, round } => self.squeeze(placement, round, context),
            Phase::Unsolved(arrangement) => solve(arrangement, context),
            Phase::Polish {
                placement,
                progress,
            } => self.polish(placement, progress, work, context),
            Phase::Done => (Phase::Done, 0),
        };
        self.phase = next;
        done
    }

    fn anneal(
        &self,
        mut placement: SoftPlacement,
        stage: f64,
        context: &mut Context,
    ) -> (Phase, u64) {
        let (problem, blocks) = (context.problem, context.problem.floor.len() as u64);
        let per_stage = (self.effort * (1.0 - POLISHING_SHARE) / STAGES).max(blocks as f64);
        let mut done = MOVES_AT_ONCE.min(per_stage as u64);
        placement.anneal(
            problem,
            climate_at(stage / STAGES),
            &[],
            done,
            context.random,
        );
        let (before, stage) = (stage, stage + done as f64 / per_stage);
        if stage.floor() > before.floor() {
            let strain = placement.adapt(problem, ADAPTATION, ADAPTATION);
            let excess = strain.mean / between(STRAINS, stage / STAGES);
            placement.slacken(excess.sqrt().clamp(0.9, 1.3));
            done += blocks / 2;
        }
        match stage < STAGES {
            true => (Phase::Soft { placement, stage }, done),
            false => (
                Phase::Squeeze {
                    placement,
                    round: 0,
                },
                done,
            ),
        }
    }

    /// Ends the soft placement if its sequence pair fits. Otherwise it makes overlaps dearer, and
    /// works on the worst of them.
    fn squeeze(
        &self,
        mut placement: SoftPlacement,
        round: i32,
        context: &mut Context,
    ) -> (Phase, u64) {
        let Context { problem, .. } = *context;
        let (floor, blocks) = (&problem.floor, problem.floor.len() as u64);
        let mut done = blocks * blocks / 48 + blocks;
        let (shapes, corners) = placement.poses(problem);
        let arrangement = Arrangement::of_corners(floor, &shapes, &corners);
        if Packer::default().fits(floor, &arrangement) {
            // Solving a large design takes seconds, which the run may not have.
            let solution = problem.netlist.settle(floor, &arrangement, &corners);
            if solution.length < context.to_beat {
                context.finds.push((arrangement.clone(), solution));
            }
            return (Phase::Unsolved(arrangement), done);
        }
        if round == SQUEEZES {
            return (Phase::Unsolved(self.fallback.clone()), done);
        }
        let mut climate = climate_at(1.0);
        climate.price *= SQUEEZE_FACTOR.powi(round);
        for _ in 0..4 {
            let worst = placement.adapt(problem, 3.0 * ADAPTATION, ADAPTATION).worst;
            let (focused, spread) = (200 * worst.len() as u64, 4 * blocks);
            placement.anneal(problem, climate, &worst, focused, context.random);
            placement.anneal(problem, climate, &[], spread, context.random);
            done += focused + spread + blocks / 2;
        }
        (
            Phase::Squeeze {
                placement,
                round: round + 1,
            },
            done,
        )
    }

    fn polish(
        &self,
        mut placement: Box<ExactPlacement>,
        mut progress: f64,
        work: u64,
        context: &mut Context,
    ) -> (Phase, u64) {
        let (before, mut done) = (placement.best_length(), 0);
        while done < work && progress < 1.0 && !(context.halt)() {
            let temperature = between(POLISHING_TEMPERATURES, progress);
            let step =
                |_| placement.step(context.problem, temperature, context.random, context.halt);
            let took: u64 = (0..16).map(step).sum();
            done += took;
            progress += took as f64 / (self.effort * POLISHING_SHARE);
        }
        if progress >= 1.0 || placement.best_length() < before.min(context.to_beat) {
            context.finds.extend(placement.best());
        }
        match progress < 1.0 {
            true => (
                Phase::Polish {
                    placement,
                    progress,
                },
                done,
            ),
            false => (Phase::Done, done),
        }
    }
}

fn solve(arrangement: Arrangement, context: &mut Context) -> (Phase, u64) {
    let blocks = context.problem.floor.len() as u64;
    let Some(mut placement) = ExactPlacement::new(context.problem, arrangement, context.halt)
    else {
        return (Phase::Done, 1);
    };
    if placement.best_length() < context.to_beat {
        context.finds.extend(placement.best());
    }
    let placement = Box::new(placement);
    (
        Phase::Polish {
            placement,
            progress: 0.0,
        },
        150 * blocks + blocks * blocks / 3,
    )
}

/// Soft moves in the middle of the schedule, for the benchmark of their cost.
#[cfg(feature = "internals")]
pub(crate) struct SoftMoves(Problem, SoftPlacement, Random);

#[cfg(feature = "internals")]
impl SoftMoves {
    pub fn new(
        floor: &crate::packing::Floor,
        netlist: &crate::wirelength::Netlist,
        mut random: Random,
    ) -> Self {
        let problem = Problem::new(floor, netlist);
        let placement = SoftPlacement::scattered(&problem, &mut random);
        Self(problem, placement, random)
    }

    pub fn make(&mut self, moves: u64) {
        self.1
            .anneal(&self.0, climate_at(0.5), &[], moves, &mut self.2);
    }
}

fn climate_at(progress: f64) -> Climate {
    Climate {
        temperature: between(TEMPERATURES, progress),
        price: between(PRICES, progress),
    }
}

fn between((first, last): (f64, f64), progress: f64) -> f32 {
    (first * (last / first).powf(progress)) as f32
}
