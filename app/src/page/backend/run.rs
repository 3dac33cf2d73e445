//! The types that describe a run on either backend.

use std::fmt;

use futures::stream::LocalBoxStream;
use macroplace_core::{Event, InputError, Method, Options, StopReason};
use serde::{Deserialize, Serialize};

use crate::source::Source;

/// Where a run is executed and stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    Browser,
    Server,
}

impl Backend {
    /// Up to these sizes, one browser thread finishes a default run quickly enough.
    const BROWSER_MACROS: usize = 40;
    const BROWSER_CELLS: usize = 2500;
    /// The prefix of a browser run's id. No server id has it.
    pub(super) const BROWSER_PREFIX: &str = "local-";

    pub fn suited_to(macros: usize, cells: usize) -> Self {
        if macros <= Self::BROWSER_MACROS && cells <= Self::BROWSER_CELLS {
            Self::Browser
        } else {
            Self::Server
        }
    }

    pub fn of(run: &str) -> Self {
        if run.starts_with(Self::BROWSER_PREFIX) {
            Self::Browser
        } else {
            Self::Server
        }
    }
}

/// Everything needed to repeat a run.
#[derive(Clone)]
pub struct RunSpec {
    pub source: Source,
    pub options: Options,
    /// The server's evaluator that computes the cost, in place of a built-in objective.
    pub evaluator: Option<String>,
}

/// The state of a run, as the server's API and the browser's storage name it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum RunState {
    Queued,
    Running,
    Interrupted,
    Finished,
    Stopped,
    Failed,
    /// The browser's storage has no final event for it. Another tab may still be running it.
    Unfinished,
    /// A state from a later release.
    #[default]
    #[serde(other)]
    Unknown,
}

impl fmt::Display for RunState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// A run as the history lists it. It is also stored in the browser, so its fields cannot be
/// renamed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct RunInfo {
    pub id: String,
    /// Its default name, or the one that the user gave it.
    pub name: Option<String>,
    pub design_name: String,
    pub method: Method,
    pub seed: u64,
    pub evaluator: Option<String>,
    pub state: RunState,
    pub evaluations: u64,
    pub budget: Option<u64>,
    pub best_cost: Option<f64>,
    /// An RFC 3339 time in UTC.
    pub created: String,
}

impl RunInfo {
    pub fn backend(&self) -> Backend {
        Backend::of(&self.id)
    }

    pub fn title(&self) -> String {
        let name = self.name.as_ref().unwrap_or(&self.design_name);
        format!("{name} · {}", self.method)
    }

    /// Whether more events may follow.
    pub fn is_live(&self) -> bool {
        matches!(self.state, RunState::Queued | RunState::Running)
    }

    pub fn apply(&mut self, event: &Event) {
        let (state, evaluations, best) = match event {
            Event::Batch(batch) => (RunState::Running, batch.evaluations, &batch.best),
            Event::Finished(end) if end.reason == StopReason::Stopped => {
                (RunState::Stopped, end.evaluations, &end.best)
            }
            Event::Finished(end) => (RunState::Finished, end.evaluations, &end.best),
            Event::Failed(_) => (RunState::Failed, self.evaluations, &None),
            _ => return,
        };
        (self.state, self.evaluations) = (state, evaluations);
        self.best_cost = best.as_ref().map(|best| best.cost).or(self.best_cost);
    }
}

/// A change in a run, or in the connection to it.
pub enum Update {
    /// The run is waiting in the server's queue.
    Queued,
    /// The connection is lost and is being retried. The run continues on the server.
    Disconnected,
    /// The run is in progress and connected. Any missed events follow.
    Running,
    /// The run has reported an event.
    Event(Event),
    /// The run's process or tab ended before the run did.
    Interrupted,
}

/// A run's updates, up to its final event or an error. Dropping it closes the stream.
pub type Updates = LocalBoxStream<'static, Result<Update, InputError>>;

/// A run and its updates from the first event on. Dropping `updates` ends a live browser run.
pub struct Feed {
    pub info: RunInfo,
    pub updates: Updates,
}

#[cfg(test)]
mod tests {
    use serde_json::{from_value, json};

    use super::*;

    #[test]
    fn states_keep_their_stored_names_and_a_new_one_does_not_hide_its_run() {
        let state = |name| {
            from_value::<RunInfo>(json!({ "state": name }))
                .unwrap()
                .state
        };
        for name in [
            "queued",
            "running",
            "interrupted",
            "finished",
            "stopped",
            "failed",
        ] {
            assert_eq!(json!(state(name)), name);
            assert_eq!(state(name).to_string(), name);
        }
        assert_eq!(state("paused"), RunState::Unknown);
    }
}
