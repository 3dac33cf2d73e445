//! The sole right to drive a run, and so to write to it.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use macroplace_core::{Design, Event, InputError, Options};
use rusqlite::{Connection, params};

use super::database::{Json, Survives, Word, to_json, unwritable};
use super::designs::StoredDesign;
use super::objective::Objective;
use super::runs::{Name, Origin, State, StoredRun};
use super::tail::Tail;
use super::{Store, events};
use crate::id::new_id;

/// Dropping it lets go of the run. One that has not ended is then interrupted.
pub struct Claim {
    pub store: Arc<Store>,
    pub id: String,
}

/// What a run is made of.
pub struct NewRun<'a> {
    pub design: &'a StoredDesign,
    pub objective: &'a Objective,
    /// As [`Objective::settle`] gives them.
    pub options: &'a Options,
    pub origin: Origin,
    pub name: Name,
    /// The real paths of the files that it was read from, if they are on this machine.
    pub inputs: &'a [PathBuf],
}

impl Store {
    /// Adds a queued run.
    pub fn add_run(self: &Arc<Self>, run: &NewRun) -> Result<Claim, InputError> {
        let claim = self.claim(&new_id())?.expect("nobody knows a new id");
        let created = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
        let (options, json) = (run.options, to_json(run.options));
        let has_design = claim.write(Survives::PowerCut, |sql| {
            let added = sql.execute(
                "INSERT INTO runs
                     (id, design, created, origin, method, seed, budget, state, objective, name)
                 SELECT ?2, id, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10 FROM designs WHERE id = ?1",
                params![
                    run.design.id,
                    claim.id,
                    created,
                    Word(run.origin),
                    Word(options.method),
                    options.seed,
                    options.evaluations,
                    Word(State::Queued),
                    Json(run.objective),
                    run.name.as_str(),
                ],
            )?;
            if added == 0 {
                return Ok(false);
            }
            sql.execute(
                "INSERT INTO options (run, options) VALUES (?, ?)",
                [&claim.id, &json],
            )?;
            for path in run.inputs {
                let values = params![claim.id, path.as_os_str().as_bytes()];
                sql.execute(
                    "INSERT OR IGNORE INTO inputs (run, path) VALUES (?, ?)",
                    values,
                )?;
            }
            Ok(true)
        })?;
        has_design
            .then_some(claim)
            .ok_or_else(|| InputError::new("the design was deleted just now", "Load it again."))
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
        self.store.options(&self.id)?.ok_or_else(|| self.vanished())
    }

    /// See [`NewRun::inputs`].
    pub fn inputs(&self) -> Result<Vec<PathBuf>, InputError> {
        self.store.database.read(|sql| {
            let mut query = sql.prepare("SELECT path FROM inputs WHERE run = ?")?;
            let paths =
                query.query_map([&self.id], |row| Ok(OsString::from_vec(row.get(0)?).into()));
            paths?.collect()
        })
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
        self.record_with(survives, event, |_, _| Ok(()))
    }

    /// Commits `event` together with `more`, which gets its number, and then tells the followers.
    pub(super) fn record_with(
        &self,
        survives: Survives,
        event: &Event,
        more: impl FnOnce(&Connection, u64) -> rusqlite::Result<()>,
    ) -> Result<(), InputError> {
        let json: Arc<str> = to_json(event).into();
        let number = self.write(survives, |sql| {
            let number = events::append(sql, &self.id, event, &json)?;
            more(sql, number).map(|()| number)
        })?;
        self.store.locks.ring(&self.id, |tail| match event {
            Event::Batch(_) => tail.push(number, json),
            // Only the store knows whether an ending still stands.
            _ => *tail = Tail::default(),
        });
        Ok(())
    }

    pub(super) fn write<T>(
        &self,
        survives: Survives,
        change: impl FnOnce(&Connection) -> rusqlite::Result<T>,
    ) -> Result<T, InputError> {
        self.store.database.write(survives, change)
    }

    pub(super) fn put_state(&self, sql: &Connection, state: State) -> rusqlite::Result<()> {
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
