//! A run's progress bar, on standard error. It draws nothing unless that is a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use macroplace_core::{Event, Method};

const STEPS: u64 = 1000;

/// Clears itself when it is dropped.
pub struct Progress {
    bar: ProgressBar,
    best: Option<f64>,
}

impl Progress {
    pub fn new(method: Method) -> Self {
        let style = ProgressStyle::with_template("{prefix} [{bar:20}] {elapsed:>3} {wide_msg}")
            .expect("the template is well formed")
            .progress_chars("=> ");
        let bar = ProgressBar::new(STEPS)
            .with_style(style)
            .with_prefix(method.to_string())
            .with_message("looking for a legal start")
            .with_finish(ProgressFinish::AndClear);
        // The clock keeps moving through a long batch.
        bar.enable_steady_tick(Duration::from_millis(100));
        Self { bar, best: None }
    }

    pub fn show(&mut self, event: &Event) {
        let Event::Batch(batch) = event else { return };
        self.bar
            .set_position((batch.progress * STEPS as f64) as u64);
        self.best = batch.best.as_ref().map(|best| best.cost).or(self.best);
        if let Some(best) = self.best {
            let evaluations = batch.evaluations;
            (self.bar).set_message(format!("{evaluations} evaluations, best {best}"));
        }
    }
}
