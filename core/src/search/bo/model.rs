//! The model of the cost: a sparse sum of distances, plus a Gaussian process for all that those
//! miss. The process's covariance whitens the observations for the regression, so both parts are
//! fitted as one, and both grow by a batch without redoing anything.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use super::terms::{Terms, weighted_sum};
use crate::gp::{Chain, Kernel, Regression, Sample, Tangent, Whitener};
use crate::packing::{Arrangement, Floor};
use crate::random::{Draw, Random};
use crate::search::Recipe;
use crate::search::features::landmarks;
use crate::search::sketch::Sketch;
use crate::simd::Lanes;

/// The prior variance of the cost's constant, in signal variances.
const CONSTANT_VARIANCE: f64 = 1000.0;
/// The kernel's distance when every block moves by the outline's side along one axis.
const KERNEL_DISTANCE: f64 = 1.5;
const CHAINS: usize = 2;
const SAMPLES_PER_CHAIN: usize = 10;
const SWEEPS_PER_SAMPLE: usize = 2;

/// Arrangements as the model sees them, one in each column.
struct Described {
    /// What the kernel compares.
    points: Vec<f32>,
    terms: DMatrix<f32>,
}

pub(super) struct Model {
    terms: Terms,
    /// The variance of the noise, in signal variances.
    nugget: f64,
    kernel: Kernel,
    whitener: Whitener,
    known_terms: DMatrix<f32>,
    known_values: Vec<f64>,
    regression: Regression,
    chains: Vec<Chain>,
}

/// The belief about some arrangements' values.
pub(super) struct Forecast {
    pub means: DVector<f64>,
    pub covariance: DMatrix<f64>,
    pub noise_variance: f64,
}

impl Model {
    /// A model for values whose spread is about 1.
    pub fn new(floor: &Floor, recipe: &Recipe, random: &mut Random) -> Self {
        let terms = Terms::new(floor, recipe.most_blocks_with_terms);
        let blocks = floor.movable() as f64;
        let features = 2 * (floor.movable() + floor.reshapable().len());
        let chain = |random| Chain::new(terms.priors(), 3.0 / blocks, random);
        Self {
            nugget: recipe.nugget,
            kernel: Kernel::new(vec![(KERNEL_DISTANCE / blocks) as f32; features]),
            whitener: Whitener::new(),
            known_terms: DMatrix::zeros(terms.priors().len(), 0),
            known_values: Vec::new(),
            regression: Regression::new(terms.priors()),
            chains: random.forks(CHAINS).into_iter().map(chain).collect(),
            terms,
        }
    }

    /// Drops all observations. The chains keep their weights, which the next ones will resemble.
    pub fn forget(&mut self) {
        self.kernel = Kernel::new(self.kernel.weights().to_vec());
        self.whitener = Whitener::new();
        self.known_terms = DMatrix::zeros(self.terms.priors().len(), 0);
        self.known_values.clear();
        self.regression = Regression::new(self.terms.priors());
    }

    pub fn observe(&mut self, floor: &Floor, arrangements: &[Arrangement], values: &[f64]) {
        let (old, described) = (self.known_values.len(), self.describe(floor, arrangements));
        self.known_values.extend(values);
        self.known_terms.extend(described.terms.iter().copied());
        self.kernel.extend(&described.points);
        self.whitener
            .extend(&prior(&self.kernel, &described), self.nugget);

        let rows = self.whitener.rows_from(old);
        let targets = &rows * DVector::from_column_slice(&self.known_values);
        let terms = &self.known_terms * rows.transpose().cast::<f32>();
        self.regression
            .extend(&terms.transpose(), targets.as_slice());
    }

    /// Draws from the posterior.
    pub fn sample(&mut self) -> Vec<Sample> {
        let draw = |chain: &mut Chain| {
            chain.sample(&self.regression, SAMPLES_PER_CHAIN, SWEEPS_PER_SAMPLE)
        };
        self.chains.par_iter_mut().flat_map_iter(draw).collect()
    }

