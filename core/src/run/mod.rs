//! A run is a state machine that its caller steps, on whatever thread and clock it has.

mod black_box;
mod event;
mod launch;
mod no_fit;
mod objective;
mod settings;
mod shortest;
mod stepper;

use std::sync::Arc;
use std::time::Duration;

pub use event::{Batch, Evaluation, Event, Failure, Outcome, StopReason};
use launch::Launch;
use settings::Settings;
use stepper::{Scored, Step, Stepper};

use crate::design::{Design, Placement, RunRecord};
use crate::error::InputError;
use crate::packing::{Floor, Sequence, SequencePair};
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
            floor: Arc::new(Floor::new(&design, settings.orientations.list())?),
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

    #[cfg(feature = "internals")]
    pub(crate) fn recipe(&mut self) -> &mut crate::search::Recipe {
        &mut self.settings.recipe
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
                let launch = Launch {
                    design: &self.design,
                    floor: &self.floor,
                    settings: &self.settings,
                    halt: &halt,
                };
                match launch.stepper() {
                    Ok(stepper) => stepper,
                    Err(_) if host.stop_requested() => {
                        return Some(self.finish(StopReason::Stopped, host));
                    }
                    Err(no_fit) => {
                        let mut message = no_fit::explain(&self.design, &self.floor, &no_fit);
                        if halt() {
                            message += " The time ran out, so more of it may be enough.";
                        }
                        return Some(Event::Failed(Failure { message }));
                    }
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
            cost: self.design.cost(scored.solution.length),
            boxes: layout.iter().map(|spot| units.to_box(spot.rect)).collect(),
        }
    }

    fn placement(&self, scored: &Scored) -> Placement {
        let layout = (self.floor).layout(&scored.arrangement.shapes, &scored.solution.corners);
        // Without obstacles and fixed macros, the blocks are the macros.
        let pair = if [self.floor.len(), self.floor.movable()] == [layout.len(); 2] {
            scored.arrangement.pair.clone()
        } else {
            SequencePair::of_boxes(&Vec::from_iter(layout.iter().map(|spot| spot.rect)))
        };
        let names = |sequence| {
            let order = pair.order(sequence).iter();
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
}
