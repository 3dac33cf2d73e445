//! The server's runs wait here for their turn, and compute on threads of their own, away from the
//! ones that answer requests.

use std::collections::{HashMap, VecDeque};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use macroplace_core::{Event, Failure, InputError};

use crate::drive::{self, Driver, StopSwitch};
use crate::limits::Limits;
use crate::store::{Claim, State};

#[derive(Default)]
pub struct Queue {
    most_waiting: usize,
    line: Mutex<Line>,
    arrival: Condvar,
}

#[derive(Default)]
struct Line {
    waiting: VecDeque<Claim>,
    /// By run id.
    running: HashMap<String, StopSwitch>,
}

impl Queue {
    /// An empty queue, with its workers waiting.
    pub fn start(limits: &Limits) -> Result<Arc<Self>, InputError> {
        let queue = Arc::new(Self {
            most_waiting: limits.waiting,
            ..Self::default()
        });
        for _ in 0..limits.running {
            // A pool each: in a shared one, a long step of one run would hold up the other's stop.
            let driver = Driver::new(None)?;
            let queue = queue.clone();
            thread::spawn(move || queue.work(&driver));
        }
        Ok(queue)
    }

    pub fn check_room(&self) -> Result<(), InputError> {
        let waiting = self.line().waiting.len();
        if waiting < self.most_waiting {
            return Ok(());
        }
        Err(InputError::new(
            format!("the queue is full, with {waiting} runs waiting"),
            "Stop a run, or try again when one has ended.",
        ))
    }

    /// Puts a run at the end of the line.
    pub fn add(&self, claim: Claim) -> Result<(), InputError> {
        claim.set_state(State::Queued)?;
        self.line().waiting.push_back(claim);
        self.arrival.notify_one();
        Ok(())
    }

    /// Ends a waiting run now and a running one soon. Tells whether the run was here.
    pub fn stop(&self, id: &str) -> Result<bool, InputError> {
        let mut line = self.line();
        if let Some(stop) = line.running.get(id) {
            stop.press();
            return Ok(true);
        }
        let place = line.waiting.iter().position(|claim| claim.id == id);
        let claim = place.and_then(|place| line.waiting.remove(place));
        drop(line);
        claim.map_or(Ok(false), |claim| drive::withdraw(&claim).map(|()| true))
    }

    fn work(&self, driver: &Driver) -> ! {
        loop {
            let (claim, stop) = self.next();
            if let Err(error) = drive_and_log(driver, &claim, &stop) {
                tracing::error!(id = claim.id, error = error.to_string(), "run interrupted");
            }
            self.line().running.remove(&claim.id);
        }
    }

    /// Waits for a run, and moves it from waiting to running in one step.
    fn next(&self) -> (Claim, StopSwitch) {
        let mut line = self.line();
        loop {
            if let Some(claim) = line.waiting.pop_front() {
                let stop = StopSwitch::default();
                line.running.insert(claim.id.clone(), stop.clone());
                return (claim, stop);
            }
            line = (self.arrival.wait(line)).unwrap_or_else(PoisonError::into_inner);
        }
    }

    fn line(&self) -> MutexGuard<'_, Line> {
        self.line.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn drive_and_log(driver: &Driver, claim: &Claim, stop: &StopSwitch) -> Result<(), InputError> {
    let (id, run) = (&claim.id, claim.run()?);
    tracing::info!(id, design = run.design_name, method = %run.method, "run began");
    claim.set_state(State::Running)?;
    // The store has the ending already, as the last event.
    contain_panic(claim, || {
        if let Err(failure) = driver.drive_stored(claim, None, stop, |_| {})? {
            tracing::warn!(id, error = failure.message, "run failed");
        }
        Ok(())
    })?;
    let run = claim.run()?;
    tracing::info!(id, state = %run.state, best_cost = run.best_cost, "run ended");
    Ok(())
}

/// Makes a panic in `work` the failure of its run, so that followers and the worker both go on.
fn contain_panic(
    claim: &Claim,
    work: impl FnOnce() -> Result<(), InputError>,
) -> Result<(), InputError> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        claim.record(&Event::Failed(Failure::new(
            "the run hit a fault in macroplace itself. Please report it, with the server's log.",
        )))
    })
}

#[cfg(test)]
mod tests {
    use macroplace_core::Options;

    use super::*;
    use crate::files::{Source, Sources};
    use crate::store::{NewRun, Objective, Origin, Store};

    #[test]
    fn a_panic_fails_the_run_and_ends_its_stream() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(folder.path()).unwrap();
        let bytes = include_bytes!("../../public/examples/sensor-hub.yal");
        let sources = Sources {
            files: vec![Source::new("hub.yal".into(), bytes.into())],
            options: Default::default(),
        };
        let design = (store.add_design(&sources, sources.read().unwrap().into())).unwrap();
        let claim = store.add_run(&NewRun {
            design: &design,
            objective: &Objective::BuiltIn,
            options: &Options::default(),
            origin: Origin::Server,
            name: Default::default(),
            inputs: &[],
        });
        let claim = claim.unwrap();

        contain_panic(&claim, || panic!("a fault in the engine")).unwrap();

        let run = claim.run().unwrap();
        assert_eq!(run.state, State::Failed);
        let events = store.events(&run, 0).unwrap();
        assert!(matches!(&events[..], [(1, json)] if json.contains("a fault in macroplace")));
    }
}
