//! All that one run has reported. The run appends and never waits for a reader; each reader keeps
//! its own place, so it may fall behind, leave and come back without missing an event.

use std::sync::Arc;

use futures_util::{Stream, stream};
use macroplace_core::{Batch, Event, Placement, StopReason};
use serde::Serialize;
use serde_json::json;
use tokio::sync::watch;

/// Past this size a journal thins out, so that no budget can fill the memory.
const FULL_DETAIL_BYTES: usize = 64 << 20;

/// Where a run stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Status {
    pub state: State,
    pub evaluations: u64,
    pub progress: f64,
    pub best_cost: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum State {
    #[default]
    Queued,
    Running,
    Finished,
    Stopped,
    Failed,
}

#[derive(Default)]
pub struct Journal(watch::Sender<Pages>);

#[derive(Default)]
struct Pages {
    status: Status,
    best: Option<Arc<Placement>>,
    /// As JSON, which is made once however many follow.
    events: Vec<Arc<str>>,
    bytes: usize,
    /// The run's clock at the last batch in `events`.
    seconds: f64,
}

impl Journal {
    pub fn begin(&self) {
        (self.0).send_modify(|pages| pages.status.state = State::Running);
    }

    pub fn record(&self, event: &Event) {
        let json = match event {
            Event::Batch(batch) if self.bytes() > FULL_DETAIL_BYTES => {
                self.thinned(batch).as_ref().map(to_json)
            }
            _ => Some(to_json(event)),
        };
        self.0.send_modify(|pages| pages.add(event, json));
    }

    /// Ends a run that never began.
    pub fn record_withdrawal(&self) {
        self.record(&event_from(
            json!({"type": "finished", "reason": "stopped", "evaluations": 0, "seconds": 0}),
        ));
    }

    /// Ends a run that cannot report its own end.
    pub fn record_failure(&self, message: &str) {
        self.record(&event_from(json!({"type": "failed", "message": message})));
    }

    pub fn status(&self) -> Status {
        self.0.borrow().status
    }

    pub fn best(&self) -> Option<Arc<Placement>> {
        self.0.borrow().best.clone()
    }

    pub fn bytes(&self) -> usize {
        self.0.borrow().bytes
    }

    pub fn has_ended(&self) -> bool {
        self.0.borrow().has_ended()
    }

    /// The events after the first `seen`, as JSON and numbered from 1, until the run ends.
    /// `None` if there never will be any.
    pub fn follow(&self, seen: usize) -> Option<impl Stream<Item = (usize, Arc<str>)> + use<>> {
        let reader = self.0.subscribe();
        let pages = reader.borrow();
        if pages.has_ended() && seen >= pages.events.len() {
            return None;
        }
        drop(pages);
        Some(stream::unfold(
            (reader, seen),
            async |(mut reader, seen)| {
                let news = reader.wait_for(|pages| pages.events.len() > seen || pages.has_ended());
                let json = news.await.ok()?.events.get(seen)?.clone();
                Some(((seen + 1, json), (reader, seen + 1)))
            },
        ))
    }

    /// `batch` without its candidates, if it improves or is the first in a second.
    fn thinned(&self, batch: &Batch) -> Option<Event> {
        let due = batch.seconds >= self.0.borrow().seconds + 1.0;
        (due || batch.best.is_some()).then(|| {
            let mut batch = batch.clone();
            batch.candidates.clear();
            Event::Batch(batch)
        })
    }
}

impl Pages {
    fn has_ended(&self) -> bool {
        !matches!(self.status.state, State::Queued | State::Running)
    }

    fn add(&mut self, event: &Event, json: Option<Arc<str>>) {
        match event {
            Event::Batch(batch) => {
                self.advance(batch.evaluations, batch.best.as_deref());
                self.status.progress = batch.progress;
                if json.is_some() {
                    self.seconds = batch.seconds;
                }
            }
            Event::Finished(outcome) => {
                self.advance(outcome.evaluations, outcome.best.as_deref());
                if outcome.reason == StopReason::Stopped {
                    self.status.state = State::Stopped;
                } else {
                    self.status.state = State::Finished;
                    self.status.progress = 1.0;
                }
            }
            Event::Failed(_) => self.status.state = State::Failed,
            _ => {}
        }
        if let Some(json) = json {
            self.bytes += json.len();
            self.events.push(json);
        }
    }

    fn advance(&mut self, evaluations: u64, best: Option<&Placement>) {
        self.status.evaluations = evaluations;
        if let Some(best) = best {
            self.status.best_cost = Some(best.cost);
            self.best = Some(Arc::new(best.clone()));
        }
    }
}

fn to_json(event: &Event) -> Arc<str> {
    let json = serde_json::to_string(event).expect("an event has only string keys");
    json.into()
}

/// Outside the engine, an event can only be made from its JSON.
fn event_from(json: serde_json::Value) -> Event {
    serde_json::from_value(json).expect("this is the JSON of an event")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn batch(evaluations: u64, seconds: f64) -> Event {
        event_from(json!({
            "type": "batch", "evaluations": evaluations, "progress": 0.5, "seconds": seconds,
            "candidates": [{"number": evaluations, "cost": 7, "boxes": [[0, 0, 1, 1]]}],
        }))
    }

    #[test]
    fn a_full_journal_keeps_one_bare_batch_a_second_and_an_exact_status() {
        let journal = Journal::default();
        journal.record(&batch(1, 0.0));
        (journal.0).send_modify(|pages| pages.bytes = FULL_DETAIL_BYTES + 1);
        for (evaluations, seconds) in [(2, 0.5), (3, 1.25), (4, 2.0), (5, 2.25), (6, 2.5)] {
            journal.record(&batch(evaluations, seconds));
        }

        let pages = journal.0.borrow();
        let kept = pages.events.iter().map(|json| {
            let batch: Batch = serde_json::from_str(json).unwrap();
            (batch.evaluations, batch.candidates.len())
        });
        assert_eq!(kept.collect::<Vec<_>>(), [(1, 1), (3, 0), (5, 0)]);
        assert_eq!(pages.status.evaluations, 6);
    }
}
