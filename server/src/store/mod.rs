//! The designs, runs and evaluations in a data folder, which several processes may share. Anyone
//! may read or rename a run; only the holder of its [`Claim`] may drive or delete it.

mod claim;
mod database;
mod deletion;
mod designs;
mod events;
mod locks;
mod objective;
mod recent;
mod runs;
mod tail;
mod trials;

use std::fs;
use std::path::{self, Path};
use std::sync::Arc;

use macroplace_core::InputError;

pub use claim::{Claim, NewRun};
use database::{Database, unwritable};
pub use designs::{StoredDesign, StoredFile};
use locks::Locks;
pub use objective::Objective;
use recent::Recent;
pub use runs::{Name, Origin, State, StoredRun};
pub use tail::Page;

const FILE: &str = "macroplace.sqlite";

pub struct Store {
    database: Database,
    locks: Locks,
    recent: Recent,
}

impl Store {
    /// Opens the store in `folder`, and makes it if there is none.
    pub fn open(folder: &Path) -> Result<Arc<Self>, InputError> {
        let folder = fs::create_dir_all(folder)
            .and_then(|()| path::absolute(folder))
            .map_err(|error| unwritable(folder, &error))?;
        Ok(Arc::new(Self {
            database: Database::open(folder.join(FILE))?,
            locks: Locks::new(folder.join("runs")),
            recent: Recent::default(),
        }))
    }

    /// Opens the store in `folder`, if there is one.
    pub fn find(folder: &Path) -> Result<Option<Arc<Self>>, InputError> {
        match folder.join(FILE).try_exists() {
            Ok(false) => Ok(None),
            _ => Self::open(folder).map(Some),
        }
    }
}
