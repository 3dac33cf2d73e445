//! Hands each of the server's runs to what drives its kind, whether it is new or was interrupted.

use std::sync::{Arc, Mutex, PoisonError};

use macroplace_core::InputError;

use crate::config::Config;
use crate::drive;
use crate::external::ExternalRuns;
use crate::limits::Limits;
use crate::queue::Queue;
use crate::store::{Claim, Objective, Origin, State, Store, StoredRun};

pub struct Dispatch {
    built_in: Arc<Queue>,
    /// A queue apart, since these runs wait for days and must not keep the quick ones waiting.
    evaluated: Arc<Queue>,
    pub external: ExternalRuns,
    most_external: usize,
    /// Held from the check for room until the run is in.
    admission: Mutex<()>,
}

pub enum Refusal {
    Full(InputError),
    Store(InputError),
}

impl Dispatch {
    pub fn start(limits: &Limits) -> Result<Self, InputError> {
        Ok(Self {
            built_in: Queue::start(limits)?,
            evaluated: Queue::start(limits)?,
            external: ExternalRuns::default(),
            most_external: limits.waiting,
            admission: Mutex::default(),
        })
    }

    /// Starts the run that `create` stores, if there is room for it, and gives its id.
    pub fn admit(
        &self,
        objective: &Objective,
        create: impl FnOnce() -> Result<Claim, InputError>,
    ) -> Result<String, Refusal> {
        let _turn = (self.admission.lock()).unwrap_or_else(PoisonError::into_inner);
        let room = match self.queue(objective) {
            Some(queue) => queue.check_room(),
            None => self.external.check_room(self.most_external),
        };
        room.map_err(Refusal::Full)?;
        let claim = create().map_err(Refusal::Store)?;
        let id = claim.id.clone();
        self.add(objective, claim).map_err(Refusal::Store)?;
        Ok(id)
    }

    /// Takes up the runs that a server left interrupted, oldest first.
    pub fn resume(&self, store: &Arc<Store>, config: &Config) -> Result<(), InputError> {
        let is_ours =
            |run: &StoredRun| run.origin == Origin::Server && run.state == State::Interrupted;
        for run in store.runs()?.into_iter().rev().filter(is_ours) {
            let evaluator = run.objective.name();
            if config.objective(evaluator).is_err() {
                tracing::warn!(
                    id = run.id,
                    evaluator,
                    "run not resumed: no such evaluator in --config"
                );
            } else if let Some(claim) = store.claim(&run.id)?
                && !claim.run()?.state.has_ended()
            {
                tracing::info!(id = run.id, "run resumed");
                self.add(&run.objective, claim)?;
            }
        }
        Ok(())
    }

    /// Stops a run. Tells whether it could, which it cannot while another process drives it.
    pub fn stop(&self, store: &Arc<Store>, run: &StoredRun) -> Result<bool, InputError> {
        let was_ours = match self.queue(&run.objective) {
            Some(queue) => queue.stop(&run.id)?,
            None => self.external.stop(&run.id)?,
        };
        if was_ours || run.state.has_ended() {
            return Ok(true);
        }
        let claim = store.claim(&run.id)?;
        claim.map_or(Ok(false), |claim| drive::withdraw(&claim).map(|()| true))
    }

    /// Stops a run, waits for that, and deletes it. Tells whether it could, as `stop` does.
    pub fn delete(&self, store: &Arc<Store>, run: &StoredRun) -> Result<bool, InputError> {
        if !self.stop(store, run)? {
            return Ok(false);
        }
        loop {
            let is_ours = store.bell(&run.id).is_some();
            match store.claim(&run.id)? {
                Some(claim) => return drive::discard(claim).map(|()| true),
                None if is_ours => {}
                None => return Ok(false),
            }
        }
    }

    fn add(&self, objective: &Objective, claim: Claim) -> Result<(), InputError> {
        match self.queue(objective) {
            Some(queue) => queue.add(claim),
            None => self.external.add(claim),
        }
    }

    fn queue(&self, objective: &Objective) -> Option<&Queue> {
        match objective {
            Objective::BuiltIn => Some(&self.built_in),
            Objective::Command { .. } => Some(&self.evaluated),
            Objective::External => None,
        }
    }
}
