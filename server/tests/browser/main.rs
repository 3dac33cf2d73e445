//! The page in real Chromium, served by the real program. `./run test` builds the page first and
//! installs the browser; by hand, run `trunk build --release` before these tests.

mod designs;
mod faults;
mod floorplan;
mod runs;
mod support;
