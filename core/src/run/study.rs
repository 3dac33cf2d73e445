//! Ask and tell: a search whose costs the caller measures, on whatever schedule it likes.

use std::sync::Arc;

use super::budget::Costs;
use super::host::Host;
use super::inquiry::Inquiry;
use super::launch::Guide;
use super::ledger::Ledger;
use super::settings::Settings;
use super::trial::Measured;
use super::{
    Batch, Evaluation, Event, FailedEvaluation, Failure, Report, StopReason, Trial, groundwork,
};
use crate::design::{Design, Placement};
use crate::error::InputError;
use crate::search::{Method, Objective, Options};

/// A search for the placement with the least cost, where the caller measures the costs.
///
/// ```
/// # use std::{sync::Arc, time::{Duration, Instant}};
/// use macroplace_core::{Event, Host, Options, ReadOptions, Report, SourceFile, Study, read_design};
///
/// struct Clock(Instant);
///
/// impl Host for Clock {
///     fn elapsed(&self) -> Duration {
///         self.0.elapsed()
///     }
/// }
///
/// # let bytes = std::fs::read("../public/examples/sensor-hub.yal")?;
/// let design = read_design(&[SourceFile::new("sensor-hub.yal", bytes)], &ReadOptions::default())?;
/// let mut options = Options::default();
/// options.evaluations = Some(30);
/// let mut study = Study::new(Arc::new(design), &options)?;
/// let clock = Clock(Instant::now());
/// loop {
///     let trials = study.ask(4, &clock)?;
///     if trials.is_empty() {
///         break;
///     }
///     for trial in trials {
///         // Your own flow goes here. This one wants short wires and the first macro low down.
///         let cost = trial.placement.hpwl + 10.0 * trial.placement.macros[0].y;
///         study.tell(trial.number, Report::cost(cost), &clock)?;
///     }
/// }
/// let Event::Finished(outcome) = study.finish(&clock) else { unreachable!() };
/// assert_eq!(outcome.evaluations, 30);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Study {
    ledger: Ledger,
    inquiry: Inquiry,
}

impl Study {
    /// Checks the options and prepares a study. [`Method::Auto`] means [`Method::Bo`].
    pub fn new(design: Arc<Design>, options: &Options) -> Result<Self, InputError> {
        let settings = Settings::new(&design, options, Costs::Told)?;
        Ok(Self {
            ledger: Ledger::new(design, settings)?,
            inquiry: Inquiry::default(),
        })
    }

    /// The method in use, which is never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.ledger.settings.method
    }

    /// The trials that it may hand out.
    pub fn budget(&self) -> u64 {
        self.ledger.settings.evaluations
    }

    /// Up to `count` new trials, chosen with the pending ones in mind, on the current rayon pool.
    ///
    /// There are fewer when the budget is handed out, the host interrupts, or the search has to be
    /// told more first. If there are none and none is pending, the study is over. It fails if it
    /// finds no legal placement.
    pub fn ask(&mut self, count: usize, host: &dyn Host) -> Result<Vec<Trial>, Failure> {
        let (ledger, watch) = (&self.ledger, self.ledger.watch(host));
        if self.inquiry.guide.is_none() && ledger.budget_spent() < 1.0 {
            let has_cells = ledger.settings.objective == Objective::Cells;
            let base = has_cells.then(|| groundwork::best_base(ledger, &|| watch.is_interrupted()));
            match base.transpose() {
                _ if host.stop_requested() => return Ok(Vec::new()),
                Ok(base) => self.inquiry.guide = Some(Guide::new(ledger, base.as_ref())),
                Err(no_fit) => return Err(ledger.no_fit(&no_fit, watch)),
            }
        }
        self.inquiry.ask(ledger, count, watch)
    }

    /// Takes the result of the pending trial `number`, and says what it changed.
    pub fn tell(
        &mut self,
        number: u64,
        report: Report,
        host: &dyn Host,
    ) -> Result<Batch, InputError> {
        let Some(pending) = self.inquiry.pending.remove(&number) else {
            return Err(InputError::new(
                format!("trial {number} is not pending"),
                "Tell each trial once, by the number that it was handed out with.",
            ));
        };
        self.ledger.evaluations += 1;
        let mut batch = self
            .ledger
            .batch(self.ledger.budget_spent(), self.ledger.watch(host));
        let cost = match report.result {
            Measured::Cost(cost) => {
                let metrics = report.metrics;
                batch.candidates.push(Evaluation {
                    metrics: metrics.clone(),
                    ..pending.evaluation(&self.ledger, cost)
                });
                batch.best = self.ledger.offer(Placement {
                    cost,
                    metrics,
                    ..pending.trial.placement
                });
                Some(cost)
            }
            Measured::Failed(reason) => {
                batch.failures.push(FailedEvaluation { number, reason });
                None
            }
        };
        self.inquiry.learn(pending.decoded, cost);
        Ok(batch)
    }

    /// Makes a trial of an earlier study of this design pending again. To go on with that study,
    /// restore all its trials and tell those that had a result.
    pub fn restore(&mut self, trial: &Trial) -> Result<(), InputError> {
        self.inquiry.restore(&self.ledger, trial)
    }

    /// The last event of the study, with its best placement.
    pub fn finish(&self, host: &dyn Host) -> Event {
        let watch = self.ledger.watch(host);
        let reason = match self.ledger.evaluations >= self.ledger.settings.evaluations {
            true => StopReason::Budget,
            false => watch.interruption().unwrap_or(StopReason::Exhausted),
        };
        self.ledger.finish(reason, watch)
    }
}
