//! A search with a built-in objective, as a state machine that its caller steps.

use std::sync::Arc;

use super::budget::Costs;
use super::cells_run::CellsRun;
use super::host::{Host, Watch};
use super::ledger::Ledger;
use super::settings::Settings;
use super::wires_run::WiresRun;
use super::{Batch, Event, StopReason};
use crate::design::Design;
use crate::error::InputError;
use crate::search::{Method, Objective, Options};

/// One search for the best placement of one design, by a built-in [`Objective`].
///
/// Unless it has a time limit, the same design and options give the same events at any number of
/// threads.
pub struct Run {
    ledger: Ledger,
    work: Work,
    budget_spent: bool,
    ended: bool,
}

enum Work {
    Wires(WiresRun),
    Cells(Box<CellsRun>),
}

impl Run {
    /// Checks the options and prepares a run. The work itself happens in [`step`](Self::step).
    pub fn new(design: Arc<Design>, options: &Options) -> Result<Self, InputError> {
        let settings = Settings::new(&design, options, Costs::BuiltIn)?;
        let ledger = Ledger::new(design, settings)?;
        Ok(Self {
            work: match ledger.settings.objective {
                Objective::Hpwl => Work::Wires(WiresRun::default()),
                Objective::Cells => Work::Cells(Box::new(CellsRun::new(&ledger))),
            },
            ledger,
            budget_spent: false,
            ended: false,
        })
    }

    /// The method in use, which is never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.ledger.settings.method
    }

    /// The evaluations that it may make, if its method has such a limit.
    pub fn budget(&self) -> Option<u64> {
        (self.method() != Method::Shortest).then_some(self.ledger.settings.evaluations)
    }

    /// The objective in use.
    pub fn objective(&self) -> Objective {
        self.ledger.settings.objective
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
        let (watch, ledger) = (self.ledger.watch(host), &mut self.ledger);
        // However early a run is interrupted, it looks for a first placement.
        let interruption = watch.interruption().filter(|_| ledger.evaluations > 0);
        let event = match (interruption, &mut self.work) {
            _ if self.budget_spent => ledger.finish(StopReason::Budget, watch),
            (Some(reason), _) => ledger.finish(reason, watch),
            (None, Work::Wires(run)) => run.step(ledger, watch),
            (None, Work::Cells(run)) => run.step(ledger, watch),
        };
        self.note_progress();
        self.ended = !matches!(event, Event::Batch(_));
        Some(event)
    }

    /// Takes in a batch that an earlier run with the same design and options reported, in place of
    /// a step. Once all its batches are in, in order, this run goes on as that one would have.
    ///
    /// The search retraces its thinking, which takes as long as it did, but makes no evaluation
    /// again except that of a chip's best start. `shortest` on wirelength with a time limit does
    /// not retrace: it goes on from the best placement.
    pub fn replay(&mut self, batch: &Batch, host: &dyn Host) -> Result<(), InputError> {
        // The time limit has been spent on the first pass, so only a stop cuts this one short.
        let watch = Watch { host, limit: None };
        match &mut self.work {
            Work::Wires(run) => run.replay(&mut self.ledger, batch, watch)?,
            Work::Cells(run) => run.replay(&mut self.ledger, batch, watch)?,
        }
        self.ledger.evaluations = batch.evaluations;
        if let Some(best) = &batch.best {
            Settings::layout_of(&self.ledger.design, best)?;
            self.ledger.offer(*best.clone());
        }
        self.note_progress();
        Ok(())
    }

    /// Raises the budget to `evaluations` in all. A run that has spent its budget goes on.
    pub fn extend(&mut self, evaluations: u64) -> Result<(), InputError> {
        self.ledger.settings.extend(evaluations)?;
        if let Work::Wires(run) = &mut self.work {
            run.extend(evaluations, self.ledger.evaluations);
        }
        self.note_progress();
        self.ended = false;
        Ok(())
    }

    fn note_progress(&mut self) {
        self.budget_spent = match &self.work {
            Work::Wires(run) => run.is_spent,
            Work::Cells(_) => self.ledger.budget_spent() >= 1.0,
        };
    }
}
