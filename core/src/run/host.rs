//! The clock and the stop switch, which the engine borrows from its caller.

use std::time::Duration;

use super::StopReason;

/// What a run needs from the world around it. It is asked often, and from several threads.
pub trait Host: Sync {
    /// The time since the run began.
    fn elapsed(&self) -> Duration;

    /// Whether the run should end now, with the best that it has.
    fn stop_requested(&self) -> bool {
        false
    }
}

/// A host, and the time limit of the run that it hosts.
#[derive(Clone, Copy)]
pub(super) struct Watch<'a> {
    pub host: &'a dyn Host,
    pub limit: Option<Duration>,
}

impl Watch<'_> {
    /// Why the run should end now, if it should.
    pub fn interruption(self) -> Option<StopReason> {
        match self.limit {
            _ if self.host.stop_requested() => Some(StopReason::Stopped),
            Some(limit) if self.host.elapsed() >= limit => Some(StopReason::Time),
            _ => None,
        }
    }

    pub fn is_interrupted(self) -> bool {
        self.interruption().is_some()
    }

    /// The share of the time limit that has passed, if there is one.
    pub fn time_spent(self) -> Option<f64> {
        (self.limit).map(|limit| self.host.elapsed().div_duration_f64(limit).min(1.0))
    }

    pub fn seconds(self) -> f64 {
        self.host.elapsed().as_secs_f64()
    }
}
