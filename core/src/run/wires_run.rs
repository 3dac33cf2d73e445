//! A run for the shortest wires between macros and pads.

use super::host::Watch;
use super::launch::Launch;
use super::ledger::Ledger;
use super::settings::Settings;
use super::stepper::{Scored, Step, Stepper};
use super::{Batch, Evaluation, Event, Failure, StopReason, point};
use crate::error::InputError;
use crate::packing::NoFit;
use crate::search::Method;

#[derive(Default)]
pub(super) struct WiresRun {
    /// Made by the first step, since that takes work.
    stepper: Option<Box<dyn Stepper>>,
    /// The evaluations that were made before the stepper's first.
    earlier: u64,
    /// Whether the method has spent its own budget.
    pub is_spent: bool,
}

impl WiresRun {
    pub fn step(&mut self, ledger: &mut Ledger, watch: Watch) -> Event {
        let halt = || watch.is_interrupted();
        let step = match self.stepper(ledger, watch) {
            Ok(stepper) => stepper.step(watch.time_spent(), &halt),
            Err(_) if watch.host.stop_requested() => None,
            Err(no_fit) => return Event::Failed(ledger.no_fit(&no_fit, watch)),
        };
        match step.map(|step| self.report(ledger, step, watch)) {
            Some(Ok(batch)) => Event::Batch(batch),
            Some(Err(failure)) => Event::Failed(failure),
            None => ledger.finish(watch.interruption().unwrap_or(StopReason::Exhausted), watch),
        }
    }

    pub fn replay(
        &mut self,
        ledger: &mut Ledger,
        batch: &Batch,
        watch: Watch,
    ) -> Result<(), InputError> {
        if ledger.settings.method == Method::Shortest && ledger.settings.time.is_some() {
            if let Some(best) = &batch.best {
                ledger.settings.start = Some(Settings::layout_of(&ledger.design, best)?);
            }
            self.earlier = batch.evaluations;
        } else if let Ok(stepper) = self.stepper(ledger, watch) {
            let known = batch.candidates.iter().map(|evaluation| {
                let candidate = point::read(&ledger.floor, &evaluation.point);
                (candidate.map(|it| it.arrangement), evaluation.cost)
            });
            self.is_spent = stepper.replay(known.collect(), &|| watch.is_interrupted()) >= 1.0;
        }
        Ok(())
    }

    pub fn extend(&mut self, budget: u64, made: u64) {
        if let Some(stepper) = &mut self.stepper {
            stepper.extend(budget);
        }
        self.is_spent = budget <= made;
    }

    fn stepper(&mut self, ledger: &Ledger, watch: Watch) -> Result<&mut Box<dyn Stepper>, NoFit> {
        let halt = &|| watch.is_interrupted();
        let stepper = match self.stepper.take() {
            Some(stepper) => stepper,
            None => Launch { ledger, halt }.stepper()?,
        };
        Ok(self.stepper.insert(stepper))
    }

    fn report(&mut self, ledger: &mut Ledger, step: Step, watch: Watch) -> Result<Batch, Failure> {
        ledger.evaluations = self.earlier + step.evaluations;
        self.is_spent = step.progress >= 1.0;
        let mut batch = ledger.batch(step.progress, watch);
        batch.candidates = Vec::from_iter(step.scored.iter().map(|it| self.evaluation(ledger, it)));
        if let Some(best) = step.scored.iter().min_by_key(|it| it.solution.length)
            && ledger.would_be_best(ledger.design.cost(best.solution.length))
        {
            batch.best = ledger.offer(ledger.placement(&best.arrangement, &best.solution.corners)?);
        }
        Ok(batch)
    }

    fn evaluation(&self, ledger: &Ledger, scored: &Scored) -> Evaluation {
        let Ledger { design, floor, .. } = ledger;
        let layout = floor.layout(&scored.arrangement.shapes, &scored.solution.corners);
        let (number, cost) = (
            self.earlier + scored.number,
            design.cost(scored.solution.length),
        );
        Evaluation {
            prediction: scored.prediction,
            point: match ledger.settings.method {
                Method::Shortest => String::new(),
                _ => point::write(&scored.arrangement.clone().into()),
            },
            ..Evaluation::new(number, cost, design, &layout)
        }
    }
}
