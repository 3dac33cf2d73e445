//! Ask and tell: a search whose costs the caller measures, on whatever schedule it likes.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use super::host::{Host, Watch};
use super::launch::Launch;
use super::ledger::Ledger;
use super::settings::Settings;
use super::trial::Measured;
use super::{
    Batch, Evaluation, Event, FailedEvaluation, Failure, Report, StopReason, Trial, point,
};
use crate::design::Design;
use crate::error::InputError;
use crate::geometry::Point;
use crate::packing::{Arrangement, NoFit, Packer};
use crate::search::{Candidate, Decoder, History, Method, Options, Proposer};

/// Costs beyond this are taken to be this, so that their squares and differences stay finite.
const LARGEST_COST: f64 = 1e100;
/// After this many proposals in a row that give a placement already tried, nothing new is left.
const MOST_REPEATS: usize = 300;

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
    decoder: Decoder,
    proposer: Box<dyn Proposer>,
    /// What is handed out before the search is asked. The first `ask` makes it, since that takes work.
    starts: Option<VecDeque<Candidate>>,
    pending: BTreeMap<u64, Pending>,
    tried: History,
    /// The highest number that a trial has.
    issued: u64,
}

struct Pending {
    trial: Trial,
    /// What the search is told of, unless the trial came from a store and fits no longer.
    known: Option<(Candidate, Vec<Point>)>,
}

impl Study {
    /// Checks the options and prepares a study. [`Method::Auto`] means [`Method::Bo`].
    pub fn new(design: Arc<Design>, options: &Options) -> Result<Self, InputError> {
        let mut settings = Settings::new(&design, options, Method::Bo)?;
        if settings.method == Method::Shortest {
            return Err(InputError::new(
                "shortest only shortens wires, and cannot follow a cost that you measure",
                "Use the method bo.",
            ));
        }
        if design
            .macros
            .iter()
            .all(|instance| instance.rules.fixed.is_some())
        {
            settings.evaluations = 1;
        }
        let ledger = Ledger::new(design, settings)?;
        let (decoder, proposer) = super::launch::proposer(&ledger);
        Ok(Self {
            ledger,
            decoder,
            proposer,
            starts: None,
            pending: BTreeMap::new(),
            tried: History::default(),
            issued: 0,
        })
    }

