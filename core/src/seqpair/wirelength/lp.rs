//! The least wirelength as the plain linear program that Oh et al. 2022 solve: two variables for
//! each block, four for each net, and a constraint for every pin and every pair of blocks. It is slow,
//! and shares no reduction with the network solver, which is tested against it.

use minilp::{ComparisonOp, OptimizationDirection, Problem};

use super::Solution;
use crate::design::Design;
use crate::geometry::{Axis, Coord, PerAxis};
use crate::seqpair::{Arrangement, PackingProblem};

/// The best positions, or `None` if the arrangement does not fit.
pub(crate) fn solve_lp(
    design: &Design,
    packing: &PackingProblem,
    arrangement: &Arrangement,
) -> Option<Solution> {
    let shape = |block| packing.shape(block, &arrangement.shapes);
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let corners: Vec<_> = (packing.blocks().map(shape))
        .map(|shape| {
            let (low, high) = (shape.corners.low, shape.corners.high);
            PerAxis::from_fn(|axis| problem.add_var(0.0, (low[axis] as f64, high[axis] as f64)))
        })
        .collect();

    for axis in Axis::BOTH {
        let mut keep_apart = |before, after, gap: Coord| {
            problem.add_constraint([(after, 1.0), (before, -1.0)], ComparisonOp::Ge, gap as f64);
        };
        for (a, b) in (packing.blocks()).flat_map(|a| packing.blocks().map(move |b| (a, b))) {
            if arrangement.pair.precedes(axis, a, b) {
                keep_apart(corners[a][axis], corners[b][axis], shape(a).size[axis]);
            }
        }

        for net in design.cost_nets() {
            let pads = net.pads.iter().map(|pad| design.pads[pad.index()].position);
            let mut fixed = Vec::from_iter(pads.map(|at| (at - packing.origin())[axis] as f64));
            let mut pins = Vec::new();
            for pin in &net.pins {
                match packing.locate(design, pin, |block| arrangement.shapes[block].into()) {
                    (Some(block), offset) => pins.push((corners[block][axis], offset[axis] as f64)),
                    (None, at) => fixed.push(at[axis] as f64),
                }
            }
            // Fixed ends bound the sides of the net's box. Without any, a distance past all pins does.
            let far = pins.iter().fold(0.0, |far, (_, at)| at.abs().max(far))
                + packing.size()[axis] as f64;
            let highest = fixed.iter().copied().reduce(f64::max).unwrap_or(-far);
            let lowest = fixed.iter().copied().reduce(f64::min).unwrap_or(far);
            let upper = problem.add_var(net.weight as f64, (highest, f64::INFINITY));
            let lower = problem.add_var(-net.weight as f64, (f64::NEG_INFINITY, lowest));
            for (corner, offset) in pins {
                problem.add_constraint([(upper, 1.0), (corner, -1.0)], ComparisonOp::Ge, offset);
                problem.add_constraint([(lower, 1.0), (corner, -1.0)], ComparisonOp::Le, offset);
            }
        }
    }

    // The constraints are differences of two variables, so a vertex is integral.
    let optimum = problem.solve().ok()?;
    let corners: Vec<_> = (corners.into_iter())
        .map(|corner| packing.snap(corner.map(|variable| optimum[variable].round() as Coord)))
        .collect();
    Some(Solution {
        length: design.weighted_length(&packing.layout(&arrangement.shapes, &corners)),
        corners,
    })
}
