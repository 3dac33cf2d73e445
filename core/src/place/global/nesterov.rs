//! Nesterov's accelerated descent within bounds. Each node has a step of its own, which shrinks while its
//! gradient reverses and grows while it does not. One step for all would be that of the stiffest nets, and
//! cells that have far to go would not arrive before the penalty shuts them in.

use super::Vec2;
use super::charges::Charge;
use crate::simd::{larger, smaller, vectorized};

/// A placer goes on from a state that is nearly at rest, so it may begin with this much momentum.
const FIRST_MOMENTUM: f32 = 14.0;
/// The factors on a node's boldness when its gradient reverses, and when it does not. They balance where it
/// reverses in five steps of eight, so cells shake a little. With much more, a regular mesh boils.
const CAUTION: f32 = 0.92;
const DARING: f32 = 1.15;
/// Nodes begin with this, or a pile of them would burst.
const LEAST_BOLDNESS: f32 = 0.05;

/// What the placer knows of something that it may move.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    /// Where its centre may lie.
    pub low: Vec2,
    pub high: Vec2,
    /// The weight of its nets.
    pub pins: f32,
}

impl Node {
    #[inline(always)]
    pub fn within(&self, at: Vec2) -> Vec2 {
        Vec2::new(
            smaller(larger(at.x, self.low.x), self.high.x),
            smaller(larger(at.y, self.low.y), self.high.y),
        )
    }
}

pub(super) struct Momentum(f32);

impl Momentum {
    pub fn new() -> Self {
        Self(FIRST_MOMENTUM)
    }

    /// The share of their last steps that the nodes carry into the next.
    pub fn advance(&mut self) -> f32 {
        let next = 0.5 * (1.0 + (4.0 * self.0 * self.0 + 1.0).sqrt());
        (std::mem::replace(&mut self.0, next) - 1.0) / next
    }
}

/// The curvature for each unit of a node's pins and of its charge, and the share of momentum.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub per_pin: f32,
    pub per_charge: f32,
    pub carry: f32,
    /// Whether all nodes are to lose their momentum and half of their boldness.
    pub brakes: bool,
}

/// What a node keeps of its last step.
#[derive(Clone, Copy)]
pub(super) struct Iterate {
    /// Where it led, without the momentum.
    major: Vec2,
    gradient: Vec2,
    /// The share of the longest step that it takes, as far as its nets decide that.
    boldness: f32,
}

impl Iterate {
    pub fn at(centre: Vec2) -> Self {
        Self {
            major: centre,
            gradient: Vec2::default(),
            boldness: LEAST_BOLDNESS,
        }
    }
}

vectorized! {
    /// Moves `centres` against their `gradients`.
    pub(super) fn descend(
        step: Step,
        (nodes, charges): (&[Node], &[Charge]),
        gradients: &[Vec2],
        (centres, iterates): (&mut [Vec2], &mut [Iterate]),
    ) {
        let (carry, kept) = if step.brakes { (0.0, 0.5) } else { (step.carry, 1.0) };
        let given = nodes.iter().zip(charges).zip(gradients);
        for (((node, charge), &gradient), (centre, last)) in given.zip(centres.iter_mut().zip(iterates)) {
            let has_reversed = gradient.x * last.gradient.x + gradient.y * last.gradient.y < 0.0;
            let factor = if has_reversed { CAUTION } else { DARING };
            let boldness = smaller(larger(last.boldness * kept * factor, LEAST_BOLDNESS), 1.0);
            let curvature = step.per_pin * node.pins + boldness * step.per_charge * charge.amount();
            let shift = gradient * (boldness / larger(curvature, 1e-20));
            let major = node.within(*centre - shift);
            *centre = node.within(major + (major - last.major) * carry);
            *last = Iterate { major, gradient, boldness };
        }
    }
}
