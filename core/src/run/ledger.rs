//! The count and the best of a run, and its placements in the form that users see.

use std::sync::Arc;

use super::host::{Host, Watch};
use super::settings::Settings;
use super::{Batch, Event, Failure, Outcome, StopReason, no_fit, outgoing};
use crate::design::{Design, Placement, RunRecord};
use crate::error::InputError;
use crate::geometry::Point;
use crate::packing::{Arrangement, Floor, NoFit};

pub(super) struct Ledger {
    pub design: Arc<Design>,
    pub floor: Arc<Floor>,
    pub settings: Settings,
    pub evaluations: u64,
    best: Option<Box<Placement>>,
}

impl Ledger {
    pub fn new(design: Arc<Design>, settings: Settings) -> Result<Self, InputError> {
        Ok(Self {
            floor: Arc::new(Floor::new(&design, settings.orientations.list())?),
            design,
            settings,
            evaluations: 0,
            best: None,
        })
    }

    pub fn watch<'a>(&self, host: &'a dyn Host) -> Watch<'a> {
        Watch {
            host,
            limit: self.settings.time,
        }
    }

    /// The blocks at `corners` as a placement, once the checker has accepted it.
    pub fn placement(
        &self,
        arrangement: &Arrangement,
        corners: &[Point],
    ) -> Result<Placement, Failure> {
        Ok(Placement {
            run: Some(self.record()),
            ..outgoing::checked(&self.design, &self.floor, arrangement, corners)?
        })
    }

    pub fn would_be_best(&self, cost: f64) -> bool {
        self.best.as_ref().is_none_or(|best| cost < best.cost)
    }

    /// Keeps `placement` if it is the best so far, and then gives it back.
    pub fn offer(&mut self, mut placement: Placement) -> Option<Box<Placement>> {
        self.would_be_best(placement.cost).then(|| {
            placement.run = Some(self.record());
            self.best.insert(Box::new(placement)).clone()
        })
    }

    /// The share of the budget of evaluations that has been made.
    pub fn budget_spent(&self) -> f64 {
        self.evaluations as f64 / self.settings.evaluations as f64
    }

    /// A batch that holds nothing yet, when the share `progress` of the method's budget is spent.
    pub fn batch(&self, progress: f64, watch: Watch) -> Batch {
        Batch {
            evaluations: self.evaluations,
            progress: progress.max(watch.time_spent().unwrap_or(0.0)).min(1.0),
            seconds: watch.seconds(),
            candidates: Vec::new(),
            failures: Vec::new(),
            best: None,
        }
    }

    pub fn finish(&self, reason: StopReason, watch: Watch) -> Event {
        let mut best = self.best.clone();
        if let Some(best) = &mut best {
            best.run = Some(self.record());
        }
        Event::Finished(Outcome::new(
            reason,
            self.evaluations,
            watch.seconds(),
            best,
        ))
    }

    pub fn no_fit(&self, no_fit: &NoFit, watch: Watch) -> Failure {
        let mut message = no_fit::explain(&self.design, &self.floor, no_fit);
        if watch.is_interrupted() {
            message += " The time ran out, so more of it may be enough.";
        }
        Failure::new(message)
    }

    fn record(&self) -> RunRecord {
        RunRecord {
            method: self.settings.method.to_string(),
            seed: self.settings.seed,
            evaluations: self.evaluations,
        }
    }
}
