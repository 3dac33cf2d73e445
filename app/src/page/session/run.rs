//! The run on show. It takes in every event at once, but lets the views redraw only as often as
//! is worth it.

use std::ops::Deref;

use futures::TryStreamExt;
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use macroplace_core::{Event, InputError, Method, StopReason};

use super::task::{Task, next_frame};
use crate::backend::server::{self, StoredRun};
use crate::backend::{Feed, Order, Origin, Update, Updates, Venue};
use crate::model::Record;

/// The pause between redraws of what is costly to draw and too detailed to follow any faster.
const LEISURELY_MILLISECONDS: u32 = 120;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Phase {
    #[default]
    Idle,
    Starting,
    Queued,
    Running,
    Disconnected,
    Ended(StopReason),
    /// It has ended on a problem.
    Failed,
    /// The process that drove it is gone, and `macroplace resume` can go on with it.
    Interrupted,
}

impl Phase {
    pub fn is_live(self) -> bool {
        !matches!(
            self,
            Self::Idle | Self::Ended(_) | Self::Failed | Self::Interrupted
        )
    }
}

#[derive(Clone, Copy)]
pub struct CurrentRun {
    phase: RwSignal<Phase>,
    /// Method, seed and venue, in words.
    caption: RwSignal<String>,
    record: StoredValue<Record>,
    task: StoredValue<Option<Task>>,
    /// The server's id for it.
    id: RwSignal<Option<String>>,
    /// Whether it is stopped when it leaves the page. Costly runs and others' runs are not.
    disposable: StoredValue<bool>,
    /// Takes a problem's title and error.
    report: Callback<(&'static str, InputError)>,
    each_frame: Redraw,
    leisurely: Redraw,
}

impl CurrentRun {
    pub(super) fn new(report: Callback<(&'static str, InputError)>) -> Self {
        Self {
            phase: RwSignal::default(),
            caption: RwSignal::default(),
            record: StoredValue::default(),
            task: StoredValue::default(),
            id: RwSignal::default(),
            disposable: StoredValue::default(),
            report,
            each_frame: Redraw::default(),
            leisurely: Redraw::default(),
        }
    }

    pub fn phase(self) -> Phase {
        self.phase.get()
    }

    pub fn caption(self) -> String {
        self.caption.get()
    }

    pub fn id(self) -> Option<String> {
        self.id.get()
    }

    /// The record, for a view that follows it frame by frame.
    pub fn record(self) -> impl Deref<Target = Record> {
        self.each_frame.trigger.track();
        self.record.read_value()
    }

    /// The record, for a view that follows it a few times a second.
    pub fn leisurely_record(self) -> impl Deref<Target = Record> {
        self.leisurely.trigger.track();
        self.record.read_value()
    }

    pub fn has_result(self) -> bool {
        self.record().best.is_some()
    }

    /// Ends the run now, and keeps the best that it has reported.
    pub fn stop(self) {
        if !self.phase.get_untracked().is_live() {
            return;
        }
        match self.live_id() {
            Some(id) if self.disposable.get_value() => server::abandon(id),
            // A costly run is not called stopped before the server has agreed.
            Some(id) => {
                return leptos::task::spawn_local(async move {
                    if let Err(error) = server::stop(id).await {
                        self.report.run(("The run cannot be stopped", error));
                    }
                });
            }
            None => {}
        }
        self.task.set_value(None);
        self.enter(Phase::Ended(StopReason::Stopped));
    }

    /// Lets a run on the server go on when it leaves the page.
    pub(super) fn release(self) {
        self.disposable.set_value(false);
    }

    pub(super) fn clear(self) {
        if let Some(id) = self.live_id().filter(|_| self.disposable.get_value()) {
            server::abandon(id);
        }
        self.task.set_value(None);
        self.id.set(None);
        self.record.set_value(Record::default());
        self.caption.set(String::new());
        self.enter(Phase::Idle);
    }

    /// The run before stays on show until the back end has accepted this one.
    pub(super) fn start(self, origin: Origin, venue: Venue, order: Order, record: Record) {
        let before = self.phase.get_untracked();
        let kind = if record.best.is_some() {
            "refining with "
        } else {
            ""
        };
        let caption = caption(order.options.method, order.options.seed, venue);
        self.enter(Phase::Starting);
        self.task.set_value(Some(Task::spawn(async move {
            match origin.start(venue, order).await {
                Ok(feed) => {
                    self.disposable.set_value(record.evaluator.is_none());
                    self.show(feed, record, format!("{kind}{caption}")).await;
                }
                Err(error) => {
                    self.enter(before);
                    self.report.run(("The run cannot start", error));
                }
            }
        })));
    }

    /// Replays a run that the server has, and follows it to its end.
    pub(super) fn watch(self, run: &StoredRun) -> Result<(), InputError> {
        let record = Record::new(run.budget(), run.evaluator.clone());
        let caption = caption(run.method, run.seed, Venue::Server);
        let shown = self.show(run.follow()?, record, caption);
        self.enter(Phase::Starting);
        self.task.set_value(Some(Task::spawn(shown)));
        Ok(())
    }

    /// While a run is starting, `id` is still that of the one before.
    fn live_id(self) -> Option<String> {
        let phase = self.phase.get_untracked();
        (self.id.get_untracked()).filter(|_| phase.is_live() && phase != Phase::Starting)
    }

    async fn show(self, feed: Feed, record: Record, caption: String) {
        self.id.set(feed.id);
        self.record.set_value(record);
        self.caption.set(caption);
        self.enter(Phase::Running);
        match self.follow(feed.updates).await {
            Ok(end) => self.enter(end),
            Err(error) => {
                self.enter(Phase::Failed);
                self.report.run(("The run has failed", error));
            }
        }
    }

    /// Gives the phase that the run ends in.
    async fn follow(self, mut updates: Updates) -> Result<Phase, InputError> {
        while let Some(update) = updates.try_next().await? {
            let phase = match update {
                Update::Event(Event::Finished(outcome)) => {
                    let reason = outcome.reason;
                    self.record.write_value().finish(outcome);
                    return Ok(Phase::Ended(reason));
                }
                Update::Interrupted => return Ok(Phase::Interrupted),
                Update::Event(Event::Failed(failure)) => {
                    return Err(InputError::new(failure.message, ""));
                }
                Update::Event(Event::Batch(batch)) => {
                    self.record.write_value().add(batch);
                    self.each_frame.after(next_frame);
                    (self.leisurely).after(|| TimeoutFuture::new(LEISURELY_MILLISECONDS));
                    Phase::Running
                }
                Update::Event(_) => continue,
                Update::Queued => Phase::Queued,
                Update::Running => Phase::Running,
                Update::Disconnected => Phase::Disconnected,
            };
            if phase != self.phase.get_untracked() {
                self.enter(phase);
            }
        }
        Err(InputError::new("its events broke off", "Start it again."))
    }

    /// Redraws at once, so that what is on show never lags behind the status.
    fn enter(self, phase: Phase) {
        self.phase.set(phase);
        self.each_frame.trigger.notify();
        self.leisurely.trigger.notify();
    }
}

fn caption(method: Method, seed: u64, venue: Venue) -> String {
    let place = match venue {
        Venue::Browser => "in this browser",
        Venue::Server => "on the server",
    };
    format!("{method}, seed {seed}, {place}")
}

/// Turns many changes into one redraw.
#[derive(Clone, Copy, Default)]
struct Redraw {
    trigger: Trigger,
    pending: StoredValue<bool>,
}

impl Redraw {
    fn after<Delay: Future<Output = ()> + 'static>(self, delay: impl FnOnce() -> Delay) {
        if self.pending.get_value() {
            return;
        }
        self.pending.set_value(true);
        let delay = delay();
        leptos::task::spawn_local(async move {
            delay.await;
            self.pending.set_value(false);
            self.trigger.notify();
        });
    }
}
