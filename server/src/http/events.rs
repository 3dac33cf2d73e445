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
use super::state::{AppState, compute};

/// How soon a browser reconnects.
const RETRY: Duration = Duration::from_millis(500);
const KEEP_ALIVE: Duration = Duration::from_secs(10);
/// How often the store is read for a run that another process drives.
const POLL: Duration = Duration::from_millis(200);

#[derive(Deserialize)]
pub struct Resume {
    #[serde(default)]
    after: u64,
}

pub async fn follow(
    State(app): State<AppState>,
    Path(id): Path<String>,
    Query(resume): Query<Resume>,
    headers: HeaderMap,
) -> Result<Response, ApiError> {
    // A browser reconnects to the same URL, so its header is newer than the query.
    let seen = last_event_id(&headers)?.unwrap_or(resume.after);
    let mut follower = Follower { app, id, seen };
    let (first, is_driven) = follower.read().await?;
    if first.is_empty() && !is_driven {
        // This is what tells a browser to stop reconnecting.
        return Ok(StatusCode::NO_CONTENT.into_response());
    }
    let rest = stream::unfold(follower, async |mut follower| {
        Some((follower.next().await?, follower))
    });
    let events = stream::iter([first]).chain(rest).flat_map(stream::iter);
    let events = events.map(|(number, json)| Event::default().id(number.to_string()).data(json));
    let stream = stream::iter([Event::default().retry(RETRY)]).chain(events);
    let keep_alive = KeepAlive::new().interval(KEEP_ALIVE);
    let sse = Sse::new(stream.map(Ok::<_, Infallible>)).keep_alive(keep_alive);
    Ok(sse.into_response())
}

/// Events as JSON, each with its number.
type Page = Vec<(u64, String)>;

/// One client's place in a run's events.
struct Follower {
    app: AppState,
    id: String,
    seen: u64,
}

impl Follower {
    /// The next few events, if there are any yet, and whether more may come.
    async fn read(&mut self) -> Result<(Page, bool), ApiError> {
        let (app, id, seen) = (self.app.clone(), self.id.clone(), self.seen);
        let (page, is_driven) = compute(move || {
            let run = app.run(&id)?;
            let page = (app.store.events(&run, seen)).map_err(ApiError::unavailable)?;
            Ok((page, run.state.is_driven()))
        })
        .await?;
        self.seen = page.last().map_or(seen, |&(number, _)| number);
        Ok((page, is_driven))
    }

    /// Waits for events. After an error the stream ends, and the client hears why as it reconnects.
    async fn next(&mut self) -> Option<Page> {
        loop {
            // Taken before the read, so that it rings for whatever the read misses.
            let bell = self.app.store.bell(&self.id);
            match (self.read().await.ok()?, bell) {
                ((page, _), _) if !page.is_empty() => return Some(page),
                ((_, false), _) => return None,
                (_, Some(mut bell)) => _ = bell.changed().await,
                (_, None) => tokio::time::sleep(POLL).await,
            }
        }
    }
}

fn last_event_id(headers: &HeaderMap) -> Result<Option<u64>, ApiError> {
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
