//! A sparse sum of given terms, plus a Gaussian process for all that those miss. The process's
//! covariance whitens the observations for the regression, so both parts are fitted as one, and
//! both grow by a batch without redoing anything.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use super::sparse::{Chain, Regression};
use super::{Kernel, Sample, TermPrior, Whitener};
use crate::random::{Draw, Random};

/// The prior variance of the constant term, in signal variances.
const CONSTANT_VARIANCE: f64 = 1000.0;
/// The points that are forecast in one matrix product.
const FORECAST_BLOCK: usize = 32;
const CHAINS: usize = 2;
const SAMPLES_PER_CHAIN: usize = 10;

/// Inputs as the model sees them, one after the other in both lists.
#[derive(Clone, Debug, Default)]
pub(crate) struct Described {
    /// What the kernel compares.
    pub points: Vec<f32>,
    pub terms: Vec<f32>,
}

impl Described {
    pub fn append(&mut self, other: &Self) {
        self.points.extend(&other.points);
        self.terms.extend(&other.terms);
    }
}

/// The belief about some inputs' values.
#[derive(Clone)]
pub(crate) struct Forecast {
    pub means: DVector<f64>,
    pub covariance: DMatrix<f64>,
    pub noise_variance: f64,
}

impl Forecast {
    /// The mean and the deviation of what measuring one of the inputs would give.
    pub fn belief(&self, index: usize) -> (f64, f64) {
        let variance = self.covariance[(index, index)].max(0.0) + self.noise_variance;
        (self.means[index], variance.sqrt())
    }
}

pub(crate) struct Hybrid {
    priors: Vec<TermPrior>,
    /// The variance of the noise, in signal variances.
    nugget: f64,
    kernel: Kernel,
    whitener: Whitener,
    known_terms: DMatrix<f32>,
    known_values: Vec<f64>,
    regression: Regression,
    chains: Vec<Chain>,
}

impl Hybrid {
    pub fn new(
        priors: &[TermPrior],
        typical_weight: f64,
        kernel_weights: Vec<f32>,
        nugget: f64,
        random: &mut Random,
    ) -> Self {
        let chain = |random| Chain::new(priors, typical_weight, random);
        Self {
            priors: priors.to_vec(),
            nugget,
            kernel: Kernel::new(kernel_weights),
            whitener: Whitener::new(),
            known_terms: DMatrix::zeros(priors.len(), 0),
            known_values: Vec::new(),
            regression: Regression::new(priors),
            chains: random.forks(CHAINS).into_iter().map(chain).collect(),
        }
    }

    pub fn kernel(&self) -> &Kernel {
        &self.kernel
    }

    /// Drops all observations, and takes the next ones to have this `nugget`. The chains keep
    /// their weights, which the next ones will resemble.
    pub fn forget(&mut self, nugget: f64) {
        self.nugget = nugget;
        self.kernel = self.kernel.blank();
        self.whitener = Whitener::new();
        self.known_terms = DMatrix::zeros(self.priors.len(), 0);
        self.known_values.clear();
        self.regression = Regression::new(&self.priors);
    }

    pub fn observe(&mut self, described: &Described, values: &[f64]) {
        let old = self.known_values.len();
        self.known_values.extend(values);
        self.known_terms.extend(described.terms.iter().copied());
        self.kernel.extend(&described.points);
        self.whitener
            .extend(&prior(&self.kernel, &described.points), self.nugget);

        let rows = self.whitener.rows_from(old);
        let targets = &rows * DVector::from_column_slice(&self.known_values);
        let terms = &self.known_terms * rows.transpose().cast::<f32>();
        self.regression
            .extend(&terms.transpose(), targets.as_slice());
    }

    /// Draws from the posterior, `sweeps` Gibbs sweeps apart.
    pub fn sample(&mut self, sweeps: usize) -> Vec<Sample> {
        let draw = |chain: &mut Chain| chain.sample(&self.regression, SAMPLES_PER_CHAIN, sweeps);
        self.chains.par_iter_mut().flat_map_iter(draw).collect()
    }

    /// The factors of the known points in the process's mean, given `sample`.
    pub fn factors(&self, sample: &Sample) -> DVector<f64> {
        self.whitener
            .solve_whitened(&sample.residuals.clone().cast())
    }

