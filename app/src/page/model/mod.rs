//! The page's plain data: what the user has typed, and what a run has reported.

mod beliefs;
mod command;
mod fields;
mod film;
mod filter;
mod logbook;
mod outline;
mod record;
mod route;
mod settings;

pub use beliefs::{Accuracy, Forecast};
pub use command::{command_line, file_name, start_file_name};
pub use fields::finite;
pub use film::Frame;
pub use filter::NameFilter;
pub use logbook::{Entry, Logbook};
pub use outline::{OutlineForm, OutlineKind};
pub use record::{Record, Sample};
pub use route::Route;
pub use settings::{METHODS, Settings};
