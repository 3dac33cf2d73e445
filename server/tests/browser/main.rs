//! Tests the page in Chromium, served by the real program. `./run test` builds the page and
//! installs the browser first. To run them by hand, first run `./run build`.

#[path = "../support/mod.rs"]
#[expect(
    dead_code,
    unused_imports,
    reason = "it serves the other test programs too"
)]
mod support;

mod accessibility;
mod chips;
mod connection;
mod constraints;
mod designs;
mod editing;
mod evaluators;
mod floorplan;
mod flows;
mod formats;
mod harness;
mod hierarchy;
mod history;
mod loading;
mod replay;
mod routing;
mod runs;
mod sharing;
mod size;
mod stored_runs;
mod unsaved_edits;
mod upgrade;
