//! A run for the `cells` objective: mixed-size placements first, and then a search around the best.

use std::sync::Arc;

use super::groundwork;
use super::host::Watch;
use super::inquiry::{Decoded, Inquiry, Pending};
use super::launch::Guide;
use super::ledger::Ledger;
use super::turns::in_turns;
use super::{Batch, Evaluation, Event, Failure, StopReason, Trial};
use crate::cells::Chip;
use crate::design::Placement;
use crate::error::InputError;
use crate::geometry::Point;
use crate::halt::Halt;
use crate::packing::{Arrangement, NoFit};
use crate::search::{Base, Finished, finish};

pub(super) struct CellsRun {
    /// Made by the first step, since that takes work.
    chip: Option<Arc<Chip>>,
    /// How many evaluations are to be mixed-size starts, until the search begins.
    starts: u64,
    /// The number and the cost of the best of those, and the start itself unless it was replayed.
    leader: Option<(u64, f64)>,
    base: Option<Base>,
    inquiry: Inquiry,
}

impl CellsRun {
    pub fn new(ledger: &Ledger) -> Self {
        Self {
            chip: None,
            starts: ledger.settings.mixed_size_starts,
            leader: None,
            base: None,
            inquiry: Inquiry::default(),
        }
    }

    pub fn step(&mut self, ledger: &mut Ledger, watch: Watch) -> Event {
        let mut batch = ledger.batch(0.0, watch);
        let mut worked = Ok(());
        if ledger.evaluations < self.starts {
            worked = self.try_starts(ledger, &mut batch, watch);
        }
        if worked.is_ok() && batch.candidates.is_empty() && !watch.is_interrupted() {
            worked = self.search(ledger, &mut batch, watch);
        }
        match worked {
            Err(failure) => Event::Failed(failure),
            Ok(()) if batch.candidates.is_empty() => {
                ledger.finish(watch.interruption().unwrap_or(StopReason::Exhausted), watch)
            }
            Ok(()) => Event::Batch(Batch {
                candidates: batch.candidates,
                best: batch.best,
                ..ledger.batch(ledger.budget_spent(), watch)
            }),
        }
    }

    /// Goes through the asking again, and takes the costs from `batch`.
    pub fn replay(
        &mut self,
        ledger: &mut Ledger,
        batch: &Batch,
        watch: Watch,
    ) -> Result<(), InputError> {
        for evaluation in &batch.candidates {
            let Evaluation { number, cost, .. } = *evaluation;
            if evaluation.point.is_empty() {
                self.leads(number, cost);
            } else {
                // What fails here fails again in the next step, which reports it.
                _ = self.fill_pending(ledger, watch);
                let asked = self.inquiry.pending.get(&number);
                if asked.is_none_or(|asked| asked.trial.point != evaluation.point) {
                    let placement = ledger.design.placement_of(evaluation)?;
                    let point = evaluation.point.clone();
                    self.inquiry.restore(
                        ledger,
                        &Trial {
                            number,
                            placement,
                            point,
                        },
                    )?;
                }
                let decoded = self
                    .inquiry
                    .pending
                    .remove(&number)
                    .and_then(|it| it.decoded);
                self.inquiry.learn(decoded, Some(cost));
            }
            ledger.evaluations = number;
        }
        Ok(())
    }

    fn chip(&mut self, ledger: &Ledger) -> Arc<Chip> {
        self.chip
            .get_or_insert_with(|| Arc::new(groundwork::chip(ledger)))
            .clone()
    }

    /// Notes the cost of a start, and tells whether it is the best.
    fn leads(&mut self, number: u64, cost: f64) -> bool {
        let leads = self.leader.is_none_or(|(_, least)| cost < least);
        self.leader = if leads {
            Some((number, cost))
        } else {
            self.leader
        };
        leads
    }

