//! Chooses a batch among candidates by expected improvement.

use crate::gp::Forecast;
use crate::gp::normal::expected_improvement;

/// The indices of up to `count` candidates, of those after the first `pending`. Each has the highest
/// expected improvement on `best` once the pending and the earlier ones are taken to come out as
/// forecast (Ginsbourger et al. 2010). Deviations are widened by the factor `doubt`.
pub(super) fn choose(
    forecast: &Forecast,
    pending: usize,
    best: f64,
    doubt: f64,
    count: usize,
) -> Vec<usize> {
    let mut forecast = forecast.clone();
    (0..pending).for_each(|index| condition(&mut forecast, index));
    let mut open: Vec<_> = (pending..forecast.means.len()).collect();
    let mut chosen = Vec::new();
    while chosen.len() < count {
        let promise = |candidate: usize| {
            let deviation = forecast.covariance[(candidate, candidate)]
                .max(1e-12)
                .sqrt();
            expected_improvement(forecast.means[candidate], doubt * deviation, best)
        };
        let promises = open.iter().map(|&candidate| promise(candidate)).enumerate();
        let Some((slot, _)) = promises.max_by(|a, b| a.1.total_cmp(&b.1)) else {
            break;
        };
        let pick = open.swap_remove(slot);
        condition(&mut forecast, pick);
        chosen.push(pick);
    }
    chosen
}

fn condition(forecast: &mut Forecast, known: usize) {
    let shared = forecast.covariance.column(known).into_owned();
    let variance = shared[known].max(0.0) + forecast.noise_variance;
    forecast
        .covariance
        .ger(-1.0 / variance, &shared, &shared, 1.0);
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};

    use super::*;

    #[test]
    fn the_twin_of_a_chosen_or_pending_candidate_is_passed_over() {
        let twins_and_another = Forecast {
            means: DVector::from_vec(vec![0.0, 0.01, 0.3]),
            covariance: DMatrix::from_vec(3, 3, vec![1.0, 1.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0, 1.0]),
            noise_variance: 1e-4,
        };
        assert_eq!(choose(&twins_and_another, 0, 0.0, 1.0, 2), [0, 2]);
        assert_eq!(choose(&twins_and_another, 1, 0.0, 1.0, 1), [2]);
    }
}