    pub fn forecast(
        &self,
        floor: &Floor,
        arrangements: &[Arrangement],
        samples: &[Sample],
    ) -> Forecast {
        let described = self.describe(floor, arrangements);
        let explained = self
            .whitener
            .whiten(prior(&self.kernel, &described).as_view());
        let stack = |part: fn(&Sample) -> &DVector<f32>| {
            DMatrix::from_rows(&Vec::from_iter(
                samples.iter().map(|sample| part(sample).transpose()),
            ))
        };
        let mut draws = (stack(|sample| &sample.weights) * &described.terms).cast::<f64>()
            + stack(|sample| &sample.residuals).cast::<f64>() * &explained;
        let means = draws.row_mean();
        draws.row_iter_mut().for_each(|mut row| row -= &means);

        let mut among = Kernel::new(self.kernel.weights().to_vec());
        among.extend(&described.points);
        let unexplained = prior(&among, &described) - explained.transpose() * &explained;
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

    /// The cost according to `sample`, for arrangements near `centre`.
    pub fn surrogate<'a>(
        &'a self,
        floor: &'a Floor,
        sample: &Sample,
        centre: &Arrangement,
    ) -> Surrogate<'a> {
        let (mut sketch, mut point) = (Sketch::new(floor), Vec::new());
        sketch.draw(floor, centre);
        write_point(floor, centre, &sketch, &mut point);
        let factors = self
            .whitener
            .solve_whitened(&sample.residuals.clone().cast());
        let reach = sketch.outline.x.max(sketch.outline.y);
        Surrogate {
            floor,
            terms: &self.terms,
            weights: self.terms.spread(sample.weights.as_slice()),
            tangent: Tangent::new(&self.kernel, factors.as_slice(), &point, reach),
            sketch,
            point,
        }
    }

    fn describe(&self, floor: &Floor, arrangements: &[Arrangement]) -> Described {
        let mut sketch = Sketch::new(floor);
        let (mut points, mut terms) = (Vec::new(), Vec::new());
        for arrangement in arrangements {
            sketch.draw(floor, arrangement);
            write_point(floor, arrangement, &sketch, &mut points);
            terms.extend(self.terms.values(&sketch));
        }
        Described {
            points,
            terms: DMatrix::from_vec(self.terms.priors().len(), arrangements.len(), terms),
        }
    }
}

/// One guess at the cost function, cheap enough to anneal on. It does not allocate.
pub(super) struct Surrogate<'a> {
    floor: &'a Floor,
    terms: &'a Terms,
    weights: Vec<Lanes>,
    tangent: Tangent,
    sketch: Sketch,
    point: Vec<f32>,
}

impl Surrogate<'_> {
    /// The value up to a constant, if the arrangement fits.
    pub fn value(&mut self, arrangement: &Arrangement) -> Option<f64> {
        self.sketch.draw(self.floor, arrangement).then(|| {
            self.point.clear();
            write_point(self.floor, arrangement, &self.sketch, &mut self.point);
            let distances = weighted_sum(self.terms, &self.weights, &self.sketch);
            f64::from(distances + self.tangent.at(&self.point))
        })
    }
}

/// The process's prior covariance between the kernel's known points and the described ones.
fn prior(kernel: &Kernel, described: &Described) -> DMatrix<f64> {
    kernel
        .against(&described.points)
        .add_scalar(CONSTANT_VARIANCE)
}

fn write_point(floor: &Floor, arrangement: &Arrangement, sketch: &Sketch, point: &mut Vec<f32>) {
    for centres in [&sketch.centres.x, &sketch.centres.y] {
        point.extend_from_slice(&centres.as_flattened()[..floor.movable()]);
    }
    let half_block = 0.5 / (floor.movable() as f32).sqrt();
    point.extend(landmarks(floor, arrangement).map(|landmark| landmark * half_block));
}
