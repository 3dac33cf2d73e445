//! The macroplace engine, the same for native programs and for WebAssembly. It touches no files,
//! sockets or clocks. [`read_design`] makes a [`Design`] of bytes, and [`DesignBuilder`] makes one
//! in code. A [`Study`] hands out placements and is told their costs, and a [`Run`] is a study that
//! evaluates them itself. Both can take an [`Optimizer`] of your own, and a run an
//! [`ObjectiveFunction`] of your own. [`ChipFlow`] has the stages that place a chip with standard
//! cells.

#![warn(missing_docs)]

mod config;
mod design;
mod error;
mod formats;
mod geometry;
mod host;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod objective;
mod optimize;
mod parallel;
mod place;
mod random;
mod route;
mod seqpair;
mod simd;
mod source;
mod study;
mod surrogate;
#[cfg(test)]
mod testing;

pub use config::{Acquisition, Method, Objective, Options, Schedule, Solver, Style};
pub use design::{
    AreaKind, Checker, Design, DesignBuilder, Drawing, DrawnArea, DrawnBundle, DrawnHierarchy,
    DrawnMacro, DrawnModule, DrawnNet, DrawnPad, DrawnPin, Obstacle, Outline, PlacedCell,
    PlacedMacro, PlacedPin, Placement, ReadOptions, RunRecord, Summary, Verdict, Violation,
    ViolationKind,
};
pub use design::{DrawnArray, DrawnDataflow, DrawnGroup, Edge};
pub use error::{Failure, InputError, Location};
pub use formats::{
    PlacementFormat, WriteOptions, find_companions, find_constraints, is_partial_placement,
    read_design, read_placement, write_placement, write_placement_with,
};
pub use geometry::{Orientation, Orientations};
pub use host::Host;
pub use objective::{EvaluationContext, ObjectiveFunction, Report};
pub use optimize::{AskContext, Candidate, Observation, Optimizer, Prediction, Proposal};
pub use place::{ChipFlow, legalize};
pub use route::{CellMaps, Routing, RoutingOptions};
pub use source::SourceFile;
pub use study::{
    Batch, Evaluation, Event, FailedEvaluation, Outcome, Run, StopReason, Study, Trial,
};
