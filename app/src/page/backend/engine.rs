//! The page's handle on a Web Worker that holds the engine and one design.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use futures::channel::mpsc::{self, UnboundedReceiver, UnboundedSender};
use futures::{StreamExt, stream};
use gloo_events::EventListener;
use js_sys::Uint8Array;
use macroplace_app::{
    CheckedPlacement, Description, DesignFile, Reply, Request, crash, pack, version_mismatch,
};
use macroplace_core::{CellMaps, Event, InputError, Options, Placement, Routing};
use wasm_bindgen::JsCast;
use web_sys::{ErrorEvent, MessageEvent, Worker};

use super::run::{Update, Updates};
use crate::source::Source;

const LOADER: &str = "worker-loader.js";

/// Dropping it terminates the worker.
pub struct Engine {
    worker: Worker,
    inbox: Rc<RefCell<Inbox>>,
    _listeners: [EventListener; 2],
}

impl Engine {
    /// Starts a worker without a design. The first call waits for the engine's download.
    pub async fn load() -> Result<Self, InputError> {
        let engine = Self::spawn()?;
        let mut ready = engine.inbox.borrow_mut().expect();
        ready.next().await?;
        Ok(engine)
    }

    /// Starts a worker and reads a design in it.
    pub async fn open(source: &Source) -> Result<Self, InputError> {
        let engine = Self::load().await?;
        let request = Request::Open(source.options.clone().into());
        engine.ask(request, source.files().collect()).next().await?;
        Ok(engine)
    }

    pub async fn describe(&self) -> Result<Description, InputError> {
        match self.ask(Request::Describe, vec![]).next().await? {
            Reply::Described(description) => Ok(*description),
            _ => Err(version_mismatch()),
        }
    }

    /// Reads a placement in any format, and checks it.
    pub async fn check(&self, file: &DesignFile) -> Result<CheckedPlacement, InputError> {
        match self.ask(Request::Check, vec![file]).next().await? {
            Reply::Checked(checked) => Ok(*checked),
            _ => Err(version_mismatch()),
        }
    }

    /// Whether `file` is a flow's placement of only some macros.
    pub async fn is_partial(&self, file: &DesignFile) -> Result<bool, InputError> {
        match self.ask(Request::IsPartial, vec![file]).next().await? {
            Reply::IsPartial(is_partial) => Ok(is_partial),
            _ => Err(version_mismatch()),
        }
    }

    pub async fn map(&self, placement: Placement) -> Result<Option<CellMaps>, InputError> {
        match self
            .ask(Request::CellMaps(placement.into()), vec![])
            .next()
            .await?
        {
            Reply::CellMaps(maps) => Ok(maps),
            _ => Err(version_mismatch()),
        }
    }

    pub async fn route(
        &self,
        placement: Placement,
        capacity: f64,
    ) -> Result<Option<Routing>, InputError> {
        let request = Request::Route(placement.into(), capacity);
        match self.ask(request, vec![]).next().await? {
            Reply::Routed(routing) => Ok(routing),
            _ => Err(version_mismatch()),
        }
    }

    /// Sends a request that returns a placement.
    pub async fn place(&self, request: Request) -> Result<Placement, InputError> {
        match self.ask(request, vec![]).next().await? {
            Reply::Placed(placement) => Ok(*placement),
            _ => Err(version_mismatch()),
        }
    }

    /// Sends a request that returns a file's content.
    pub async fn write(&self, request: Request) -> Result<Vec<u8>, InputError> {
        match self.ask(request, vec![]).next().await? {
            Reply::Written(bytes) => Ok(bytes),
            _ => Err(version_mismatch()),
        }
    }

    /// Starts a run, and returns its budget and its updates. Dropping the updates ends the run.
    pub async fn run(self, options: Options) -> Result<(Option<u64>, Updates), InputError> {
        let mut replies = self.ask(Request::Run(options.into()), vec![]);
        let Reply::Started(budget) = replies.next().await? else {
            return Err(version_mismatch());
        };
        let updates =
            stream::try_unfold((self, replies), async |(engine, mut replies)| match replies
                .next()
                .await?
            {
                Reply::Event(event) => Ok(Some((Update::Event(event), (engine, replies)))),
                _ => Err(version_mismatch()),
            });
        Ok((budget, updates.boxed_local()))
    }

    fn spawn() -> Result<Self, InputError> {
        let worker = Worker::new(LOADER).map_err(|_| not_loaded())?;
        let inbox = Rc::<RefCell<Inbox>>::default();
        let listen = |kind, take: fn(&mut Inbox, &web_sys::Event)| {
            let inbox = inbox.clone();
            EventListener::new(&worker, kind, move |event| {
                take(&mut inbox.borrow_mut(), event);
            })
        };
        Ok(Self {
            _listeners: [
                listen("message", Inbox::take_message),
                listen("error", Inbox::take_error),
            ],
            worker,
            inbox,
        })
    }

    fn ask(&self, request: Request, files: Vec<&DesignFile>) -> Replies {
        let mut inbox = self.inbox.borrow_mut();
        if self.worker.post_message(&pack(&request, files)).is_err() {
            inbox.close(crash("the files could not be sent to it"));
        }
        inbox.expect()
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}

/// Routes each reply to its request, even if earlier requests were cancelled.
#[derive(Default)]
struct Inbox {
    waiting: VecDeque<UnboundedSender<Reply>>,
    /// Why the worker can no longer answer.
    error: Option<InputError>,
}

impl Inbox {
    fn expect(&mut self) -> Replies {
        let (sender, replies) = mpsc::unbounded();
        self.waiting.push_back(sender);
        if let Some(error) = self.error.take() {
            self.close(error);
        }
        Replies(replies)
    }

    fn take_message(&mut self, event: &web_sys::Event) {
        let message = event.unchecked_ref::<MessageEvent>().data();
        if message.is_null() {
            return self.close(not_loaded());
        }
        let reply = match message.as_string() {
            Some(json) => serde_json::from_str(&json).unwrap_or(Reply::Failed(version_mismatch())),
            None => Reply::Written(Uint8Array::new(&message).to_vec()),
        };
        let more_follow = matches!(reply, Reply::Started(_) | Reply::Event(Event::Batch(_)));
        if let Some(request) = self.waiting.front() {
            request.unbounded_send(reply).ok();
        }
        if !more_follow {
            self.waiting.pop_front();
        }
    }

    /// An exception comes with a message; a script that could not be fetched comes without.
    fn take_error(&mut self, event: &web_sys::Event) {
        let exception = event.dyn_ref::<ErrorEvent>();
        self.close(exception.map_or_else(not_loaded, |error| crash(&error.message())));
    }

    fn close(&mut self, error: InputError) {
        for request in self.waiting.drain(..) {
            request.unbounded_send(Reply::Failed(error.clone())).ok();
        }
        self.error = Some(error);
    }
}

struct Replies(UnboundedReceiver<Reply>);

impl Replies {
    async fn next(&mut self) -> Result<Reply, InputError> {
        match self.0.next().await {
            Some(Reply::Failed(error)) => Err(error),
            reply => reply.ok_or_else(version_mismatch),
        }
    }
}

fn not_loaded() -> InputError {
    InputError::new(
        "the engine could not be loaded into this browser",
        "Check that the server is still running, then try again.",
    )
}
