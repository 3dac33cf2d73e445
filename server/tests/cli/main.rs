//! The command line, tested through the real program.

#[path = "../support/mod.rs"]
mod support;

mod bad_input;
mod bench;
mod check;
mod chips;
mod cluster;
mod completions;
mod constraints;
mod evaluators;
mod files;
mod flows;
mod info;
mod manual;
mod numbers;
mod outputs;
mod place;
mod referee;
mod resume;
mod slurm;
mod store;
mod terminal;
mod test_dir;
mod tutorial;
mod upgrade;
