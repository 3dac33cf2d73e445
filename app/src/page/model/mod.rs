//! The page's plain data: what the user has typed, and what a run has reported.

mod command;
mod evaluation_log;
mod fields;
mod filter;
mod predictions;
mod read_form;
mod record;
mod route;
mod settings;
mod snapshots;

pub use command::{command_line, file_name, start_file_name};
pub use evaluation_log::{Entry, EvaluationLog};
pub use fields::{Field, finite};
pub use filter::NameFilter;
pub use predictions::{Accuracy, PredictedCost};
pub use read_form::{OutlineKind, ReadForm};
pub use record::{CostKind, Record, Sample};
pub use route::Route;
pub use settings::{METHODS, ObjectiveChoice, Settings};
pub use snapshots::Snapshot;
