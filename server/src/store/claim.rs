//! The sole right to drive a run, and so to write to it.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use macroplace_core::{Design, Event, InputError, Method, Options};
use rusqlite::{Connection, params};

use super::database::{Json, Survives, Word, unwritable};
use super::designs::StoredDesign;
use super::objective::Objective;
use super::runs::{Origin, State, StoredRun};
use super::{Store, events};
use crate::id::new_id;

/// Dropping it lets go of the run. One that has not ended is then interrupted.
pub struct Claim {
    pub store: Arc<Store>,
    pub id: String,
}

impl Store {
    /// Adds a queued run. `method` is what `options` come to.
    pub fn add_run(
        self: &Arc<Self>,
        design: &StoredDesign,
        objective: &Objective,
        method: Method,
        options: &Options,
        origin: Origin,
    ) -> Result<Claim, InputError> {
        let claim = self.claim(&new_id())?.expect("nobody knows a new id");
        let created = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
        let budget = options.evaluations.unwrap_or(Options::DEFAULT_EVALUATIONS);
        let budget = (method != Method::Shortest).then_some(budget);
        // A later version may mean something else by `auto`.
        let mut options = options.clone();
        options.method = method;
        claim.write(Survives::PowerCut, |sql| {
            sql.execute(
                "INSERT INTO runs
                     (id, design, created, origin, method, seed, budget, state, objective, options)
                 VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                params![
                    claim.id,
                    design.id,
                    created,
                    Word(origin),
                    Word(method),
                    options.seed,
                    budget,
                    Word(State::Queued),
                    Json(objective),
                    Json(&options),
                ],
            )
        })?;
        Ok(claim)
    }

    /// Claims a stored run, unless somebody else drives it.
    pub fn claim(self: &Arc<Self>, id: &str) -> Result<Option<Claim>, InputError> {
        let taken = self.locks.take(id);
        let taken = taken.map_err(|error| unwritable(&self.locks.folder(id), &error))?;
        Ok(taken.then(|| Claim {
            store: self.clone(),
            id: id.to_owned(),
        }))
    }
}

impl Claim {
    pub fn run(&self) -> Result<StoredRun, InputError> {
        self.store.run(&self.id)?.ok_or_else(|| self.vanished())
    }

    pub fn design(&self) -> Result<Arc<Design>, InputError> {
        let stored = self.store.design(&self.run()?.design)?;
        Ok(stored.ok_or_else(|| self.vanished())?.design)
    }

    /// As they were when the run began.
    pub fn options(&self) -> Result<Options, InputError> {
        let query = "SELECT options FROM runs WHERE id = ?";
        let Json(options) =
            (self.store.database).read(|sql| sql.query_row(query, [&self.id], |row| row.get(0)))?;
        Ok(options)
    }

    /// Each raise of the budget, in order: the last event before it, and the new budget.
    pub fn extensions(&self) -> Result<Vec<(u64, u64)>, InputError> {
        self.store.database.read(|sql| {
            let query = "SELECT after_event, budget FROM extensions WHERE run = ? ORDER BY budget";
            let mut query = sql.prepare(query)?;
            query.query_map([&self.id], |row| row.try_into())?.collect()
        })
    }

    /// Where the run's evaluations have their folders.
    pub fn folder(&self) -> PathBuf {
        self.store.locks.folder(&self.id)
    }

    pub fn set_state(&self, state: State) -> Result<(), InputError> {
        self.write(Survives::Kill, |sql| self.put_state(sql, state))
    }

    /// Marks the run as running, even if it had ended, and raises its budget to any `extension`.
    pub fn begin(&self, extension: Option<u64>) -> Result<(), InputError> {
        self.write(Survives::Kill, |sql| {
            if let Some(budget) = extension {
                let values = params![self.id, budget];
                sql.execute(
                    "INSERT INTO extensions (run, after_event, budget)
                     SELECT id, last_event, ?2 FROM runs WHERE id = ?1",
                    values,
                )?;
                sql.execute("UPDATE runs SET budget = ?2 WHERE id = ?1", values)?;
            }
            self.put_state(sql, State::Running)
        })
    }

    pub fn record(&self, event: &Event) -> Result<(), InputError> {
        let survives = match event {
            Event::Batch(_) => Survives::Kill,
            _ => Survives::PowerCut,
        };
        self.write(survives, |sql| {
            events::append(sql, &self.id, event).map(drop)
        })
    }

    pub(super) fn write<T>(
        &self,
        survives: Survives,
        change: impl FnOnce(&Connection) -> rusqlite::Result<T>,
    ) -> Result<T, InputError> {
        let value = self.store.database.write(survives, change)?;
        self.store.locks.ring(&self.id);
        Ok(value)
    }

    fn put_state(&self, sql: &Connection, state: State) -> rusqlite::Result<()> {
        let values = params![Word(state), self.id];
        sql.execute("UPDATE runs SET state = ? WHERE id = ?", values)
            .map(drop)
    }

    fn vanished(&self) -> InputError {
        InputError::new(
            format!("run {} is no longer whole in the store", self.id),
            "Restore the store from a backup, or start a new run.",
        )
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.store.locks.release(&self.id);
    }
}
