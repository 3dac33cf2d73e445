//! The command line, tested through the real program.

#[path = "../support/mod.rs"]
mod support;

mod bad_input;
mod check;
mod desk;
mod info;
mod mcnc;
mod outputs;
mod place;
mod terminal;
