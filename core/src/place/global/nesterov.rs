//! Nesterov's accelerated descent within bounds. Each node's step is one over its own curvature, which
//! is known, so no step size has to be estimated. Estimates stall when the nodes have far to travel.

use super::Vec2;
use super::charges::Charge;
use crate::simd::{larger, smaller, vectorized};

/// A placer goes on from a state that is nearly at rest, so it may begin with this much momentum.
const FIRST_MOMENTUM: f32 = 14.0;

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
}

vectorized! {
    /// Moves `centres` against their `gradients`. `majors` are where their last steps led, without the momentum.
    pub(super) fn descend(
        step: Step,
        (nodes, charges): (&[Node], &[Charge]),
        gradients: &[Vec2],
        (centres, majors): (&mut [Vec2], &mut [Vec2]),
    ) {
        let given = nodes.iter().zip(charges).zip(gradients);
        for (((node, charge), &gradient), (centre, major)) in given.zip(centres.iter_mut().zip(majors)) {
            let curvature = step.per_pin * node.pins + step.per_charge * charge.amount();
            let next = node.within(*centre - gradient * larger(curvature, 1e-20).recip());
            *centre = node.within(next + (next - *major) * step.carry);
            *major = next;
        }
    }
}
