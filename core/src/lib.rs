//! The macroplace engine, the same for native programs and for WebAssembly. It touches no files,
//! sockets or clocks: [`read_design`] takes bytes, and the caller steps a [`Run`].

#![warn(missing_docs)]

mod design;
mod error;
mod formats;
mod geometry;
mod run;
mod search;

pub use design::{
    Design, Drawing, DrawnMacro, DrawnNet, DrawnPad, DrawnPin, Outline, PlacedMacro, Placement,
    RunRecord, Summary, Verdict,
};
pub use error::{InputError, Location};
pub use formats::{ReadOptions, SourceFile, read_design};
pub use geometry::Orientation;
pub use run::{Batch, Evaluation, Event, Failure, Host, Outcome, Run, StopReason};
pub use search::{Acquisition, Method, Options, Schedule, Solver};
