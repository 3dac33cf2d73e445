//! The places where the engine works, behind one interface: a Web Worker, or the page's server.

mod api;
mod follow;
pub mod server;
mod worker;

use futures::stream::LocalBoxStream;
use macroplace_app::{DesignFile, Examined};
use macroplace_core::{Event, InputError, Options, Placement, PlacementFormat};

pub use worker::describe;

use crate::source::Source;

/// News of a run.
pub enum Update {
    /// It waits for its turn.
    Queued,
    /// Contact is lost and is being sought again. The run goes on meanwhile.
    Disconnected,
    /// It is under way, and contact is made. What was missed follows.
    Running,
    /// It has made a step.
    Event(Event),
    /// The process that drove it has ended before it did.
    Interrupted,
}

/// A run's news, up to its last event or an error. Once this is dropped, no more can arrive.
pub type Updates = LocalBoxStream<'static, Result<Update, InputError>>;

/// A run that a back end has accepted.
pub struct Feed {
    pub updates: Updates,
    /// Its id, if it is on the server. A run in the browser ends with its `updates`.
    pub id: Option<String>,
}

/// Where a design is kept.
#[derive(Clone)]
pub enum Origin {
    /// In files that the page holds.
    Files(Source),
    /// On the server alone, under this id.
    Stored(String),
}

/// A run to make.
#[derive(Clone)]
pub struct Order {
    pub options: Options,
    /// The server's evaluator that gives the cost, in place of the wirelength.
    pub evaluator: Option<String>,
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
}

impl Origin {
    pub fn source(&self) -> Option<&Source> {
        match self {
            Self::Files(source) => Some(source),
            Self::Stored(_) => None,
        }
    }

    /// Starts a run, or says why not. Dropping the future stops it.
    pub async fn start(&self, venue: Venue, order: Order) -> Result<Feed, InputError> {
        match (self, venue) {
            (Self::Files(source), Venue::Browser) => worker::start(source, order.options).await,
            (Self::Files(source), Venue::Server) => {
                server::start(server::upload(source).await?, order).await
            }
            (Self::Stored(design), _) => server::start(design.clone(), order).await,
        }
    }

    /// Reads a placement of the design, in any format, and checks it.
    pub async fn examine(&self, file: &DesignFile) -> Result<Examined, InputError> {
        match self {
            Self::Files(source) => worker::examine(source, file).await,
            Self::Stored(design) => server::examine(design, file).await,
        }
    }

    /// The bytes of `best`, which the server knows as the best of `run`, if that ran there.
    pub async fn write(
        &self,
        best: Placement,
        run: Option<String>,
        format: PlacementFormat,
    ) -> Result<Vec<u8>, InputError> {
        match self {
            // With the host gone no worker would load, and the result must still be saved.
            _ if format == PlacementFormat::Json => Ok(best.to_json().into()),
            Self::Files(source) => worker::write(source, best, format).await,
            Self::Stored(_) => server::placement(&run.unwrap_or_default(), format).await,
        }
    }
}
