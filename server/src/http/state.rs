//! What the API's handlers share, and how the `{id}` in a route becomes a design or a run.

use std::sync::Arc;

use axum::response::{IntoResponse, Response};
use macroplace_core::InputError;
use serde::Deserialize;
use tokio::sync::Semaphore;
use utoipa::IntoParams;

use super::closing::Closing;
use super::error::ApiError;
use crate::config::Config;
use crate::dispatch::Dispatch;
use crate::store::{Store, StoredDesign, StoredRun};

/// The uploads that are read at once. Even a small one may unpack to hundreds of megabytes.
const MOST_READING: usize = 2;
/// The followers that read the store at once. When a run ends they all come together, and must
/// leave some of its readers to other requests.
const MOST_CATCHING_UP: usize = 2;

pub type Reply = Result<Response, ApiError>;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
pub struct Id {
    pub id: String,
}

#[derive(Clone)]
pub struct AppState {
    pub store: Arc<Store>,
    pub dispatch: Arc<Dispatch>,
    pub config: Arc<Config>,
    pub closing: Closing,
    pub(super) seats_to_follow: Arc<Semaphore>,
    pub(super) turns_to_catch_up: Arc<Semaphore>,
    turns_to_read: Arc<Semaphore>,
}

impl AppState {
    pub fn new(store: Arc<Store>, config: Config) -> Result<Self, InputError> {
        Ok(Self {
            store,
            dispatch: Arc::new(Dispatch::start(&config.limits)?),
            closing: Closing::default(),
            seats_to_follow: Arc::new(Semaphore::new(config.limits.followers)),
            turns_to_catch_up: Arc::new(Semaphore::new(MOST_CATCHING_UP)),
            turns_to_read: Arc::new(Semaphore::new(MOST_READING)),
            config: Arc::new(config),
        })
    }

    /// [`respond`]s with `work`, which reads uploaded files, when it is its turn.
    pub(super) async fn read_upload<T: IntoResponse>(
        self,
        work: impl FnOnce(&Self) -> Result<T, ApiError> + Send + 'static,
    ) -> Reply {
        let turn = self.turns_to_read.clone().acquire_owned().await;
        respond(move || {
            // Held here, since the work goes on if the client leaves.
            let _turn = turn;
            work(&self)
        })
        .await
    }

    pub(super) fn design(&self, id: &str) -> Result<StoredDesign, ApiError> {
        let found = self.store.design(id).map_err(ApiError::unavailable)?;
        found.ok_or_else(|| ApiError::unknown_design(id))
    }

    pub(super) fn run(&self, id: &str) -> Result<StoredRun, ApiError> {
        let found = self.store.run(id).map_err(ApiError::unavailable)?;
        found.ok_or_else(|| ApiError::unknown_run(id))
    }
}

/// Does `work` off the async threads. Anything that touches the store, or whose cost grows with a
/// design, goes through here.
pub async fn compute<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, ApiError> + Send + 'static,
) -> Result<T, ApiError> {
    let done = tokio::task::spawn_blocking(work).await;
    done.unwrap_or_else(|_| Err(ApiError::internal()))
}

/// [`compute`]s a reply, with its JSON, which may be megabytes long.
pub async fn respond<T: IntoResponse>(
    work: impl FnOnce() -> Result<T, ApiError> + Send + 'static,
) -> Reply {
    compute(move || work().map(T::into_response)).await
}
