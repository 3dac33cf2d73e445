//! The insides that the benchmarks measure. Nothing here is part of the public API.

use std::sync::Arc;

use crate::config::{BoParams, Costs, RunConfig};

use crate::host::NEVER;
use crate::place::{AnnealProblem, soft_moves};
use crate::random::{Random, seeded};
use crate::seqpair::{
    Arrangement, Move, Netlist, NetworkSolver, Packer, PackingProblem, first_fit, solve_lp,
    varied_fits,
};
use crate::{Design, Method, Options, Orientation, Run, Study};

/// A random walk over arrangements that fit, one move a step, with both solvers at hand.
pub struct Walk {
    design: Arc<Design>,
    packing: PackingProblem,
    netlist: Netlist,
    arrangement: Arrangement,
    warm: NetworkSolver,
    packer: Packer,
    random: Random,
}

impl Walk {
    /// Starts at a random arrangement that fits, with no macro turned.
    pub fn new(design: Arc<Design>, seed: u64) -> Self {
        let mut random = seeded(seed);
        let packing =
            PackingProblem::new(&design, Some(&[Orientation::N])).expect("the macros fit unturned");
        let first = first_fit(&packing, None, &mut random, NEVER).expect("there is a fit");
        let netlist = Netlist::new(&design, &packing);
        let mut walk = Self {
            arrangement: varied_fits(&packing, &first, 1, &mut random, NEVER).remove(0),
            warm: NetworkSolver::new(&packing, &netlist),
            packer: Packer::default(),
            design,
            packing,
            netlist,
            random,
        };
        walk.solve_warm();
        walk
    }

    /// Makes one of the moves of `bo` and `sa` and packs the result. Takes it back unless it fits.
    pub fn try_move(&mut self) -> bool {
        let step = Move::random(&self.packing, &self.arrangement, &mut self.random);
        let undo = step.apply(&mut self.arrangement);
        let fits = self.packer.fits(&self.packing, &self.arrangement);
        if !fits {
            undo.apply(&mut self.arrangement);
        }
        fits
    }

    /// Makes one move that fits.
    pub fn step(&mut self) {
        while !self.try_move() {}
    }

    /// The wirelength by the plain linear program.
    pub fn solve_lp(&self) -> Option<i64> {
        Some(solve_lp(&self.design, &self.packing, &self.arrangement)?.length)
    }

    /// The wirelength and the positions by a network that is built for the purpose.
    pub fn solve_cold(&self) -> Option<i64> {
        let mut solver = NetworkSolver::new(&self.packing, &self.netlist);
        Some(solver.solve(&self.arrangement, NEVER)?.length)
    }

    /// The wirelength and the positions by the network that solved the last arrangement.
    pub fn solve_warm(&mut self) -> Option<i64> {
        Some(self.warm.solve(&self.arrangement, NEVER)?.length)
    }

    /// Something that makes as many soft moves of `shortest` as it is told.
    pub fn soft_moves(&self) -> impl FnMut(u64) + use<> {
        let problem = AnnealProblem::new(&self.packing, &self.netlist);
        soft_moves(problem, self.random.clone())
    }
}

/// Runs of the Bayesian optimizers as they are, and with one of their ideas taken out.
pub fn ablations(design: &Arc<Design>, seed: u64) -> Vec<(&'static str, Run)> {
    type Change = fn(&mut BoParams);
    let variants: [(_, _, Change); 8] = [
        (Method::Bo, "`bo`", |_| {}),
        (Method::Bo, "without distance terms", |it| {
            it.max_blocks_with_terms = 0
        }),
        (Method::Bo, "without the Gaussian process", |it| {
            it.nugget = 100.0
        }),
        (Method::Bo, "without sampling", |it| {
            it.thompson_scale = (0.0, 0.0)
        }),
        (Method::Bo, "without long annealing", |it| {
            it.moves_per_segment = 5
        }),
        (Method::Bo, "without choice by improvement", |it| {
            (it.segments, it.moves_per_segment) = (1, it.segments * it.moves_per_segment);
        }),
        (Method::BoPaper, "`bo-paper`", |_| {}),
        (Method::BoPaper, "without kicks", |it| it.kicks = 0),
    ];
    let runs = variants.into_iter().map(|(method, name, change)| {
        let options = Options {
            method,
            seed,
            ..Options::default()
        };
        let config = RunConfig::new(design.clone(), &options, Costs::BuiltIn);
        let mut config = config.expect("the options are valid");
        change(&mut config.bo_params);
        (
            name,
            Run::built_in(Study::of(config).expect("there are no cells")),
        )
    });
    runs.collect()
}
