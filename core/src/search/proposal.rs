//! What a search asks to have evaluated, and what it expects to come of that.

use serde::{Deserialize, Serialize};

/// What a model believed of a candidate's cost before that was measured.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Prediction {
    /// The expected cost.
    pub mean: f64,
    /// The standard deviation of the measured cost from that.
    pub deviation: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Proposal<P> {
    pub point: P,
    pub prediction: Option<Prediction>,
}

impl<P> Proposal<P> {
    /// One that no model stands behind.
    pub fn blind(point: P) -> Self {
        Self {
            point,
            prediction: None,
        }
    }
}

/// How costs become the values that a model sees.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    /// The cost whose value is 0.
    pub origin: f64,
    /// The difference in cost that is worth 1. It is above zero.
    pub unit: f64,
}

impl Scale {
    pub fn value(self, cost: f64) -> f64 {
        (cost - self.origin) / self.unit
    }

    /// `point`, whose value is believed to have this mean and deviation.
    pub fn propose<P>(self, point: P, (mean, deviation): (f64, f64)) -> Proposal<P> {
        let (mean, deviation) = (self.origin + self.unit * mean, self.unit * deviation);
        Proposal {
            point,
            // JSON has no other numbers.
            prediction: (mean + deviation)
                .is_finite()
                .then_some(Prediction { mean, deviation }),
        }
    }
}
