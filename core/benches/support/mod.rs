//! What the benchmarks share: the public designs, and a way to run to the end.

#![allow(dead_code, reason = "each benchmark uses its own part")]

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use macroplace_core::{
    Design, Event, Host, Outcome, Placement, ReadOptions, Run, SourceFile, read_design,
};

/// The file at this `path` among the public designs.
pub fn public_file(path: &str) -> SourceFile {
    let folder = std::env::var_os("MACROPLACE_BENCHMARKS")
        .expect("MACROPLACE_BENCHMARKS names the folder of public designs: see docs/benchmarks.md");
    let whole = PathBuf::from(folder).join(path);
    let bytes =
        std::fs::read(&whole).unwrap_or_else(|error| panic!("{}: {error}", whole.display()));
    SourceFile::new(path.rsplit('/').next().unwrap_or(path), bytes)
}

/// One of the five MCNC designs.
pub fn mcnc(name: &str) -> Arc<Design> {
    let file = public_file(&format!("mcnc/{name}.yal"));
    Arc::new(read_design(&[file], &ReadOptions::default()).unwrap())
}

pub struct Clock(Instant);

impl Clock {
    pub fn start() -> Self {
        Self(Instant::now())
    }
}

impl Host for Clock {
    fn elapsed(&self) -> Duration {
        self.0.elapsed()
    }
}

pub fn finish(mut run: Run) -> Outcome {
    let clock = Clock::start();
    match std::iter::from_fn(|| run.step(&clock)).last() {
        Some(Event::Finished(outcome)) => outcome,
        other => panic!("the run ended with {other:?}"),
    }
}

/// `mean ± standard error`, with so many decimals.
pub fn mean_and_error(values: impl Iterator<Item = f64>, decimals: usize) -> String {
    let values = nalgebra::DVector::from_vec(values.collect());
    let error = (values.variance() / (values.len() - 1) as f64).sqrt();
    format!("{:.decimals$} ± {error:.decimals$}", values.mean())
}

/// The most memory that the process has had. Only Linux tells it this way.
pub fn peak_megabytes() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let (_, rest) = status.split_once("VmHWM:")?;
    Some(rest.split_whitespace().next()?.parse::<usize>().ok()? * 1024 / 1_000_000)
}

/// Its cells too, of which `check` only warns.
pub fn assert_legal(design: &Design, placement: &Placement) {
    let verdict = design.check(placement);
    let has_legal_cells = verdict
        .warnings
        .iter()
        .all(|it| !it.contains("standard cells"));
    assert!(verdict.is_legal() && has_legal_cells, "{verdict:?}");
}
