//! Steps a run to its end with what the engine lacks: a clock, threads and a way to be stopped.
//! Every command that searches goes through here.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use macroplace_core::{Event, Failure, Host, InputError, Outcome, Run};
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Asks a run to end with the best that it has. Clones share the one switch.
#[derive(Clone, Default)]
pub struct StopSwitch(Arc<AtomicBool>);

impl StopSwitch {
    pub fn press(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// The threads that one run at a time works on.
pub struct Driver {
    pool: ThreadPool,
}

impl Driver {
    /// A driver with so many threads, or with one for each core.
    pub fn new(threads: Option<usize>) -> Result<Self, InputError> {
        let builder = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0));
        let pool = builder.build().map_err(|error| {
            InputError::new(
                format!("cannot start the threads: {error}"),
                "Ask for fewer threads, or raise the limit on processes.",
            )
        })?;
        Ok(Self { pool })
    }

    /// Steps `run` until it ends, and shows `observe` every event, the last one included.
    pub fn drive(
        &self,
        mut run: Run,
        stop: &StopSwitch,
        mut observe: impl FnMut(&Event) + Send,
    ) -> Result<Outcome, Failure> {
        let began = Instant::now();
        let host = NativeHost { began, stop };
        self.pool.install(move || {
            loop {
                let event = run.step(&host).expect("a run announces its end");
                observe(&event);
                match event {
                    Event::Finished(outcome) => return Ok(outcome),
                    Event::Failed(failure) => return Err(failure),
                    _ => {}
                }
            }
        })
    }
}

struct NativeHost<'a> {
    began: Instant,
    stop: &'a StopSwitch,
}

impl Host for NativeHost<'_> {
    fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    fn stop_requested(&self) -> bool {
        self.stop.0.load(Ordering::Relaxed)
    }
}
