//! Nesterov's accelerated descent within bounds, with steps whose size comes from how the gradient
//! changed (Barzilai and Borwein 1988).

use rayon::prelude::*;

use super::chip::Body;
use super::{BODIES_PER_TASK, Pair};
use crate::simd::{larger, smaller};

const FIRST_STEP: f32 = 0.1;

/// One body's past.
#[derive(Clone, Copy)]
struct Trail {
    /// Where its last step led, without the momentum.
    settled: Pair,
    /// Where its last gradient was taken, and that gradient.
    probed: Pair,
    gradient: Pair,
}

pub(super) struct Nesterov {
    trails: Vec<Trail>,
    step: Option<f32>,
    momentum: f32,
}

impl Nesterov {
    pub fn new(centres: &[Pair]) -> Self {
        let trail = |&centre| Trail {
            settled: centre,
            probed: centre,
            gradient: Pair::default(),
        };
        Self {
            trails: centres.iter().map(trail).collect(),
            step: None,
            momentum: 1.0,
        }
    }

    /// Moves `centres` on, given the preconditioned `gradient` of each.
    pub fn advance(
        &mut self,
        centres: &mut [Pair],
        bodies: &[Body],
        gradient: impl Fn(usize) -> Pair + Sync,
    ) {
        let tasks = self.trails.par_chunks_mut(BODIES_PER_TASK).enumerate();
        let sums = tasks.map(|(task, trails)| {
            let (mut moved, mut both, mut changed) = (0.0, 0.0, 0.0);
            for (index, trail) in (task * BODIES_PER_TASK..).zip(trails) {
                let (centre, gradient) = (centres[index], gradient(index));
                let (shift, change) = (centre - trail.probed, gradient - trail.gradient);
                moved += shift.x * shift.x + shift.y * shift.y;
                both += shift.x * change.x + shift.y * change.y;
                changed += change.x * change.x + change.y * change.y;
                (trail.probed, trail.gradient) = (centre, gradient);
            }
            [moved, both, changed]
        });
        let sums: Vec<[f32; 3]> = sums.collect();
        let [moved, both, changed] =
            [0, 1, 2].map(|at| sums.iter().map(|sums| sums[at]).sum::<f32>());
        let lipschitz = (moved / changed).sqrt();
        let step = match self.step.filter(|_| lipschitz.is_normal()) {
            None => FIRST_STEP,
            Some(_) if both > 0.0 => both / changed,
            Some(last) => lipschitz.min(last),
        };

        let next = 0.5 * (1.0 + (4.0 * self.momentum * self.momentum + 1.0).sqrt());
        let carry = (self.momentum - 1.0) / next;
        let all = centres.par_iter_mut().zip(&mut self.trails).zip(bodies);
        all.with_min_len(BODIES_PER_TASK)
            .for_each(|((centre, trail), body)| {
                let settled = within(body, *centre - trail.gradient * step);
                *centre = within(body, settled + (settled - trail.settled) * carry);
                trail.settled = settled;
            });
        (self.step, self.momentum) = (Some(step), next);
    }
}

#[inline(always)]
fn within(Body { low, high, .. }: &Body, at: Pair) -> Pair {
    Pair::new(
        smaller(larger(at.x, low.x), high.x),
        smaller(larger(at.y, low.y), high.y),
    )
}
