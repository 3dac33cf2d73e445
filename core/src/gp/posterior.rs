//! What a Gaussian process believes after its observations. The constant mean and the signal
//! variance take their maximum-likelihood values, which have a closed form.

use nalgebra::{DMatrix, DVector, DVectorView};

use super::{Kernel, Points, Whitener};

#[derive(Clone, Debug)]
pub(crate) struct Posterior {
    pub(super) kernel: Kernel,
    pub(super) whitener: Whitener,
    /// The whitened differences between the observations and the constant mean.
    pub(super) residuals: DVector<f64>,
    constant: f64,
    pub(super) signal_variance: f64,
}

/// The belief about a block of points.
#[derive(Clone, Debug)]
pub(crate) struct Prediction {
    pub means: DVector<f64>,
    pub variances: DVector<f64>,
    /// W·k(X, x) for each point: what the observations explain of it.
    explained: DMatrix<f64>,
}

/// Keeps logarithms and divisions finite when all observations are equal, or a point is known.
const LEAST_VARIANCE: f64 = 1e-12;

impl Posterior {
    /// Conditions on `values` at `points`. `noise` is a share of the signal variance.
    pub fn new(weights: Vec<f32>, noise: f64, points: &Points, values: &[f64]) -> Self {
        Self::with_correlations(weights, noise, points, values).0
    }

    /// The posterior, and the kernel matrix that it was made from.
    pub(super) fn with_correlations(
        weights: Vec<f32>,
        noise: f64,
        points: &Points,
        values: &[f64],
    ) -> (Self, DMatrix<f64>) {
        let mut kernel = Kernel::new(weights);
        kernel.extend(points.as_slice());
        let correlations = kernel.against(points.as_slice());
        let mut whitener = Whitener::new();
        whitener.extend(&correlations, noise);

        let raw = DMatrix::from_fn(values.len(), 2, |row, column| [values[row], 1.0][column]);
        let white = whitener.whiten(raw.as_view());
        let (white_values, white_ones) = (white.column(0), white.column(1));
        let constant = white_values.dot(&white_ones) / white_ones.norm_squared();
        let residuals = white_values - white_ones * constant;
        let posterior = Self {
            signal_variance: (residuals.norm_squared() / values.len() as f64).max(LEAST_VARIANCE),
            kernel,
            whitener,
            residuals,
            constant,
        };
        (posterior, correlations)
    }

    pub fn predict(&self, points: &Points) -> Prediction {
        let explained = self
            .whitener
            .whiten(self.kernel.against(points.as_slice()).as_view());
        let variance = |column: DVectorView<f64>| {
            (self.signal_variance * (1.0 - column.norm_squared())).max(LEAST_VARIANCE)
        };
        Prediction {
            means: explained.tr_mul(&self.residuals).add_scalar(self.constant),
            variances: DVector::from_iterator(
                points.ncols(),
                explained.column_iter().map(variance),
            ),
            explained,
        }
    }

    /// The posterior covariance between two blocks of points, those of `rows` down the side.
    pub fn covariance(
        &self,
        (rows, row_belief): (&Points, &Prediction),
        (columns, column_belief): (&Points, &Prediction),
    ) -> DMatrix<f64> {
        let mut prior = self.kernel.blank();
        prior.extend(rows.as_slice());
        let explained = row_belief.explained.tr_mul(&column_belief.explained);
        (prior.against(columns.as_slice()) - explained) * self.signal_variance
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_the_textbook_formulas() {
        let (known, values) = ([0.0, 1.0, 2.5, 4.0], [3.0, 1.0, 2.0, 5.0]);
        let posterior = Posterior::new(
            vec![0.4],
            0.01,
            &Points::from_row_slice(1, 4, &known),
            &values,
        );
        let asked = Points::from_row_slice(1, 3, &[1.0, 3.0, 40.0]);
        let belief = posterior.predict(&asked);

        let kernel = |a: &[f32], b: &[f32]| {
            DMatrix::from_fn(a.len(), b.len(), |i, j| {
                f64::from(-0.4 * (a[i] - b[j]).abs()).exp()
            })
        };
        let inverse = (kernel(&known, &known) + DMatrix::identity(4, 4) * 0.01)
            .try_inverse()
            .unwrap();
        let values = DVector::from_row_slice(&values);
        let constant = (&inverse * &values).sum() / inverse.sum();
        let centred = values.add_scalar(-constant);
        let signal = centred.dot(&(&inverse * &centred)) / 4.0;
        let cross = kernel(asked.as_slice(), &known);
        let means = (&cross * &inverse * centred).add_scalar(constant);
        let prior = kernel(asked.as_slice(), asked.as_slice());
        let covariance = (prior - &cross * inverse * cross.transpose()) * signal;

        assert!((&belief.means - means).amax() < 1e-4);
        assert!((&belief.variances - covariance.diagonal()).amax() < 1e-4);
        let found = posterior.covariance((&asked, &belief), (&asked, &belief));
        assert!((found - covariance).amax() < 1e-4);
    }
}