    /// At least one observation has been made.
    pub fn forecast(&self, described: &Described, samples: &[Sample]) -> Forecast {
        let blocks = described
            .points
            .par_chunks(FORECAST_BLOCK * self.kernel.weights().len());
        let blocks =
            blocks.map(|points| self.whitener.whiten(prior(&self.kernel, points).as_view()));
        let entries = blocks
            .flat_map_iter(|block| Vec::from(block.data))
            .collect::<Vec<_>>();
        let known = self.whitener.len();
        let explained = DMatrix::from_vec(known, entries.len() / known, entries);
        let stack = |part: fn(&Sample) -> &DVector<f32>| {
            DMatrix::from_rows(&Vec::from_iter(
                samples.iter().map(|it| part(it).transpose()),
            ))
        };
        let mut draws = (stack(|sample| &sample.weights) * self.terms_of(described)).cast::<f64>()
            + stack(|sample| &sample.residuals).cast::<f64>() * &explained;
        let means = draws.row_mean();
        draws.row_iter_mut().for_each(|mut row| row -= &means);

        let unexplained = self.prior_among(described) - explained.transpose() * &explained;
        let count = samples.len() as f64;
        let signal = samples
            .iter()
            .map(|sample| sample.noise_variance)
            .sum::<f64>()
            / count;
        Forecast {
            means: means.transpose(),
            covariance: unexplained * signal + draws.transpose() * &draws / count,
            noise_variance: self.nugget * signal,
        }
    }

    /// Which of `nuggets` makes likeliest what the weights of `sample` leave unexplained of `values`.
    pub fn likeliest_nugget(
        &self,
        nuggets: &[f64],
        (described, values): (&Described, &[f64]),
        sample: &Sample,
    ) -> f64 {
        let fitted = self
            .terms_of(described)
            .tr_mul(&sample.weights)
            .cast::<f64>();
        let rest = DVector::from_column_slice(values) - fitted;
        let rest =
            DMatrix::from_column_slice(rest.len(), 1, rest.add_scalar(-rest.mean()).as_slice());
        let covariance = self.prior_among(described);
        let misfits = nuggets.iter().map(|&nugget| {
            let mut whitener = Whitener::new();
            whitener.extend(&covariance, nugget);
            let squares = whitener.whiten(rest.as_view()).norm_squared() + 1e-12;
            (
                values.len() as f64 * squares.ln() + whitener.log_determinant(),
                nugget,
            )
        });
        misfits
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(self.nugget, |best| best.1)
    }

    fn terms_of(&self, described: &Described) -> DMatrix<f32> {
        let rows = self.priors.len();
        DMatrix::from_column_slice(rows, described.terms.len() / rows, &described.terms)
    }

    fn prior_among(&self, described: &Described) -> DMatrix<f64> {
        let mut among = self.kernel.blank();
        among.extend(&described.points);
        prior(&among, &described.points)
    }
}

/// The process's prior covariance between the kernel's known points and `points`.
fn prior(kernel: &Kernel, points: &[f32]) -> DMatrix<f64> {
    kernel.against(points).add_scalar(CONSTANT_VARIANCE)
}

#[cfg(test)]
mod tests {
    use nalgebra::DVector;

    use super::*;
    use crate::random::seeded;

    /// Values that are twice the first term, plus a smooth function of the point, plus noise.
    fn observations(count: usize, noise: f32, random: &mut Random) -> (Described, Vec<f64>) {
        let mut described = Described::default();
        let values = (0..count).map(|_| {
            let [point, term, decoy, error] = [0; 4].map(|_| random.signed_unit());
            described.points.push(point);
            described.terms.extend([term, decoy]);
            f64::from(2.0 * term + (3.0 * point).sin() + noise * error)
        });
        let values = values.collect();
        (described, values)
    }

    fn model(random: &mut Random) -> Hybrid {
        Hybrid::new(
            &[TermPrior {
                group: 0,
                odds: 1.0,
                least_typical: 0.0,
            }; 2],
            1.0,
            vec![1.0],
            0.001,
            random,
        )
    }

    #[test]
    fn both_parts_are_learnt_together() {
        let mut random = seeded(1);
        let mut model = model(&mut random);
        for _ in 0..3 {
            let (described, values) = observations(30, 0.0, &mut random);
            model.observe(&described, &values);
            model.sample(5);
        }
        let (described, values) = observations(20, 0.0, &mut random);
        let samples = model.sample(5);
        let forecast = model.forecast(&described, &samples);
        assert!((forecast.means - DVector::from_vec(values)).amax() < 0.1);
    }

    #[test]
    fn the_nugget_follows_the_noise() {
        let mut random = seeded(2);
        for (noise, expected) in [(0.0, 0.001), (1.0, 1.0)] {
            let (described, values) = observations(120, noise, &mut random);
            let mut model = model(&mut random);
            model.observe(&described, &values);
            let sample = Sample::mean(&model.sample(10));
            assert_eq!(
                model.likeliest_nugget(&[0.001, 1.0], (&described, &values), &sample),
                expected
            );
        }
    }
}
