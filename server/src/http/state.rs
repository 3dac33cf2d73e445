//! What the API's handlers share, and how the `{id}` in a route becomes a design or a run.

use std::sync::Arc;

use axum::http::StatusCode;

use super::error::ApiError;
use crate::config::Config;
use crate::dispatch::Dispatch;
use crate::store::{Store, StoredDesign, StoredRun};

#[derive(Clone)]
pub struct AppState {
    pub store: Arc<Store>,
    pub dispatch: Arc<Dispatch>,
    pub config: Arc<Config>,
}

impl AppState {
    pub fn design(&self, id: &str) -> Result<StoredDesign, ApiError> {
        let found = self.store.design(id).map_err(ApiError::unavailable)?;
        let remedy = "Upload it again: of the designs that have no run, only the latest are kept.";
        found.ok_or_else(|| unknown("design", id, remedy))
    }

    pub fn run(&self, id: &str) -> Result<StoredRun, ApiError> {
        let found = self.store.run(id).map_err(ApiError::unavailable)?;
        found.ok_or_else(|| unknown("run", id, "See /api/runs for those that there are."))
    }
}

fn unknown(kind: &str, id: &str, remedy: &str) -> ApiError {
    let cause = format!("there is no {kind} with the id {id}");
    ApiError::new(StatusCode::NOT_FOUND, cause, remedy)
}

/// Does `work` off the async threads. Anything that touches the store, or whose cost grows with a
/// design, goes through here.
pub async fn compute<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, ApiError> + Send + 'static,
) -> Result<T, ApiError> {
    let done = tokio::task::spawn_blocking(work).await;
    done.unwrap_or_else(|_| Err(ApiError::internal()))
}
