//! A server run's event stream. The browser reconnects it by itself, from the last event that it
//! got.

use futures::channel::mpsc::{self, UnboundedReceiver};
use futures::{StreamExt, stream};
use gloo_events::EventListener;
use macroplace_app::version_mismatch;
use macroplace_core::InputError;
use serde::Deserialize;
use wasm_bindgen::JsCast;
use web_sys::{EventSource, MessageEvent};

use super::{Feed, Update, api};

/// Follows the run `id` from its first event. `state` is what the server last said of it.
pub fn follow(id: &str, state: &str) -> Result<Feed, InputError> {
    let queued = (state == "queued").then_some(Ok(Update::Queued));
    let updates = stream::unfold(Follower::new(id)?, async |mut follower| {
        Some((follower.next().await?, follower))
    });
    Ok(Feed {
        updates: stream::iter(queued).chain(updates).boxed_local(),
        id: Some(id.to_owned()),
    })
}

struct Follower {
    run: String,
    events: EventSource,
    updates: UnboundedReceiver<Result<Update, InputError>>,
    _listeners: [EventListener; 3],
}

impl Follower {
    fn new(id: &str) -> Result<Self, InputError> {
        let run = api::address("runs", id);
        let events = EventSource::new(&format!("{run}/events"));
        let events = events.map_err(|_| api::unreachable_server())?;
        let (sender, updates) = mpsc::unbounded();
        let listeners = ["open", "message", "error"].map(|kind| {
            let (sender, source) = (sender.clone(), events.clone());
            EventListener::new(&events, kind, move |event| {
                sender.unbounded_send(read_update(&source, event)).ok();
            })
        });
        Ok(Self {
            run,
            events,
            updates,
            _listeners: listeners,
        })
    }

    async fn next(&mut self) -> Option<Result<Update, InputError>> {
        let update = self.updates.next().await?;
        // An interrupted run has no last event: its stream just breaks off.
        let broke_off = matches!(update, Ok(Update::Disconnected) | Err(_));
        if broke_off && self.is_interrupted().await {
            return Some(Ok(Update::Interrupted));
        }
        Some(update)
    }

    async fn is_interrupted(&self) -> bool {
        #[derive(Deserialize)]
        struct Standing {
            state: String,
        }
        let standing = api::get::<Standing>(&self.run).await;
        standing.is_ok_and(|run| run.state == "interrupted")
    }
}

impl Drop for Follower {
    fn drop(&mut self) {
        self.events.close();
    }
}

fn read_update(source: &EventSource, event: &web_sys::Event) -> Result<Update, InputError> {
    if let Some(message) = event.dyn_ref::<MessageEvent>() {
        let json = message.data().as_string().unwrap_or_default();
        let event = serde_json::from_str(&json).map_err(|_| version_mismatch())?;
        return Ok(Update::Event(event));
    }
    match source.ready_state() {
        EventSource::OPEN => Ok(Update::Connected),
        EventSource::CONNECTING => Ok(Update::Disconnected),
        _ => Err(InputError::new(
            "the server no longer knows this run",
            "Download the best placement so far, and start another run from it.",
        )),
    }
}
