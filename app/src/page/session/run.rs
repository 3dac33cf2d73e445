//! The run on show. It takes in every event at once, but lets the views redraw only as often as
//! is worth it.

use std::ops::Deref;

use futures::TryStreamExt;
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use macroplace_core::{Event, InputError, Options, StopReason};

use super::task::{Task, next_frame};
use crate::backend::{Update, Updates, Venue};
use crate::model::Record;
use crate::source::Source;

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
}

impl Phase {
    pub fn is_live(self) -> bool {
        !matches!(self, Self::Idle | Self::Ended(_) | Self::Failed)
    }
}

#[derive(Clone, Copy)]
pub struct CurrentRun {
    phase: RwSignal<Phase>,
    /// Method, seed and venue, in words.
    caption: RwSignal<String>,
    record: StoredValue<Record>,
    task: StoredValue<Option<Task>>,
    each_frame: Redraw,
    leisurely: Redraw,
}

impl CurrentRun {
    pub(super) fn new() -> Self {
        Self {
            phase: RwSignal::default(),
            caption: RwSignal::default(),
            record: StoredValue::default(),
            task: StoredValue::default(),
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
        if self.phase.get_untracked().is_live() {
            self.task.set_value(None);
            self.enter(Phase::Ended(StopReason::Stopped));
        }
    }

    pub(super) fn clear(self) {
        self.task.set_value(None);
        self.record.set_value(Record::default());
        self.caption.set(String::new());
        self.enter(Phase::Idle);
    }

    /// The run before stays on show until the back end has accepted this one.
    pub(super) fn start(
        self,
        venue: Venue,
        source: Source,
        options: Options,
        report: impl FnOnce(&'static str, InputError) + 'static,
    ) {
        let before = self.phase.get_untracked();
        self.enter(Phase::Starting);
        self.task.set_value(Some(Task::spawn(async move {
            let updates = match venue.backend().start(source, options.clone()).await {
                Ok(updates) => updates,
                Err(error) => {
                    self.enter(before);
                    return report("The run cannot start", error);
                }
            };
            self.record.set_value(Record::new(&options));
            self.caption.set(caption(&options, venue));
            self.enter(Phase::Running);
            match self.follow(updates).await {
                Ok(reason) => self.enter(Phase::Ended(reason)),
                Err(error) => {
                    self.enter(Phase::Failed);
                    report("The run has failed", error);
                }
            }
        })));
    }

    async fn follow(self, mut updates: Updates) -> Result<StopReason, InputError> {
        let mut queued = false;
        while let Some(update) = updates.try_next().await? {
            let phase = match update {
                Update::Event(Event::Finished(outcome)) => {
                    let reason = outcome.reason;
                    self.record.write_value().finish(outcome);
                    return Ok(reason);
                }
                Update::Event(Event::Failed(failure)) => {
                    return Err(InputError::new(failure.message, ""));
                }
                Update::Event(Event::Batch(batch)) => {
                    self.record.write_value().add(batch);
                    self.each_frame.after(next_frame);
                    (self.leisurely).after(|| TimeoutFuture::new(LEISURELY_MILLISECONDS));
                    queued = false;
                    Phase::Running
                }
                Update::Event(_) => continue,
                Update::Queued => {
                    queued = true;
                    Phase::Queued
                }
                Update::Connected if queued => Phase::Queued,
                Update::Connected => Phase::Running,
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

fn caption(options: &Options, venue: Venue) -> String {
    let place = match venue {
        Venue::Browser => "in this browser",
        Venue::Server => "on the server",
    };
    let kind = options.start.as_ref().map_or("", |_| "refining with ");
    format!("{kind}{}, seed {}, {place}", options.method, options.seed)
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
