//! The subcommands, one module each, and the flags that they share.

pub mod check;
mod design_flags;
pub mod info;
pub mod place;
mod progress;
mod search_flags;
pub mod serve;

/// The program's exit codes.
#[derive(Clone, Copy)]
pub enum Exit {
    Done = 0,
    NoLegalPlacement = 1,
    /// Also what clap exits with on bad usage.
    BadInput = 2,
}
