//! The places where a run can happen, behind one interface.

mod server;
mod worker;

use futures::future::LocalBoxFuture;
use futures::stream::LocalBoxStream;
use macroplace_core::{Event, InputError, Options};

pub use server::server_answers;
pub use worker::describe;

use crate::source::Source;

/// News of a run.
pub enum Update {
    /// It waits for its turn.
    Queued,
    /// Contact is lost and is being sought again. The run goes on meanwhile.
    Disconnected,
    /// Contact is made. What was missed follows.
    Connected,
    /// It has made a step.
    Event(Event),
}

/// A run's news, up to its last event or an error. Dropping it stops the run, so news of a run
/// that was given up can never arrive.
pub type Updates = LocalBoxStream<'static, Result<Update, InputError>>;

/// Something that can make runs.
pub trait Backend {
    /// Starts a run, or says why not. Dropping the future stops it too.
    fn start(
        &self,
        source: Source,
        options: Options,
    ) -> LocalBoxFuture<'static, Result<Updates, InputError>>;
}

/// The user's choice of back end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Venue {
    Browser,
    Server,
}

impl Venue {
    /// Up to this many macros, one thread of the browser finishes a default run in good time.
    pub const BROWSER_MACROS: usize = 40;

    pub fn suited_to(macros: usize) -> Self {
        if macros <= Self::BROWSER_MACROS {
            Self::Browser
        } else {
            Self::Server
        }
    }

    pub fn backend(self) -> &'static dyn Backend {
        match self {
            Self::Browser => &worker::InWorker,
            Self::Server => &server::OnServer,
        }
    }
}
