//! A run is a state machine that its caller steps, on whatever thread and clock it has.

mod black_box;
mod event;
mod launch;
mod settings;
mod stepper;

use std::sync::Arc;
use std::time::Duration;

pub use event::{Batch, Evaluation, Event, Failure, Outcome, StopReason};
use settings::Settings;
use stepper::{Scored, Step, Stepper};

use crate::design::{Design, Placement, RunRecord};
use crate::error::InputError;
use crate::packing::{Floor, NoFit, Sequence};
use crate::search::{Method, Options};

/// What a run needs from the world around it. It is asked often, and from several threads.
pub trait Host: Sync {
    /// The time since the run began.
    fn elapsed(&self) -> Duration;

    /// Whether the run should end now, with the best that it has.
    fn stop_requested(&self) -> bool {
        false
    }
}

/// One search for the placement of one design.
///
/// Unless it has a time limit, the same design and options give the same events at any number of
/// threads.
pub struct Run {
    design: Arc<Design>,
    floor: Arc<Floor>,
    settings: Settings,
    stage: Stage,
    evaluations: u64,
    best: Option<Scored>,
}

enum Stage {
    Unstarted,
    Searching(Box<dyn Stepper>),
    BudgetSpent,
    Ended,
}

impl Run {
    /// Checks the options and prepares a run. The work itself happens in [`step`](Self::step).
    pub fn new(design: Arc<Design>, options: &Options) -> Result<Self, InputError> {
        let settings = Settings::new(&design, options)?;
        Ok(Self {
            floor: Arc::new(Floor::new(&design, settings.orientations.list())),
            design,
            settings,
            stage: Stage::Unstarted,
            evaluations: 0,
            best: None,
        })
    }

    /// The method in use, which is never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.settings.method
    }

    /// Works on the current rayon pool until there is something to report. Gives `None` once the
    /// last event is out.
    pub fn step(&mut self, host: &dyn Host) -> Option<Event> {
        let time = self.settings.time;
        let interruption = || match time {
            _ if host.stop_requested() => Some(StopReason::Stopped),
            Some(time) if host.elapsed() >= time => Some(StopReason::Time),
            _ => None,
        };
        let halt = || interruption().is_some();

        let mut stepper = match std::mem::replace(&mut self.stage, Stage::Ended) {
            Stage::Ended => return None,
            Stage::BudgetSpent => return Some(self.finish(StopReason::Budget, host)),
            Stage::Searching(stepper) => match interruption() {
                Some(reason) => return Some(self.finish(reason, host)),
                None => stepper,
            },
            Stage::Unstarted => {
                match launch::launch(&self.design, &self.floor, &self.settings, &halt) {
                    Ok(stepper) => stepper,
                    Err(_) if host.stop_requested() => {
                        return Some(self.finish(StopReason::Stopped, host));
                    }
                    Err(no_fit) => return Some(self.no_fit(&no_fit)),
                }
            }
        };
        let time_spent = || time.map(|time| host.elapsed().div_duration_f64(time).min(1.0));
        let Some(mut step) = stepper.step(time_spent(), &halt) else {
            return Some(self.finish(interruption().unwrap_or(StopReason::Exhausted), host));
        };
        let budget_spent = step.progress >= 1.0;
        step.progress = step.progress.max(time_spent().unwrap_or(0.0));
        Some(match self.report(step, host) {
            Ok(batch) => {
                self.stage = match budget_spent {
                    true => Stage::BudgetSpent,
                    false => Stage::Searching(stepper),
                };
                Event::Batch(batch)
            }
            Err(failure) => Event::Failed(failure),
        })
    }

    fn report(&mut self, step: Step, host: &dyn Host) -> Result<Batch, Failure> {
        self.evaluations = step.evaluations;
        let candidates = step.scored.iter().map(|scored| self.evaluation(scored));
        let candidates = candidates.collect();
        let length = |scored: &Scored| scored.solution.length;
        let improved = (step.scored.into_iter().min_by_key(length)).filter(|new| {
            self.best
                .as_ref()
                .is_none_or(|old| length(new) < length(old))
        });
        let mut best = None;
        if let Some(improved) = improved {
            let placement = self.placement(&improved);
            if let Some(violation) = self.design.check(&placement).violations.first() {
                let message = format!(
                    "the engine made an illegal placement ({violation}). \
                     This is a fault in macroplace: please report it, and try another seed."
                );
                return Err(Failure { message });
            }
            (self.best, best) = (Some(improved), Some(Box::new(placement)));
        }
        Ok(Batch {
            evaluations: self.evaluations,
            progress: step.progress,
            seconds: host.elapsed().as_secs_f64(),
            candidates,
            best,
        })
    }

    fn evaluation(&self, scored: &Scored) -> Evaluation {
        let units = self.design.units;
        let layout = (self.floor).layout(&scored.arrangement.shapes, &scored.solution.corners);
        Evaluation {
            number: scored.number,
            cost: units.to_design(scored.solution.length),
            boxes: layout.iter().map(|spot| units.to_box(spot.rect)).collect(),
        }
    }

    fn placement(&self, scored: &Scored) -> Placement {
        let layout = (self.floor).layout(&scored.arrangement.shapes, &scored.solution.corners);
        let names = |sequence| {
            let order = scored.arrangement.pair.order(sequence).iter();
            Vec::from_iter(order.map(|&block| self.design.macros[block].name.clone()))
        };
        Placement {
            sequence_pair: Some(Sequence::BOTH.map(names)),
            run: Some(RunRecord {
                method: self.settings.method.to_string(),
                seed: self.settings.seed,
                evaluations: self.evaluations,
            }),
            ..self.design.placement(&layout)
        }
    }

    fn finish(&self, reason: StopReason, host: &dyn Host) -> Event {
        Event::Finished(Outcome {
            reason,
            evaluations: self.evaluations,
            seconds: host.elapsed().as_secs_f64(),
            best: self
                .best
                .as_ref()
                .map(|best| Box::new(self.placement(best))),
        })
    }

    fn no_fit(&self, no_fit: &NoFit) -> Event {
        let units = self.design.units;
        let [given, needed] = [self.floor.size(), no_fit.needed].map(|size| {
            let size = size.map(|length| units.to_design(length));
            format!("{}x{}", size.x, size.y)
        });
        let message = format!(
            "found no way to fit the macros of {} into the outline of {given}; the nearest miss \
             needs {needed}. Use an outline of that size, or allow more orientations.",
            self.design.name
        );
        Event::Failed(Failure { message })
    }
}
