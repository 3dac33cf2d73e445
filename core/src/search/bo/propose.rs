//! From the model's samples to a batch: anneal on each sample (Thompson sampling), then choose
//! among what the annealers passed by expected improvement.

use super::model::{Forecast, Surrogate};
use crate::gp::normal::expected_improvement;
use crate::halt::Halt;
use crate::packing::{Arrangement, Floor, Move};
use crate::random::{Draw, Random};
use crate::search::history::History;

/// Candidates are all good by some sample, so the choice among them can afford to favour the
/// uncertain ones: deviations are widened by this factor.
const DOUBT: f64 = 8.0;

/// An annealing run on a surrogate.
pub(super) struct Climb<'a> {
    pub floor: &'a Floor,
    pub evaluated: &'a History,
    pub start_temperature: f64,
    /// The run has this many legs, and gives the best new arrangement of each.
    pub legs: usize,
    pub moves_per_leg: usize,
}

impl Climb<'_> {
    pub fn run(
        &self,
        mut surrogate: Surrogate,
        start: &Arrangement,
        random: &mut Random,
        halt: Halt,
    ) -> Vec<Arrangement> {
        let mut current = start.clone();
        let mut value = surrogate.value(&current).unwrap_or(f64::INFINITY);
        let moves = self.legs * self.moves_per_leg;
        let mut found = Vec::new();
        for leg in (0..self.legs).take_while(|_| !halt()) {
            let (mut best, mut best_value) = (current.clone(), f64::INFINITY);
            for step in leg * self.moves_per_leg..(leg + 1) * self.moves_per_leg {
                let undo = Move::random(self.floor, &current, random).apply(&mut current);
                let trial = surrogate.value(&current).unwrap_or(f64::INFINITY);
                if trial < best_value && !self.evaluated.contains(&current) {
                    best.copy_from(&current);
                    best_value = trial;
                }
                let temperature = self.start_temperature * (1.0 - step as f64 / moves as f64);
                if trial <= value + random.tolerance(temperature) {
                    value = trial;
                } else {
                    undo.apply(&mut current);
                }
            }
            found.extend(best_value.is_finite().then_some(best));
        }
        found
    }
}

/// The indices of up to `count` candidates. Each has the highest expected improvement on `best`
/// once the earlier ones are taken to come out as forecast (Ginsbourger et al. 2010).
pub(super) fn choose(mut forecast: Forecast, best: f64, count: usize) -> Vec<usize> {
    let mut open: Vec<_> = (0..forecast.means.len()).collect();
    let mut chosen = Vec::new();
    while chosen.len() < count {
        let promise = |candidate: usize| {
            let deviation = forecast.covariance[(candidate, candidate)]
                .max(1e-12)
                .sqrt();
            expected_improvement(forecast.means[candidate], DOUBT * deviation, best)
        };
        let promises = open.iter().map(|&candidate| promise(candidate)).enumerate();
        let Some((slot, _)) = promises.max_by(|a, b| a.1.total_cmp(&b.1)) else {
            break;
        };
        let pick = open.swap_remove(slot);
        let shared = forecast.covariance.column(pick).into_owned();
        let variance = shared[pick].max(0.0) + forecast.noise_variance;
        forecast
            .covariance
            .ger(-1.0 / variance, &shared, &shared, 1.0);
        chosen.push(pick);
    }
    chosen
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};

    use super::*;

    #[test]
    fn a_batch_passes_over_the_twin_of_a_chosen_candidate() {
        let forecast = Forecast {
            means: DVector::from_vec(vec![0.0, 0.01, 0.3]),
            covariance: DMatrix::from_vec(3, 3, vec![1.0, 1.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0, 1.0]),
            noise_variance: 1e-4,
        };
        assert_eq!(choose(forecast, 0.0, 2), [0, 2]);
    }
}
