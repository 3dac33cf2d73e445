//! A search for short wires, as a state machine that its caller steps.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::host::{Host, Watch};
use super::launch::Launch;
use super::ledger::Ledger;
use super::settings::Settings;
use super::stepper::{Scored, Step, Stepper};
use super::{Batch, Evaluation, Event, Failure, StopReason, point};
use crate::design::Design;
use crate::error::InputError;
use crate::packing::NoFit;
use crate::search::{Method, Options};

/// One search for the shortest wires of one design.
///
/// Unless it has a time limit, the same design and options give the same events at any number of
/// threads.
pub struct Run {
    ledger: Ledger,
    /// Made by the first step, since that takes work.
    stepper: Option<Box<dyn Stepper>>,
    /// The evaluations that were made before the stepper's first.
    earlier: u64,
    budget_spent: bool,
    ended: bool,
}

impl Run {
    /// Checks the options and prepares a run. The work itself happens in [`step`](Self::step).
    pub fn new(design: Arc<Design>, options: &Options) -> Result<Self, InputError> {
        let settings = Settings::new(&design, options, Method::Shortest)?;
        Ok(Self {
            ledger: Ledger::new(design, settings)?,
            stepper: None,
            earlier: 0,
            budget_spent: false,
            ended: false,
        })
    }

    /// The method in use, which is never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.ledger.settings.method
    }

    #[cfg(feature = "internals")]
    pub(crate) fn recipe(&mut self) -> &mut crate::search::Recipe {
        &mut self.ledger.settings.recipe
    }

    /// Works on the current rayon pool until there is something to report. Gives `None` once the
    /// last event is out.
    pub fn step(&mut self, host: &dyn Host) -> Option<Event> {
        if self.ended {
            return None;
        }
        let event = self.advance(self.ledger.watch(host));
        self.ended = !matches!(event, Event::Batch(_));
        Some(event)
    }

    /// Takes in a batch that an earlier run with the same design and options reported, in place of
    /// a step. Once all its batches are in, in order, this run goes on as that one would have.
    ///
    /// No evaluation is made again, but the search retraces its thinking, which takes as long as
    /// it did. `shortest` with a time limit does not: it goes on from the best placement.
    pub fn replay(&mut self, batch: &Batch, host: &dyn Host) -> Result<(), InputError> {
        self.ledger.evaluations = batch.evaluations;
        let is_timed = self.method() == Method::Shortest && self.ledger.settings.time.is_some();
        if let Some(best) = &batch.best {
            let layout = Settings::layout_of(&self.ledger.design, best)?;
            self.ledger.offer(*best.clone());
            if is_timed {
                self.ledger.settings.start = Some(layout);
            }
        }
        if is_timed {
            self.earlier = batch.evaluations;
            return Ok(());
        }
        let floor = self.ledger.floor.clone();
        let known = batch.candidates.iter().map(|evaluation| {
            (
                point::read(&floor, &evaluation.point).map(|it| it.arrangement),
                evaluation.cost,
            )
        });
        // The time limit has been spent on the first pass, so only a stop cuts this one short.
        let halt = || host.stop_requested();
        if let Ok(stepper) = self.stepper(&halt) {
            self.budget_spent = stepper.replay(known.collect(), &halt) >= 1.0;
        }
        Ok(())
    }

    /// Raises the budget to `evaluations` in all. A run that has spent its budget goes on.
    pub fn extend(&mut self, evaluations: u64) -> Result<(), InputError> {
        self.ledger.settings.extend(evaluations)?;
        if let Some(stepper) = &mut self.stepper {
            stepper.extend(evaluations);
        }
        (self.budget_spent, self.ended) = (evaluations <= self.ledger.evaluations, false);
        Ok(())
    }

    fn stepper(&mut self, halt: crate::halt::Halt) -> Result<&mut Box<dyn Stepper>, NoFit> {
        let stepper = match self.stepper.take() {
            Some(stepper) => stepper,
            None => Launch {
                ledger: &self.ledger,
                halt,
            }
            .stepper()?,
        };
        Ok(self.stepper.insert(stepper))
    }

    fn advance(&mut self, watch: Watch) -> Event {
        if self.budget_spent {
            return self.ledger.finish(StopReason::Budget, watch);
        }
        // However early a run is interrupted, it looks for a first placement.
        if let Some(reason) = watch.interruption().filter(|_| self.ledger.evaluations > 0) {
            return self.ledger.finish(reason, watch);
        }
        let halt = || watch.is_interrupted();
        let step = match self.stepper(&halt) {
            Ok(stepper) => stepper.step(watch.time_spent(), &halt),
            Err(_) if watch.host.stop_requested() => None,
            Err(no_fit) => return Event::Failed(self.ledger.no_fit(&no_fit, watch)),
        };
        match step.map(|step| self.report(step, watch)) {
            Some(Ok(batch)) => Event::Batch(batch),
            Some(Err(failure)) => Event::Failed(failure),
            None => self
                .ledger
                .finish(watch.interruption().unwrap_or(StopReason::Exhausted), watch),
        }
    }

    fn report(&mut self, step: Step, watch: Watch) -> Result<Batch, Failure> {
        self.ledger.evaluations = self.earlier + step.evaluations;
        self.budget_spent = step.progress >= 1.0;
        let mut batch = self.ledger.batch(step.progress, watch);
        batch
            .candidates
            .extend(step.scored.iter().map(|scored| self.evaluation(scored)));
        if let Some(best) = step
            .scored
            .iter()
            .min_by_key(|scored| scored.solution.length)
            && self
                .ledger
                .would_be_best(self.ledger.design.cost(best.solution.length))
        {
            let placement = self
                .ledger
                .placement(&best.arrangement, &best.solution.corners)?;
            batch.best = self.ledger.offer(placement);
        }
        Ok(batch)
    }

    fn evaluation(&self, scored: &Scored) -> Evaluation {
        let Ledger { design, floor, .. } = &self.ledger;
        let layout = floor.layout(&scored.arrangement.shapes, &scored.solution.corners);
        Evaluation {
            number: self.earlier + scored.number,
            cost: design.cost(scored.solution.length),
            boxes: layout
                .iter()
                .map(|spot| design.units.to_box(spot.rect))
                .collect(),
            metrics: BTreeMap::new(),
            point: match self.method() {
                Method::Shortest => String::new(),
                _ => point::write(&scored.arrangement.clone().into()),
            },
        }
    }
}
