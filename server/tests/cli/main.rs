//! The command line, tested through the real program.

#[path = "../support/mod.rs"]
mod support;

mod bad_input;
mod check;
mod desk;
mod files;
mod info;
mod outputs;
mod place;
mod referee;
mod terminal;
