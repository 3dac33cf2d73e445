//! The HTTP API, tested against the real program on a free port of loopback.

#[path = "../support/mod.rs"]
mod support;

mod ask_tell;
mod chips;
mod client;
mod constraints;
mod description;
mod designs;
mod evaluators;
mod events;
mod files;
mod guards;
mod history;
mod limits;
mod load;
mod page;
mod queue;
mod reply;
mod runs;
mod serving;
mod stored;
mod token;
mod upgrade;
