//! The designs and runs that the server remembers. They live in memory, within fixed limits, and
//! the oldest make room for new ones.

mod journal;

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use macroplace_core::{Design, Method};

pub use journal::{Journal, Status};

/// The uploads that are kept, beside the designs of the runs that are.
const MOST_DESIGNS: usize = 32;
const MOST_RUNS: usize = 200;
/// The events of all the runs that are kept.
const MOST_EVENT_BYTES: usize = 512 << 20;

pub struct StoredDesign {
    pub id: String,
    pub design: Arc<Design>,
}

pub struct StoredRun {
    pub id: String,
    pub design: Arc<StoredDesign>,
    pub method: Method,
    pub seed: u64,
    pub journal: Journal,
}

impl StoredRun {
    pub fn new(design: Arc<StoredDesign>, method: Method, seed: u64) -> Self {
        Self {
            id: new_id(),
            design,
            method,
            seed,
            journal: Journal::default(),
        }
    }
}

#[derive(Default)]
pub struct Store(Mutex<Shelves>);

/// Newest first.
#[derive(Default)]
struct Shelves {
    designs: VecDeque<Arc<StoredDesign>>,
    runs: VecDeque<Arc<StoredRun>>,
}

impl Store {
    pub fn add_design(&self, design: Design) -> Arc<StoredDesign> {
        let stored = Arc::new(StoredDesign {
            id: new_id(),
            design: Arc::new(design),
        });
        let designs = &mut self.shelves().designs;
        designs.push_front(stored.clone());
        designs.truncate(MOST_DESIGNS);
        stored
    }

    pub fn design(&self, id: &str) -> Option<Arc<StoredDesign>> {
        let shelves = self.shelves();
        let of_runs = shelves.runs.iter().map(|run| &run.design);
        let mut designs = shelves.designs.iter().chain(of_runs);
        designs.find(|design| design.id == id).cloned()
    }

    /// Adds a run, and forgets the ended ones that lie past the limits.
    pub fn add_run(&self, run: Arc<StoredRun>) {
        let runs = &mut self.shelves().runs;
        runs.push_front(run);
        let (mut count, mut bytes) = (0, 0);
        runs.retain(|run| {
            count += 1;
            bytes += run.journal.bytes();
            (count <= MOST_RUNS && bytes <= MOST_EVENT_BYTES) || !run.journal.has_ended()
        });
    }

    pub fn run(&self, id: &str) -> Option<Arc<StoredRun>> {
        self.shelves().runs.iter().find(|run| run.id == id).cloned()
    }

    /// Newest first.
    pub fn runs(&self) -> Vec<Arc<StoredRun>> {
        self.shelves().runs.iter().cloned().collect()
    }

    fn shelves(&self) -> MutexGuard<'_, Shelves> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Random, so that an id from before a restart never names something else.
fn new_id() -> String {
    let bits = getrandom::u64().expect("the system has random numbers");
    format!("{bits:016x}")
}
