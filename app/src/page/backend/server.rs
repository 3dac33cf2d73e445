//! The engine on the server that the page came from: upload, start, and follow the events.

use futures::channel::mpsc::{self, UnboundedReceiver};
use futures::channel::oneshot;
use futures::future::LocalBoxFuture;
use futures::{FutureExt, StreamExt, stream};
use gloo_events::EventListener;
use gloo_net::http::{Request, RequestBuilder};
use leptos::task::spawn_local;
use macroplace_app::version_mismatch;
use macroplace_core::{InputError, Options};
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::json;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{AbortSignal, EventSource, FormData, MessageEvent};

use super::{Backend, Update, Updates};
use crate::source::Source;

/// Long enough to upload the largest file over an ordinary line.
const REQUEST_MILLISECONDS: u32 = 120_000;

/// Whether the page's host is a macroplace server. A static host may answer any address with a
/// page, so only JSON counts.
pub async fn server_answers() -> bool {
    let health = Request::get("api/health").build();
    send::<IgnoredAny>(health).await.is_ok()
}

pub struct OnServer;

impl Backend for OnServer {
    fn start(
        &self,
        source: Source,
        options: Options,
    ) -> LocalBoxFuture<'static, Result<Updates, InputError>> {
        async move {
            let design = upload(&source).await?;
            // This request outlives a Stop, or nobody would learn which run to stop.
            let (sender, created) = oneshot::channel();
            spawn_local(async move {
                sender.send(RemoteRun::create(&design, &options).await).ok();
            });
            created.await.map_err(|_| unreachable_server())??.follow()
        }
        .boxed_local()
    }
}

/// Gives the design's id.
async fn upload(source: &Source) -> Result<String, InputError> {
    #[derive(Deserialize)]
    struct Uploaded {
        id: String,
    }
    let form = form(source).map_err(|_| unreachable_server())?;
    let uploaded: Uploaded = send(post("api/designs").body(form)).await?;
    Ok(uploaded.id)
}

fn form(source: &Source) -> Result<FormData, JsValue> {
    let form = FormData::new()?;
    for file in source.files.iter() {
        let blob = gloo_file::Blob::new(file.bytes.as_slice());
        form.append_with_blob_and_filename("file", blob.as_ref(), &file.name)?;
    }
    form.append_with_str("options", &json!(source.options).to_string())?;
    Ok(form)
}

/// A run on the server, which is told to stop when this is dropped.
#[derive(Deserialize)]
struct RemoteRun {
    id: String,
    state: String,
}

impl RemoteRun {
    async fn create(design: &str, options: &Options) -> Result<Self, InputError> {
        send(post("api/runs").json(&json!({ "design": design, "options": options }))).await
    }

    fn address(&self, part: &str) -> String {
        format!("api/runs/{}/{part}", js_sys::encode_uri_component(&self.id))
    }

    fn follow(self) -> Result<Updates, InputError> {
        let queued = (self.state == "queued").then_some(Ok(Update::Queued));
        let updates = stream::unfold(Follower::new(self)?, async |mut follower| {
            Some((follower.updates.next().await?, follower))
        });
        Ok(stream::iter(queued).chain(updates).boxed_local())
    }
}

impl Drop for RemoteRun {
    fn drop(&mut self) {
        let request = post(&self.address("stop")).build();
        // A run that has ended, or whose server is gone, needs no stopping.
        spawn_local(send::<IgnoredAny>(request).map(drop));
    }
}

/// A run's event stream. The browser reconnects it by itself, from the last event that it got.
struct Follower {
    events: EventSource,
    updates: UnboundedReceiver<Result<Update, InputError>>,
    _listeners: [EventListener; 3],
    _run: RemoteRun,
}

impl Follower {
    fn new(run: RemoteRun) -> Result<Self, InputError> {
        let events = EventSource::new(&run.address("events")).map_err(|_| unreachable_server())?;
        let (sender, updates) = mpsc::unbounded();
        let listeners = ["open", "message", "error"].map(|kind| {
            let (sender, source) = (sender.clone(), events.clone());
            EventListener::new(&events, kind, move |event| {
                sender.unbounded_send(read_update(&source, event)).ok();
            })
        });
        Ok(Self {
            events,
            updates,
            _listeners: listeners,
            _run: run,
        })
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
            "the server no longer knows this run, as happens when it restarts",
            "Download the best placement so far, or go on from it with Refine.",
        )),
    }
}

fn post(address: &str) -> RequestBuilder {
    let deadline = AbortSignal::timeout_with_u32(REQUEST_MILLISECONDS);
    Request::post(address).abort_signal(Some(&deadline))
}

async fn send<T: DeserializeOwned>(
    request: Result<Request, gloo_net::Error>,
) -> Result<T, InputError> {
    #[derive(Deserialize)]
    struct Refusal {
        error: InputError,
    }
    let request = request.map_err(|_| unreachable_server())?;
    let response = request.send().await.map_err(|_| unreachable_server())?;
    let body = response.text().await.map_err(|_| unreachable_server())?;
    if response.ok() {
        return serde_json::from_str(&body).map_err(|_| version_mismatch());
    }
    Err(match serde_json::from_str(&body) {
        Ok(Refusal { error }) => error,
        Err(_) => InputError::new(
            format!("the server answered with status {}", response.status()),
            "Look at its log, or run in this browser.",
        ),
    })
}

fn unreachable_server() -> InputError {
    InputError::new(
        "the server does not answer",
        "Check that `macroplace serve` is still running, then try again.",
    )
}
