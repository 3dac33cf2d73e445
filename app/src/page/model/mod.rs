//! The page's plain data: what the user has typed, and what a run has reported.

mod fields;
mod logbook;
mod outline;
mod record;
mod settings;

pub use logbook::{Entry, Logbook};
pub use outline::{OutlineForm, OutlineKind};
pub use record::{Record, Sample};
pub use settings::{METHODS, Settings};
