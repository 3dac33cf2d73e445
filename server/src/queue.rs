//! The server's runs wait here for their turn, and compute on threads of their own, away from the
//! ones that answer requests.

use std::collections::{HashMap, VecDeque};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use macroplace_core::{InputError, Run};

use crate::drive::{Driver, StopSwitch};
use crate::store::{Journal, StoredRun};

const MOST_RUNNING: usize = 2;
const MOST_WAITING: usize = 64;

#[derive(Default)]
pub struct Queue {
    line: Mutex<Line>,
    arrival: Condvar,
}

#[derive(Default)]
struct Line {
    waiting: VecDeque<(Arc<StoredRun>, Run)>,
    /// By run id.
    running: HashMap<String, StopSwitch>,
}

impl Queue {
    /// An empty queue, with its workers waiting.
    pub fn start() -> Result<Arc<Self>, InputError> {
        let queue = Arc::new(Self::default());
        for _ in 0..MOST_RUNNING {
            // A pool each: in a shared one, a long step of one run would hold up the other's stop.
            let driver = Driver::new(None)?;
            let queue = queue.clone();
            thread::spawn(move || queue.work(&driver));
        }
        Ok(queue)
    }

    /// Puts `run` at the end of the line, unless the line is full.
    pub fn submit(&self, stored: Arc<StoredRun>, run: Run) -> Result<(), InputError> {
        let mut line = self.line();
        if line.waiting.len() >= MOST_WAITING {
            return Err(InputError::new(
                format!("the queue is full, with {MOST_WAITING} runs waiting"),
                "Stop a run, or try again when one has ended.",
            ));
        }
        line.waiting.push_back((stored, run));
        self.arrival.notify_one();
        Ok(())
    }

    /// Ends a waiting run now and a running one soon. One that has ended stays as it is.
    pub fn stop(&self, stored: &StoredRun) {
        let mut line = self.line();
        if let Some(stop) = line.running.get(&stored.id) {
            stop.press();
        } else if let Some(place) = (line.waiting.iter()).position(|(it, _)| it.id == stored.id) {
            line.waiting.remove(place);
            stored.journal.record_withdrawal();
        }
    }

    fn work(&self, driver: &Driver) -> ! {
        loop {
            let (stored, run, stop) = self.next();
            let StoredRun { id, journal, .. } = &*stored;
            let design = stored.design.design.name();
            tracing::info!(id, design, method = %stored.method, "run began");
            contain_panic(journal, || {
                // The journal has the ending already, as the last event.
                let _ = driver.drive(run, &stop, |event| journal.record(event));
            });
            self.line().running.remove(id);
            let status = journal.status();
            tracing::info!(id, state = ?status.state, best_cost = status.best_cost, "run ended");
        }
    }

    /// Waits for a run, and moves it from waiting to running in one step.
    fn next(&self) -> (Arc<StoredRun>, Run, StopSwitch) {
        let mut line = self.line();
        loop {
            if let Some((stored, run)) = line.waiting.pop_front() {
                let stop = StopSwitch::default();
                line.running.insert(stored.id.clone(), stop.clone());
                stored.journal.begin();
                return (stored, run, stop);
            }
            line = (self.arrival.wait(line)).unwrap_or_else(PoisonError::into_inner);
        }
    }

    fn line(&self) -> MutexGuard<'_, Line> {
        self.line.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Makes a panic in `work` the failure of its run, so that followers and the worker both go on.
fn contain_panic(journal: &Journal, work: impl FnOnce()) {
    if panic::catch_unwind(AssertUnwindSafe(work)).is_err() && !journal.has_ended() {
        journal.record_failure(
            "the run hit a fault in macroplace itself. Please report it, with the server's log.",
        );
    }
}

#[cfg(test)]
mod tests {
    use futures_util::StreamExt;
    use macroplace_core::Event;

    use super::*;

    #[tokio::test]
    async fn a_panic_fails_the_run_and_ends_its_stream() {
        let journal = Journal::default();
        journal.begin();
        let follower = journal.follow(0).unwrap();

        contain_panic(&journal, || panic!("a fault in the engine"));

        let status = serde_json::to_value(journal.status()).unwrap();
        assert_eq!(status["state"], "failed");
        let events = follower.map(|(_, json)| serde_json::from_str(&json).unwrap());
        let events: Vec<Event> = events.collect().await;
        assert!(matches!(events[..], [Event::Failed(_)]), "{events:?}");
    }
}
