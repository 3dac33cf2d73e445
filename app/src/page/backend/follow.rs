//! A server run's event stream. The browser reconnects it by itself, from the last event that it
//! got.

use futures::channel::mpsc::{self, UnboundedReceiver};
use futures::future::{Either, select};
use futures::{StreamExt, stream};
use gloo_events::EventListener;
use gloo_timers::future::TimeoutFuture;
use macroplace_app::version_mismatch;
use macroplace_core::InputError;
use serde::Deserialize;
use wasm_bindgen::JsCast;
use web_sys::{EventSource, MessageEvent};

use super::{Feed, Update, api};

/// How often a queued run is asked after.
const QUEUE_MILLISECONDS: u32 = 1000;

/// Follows the run `id` from its first event. `state` is what the server last said of it.
pub fn follow(id: &str, state: &str) -> Result<Feed, InputError> {
    let follower = Follower::new(id, state == "queued")?;
    let updates = stream::unfold(follower, async |mut follower| {
        Some((follower.next().await?, follower))
    });
    Ok(Feed {
        updates: updates.boxed_local(),
        id: Some(id.to_owned()),
    })
}

struct Follower {
    run: String,
    queued: bool,
    events: EventSource,
    updates: UnboundedReceiver<Result<Update, InputError>>,
    _listeners: [EventListener; 3],
}

impl Follower {
    fn new(id: &str, queued: bool) -> Result<Self, InputError> {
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
            queued,
            events,
            updates,
            _listeners: listeners,
        })
    }

    async fn next(&mut self) -> Option<Result<Update, InputError>> {
        let update = loop {
            if !self.queued {
                break self.updates.next().await?;
            }
            // No event says that a run has begun, and its first evaluation can take days.
            let pause = TimeoutFuture::new(QUEUE_MILLISECONDS);
            if let Either::Left((update, _)) = select(self.updates.next(), pause).await {
                break update?;
            }
            if self.is("running").await {
                self.queued = false;
                return Some(Ok(Update::Running));
            }
        };
        self.queued &= !matches!(update, Ok(Update::Event(_)));
        Some(match update {
            Ok(Update::Running) if self.queued => Ok(Update::Queued),
            // An interrupted run has no last event: its stream just breaks off.
            Ok(Update::Disconnected) | Err(_) if self.is("interrupted").await => {
                Ok(Update::Interrupted)
            }
            update => update,
        })
    }

    async fn is(&self, state: &str) -> bool {
        #[derive(Deserialize)]
        struct Standing {
            state: String,
        }
        let standing = api::get::<Standing>(&self.run).await;
        standing.is_ok_and(|run| run.state == state)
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
        EventSource::OPEN => Ok(Update::Running),
        EventSource::CONNECTING => Ok(Update::Disconnected),
        _ => Err(InputError::new(
            "the server no longer knows this run",
            "Download the best placement so far, and start another run from it.",
        )),
    }
}
