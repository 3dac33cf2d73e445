//! Evaluators for tests, and what they leave in the folder that they start in.

use std::fs;
use std::path::Path;

use super::process::wait_until;

/// Waits until the test makes the file `go`, or until the test's folder is gone.
pub const GATE: &str = "until [ -e go ]; do [ -e calls ] || exit; sleep 0.02; done";

/// A command that adds its evaluation's number `$n` to the file `calls`, does `more`, and prints
/// the placement's HPWL.
pub fn flow(more: &str) -> String {
    format!(
        "n=$(basename $(dirname {{placement}})); echo $n >>calls\n{more}\n\
         grep -m1 '\"hpwl\"' {{placement}} | tr -dc 0-9."
    )
}

/// The number of each evaluation that a [`flow`] began in `folder`, sorted.
pub fn calls(folder: &Path) -> Vec<u64> {
    let text = fs::read_to_string(folder.join("calls")).unwrap_or_default();
    let mut numbers = Vec::from_iter(text.lines().map(|line| line.parse().unwrap()));
    numbers.sort();
    numbers
}

#[track_caller]
pub fn wait_for_calls(folder: &Path, count: usize) {
    wait_until(&format!("{count} evaluations to begin"), || {
        (calls(folder).len() >= count).then_some(())
    });
}

/// The path of a file in `docs/examples`.
pub fn documented(name: &str) -> String {
    format!("{}/../docs/examples/{name}", env!("CARGO_MANIFEST_DIR"))
}
