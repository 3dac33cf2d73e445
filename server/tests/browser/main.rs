//! The page in real Chromium, served by the real program. `./run test` builds the page first and
//! installs the browser; by hand, run `trunk build --release` before these tests.

#[path = "../support/mod.rs"]
#[expect(
    dead_code,
    unused_imports,
    reason = "it serves the other test programs too"
)]
mod support;

mod chips;
mod constraints;
mod designs;
mod evaluators;
mod faults;
mod feel;
mod floorplan;
mod formats;
mod harness;
mod history;
mod keeping;
mod replay;
mod runs;
mod sharing;
mod size;
mod steering;
mod stored_runs;
