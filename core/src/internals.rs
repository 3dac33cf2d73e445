//! The insides that the benchmarks measure. Nothing here is part of the public API.

use std::sync::Arc;

use crate::cells::{Chip, Mobility, Placer, Snapshot};
use crate::geometry::PerAxis;
use crate::halt::NEVER;
use crate::packing::{Arrangement, Floor, Move, Packer, first_fit, varied_fits};
use crate::random::{Random, seeded};
use crate::search::{Recipe, SoftMoves};
use crate::wirelength::{Netlist, NetworkSolver, solve_lp};
use crate::{Design, Method, Options, Orientation, Run};

/// A random walk over arrangements that fit, one move a step, with both solvers at hand.
pub struct Walk {
    design: Arc<Design>,
    floor: Floor,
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
        let floor = Floor::new(&design, &[Orientation::N]).expect("the macros fit unturned");
        let first = first_fit(&floor, None, &mut random, NEVER).expect("there is a fit");
        let netlist = Netlist::new(&design, &floor);
        let mut walk = Self {
            arrangement: varied_fits(&floor, &first, 1, &mut random, NEVER).remove(0),
            warm: NetworkSolver::new(&floor, &netlist),
            packer: Packer::default(),
            design,
            floor,
            netlist,
            random,
        };
        walk.solve_warm();
        walk
    }

    /// Makes one of the moves of `bo` and `sa` and packs the result. Takes it back unless it fits.
    pub fn try_move(&mut self) -> bool {
        let step = Move::random(&self.floor, &self.arrangement, &mut self.random);
        let undo = step.apply(&mut self.arrangement);
        let fits = self.packer.fits(&self.floor, &self.arrangement);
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
        Some(solve_lp(&self.design, &self.floor, &self.arrangement)?.length)
    }

    /// The wirelength and the positions by a network that is built for the purpose.
    pub fn solve_cold(&self) -> Option<i64> {
        let mut solver = NetworkSolver::new(&self.floor, &self.netlist);
        Some(solver.solve(&self.arrangement, NEVER)?.length)
    }

    /// The wirelength and the positions by the network that solved the last arrangement.
    pub fn solve_warm(&mut self) -> Option<i64> {
        Some(self.warm.solve(&self.arrangement, NEVER)?.length)
    }

    /// Something that makes as many soft moves of `shortest` as it is told.
    pub fn soft_moves(&self) -> impl FnMut(u64) + use<> {
        let mut soft = SoftMoves::new(&self.floor, &self.netlist, self.random.clone());
        move |moves| soft.make(moves)
    }
}

/// The cell placer, on a design without macros.
pub struct CellPlacer(Chip);

impl CellPlacer {
    /// Prepares the design.
    pub fn new(design: Arc<Design>) -> Self {
        let floor = Floor::new(&design, &[Orientation::N]).expect("there are no macros");
        Self(Chip::new(design, Arc::new(floor), 1.0, 0.0))
    }

    /// Places the cells from a heap, and tells how many iterations that took.
    pub fn place(&self) -> usize {
        let heap = Snapshot::heap(&self.0, PerAxis::new(0.5, 0.5), &mut seeded(1));
        let mut placer = Placer::new(&self.0, heap, (&[], None), Mobility::CellsOnly);
        placer.spread_to(0.1, NEVER);
        placer.iterations
    }
}

/// Runs of the Bayesian searches as they are, and with one of their ideas taken out.
pub fn ablations(design: &Arc<Design>, seed: u64) -> Vec<(&'static str, Run)> {
    type Change = fn(&mut Recipe);
    let variants: [(_, _, Change); 8] = [
        (Method::Bo, "`bo`", |_| {}),
        (Method::Bo, "without distance terms", |it| {
            it.most_blocks_with_terms = 0
        }),
        (Method::Bo, "without the Gaussian process", |it| {
            it.nugget = 100.0
        }),
        (Method::Bo, "without sampling", |it| {
            it.boldness = (0.0, 0.0)
        }),
        (Method::Bo, "without long annealing", |it| {
            it.moves_per_leg = 5
        }),
        (Method::Bo, "without choice by improvement", |it| {
            (it.legs, it.moves_per_leg) = (1, it.legs * it.moves_per_leg);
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
        let mut run = Run::new(design.clone(), &options).expect("the options are valid");
        change(run.recipe());
        (name, run)
    });
    runs.collect()
}
