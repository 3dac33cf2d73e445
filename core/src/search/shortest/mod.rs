//! The shortest wires that the time allows. Lanes run descents side by side, each longer than the
//! last, so there is a good result early and a better one later. Some start afresh, and some
//! reheat the best placement that any lane has found.

mod crowd;
mod descent;
mod exact;
mod problem;
mod soft;
mod wires;

pub(crate) use descent::Find;
#[cfg(feature = "internals")]
pub(crate) use descent::SoftMoves;
use descent::{Context, Descent};
use problem::Problem;
use rayon::prelude::*;

use crate::halt::Halt;
use crate::packing::Floor;
use crate::random::{Draw, Random};
use crate::wirelength::Netlist;

/// Without a time limit the number of lanes is fixed, so that the result does not depend on threads.
const LANES_BY_EFFORT: usize = 4;
/// The work of all lanes without a time limit, per square root of the number of blocks.
const DEFAULT_WORK: f64 = 3e6;
/// Work per pair of blocks that is plenty, which only the smallest designs reach.
const AMPLE_WORK: f64 = 1.2e5;
/// The effort of a lane's first descent for each block, and the factor from one to the next.
const FIRST_EFFORT: f64 = 1000.0;
const GROWTH: f64 = 4.0;
/// Past this effort per pair of blocks, more descents are better than longer ones.
const MOST_EFFORT: f64 = 3000.0;
/// The work of a lane between two reports. It grows with the run.
const SLICES: (f64, f64) = (5e4, 1e6);

pub(crate) struct Shortest {
    problem: Problem,
    lanes: Vec<Lane>,
    best: Find,
    /// The work that each lane has been given so far.
    given: f64,
    /// The work that each lane gets in all, unless time is the limit.
    allowance: Option<f64>,
    /// The share of the time limit that had passed when the lanes began.
    began: Option<f64>,
}

struct Lane {
    descent: Option<Descent>,
    /// The effort of its longest descent so far.
    effort: f64,
    /// Whether the best placement is the user's and this lane should begin by polishing it.
    refines: bool,
    work: u64,
    random: Random,
}

impl Shortest {
    /// Improves on `start`, which `is_users` if it is worth staying near.
    pub fn new(
        floor: &Floor,
        netlist: &Netlist,
        start: Find,
        is_users: bool,
        is_timed: bool,
        random: &mut Random,
    ) -> Self {
        let count = if is_timed {
            rayon::current_num_threads()
        } else {
            LANES_BY_EFFORT
        };
        let lanes = random.forks(count).into_iter().map(|random| Lane {
            descent: None,
            effort: FIRST_EFFORT * floor.movable() as f64 / GROWTH,
            refines: is_users,
            work: 0,
            random,
        });
        let blocks = floor.movable() as f64;
        let allowance =
            (DEFAULT_WORK * blocks.sqrt()).min(AMPLE_WORK * blocks * blocks) / count as f64;
        Self {
            problem: Problem::new(floor, netlist),
            lanes: lanes.collect(),
            best: start,
            given: 0.0,
            allowance: (!is_timed).then_some(allowance),
            began: None,
        }
    }

    /// The moves tried so far, with an exact solve counted as the soft moves that take as long.
    pub fn work(&self) -> u64 {
        self.lanes.iter().map(|lane| lane.work).sum()
    }

    /// The share of its own allowance that is spent. With a time limit it has none.
    pub fn progress(&self) -> f64 {
        self.allowance
            .map_or(0.0, |allowance| (self.given / allowance).min(1.0))
    }

    /// Whether nothing can be shorter than the best.
    pub fn is_unbeatable(&self) -> bool {
        self.best.1.length == 0
    }

    /// Advances every lane by a slice. `time_spent` is the share of the time limit that has passed.
    pub fn advance(&mut self, time_spent: Option<f64>, halt: Halt) -> Vec<Find> {
        let left = self.work_left(time_spent);
        self.given += (self.given / 50.0).clamp(SLICES.0, SLICES.1);
        let (problem, best, given) = (&self.problem, &self.best, self.given as u64);
        let finds = self.lanes.par_iter_mut();
        let finds = finds.flat_map_iter(|lane| lane.advance(problem, best, given, left, halt));
        let finds: Vec<_> = finds.collect();
        let shortest = finds.iter().min_by_key(|(_, solution)| solution.length);
        if let Some(find) = shortest.filter(|(_, solution)| solution.length <= best.1.length) {
            self.best = find.clone();
        }
        finds
    }

    /// The work that each lane has left, by its allowance or by its pace so far.
    fn work_left(&mut self, time_spent: Option<f64>) -> f64 {
        let Some(now) = time_spent else {
            return self.allowance.unwrap_or(f64::INFINITY) - self.given;
        };
        let passed = now - *self.began.get_or_insert(now);
        if passed > 0.0 {
            self.given * (1.0 - now) / passed
        } else {
            f64::INFINITY
        }
    }
}

impl Lane {
    /// Works until it has done `target` in all. It has `left` to do from now to the end of the run.
    fn advance(
        &mut self,
        problem: &Problem,
        best: &Find,
        target: u64,
        left: f64,
        halt: Halt,
    ) -> Vec<Find> {
        let (mut finds, end) = (Vec::new(), self.work as f64 + left);
        while self.work < target && !halt() {
            // A tenth is kept in hand, since squeezing takes what it takes.
            let left = 0.9 * (end - self.work as f64);
            let mut descent =
                (self.descent.take()).unwrap_or_else(|| self.plan(problem, best, left));
            descent.finish_within(left);
            let mut context = Context {
                problem,
                to_beat: best.1.length,
                finds,
                random: &mut self.random,
                halt,
            };
            self.work += descent.advance(target - self.work, &mut context);
            finds = context.finds;
            self.descent = (!descent.is_done()).then_some(descent);
        }
        finds
    }

    fn plan(&mut self, problem: &Problem, best: &Find, left: f64) -> Descent {
        let blocks = problem.floor.movable() as f64;
        let most = MOST_EFFORT * blocks.max(8.0).powi(2);
        let is_saturated = self.effort >= most;
        if std::mem::take(&mut self.refines) {
            return Descent::polishing(self.effort * GROWTH * GROWTH, best);
        }
        // A fresh descent with less effort than an earlier one is unlikely to beat it.
        if left < self.effort || (is_saturated && self.random.unit() < 0.5) {
            let skipped = 0.3 + 0.4 * self.random.unit();
            return Descent::reheated(problem, self.effort, best, skipped);
        }
        self.effort = (self.effort * GROWTH).min(most);
        if left < self.effort * (1.0 + GROWTH / 2.0) {
            // Too little would remain for a longer one, so this one takes it all.
            self.effort = left.min(most);
        }
        Descent::fresh(problem, self.effort, best, &mut self.random)
    }
}
