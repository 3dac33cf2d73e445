//! The state of a placer, which others can go on from.

use super::Pair;
use super::chip::Chip;
use crate::random::{Draw, Random};

/// The radius of the first heap, as a share of the outline.
const HEAP: f32 = 0.01;
/// The first penalty, in firmness over the square of the outline's side. It is so small that the
/// wires sort the heap out before it spreads.
const FIRST_PENALTY: f32 = 3e-4;

#[derive(Clone, Debug)]
pub(crate) struct Snapshot {
    pub(super) centres: Vec<Pair>,
    /// The weight of the charges' energy against the wirelength.
    pub(super) penalty: f32,
    pub(super) overflow: f32,
}

impl Snapshot {
    /// Cells and blocks in a heap around `focus`, a share of the outline, and the fillers anywhere.
    pub fn heap(chip: &Chip, focus: Pair, random: &mut Random) -> Self {
        let centres = chip.bodies.iter().enumerate().map(|(index, body)| {
            let share = Pair::from_fn(|axis| match index < chip.blocks.end {
                true => focus[axis] + HEAP * random.signed_unit(),
                false => random.unit() as f32,
            });
            Pair::from_fn(|axis| body.low[axis] + share[axis] * (body.high - body.low)[axis])
        });
        let side = chip.bins.columns.max(chip.bins.rows) as f32;
        Self {
            centres: centres.collect(),
            penalty: FIRST_PENALTY * chip.firmness / (side * side),
            overflow: 1.0,
        }
    }

    /// The same with the penalty scaled by `factor`, so that the wires draw the cells in again.
    pub fn relaxed(mut self, factor: f32) -> Self {
        self.penalty *= factor;
        self
    }
}
