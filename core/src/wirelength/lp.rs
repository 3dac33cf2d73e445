//! The objective as the plain linear program that Oh et al. 2022 solve: two variables for each
//! block, four for each net, and a constraint for every pin and every pair of blocks. It is slow,
//! and shares no reduction with the network solver, which is tested against it.

use minilp::{ComparisonOp, OptimizationDirection, Problem};

use super::Solution;
use crate::design::Design;
use crate::geometry::{Axis, Coord, PerAxis};
use crate::packing::{Arrangement, BlockId, Floor};

/// The best positions, or `None` if the arrangement does not fit.
pub(crate) fn solve_lp(
    design: &Design,
    floor: &Floor,
    arrangement: &Arrangement,
) -> Option<Solution> {
    let shape = |block| floor.shape(block, &arrangement.shapes);
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let corners: Vec<_> = (floor.blocks().map(shape))
        .map(|shape| {
            let (low, high) = (shape.corners.low, shape.corners.high);
            PerAxis::from_fn(|axis| problem.add_var(0.0, (low[axis] as f64, high[axis] as f64)))
        })
        .collect();

    for axis in Axis::BOTH {
        let mut keep_apart = |before, after, gap: Coord| {
            problem.add_constraint([(after, 1.0), (before, -1.0)], ComparisonOp::Ge, gap as f64);
        };
        for (a, b) in (floor.blocks()).flat_map(|a| floor.blocks().map(move |b| (a, b))) {
            if arrangement.pair.precedes(axis, a, b) {
                keep_apart(corners[a][axis], corners[b][axis], shape(a).size[axis]);
            }
        }

        for net in design.nets.iter().filter(|net| !net.pins.is_empty()) {
            let pads = net.pads.iter().map(|pad| design.pads[pad.index()].position);
            let pads = pads.map(|position| (position - floor.origin())[axis] as f64);
            let pins = net.pins.iter().map(|pin| {
                let block = BlockId::new(pin.owner.index());
                let drawn = design.macros[pin.owner.index()].size;
                let offset = shape(block).orientation.offset(pin.offset, drawn);
                (corners[block][axis], offset[axis] as f64)
            });
            // Pads bound the sides of the net's box. Without pads, a distance beyond all pins does.
            let far = pins.clone().fold(0.0, |far, (_, at)| at.abs().max(far))
                + floor.size()[axis] as f64;
            let highest_pad = pads.clone().fold(-far, f64::max);
            let upper = problem.add_var(1.0, (highest_pad, f64::INFINITY));
            let lower = problem.add_var(-1.0, (f64::NEG_INFINITY, pads.fold(far, f64::min)));
            for (corner, offset) in pins {
                problem.add_constraint([(upper, 1.0), (corner, -1.0)], ComparisonOp::Ge, offset);
                problem.add_constraint([(lower, 1.0), (corner, -1.0)], ComparisonOp::Le, offset);
            }
        }
    }

    // The constraints are differences of two variables, so a vertex is integral.
    let optimum = problem.solve().ok()?;
    let corners: Vec<_> = (corners.into_iter())
        .map(|corner| corner.map(|variable| optimum[variable].round() as Coord))
        .collect();
    Some(Solution {
        length: design.hpwl(&floor.layout(&arrangement.shapes, &corners)),
        corners,
    })
}
