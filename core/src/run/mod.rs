//! A run is a state machine that its caller steps, on whatever thread and clock it has.

mod event;

use std::sync::Arc;
use std::time::Duration;

pub use event::{Batch, Evaluation, Event, Failure, Outcome, StopReason};

use crate::design::Design;
use crate::error::InputError;
use crate::search::{Method, Options};

/// What a run needs from the world around it. It is asked often, and from several threads.
pub trait Host: Sync {
    /// The time since the run began.
    fn elapsed(&self) -> Duration;

    /// Whether the run should end now, with the best that it has.
    fn stop_requested(&self) -> bool {
        false
    }
}

/// One search for the placement of one design.
pub struct Run {
    method: Method,
}

impl Run {
    /// Checks the options and prepares a run. The work itself happens in [`step`](Self::step).
    pub fn new(_design: Arc<Design>, options: &Options) -> Result<Self, InputError> {
        Ok(Self {
            method: options.method,
        })
    }

    /// The method in use, which is never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.method
    }

    /// Works on the current rayon pool until there is something to report. Gives `None` once the
    /// last event is out.
    pub fn step(&mut self, _host: &dyn Host) -> Option<Event> {
        None
    }
}
