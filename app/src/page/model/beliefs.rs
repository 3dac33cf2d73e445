//! What a model expected of each candidate, and how right it was.

use macroplace_core::Evaluation;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Forecast {
    pub number: u64,
    pub predicted: f64,
    pub deviation: f64,
    pub measured: f64,
}

impl Forecast {
    pub(super) fn of(candidate: &Evaluation) -> Option<Self> {
        let prediction = candidate.prediction.as_ref()?;
        Some(Self {
            number: candidate.number,
            predicted: prediction.mean,
            deviation: prediction.deviation,
            measured: candidate.cost,
        })
    }

    /// Two deviations to either side, where a calibrated model finds 95% of the costs.
    pub fn interval(self) -> [f64; 2] {
        [-2.0, 2.0].map(|reach| self.predicted + reach * self.deviation)
    }
}

#[derive(Debug, PartialEq)]
pub struct Accuracy {
    /// The share of the costs that lay in their intervals.
    pub covered: f64,
    /// The median distance of a cost from its prediction.
    pub miss: f64,
}

impl Accuracy {
    pub fn of(forecasts: &[Forecast]) -> Option<Self> {
        let miss = |it: &Forecast| (it.measured - it.predicted).abs();
        let covered = forecasts.iter().filter(|it| miss(it) <= 2.0 * it.deviation);
        let mut misses: Vec<_> = forecasts.iter().map(miss).collect();
        misses.sort_unstable_by(f64::total_cmp);
        Some(Self {
            miss: *misses.get(misses.len() / 2)?,
            covered: covered.count() as f64 / forecasts.len() as f64,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accuracy_counts_the_costs_in_their_intervals() {
        let forecasts = [100.0, 90.0, 111.0, 103.0, 40.0].map(|measured| Forecast {
            number: 1,
            predicted: 100.0,
            deviation: 5.0,
            measured,
        });
        let (covered, miss) = (0.6, 10.0);
        assert_eq!(Accuracy::of(&forecasts), Some(Accuracy { covered, miss }));
        assert_eq!(Accuracy::of(&[]), None);
    }
}
