//! The built-in objective: the least wirelength of an arrangement, for any number of threads at once.

use std::sync::{Arc, Mutex, PoisonError};

use crate::design::Design;
use crate::halt::Halt;
use crate::packing::{Arrangement, Floor};
use crate::search::Solver;
use crate::wirelength::{Netlist, NetworkSolver, Solution, solve_lp};

pub(super) struct Wirelength {
    solver: Solver,
    design: Arc<Design>,
    floor: Arc<Floor>,
    pub netlist: Netlist,
    /// Networks that no thread is using. Which one a thread gets does not change its result.
    idle: Mutex<Vec<NetworkSolver>>,
}

impl Wirelength {
    pub fn new(solver: Solver, design: &Arc<Design>, floor: &Arc<Floor>) -> Self {
        Self {
            solver,
            design: design.clone(),
            floor: floor.clone(),
            netlist: Netlist::new(design, floor),
            idle: Mutex::default(),
        }
    }

    /// The best positions for an arrangement that fits, unless the solve is halted.
    pub fn evaluate(&self, arrangement: &Arrangement, halt: Halt) -> Option<Solution> {
        if halt() {
            return None;
        }
        if self.solver == Solver::Lp {
            return solve_lp(&self.design, &self.floor, arrangement);
        }
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let network = idle().pop();
        let mut network = network.unwrap_or_else(|| NetworkSolver::new(&self.floor, &self.netlist));
        let solution = network.solve(arrangement, halt);
        idle().push(network);
        solution
    }

    /// Legal positions at once, for when there is no time for the best.
    pub fn pack(&self, arrangement: &Arrangement) -> Solution {
        self.netlist.pack(&self.floor, arrangement)
    }

    /// The cost as users see it.
    pub fn cost(&self, solution: &Solution) -> f64 {
        self.design.cost(solution.length)
    }
}
