//! What all descents of a run share. Lengths in `f32` are in mean block sides, and temperatures
//! and prices are multiples of the mean pull of a block's nets, so nothing depends on a design's scale.

use super::crowd::Footprint;
use super::wires::{Pose, WireModel};
use crate::geometry::PerAxis;
use crate::packing::{BlockId, Floor, Shape};
use crate::simd::{larger, smaller};
use crate::wirelength::{Netlist, NetworkSolver};

/// A [`Shape`] in mean block sides.
#[derive(Clone, Copy, Debug)]
pub(super) struct Form {
    pub size: PerAxis<f32>,
    lowest: PerAxis<f32>,
    highest: PerAxis<f32>,
}

pub(super) struct Problem {
    pub floor: Floor,
    pub netlist: Netlist,
    pub wires: WireModel,
    /// To be cloned.
    pub solver: NetworkSolver,
    /// For each block, one for each of its shapes.
    pub forms: Vec<Vec<Form>>,
}

impl Problem {
    pub fn new(floor: &Floor, netlist: &Netlist) -> Self {
        let wires = WireModel::new(floor, netlist);
        let form = |shape: &Shape| Form {
            size: wires.in_sides(shape.size),
            lowest: wires.in_sides(shape.corners.low),
            highest: wires.in_sides(shape.corners.high),
        };
        let forms = floor
            .blocks()
            .map(|block| floor.shapes(block).iter().map(form).collect());
        Self {
            forms: forms.collect(),
            floor: floor.clone(),
            netlist: netlist.clone(),
            solver: NetworkSolver::new(floor, netlist),
            wires,
        }
    }

    #[inline(always)]
    pub fn form(&self, block: BlockId, shape: u8) -> &Form {
        &self.forms[block][usize::from(shape)]
    }

    #[inline(always)]
    pub fn footprint(&self, block: BlockId, pose: Pose) -> Footprint {
        Footprint {
            low: pose.corner,
            high: pose.corner + self.form(block, pose.shape).size,
        }
    }

    /// The allowed pose of `block` that is nearest to `corner`.
    #[inline(always)]
    pub fn pose_near(&self, block: BlockId, shape: u8, corner: PerAxis<f32>) -> Pose {
        let form = self.form(block, shape);
        let corner = PerAxis::new(
            smaller(larger(corner.x, form.lowest.x), form.highest.x),
            smaller(larger(corner.y, form.lowest.y), form.highest.y),
        );
        Pose { corner, shape }
    }

    /// The pose in which `block` takes the place of `target`. Along each axis, an `alignment` of 0
    /// makes their low edges meet, and one of 1 their high edges.
    #[inline(always)]
    pub fn pose_on(
        &self,
        block: BlockId,
        shape: u8,
        target: Footprint,
        alignment: PerAxis<f32>,
    ) -> Pose {
        let spare = target.size() - self.form(block, shape).size;
        let offset = PerAxis::new(alignment.x * spare.x, alignment.y * spare.y);
        self.pose_near(block, shape, target.low + offset)
    }
}