    fn try_starts(
        &mut self,
        ledger: &mut Ledger,
        batch: &mut Batch,
        watch: Watch,
    ) -> Result<(), Failure> {
        let (chip, done) = (self.chip(ledger), ledger.evaluations);
        // The first start has all threads to itself, so that there is soon something to show.
        let count = if done == 0 {
            1
        } else {
            ledger.settings.batch as u64
        };
        let numbers = Vec::from_iter(done + 1..=self.starts.min(done + count));
        let halt: Halt = &|| watch.is_interrupted();
        let try_start = |&number: &u64| {
            (done == 0 || !halt()).then(|| groundwork::base(ledger, &chip, number, halt))
        };
        let bases = in_turns(&numbers, try_start)
            .into_iter()
            .map_while(|base| base);
        for (number, base) in numbers.into_iter().zip(bases) {
            let base = match base {
                Ok(base) => base,
                Err(_) if done > 0 || watch.host.stop_requested() => break,
                Err(no_fit) => return Err(ledger.no_fit(&no_fit, watch)),
            };
            let poses = (&base.candidate.arrangement, &base.corners[..]);
            if !base.finished.is_complete {
                // However early a run is stopped, it has a placement; but a replay must not build on it.
                if done == 0 {
                    ledger.offer(placement(ledger, poses, &base.finished)?);
                }
                break;
            }
            let layout = ledger.floor.layout(&poses.0.shapes, poses.1);
            let evaluation =
                Evaluation::new(number, base.finished.score.cost, &ledger.design, &layout);
            record(ledger, batch, evaluation, poses, &base.finished)?;
            if self.leads(number, base.finished.score.cost) {
                self.base = Some(base);
            }
        }
        Ok(())
    }

    fn search(
        &mut self,
        ledger: &mut Ledger,
        batch: &mut Batch,
        watch: Watch,
    ) -> Result<(), Failure> {
        self.fill_pending(ledger, watch)?;
        let chip = self.chip(ledger);
        let Some(base) = &self.base else {
            return Ok(());
        };
        let halt: Halt = &|| watch.is_interrupted();
        let pending = Vec::from_iter(std::mem::take(&mut self.inquiry.pending).into_values());
        let evaluate = |pending: &Pending| {
            let (candidate, corners) = pending.decoded.as_ref().filter(|_| !halt())?;
            let finished = finish(
                &chip,
                &base.fluid,
                (&candidate.arrangement.shapes, corners),
                halt,
            );
            finished.is_complete.then_some(finished)
        };
        let results = in_turns(&pending, evaluate);
        // A replay tells the results in this order too, so none is taken after one that was halted.
        for (pending, finished) in pending
            .into_iter()
            .zip(results.into_iter().map_while(|it| it))
        {
            let evaluation = pending.evaluation(ledger, finished.score.cost);
            if let Some((candidate, corners)) = &pending.decoded {
                record(
                    ledger,
                    batch,
                    evaluation,
                    (&candidate.arrangement, corners),
                    &finished,
                )?;
            }
            self.inquiry
                .learn(pending.decoded, Some(finished.score.cost));
        }
        Ok(())
    }

    /// Asks for a batch, unless part of one is left.
    fn fill_pending(&mut self, ledger: &Ledger, watch: Watch) -> Result<(), Failure> {
        if self.inquiry.guide.is_none() {
            let halt = || watch.is_interrupted();
            (self.begin_search(ledger, &halt)).map_err(|no_fit| ledger.no_fit(&no_fit, watch))?;
        }
        if self.inquiry.pending.is_empty() {
            self.inquiry.ask(ledger, ledger.settings.batch, watch)?;
        }
        Ok(())
    }

    fn begin_search(&mut self, ledger: &Ledger, halt: Halt) -> Result<(), NoFit> {
        let Some((number, _)) = self.leader else {
            return Ok(());
        };
        let base = match self.base.take() {
            Some(base) => base,
            None => groundwork::base(ledger, &self.chip(ledger), number, halt)?,
        };
        if base.finished.is_complete {
            let decoded: Decoded = (base.candidate.clone(), base.corners.clone());
            self.inquiry
                .learn(Some(decoded), Some(base.finished.score.cost));
            self.inquiry.guide = Some(Guide::new(ledger, Some(&base)));
            (self.base, self.starts) = (Some(base), 0);
        }
        Ok(())
    }
}

fn record(
    ledger: &mut Ledger,
    batch: &mut Batch,
    evaluation: Evaluation,
    poses: (&Arrangement, &[Point]),
    finished: &Finished,
) -> Result<(), Failure> {
    ledger.evaluations += 1;
    if ledger.would_be_best(evaluation.cost) {
        batch.best = ledger.offer(placement(ledger, poses, finished)?);
    }
    batch.candidates.push(Evaluation {
        metrics: finished.score.metrics(),
        ..evaluation
    });
    Ok(())
}

fn placement(
    ledger: &Ledger,
    (arrangement, corners): (&Arrangement, &[Point]),
    Finished { cells, score, .. }: &Finished,
) -> Result<Placement, Failure> {
    let units = ledger.design.units;
    Ok(Placement {
        hpwl: score.hpwl,
        cost: score.cost,
        metrics: score.metrics(),
        cells: Vec::from_iter(cells.iter().map(|&spot| units.to_placed_cell(spot))),
        ..ledger.placement(arrangement, corners)?
    })
}
