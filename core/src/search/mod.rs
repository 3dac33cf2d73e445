//! The search methods.

mod options;

pub use options::{Acquisition, Method, Options, Schedule, Solver};
