//! A run's events as a server-sent stream, which a client can take up again where it broke off.

use std::convert::Infallible;
use std::time::Duration;

use axum::extract::{Path, Query, State};
use axum::http::{HeaderMap, StatusCode};
use axum::response::sse::{Event, KeepAlive, Sse};
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use serde::Deserialize;

use super::error::ApiError;
use super::state::AppState;

/// How soon a browser reconnects.
const RETRY: Duration = Duration::from_millis(500);
const KEEP_ALIVE: Duration = Duration::from_secs(10);

#[derive(Deserialize)]
pub struct Resume {
    #[serde(default)]
    after: usize,
}

pub async fn follow(
    State(app): State<AppState>,
    Path(id): Path<String>,
    Query(resume): Query<Resume>,
    headers: HeaderMap,
) -> Result<Response, ApiError> {
    // A browser reconnects to the same URL, so its header is newer than the query.
    let seen = last_event_id(&headers)?.unwrap_or(resume.after);
    let Some(events) = app.run(&id)?.journal.follow(seen) else {
        // This is what tells a browser to stop reconnecting.
        return Ok(StatusCode::NO_CONTENT.into_response());
    };
    let events = events.map(|(number, json)| Event::default().id(number.to_string()).data(json));
    let stream = stream::iter([Event::default().retry(RETRY)]).chain(events);
    let keep_alive = KeepAlive::new().interval(KEEP_ALIVE);
    let sse = Sse::new(stream.map(Ok::<_, Infallible>)).keep_alive(keep_alive);
    Ok(sse.into_response())
}

fn last_event_id(headers: &HeaderMap) -> Result<Option<usize>, ApiError> {
    let Some(value) = headers.get("last-event-id") else {
        return Ok(None);
    };
    match value.to_str().map(str::parse) {
        Ok(Ok(number)) => Ok(Some(number)),
        _ => Err(ApiError::new(
            StatusCode::BAD_REQUEST,
            "the Last-Event-ID header is not an event's number",
            "Send the id of the last event that you received, or leave the header out.",
        )),
    }
}