    /// The method in use, which is never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.ledger.settings.method
    }

    /// Up to `count` new trials, chosen with the pending ones in mind, on the current rayon pool.
    ///
    /// There are fewer when the budget is handed out, the host interrupts, or the search has to be
    /// told more first. If there are none and none is pending, the study is over. It fails if it
    /// finds no legal placement.
    pub fn ask(&mut self, count: usize, host: &dyn Host) -> Result<Vec<Trial>, Failure> {
        let watch = self.ledger.watch(host);
        let handed_out = self.ledger.evaluations + self.pending.len() as u64;
        let left = self.ledger.settings.evaluations.saturating_sub(handed_out);
        let count = count.min(left as usize).min(Settings::LARGEST_BATCH);
        let (mut trials, mut repeats) = (Vec::new(), 0);
        while trials.len() < count && repeats < MOST_REPEATS && !watch.is_interrupted() {
            let candidates = match self.next_candidates(count - trials.len(), watch) {
                Ok(candidates) if candidates.is_empty() => break,
                Ok(candidates) => candidates,
                Err(_) if host.stop_requested() => break,
                Err(no_fit) => return Err(self.ledger.no_fit(&no_fit, watch)),
            };
            for candidate in candidates {
                let trial = self.issue(candidate, watch)?;
                repeats = if trial.is_some() { 0 } else { repeats + 1 };
                trials.extend(trial);
            }
        }
        Ok(trials)
    }

    /// Takes the result of the pending trial `number`, and says what it changed.
    pub fn tell(
        &mut self,
        number: u64,
        report: Report,
        host: &dyn Host,
    ) -> Result<Batch, InputError> {
        let Some(Pending { trial, known }) = self.pending.remove(&number) else {
            return Err(InputError::new(
                format!("trial {number} is not pending"),
                "Tell each trial once, by the number that it was handed out with.",
            ));
        };
        self.ledger.evaluations += 1;
        let progress = self.ledger.evaluations as f64 / self.ledger.settings.evaluations as f64;
        let mut batch = self.ledger.batch(progress, self.ledger.watch(host));
        let Trial {
            mut placement,
            point,
            ..
        } = trial;
        let cost = match report.result {
            Measured::Cost(cost) => {
                batch.candidates.push(Evaluation {
                    number,
                    cost,
                    boxes: placement
                        .macros
                        .iter()
                        .map(|it| [it.x, it.y, it.width, it.height])
                        .collect(),
                    metrics: report.metrics,
                    point,
                });
                placement.cost = cost;
                batch.best = self.ledger.offer(placement);
                Some(cost.clamp(-LARGEST_COST, LARGEST_COST))
            }
            Measured::Failed(reason) => {
                batch.failures.push(FailedEvaluation { number, reason });
                None
            }
        };
        if let Some((candidate, corners)) = known {
            self.proposer.tell(candidate, &corners, cost);
        }
        Ok(batch)
    }

    /// Makes a trial of an earlier study of this design pending again. To go on with that study,
    /// restore all its trials and tell those that had a result.
    pub fn restore(&mut self, trial: &Trial) -> Result<(), InputError> {
        let Ledger { design, floor, .. } = &self.ledger;
        let (shapes, corners) = floor.poses(&Settings::layout_of(design, &trial.placement)?);
        let candidate = point::read(floor, &trial.point).or_else(|| {
            let arrangement = Arrangement::of_corners(floor, &shapes, &corners);
            Packer::default()
                .fits(floor, &arrangement)
                .then(|| arrangement.into())
        });
        self.issued = self.issued.max(trial.number);
        self.hold(
            trial.clone(),
            candidate.map(|candidate| (candidate, corners)),
        );
        Ok(())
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

    fn next_candidates(&mut self, count: usize, watch: Watch) -> Result<Vec<Candidate>, NoFit> {
        let halt = || watch.is_interrupted();
        let launch = Launch {
            ledger: &self.ledger,
            halt: &halt,
        };
        let is_early = self.issued < launch.start_count() as u64;
        let mut chosen = Vec::new();
        if !is_early || self.starts.as_ref().is_some_and(VecDeque::is_empty) {
            let pending = self
                .pending
                .values()
                .filter_map(|pending| pending.known.as_ref());
            let pending: Vec<_> = pending.map(|(candidate, _)| candidate.clone()).collect();
            chosen = self.proposer.ask(count, &pending, &self.tried, &halt);
        }
        // Until a search has been told a cost, there are only starts to offer: so they are many.
        if chosen.is_empty() && self.starts.is_none() && !halt() {
            self.starts = Some(
                launch
                    .starts(&self.decoder, Settings::LARGEST_BATCH)?
                    .into(),
            );
            return self.next_candidates(count, watch);
        }
        while chosen.is_empty()
            && let Some(start) = self.starts.as_mut().and_then(VecDeque::pop_front)
        {
            chosen.extend((!self.tried.contains(&start)).then_some(start));
        }
        Ok(chosen)
    }

    /// Makes `candidate` a pending trial, unless it gives a placement that has been tried.
    fn issue(&mut self, candidate: Candidate, watch: Watch) -> Result<Option<Trial>, Failure> {
        self.tried.insert(&candidate);
        let Some(corners) = self.decoder.decode(&candidate, &|| watch.is_interrupted()) else {
            return Ok(None);
        };
        if self.tried.contains(&candidate.placed_at(&corners)) {
            return Ok(None);
        }
        self.issued += 1;
        let trial = Trial {
            number: self.issued,
            placement: self.ledger.placement(&candidate.arrangement, &corners)?,
            point: point::write(&candidate),
        };
        self.hold(trial.clone(), Some((candidate, corners)));
        Ok(Some(trial))
    }

    fn hold(&mut self, trial: Trial, known: Option<(Candidate, Vec<Point>)>) {
        if let Some((candidate, corners)) = &known {
            self.tried.insert(candidate);
            self.tried.insert(&candidate.placed_at(corners));
        }
        self.pending.insert(trial.number, Pending { trial, known });
    }
}
