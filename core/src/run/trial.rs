//! What a [`Study`](super::Study) hands out, and what it is told.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::design::Placement;

/// A legal placement whose cost is wanted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trial {
    /// Which trial of the study this is, from 1.
    pub number: u64,
    /// What to evaluate.
    pub placement: Placement,
    /// The search's own name for it. Store it to restore the study; its content may change.
    pub point: String,
}

/// What came of evaluating a trial.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    #[serde(flatten)]
    pub(super) result: Measured,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) metrics: BTreeMap<String, f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Measured {
    Cost(f64),
    Failed(String),
}

impl Report {
    /// The trial's cost; lower is better. A cost that is not a finite number is a failure.
    pub fn cost(cost: f64) -> Self {
        if !cost.is_finite() {
            return Self::failed(format!("the cost is {cost}, not a finite number"));
        }
        Self {
            result: Measured::Cost(cost),
            metrics: BTreeMap::new(),
        }
    }

    /// The trial has no cost, for this reason. The search steers away from it.
    pub fn failed(reason: impl Into<String>) -> Self {
        Self {
            result: Measured::Failed(reason.into()),
            metrics: BTreeMap::new(),
        }
    }

    /// Adds a figure that is shown and not optimized. One that is not a finite number is left out.
    #[must_use]
    pub fn with_metric(mut self, name: impl Into<String>, value: f64) -> Self {
        self.metrics
            .extend(value.is_finite().then(|| (name.into(), value)));
        self
    }
}
