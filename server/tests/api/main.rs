//! The HTTP API, tested against the real program on a free port of loopback.

#[path = "../support/mod.rs"]
mod support;

mod client;
mod designs;
mod events;
mod files;
mod guards;
mod page;
mod queue;
mod runs;
mod serving;
