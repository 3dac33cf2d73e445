//! The places where runs happen and are kept, behind one interface: this browser, with a Web Worker
//! and its own storage, or the page's server.

mod api;
mod browser;
mod engine;
mod follow;
mod run;
pub mod server;
mod storage;

use macroplace_core::InputError;

pub use engine::Engine;
pub use run::{Feed, Recipe, RunInfo, Update, Venue};

/// Starts a run, or says why not. Dropping the future stops it. `unsaved` is told if the run will
/// not outlast the page.
pub async fn start(
    venue: Venue,
    design_name: String,
    name: Option<String>,
    recipe: Recipe,
    unsaved: impl FnOnce(InputError) + 'static,
) -> Result<Feed, InputError> {
    match venue {
        Venue::Browser => browser::start(design_name, name, recipe, unsaved).await,
        Venue::Server => server::start(name, recipe).await,
    }
}

pub async fn runs(venue: Venue) -> Result<Vec<RunInfo>, InputError> {
    match venue {
        Venue::Browser => storage::runs().await,
        Venue::Server => server::runs().await,
    }
}

/// Replays a run, and follows it if it is still going.
pub async fn follow(id: &str) -> Result<Feed, InputError> {
    match Venue::of(id) {
        Venue::Browser => browser::replay(id).await,
        Venue::Server => server::replay(id).await,
    }
}

pub async fn recipe(id: &str) -> Result<Recipe, InputError> {
    match Venue::of(id) {
        Venue::Browser => storage::recipe(id).await,
        Venue::Server => server::recipe(id).await,
    }
}

pub async fn rename(id: &str, name: Option<String>) -> Result<(), InputError> {
    match Venue::of(id) {
        Venue::Browser => storage::rename(id, name).await,
        Venue::Server => server::rename(id, name).await,
    }
}

pub async fn delete(id: &str) -> Result<(), InputError> {
    match Venue::of(id) {
        Venue::Browser => storage::delete(id).await,
        Venue::Server => server::delete(id).await,
    }
}
