//! Runs as anyone may read them: what each is, and where it stands.

use std::fmt;

use macroplace_core::{InputError, Method};
use rusqlite::{OptionalExtension, Row};
use serde::{Deserialize, Serialize, Serializer};

use super::Store;
use super::database::{Json, Word};
use super::objective::Objective;

const SELECT: &str = "
    SELECT runs.id, design, name, method, seed, objective, budget, created, state, evaluations,
           progress, best_cost, origin, seconds, last_event
    FROM runs JOIN designs ON designs.id = design";

/// A run at one moment. It serializes as `runs --json` and the HTTP API show it.
#[derive(Clone, Serialize)]
pub struct StoredRun {
    pub id: String,
    pub design: String,
    pub design_name: String,
    pub method: Method,
    pub seed: u64,
    #[serde(rename = "evaluator", serialize_with = "name_only")]
    pub objective: Objective,
    pub budget: Option<u64>,
    pub created: String,
    pub state: State,
    pub evaluations: u64,
    pub progress: f64,
    pub best_cost: Option<f64>,
    #[serde(skip)]
    pub origin: Origin,
    /// The time that it has been driven for, up to its last event.
    #[serde(skip)]
    pub seconds: f64,
    #[serde(skip)]
    pub last_event: u64,
}

/// Who started a run. A server takes up only a server's.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Origin {
    Server,
    Terminal,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum State {
    Queued,
    Running,
    /// Never stored: it is what the two above come to when nobody holds the run's lock.
    Interrupted,
    Finished,
    Stopped,
    Failed,
}

impl State {
    pub fn has_ended(self) -> bool {
        matches!(self, Self::Finished | Self::Stopped | Self::Failed)
    }

    pub fn is_driven(self) -> bool {
        matches!(self, Self::Queued | Self::Running)
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl Store {
    pub fn run(&self, id: &str) -> Result<Option<StoredRun>, InputError> {
        let stored = self.run_as_stored(id)?;
        stored.map(|run| self.with_true_state(run)).transpose()
    }

    /// Newest first.
    pub fn runs(&self) -> Result<Vec<StoredRun>, InputError> {
        let stored: Vec<_> = self.database.read(|sql| {
            let mut query = sql.prepare(&format!("{SELECT} ORDER BY runs.serial DESC"))?;
            query.query_map([], from_row)?.collect()
        })?;
        stored
            .into_iter()
            .map(|run| self.with_true_state(run))
            .collect()
    }

    fn run_as_stored(&self, id: &str) -> Result<Option<StoredRun>, InputError> {
        self.database.read(|sql| {
            let mut query = sql.prepare_cached(&format!("{SELECT} WHERE runs.id = ?"))?;
            query.query_row([id], from_row).optional()
        })
    }

    fn with_true_state(&self, run: StoredRun) -> Result<StoredRun, InputError> {
        if run.state.has_ended() || self.locks.is_taken(&run.id) {
            return Ok(run);
        }
        // Its driver may have ended it and left since we read it.
        let mut run = self.run_as_stored(&run.id)?.unwrap_or(run);
        if !run.state.has_ended() {
            run.state = State::Interrupted;
        }
        Ok(run)
    }
}

fn from_row(row: &Row) -> rusqlite::Result<StoredRun> {
    Ok(StoredRun {
        id: row.get("id")?,
        design: row.get("design")?,
        design_name: row.get("name")?,
        method: row.get::<_, Word<_>>("method")?.0,
        seed: row.get("seed")?,
        objective: row.get::<_, Json<_>>("objective")?.0,
        budget: row.get("budget")?,
        created: row.get("created")?,
        state: row.get::<_, Word<_>>("state")?.0,
        evaluations: row.get("evaluations")?,
        progress: row.get("progress")?,
        best_cost: row.get("best_cost")?,
        origin: row.get::<_, Word<_>>("origin")?.0,
        seconds: row.get("seconds")?,
        last_event: row.get("last_event")?,
    })
}

fn name_only<S: Serializer>(objective: &Objective, serializer: S) -> Result<S::Ok, S::Error> {
    objective.name().serialize(serializer)
}
