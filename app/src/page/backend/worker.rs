//! The engine in a Web Worker of this browser, a fresh one for each job.

use std::pin::pin;

use futures::channel::mpsc::{self, UnboundedReceiver};
use futures::future::{self, Either};
use futures::{StreamExt, stream};
use gloo_events::EventListener;
use gloo_timers::future::TimeoutFuture;
use macroplace_app::{
    Description, DesignFile, Errand, Examined, Job, Reply, crash, version_mismatch,
};
use macroplace_core::{InputError, Options, Placement, PlacementFormat};
use wasm_bindgen::JsCast;
use web_sys::{ErrorEvent, MessageEvent};

use super::{Feed, Update};
use crate::source::Source;

/// Trunk writes this script beside the page.
const LOADER: &str = "macroplace-worker_loader.js";
/// A worker whose WebAssembly fails to load says nothing, so silence has to count as failure.
const LOAD_MILLISECONDS: u32 = 30_000;

/// Reads a design without holding up the page.
pub async fn describe(source: &Source) -> Result<Description, InputError> {
    match ask(source, Errand::Describe, None).await? {
        Reply::Described(description) => Ok(*description),
        _ => Err(version_mismatch()),
    }
}

pub async fn examine(source: &Source, file: &DesignFile) -> Result<Examined, InputError> {
    match ask(source, Errand::Examine, Some(file)).await? {
        Reply::Examined(examined) => Ok(*examined),
        _ => Err(version_mismatch()),
    }
}

pub async fn write(
    source: &Source,
    placement: Placement,
    format: PlacementFormat,
) -> Result<Vec<u8>, InputError> {
    match ask(source, Errand::Write(placement.into(), format), None).await? {
        Reply::Written(bytes) => Ok(bytes),
        _ => Err(version_mismatch()),
    }
}

pub async fn start(source: &Source, options: Options) -> Result<Feed, InputError> {
    let mut worker = Worker::hire(source, Errand::Run(options), None).await?;
    let Reply::Started = worker.reply().await? else {
        return Err(version_mismatch());
    };
    let updates = stream::try_unfold(worker, async |mut worker| match worker.reply().await? {
        Reply::Event(event) => Ok(Some((Update::Event(event), worker))),
        _ => Err(version_mismatch()),
    });
    Ok(Feed {
        updates: updates.boxed_local(),
        id: None,
    })
}

async fn ask(
    source: &Source,
    errand: Errand,
    extra: Option<&DesignFile>,
) -> Result<Reply, InputError> {
    Worker::hire(source, errand, extra).await?.reply().await
}

/// A worker, which is terminated when this is dropped.
struct Worker {
    handle: web_sys::Worker,
    replies: UnboundedReceiver<Reply>,
    _listeners: [EventListener; 2],
}

impl Worker {
    /// Starts a worker and hands it its job, with `extra` after the design's files.
    async fn hire(
        source: &Source,
        errand: Errand,
        extra: Option<&DesignFile>,
    ) -> Result<Self, InputError> {
        let mut worker = Self::spawn()?;
        let deadline = TimeoutFuture::new(LOAD_MILLISECONDS);
        match future::select(pin!(worker.reply()), deadline).await {
            Either::Left((greeting, _)) => greeting?,
            Either::Right(_) => return Err(not_loaded()),
        };
        let read = source.options.clone();
        let message = Job { read, errand }.pack(source.files().chain(extra));
        let posted = worker.handle.post_message(&message);
        posted.map_err(|_| crash("it could not be sent the files"))?;
        Ok(worker)
    }

    fn spawn() -> Result<Self, InputError> {
        let handle = web_sys::Worker::new(LOADER).map_err(|_| not_loaded())?;
        let (sender, replies) = mpsc::unbounded();
        let listen = |kind, read: fn(&web_sys::Event) -> Reply| {
            let sender = sender.clone();
            EventListener::new(&handle, kind, move |event| {
                sender.unbounded_send(read(event)).ok();
            })
        };
        Ok(Self {
            _listeners: [listen("message", read_message), listen("error", read_error)],
            handle,
            replies,
        })
    }

    async fn reply(&mut self) -> Result<Reply, InputError> {
        match self.replies.next().await {
            Some(Reply::Failed(error)) => Err(error),
            Some(reply) => Ok(reply),
            None => unreachable!("the listeners hold the channel open"),
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.handle.terminate();
    }
}

fn read_message(event: &web_sys::Event) -> Reply {
    let json = event.unchecked_ref::<MessageEvent>().data().as_string();
    json.and_then(|json| serde_json::from_str(&json).ok())
        .unwrap_or_else(|| Reply::Failed(version_mismatch()))
}

/// An exception comes with a message; a script that could not be fetched comes without.
fn read_error(event: &web_sys::Event) -> Reply {
    let exception = event.dyn_ref::<ErrorEvent>();
    Reply::Failed(exception.map_or_else(not_loaded, |error| crash(&error.message())))
}

fn not_loaded() -> InputError {
    InputError::new(
        "the engine could not be loaded into this browser",
        "Check that the server is still running, then try again.",
    )
}
