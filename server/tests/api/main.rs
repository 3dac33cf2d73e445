//! The HTTP API, tested against the real program on a free port of loopback.

#[path = "../support/mod.rs"]
mod support;

mod ask_tell;
mod client;
mod designs;
mod evaluators;
mod events;
mod files;
mod guards;
mod page;
mod queue;
mod runs;
mod serving;
mod stored;
