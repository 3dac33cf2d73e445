//! Designs, which are stored as their files and read again when they are needed.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use macroplace_core::{Design, InputError};
use rusqlite::{Connection, OptionalExtension, params};

use super::Store;
use super::database::{Json, Survives};
use crate::files::{Source, Sources};
use crate::id::new_id;

/// The uploads that are kept, beside the designs of runs.
const MOST_UNUSED: usize = 32;
const MOST_IN_MEMORY: usize = 8;

#[derive(Clone)]
pub struct StoredDesign {
    pub id: String,
    pub design: Arc<Design>,
}

/// The designs that need not be read again, newest first.
#[derive(Default)]
pub(super) struct Recent(Mutex<VecDeque<StoredDesign>>);

impl Recent {
    fn add(&self, id: &str, design: Arc<Design>) -> StoredDesign {
        let id = id.to_owned();
        let stored = StoredDesign { id, design };
        let mut designs = self.designs();
        designs.push_front(stored.clone());
        designs.truncate(MOST_IN_MEMORY);
        stored
    }

    fn designs(&self) -> MutexGuard<'_, VecDeque<StoredDesign>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Store {
    /// Stores the `sources` that `design` was read from.
    pub fn add_design(
        &self,
        sources: &Sources,
        design: Arc<Design>,
    ) -> Result<StoredDesign, InputError> {
        let id = new_id();
        self.database.write(Survives::Kill, |sql| {
            sql.execute(
                "INSERT INTO designs (id, name, options) VALUES (?, ?, ?)",
                params![id, design.name(), Json(&sources.options)],
            )?;
            for (position, file) in sources.files.iter().enumerate() {
                sql.execute(
                    "INSERT INTO design_files (design, position, name, is_constraints, content)
                     VALUES (?, ?, ?, ?, ?)",
                    params![id, position, file.name, file.is_constraints, file.bytes],
                )?;
            }
            sql.execute(
                "DELETE FROM designs WHERE serial <= (SELECT max(serial) FROM designs) - ?
                 AND id NOT IN (SELECT design FROM runs)",
                [MOST_UNUSED],
            )
        })?;
        Ok(self.recent.add(&id, design))
    }

    pub fn design(&self, id: &str) -> Result<Option<StoredDesign>, InputError> {
        if let Some(stored) = self.recent.designs().iter().find(|it| it.id == id) {
            return Ok(Some(stored.clone()));
        }
        let Some(sources) = self.database.read(|sql| sources(sql, id))? else {
            return Ok(None);
        };
        Ok(Some(self.recent.add(id, Arc::new(sources.read()?))))
    }
}

fn sources(sql: &Connection, id: &str) -> rusqlite::Result<Option<Sources>> {
    let options = sql.query_row("SELECT options FROM designs WHERE id = ?", [id], |row| {
        row.get(0)
    });
    let Some(Json(options)) = options.optional()? else {
        return Ok(None);
    };
    let mut query = sql.prepare(
        "SELECT name, is_constraints, content FROM design_files WHERE design = ? ORDER BY position",
    )?;
    let files = query.query_map([id], |row| {
        Ok(Source {
            name: row.get(0)?,
            is_constraints: row.get(1)?,
            bytes: row.get(2)?,
        })
    })?;
    let files = files.collect::<Result<_, _>>()?;
    Ok(Some(Sources { files, options }))
}
