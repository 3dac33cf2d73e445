//! What the API's handlers share, and how the `{id}` in a route becomes a design or a run.

use std::sync::Arc;

use axum::http::StatusCode;

use super::error::ApiError;
use crate::queue::Queue;
use crate::store::{Store, StoredDesign, StoredRun};

#[derive(Clone)]
pub struct AppState {
    pub store: Arc<Store>,
    pub queue: Arc<Queue>,
}

impl AppState {
    pub fn design(&self, id: &str) -> Result<Arc<StoredDesign>, ApiError> {
        let found = self.store.design(id);
        found.ok_or_else(|| unknown("design", id, "Upload it again"))
    }

    pub fn run(&self, id: &str) -> Result<Arc<StoredRun>, ApiError> {
        let found = self.store.run(id);
        found.ok_or_else(|| unknown("run", id, "Start it again"))
    }
}

fn unknown(kind: &str, id: &str, remedy: &str) -> ApiError {
    ApiError::new(
        StatusCode::NOT_FOUND,
        format!("there is no {kind} with the id {id}"),
        format!("{remedy}: the server keeps only the latest {kind}s, and none over a restart."),
    )
}

/// Does `work` off the async threads. Anything whose cost grows with a design goes through here.
pub async fn compute<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, ApiError> + Send + 'static,
) -> Result<T, ApiError> {
    let done = tokio::task::spawn_blocking(work).await;
    done.unwrap_or_else(|_| Err(ApiError::internal()))
}
