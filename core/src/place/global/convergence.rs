//! Decides when to stop spreading. The overflow has a noisy floor, which can lie above a placer's
//! goal, and a penalty that went on growing there would only scatter the cells.

use super::PlacerState;

/// Lowering the overflow by 0.01 is worth wires that are this many percent longer. It usually
/// takes half a percent.
const OVERFLOW_WEIGHT: f64 = 6.0;
/// A smaller gain in the loss is noise.
const MIN_GAIN: f64 = 0.004;
/// The placer gives up once the penalty has grown by this factor for nothing. A rising loss says
/// less: cells that a relaxed penalty has let go crowd together before they spread again.
const MAX_GROWTH_WITHOUT_GAIN: f32 = 30.0;

/// The best state so far, with its loss.
#[derive(Default)]
pub(super) struct Convergence(Option<(PlacerState, f64)>);

impl Convergence {
    /// Takes in a state whose wires are `length` bins long, and tells whether a better may yet come.
    pub fn note(&mut self, state: &PlacerState, length: f64) -> bool {
        let loss = loss(state, length);
        match &self.0 {
            Some((best, least)) if loss > least - MIN_GAIN => {
                state.penalty <= MAX_GROWTH_WITHOUT_GAIN * best.penalty
            }
            _ => {
                self.0 = Some((state.clone(), loss));
                true
            }
        }
    }

    /// An earlier state that is better than this one.
    pub fn better_than(self, state: &PlacerState, length: f64) -> Option<PlacerState> {
        let (best, least) = self.0?;
        (least < loss(state, length)).then_some(best)
    }
}

fn loss(state: &PlacerState, length: f64) -> f64 {
    // With a bin for each node, a few short wires cannot keep many cells from spreading.
    let length = length + state.centres.len() as f64;
    libm::log(length) + OVERFLOW_WEIGHT * f64::from(state.overflow)
}
