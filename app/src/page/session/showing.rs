//! Which placement is on show: the best, one from earlier in the run, or the user's own.

use std::collections::BTreeMap;
use std::sync::Arc;

use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use macroplace_app::Errand;
use macroplace_core::{InputError, Placement};

use super::state::{Cursor, OpenDesign, Session};
use super::task::Task;
use crate::edit::Sketch;
use crate::model::Frame;
use crate::scene::Pose;

/// A replay takes about this long, within these bounds for each step.
const REPLAY_MILLISECONDS: usize = 12_000;
const STEP_MILLISECONDS: [usize; 2] = [40, 600];

#[derive(Clone, PartialEq)]
pub enum Subject {
    Nothing,
    Start(Arc<Placement>),
    Best(Arc<Placement>),
    /// The evaluation with this number.
    Earlier(u64, Frame),
    Edited(Sketch),
}

impl Subject {
    pub fn poses(&self) -> Option<Vec<Pose>> {
        match self {
            Self::Nothing => None,
            Self::Start(placement) | Self::Best(placement) => Some(Pose::all_in(placement)),
            Self::Earlier(_, frame) => Some(Pose::all_at(frame)),
            Self::Edited(sketch) => Some(sketch.poses.to_vec()),
        }
    }

    /// The placement whose cells go with it.
    pub fn cells(&self) -> Option<Arc<Placement>> {
        let placement = match self {
            Self::Start(it) | Self::Best(it) | Self::Earlier(_, Frame::Whole(it)) => it,
            Self::Edited(sketch) => sketch.cells.as_ref()?,
            _ => return None,
        };
        (!placement.cells.is_empty()).then(|| placement.clone())
    }

    /// Its cost and that cost's terms, if a run has measured them.
    pub fn measures(&self) -> Option<(f64, &BTreeMap<String, f64>)> {
        match self {
            Self::Best(placement) => Some((placement.cost, &placement.metrics)),
            Self::Earlier(_, frame) => Some((frame.cost(), frame.metrics())),
            _ => None,
        }
    }

    /// The whole placement, which for some subjects the engine has to work out.
    pub async fn placement(self, design: &OpenDesign) -> Result<Option<Placement>, InputError> {
        let errand = match self {
            Self::Nothing => return Ok(None),
            Self::Start(it) | Self::Best(it) | Self::Earlier(_, Frame::Whole(it)) => {
                return Ok(Some((*it).clone()));
            }
            Self::Earlier(_, Frame::Candidate(it)) => Errand::Recall((*it).clone().into()),
            Self::Edited(sketch) => Errand::Compose(
                sketch
                    .poses
                    .iter()
                    .map(|it| (it.rect, it.orientation))
                    .collect(),
                sketch.cells.map(|it| (*it).clone().into()),
            ),
        };
        design.engine.place(errand).await.map(Some)
    }
}

impl Session {
    pub fn subject(self) -> Subject {
        if let Some(sketch) = &self.edits.read().present.sketch {
            return Subject::Edited(sketch.clone());
        }
        let record = self.run.read().record();
        let number = match self.cursor.get() {
            Cursor::Latest => None,
            Cursor::BestAt(number) => record.best_at(number).map(|step| step.number),
            Cursor::At(number) => Some(number),
        };
        match (number.and_then(|it| record.film.nearest(it)), &record.best) {
            (Some((number, frame)), _) => Subject::Earlier(number, frame.clone()),
            (None, Some(best)) => Subject::Best(best.clone()),
            (None, None) => {
                (self.start_file.get()).map_or(Subject::Nothing, |it| Subject::Start(it.placement))
            }
        }
    }

    pub(super) async fn placement_on_show(self) -> Result<Option<Placement>, InputError> {
        match (self.subject(), self.design.get()) {
            (Subject::Best(_), _) => Ok(self.run.read().record().result()),
            (subject, Some(design)) => subject.placement(&design).await,
            (_, None) => Ok(None),
        }
    }

    /// Shows a moment of the run. Undo brings back a sketch that was on show.
    pub fn seek(self, cursor: Cursor) {
        self.replaying.set(None);
        self.put_sketch_away();
        self.cursor.set(cursor);
    }

    pub fn is_replaying(self) -> bool {
        self.replaying.read().is_some()
    }

    /// Pauses the replay, or plays the run's improvements from the cursor on.
    pub fn toggle_replay(self) {
        if self.is_replaying() {
            return self.replaying.set(None);
        }
        self.put_sketch_away();
        let run = self.run.get();
        let mut passed = match self.cursor.get() {
            Cursor::Latest => None,
            Cursor::BestAt(number) | Cursor::At(number) => Some(number),
        };
        let mut next = move || {
            let steps = &run.record().improvements;
            passed = Some(steps.iter().find(|step| Some(step.number) > passed)?.number);
            let pause = REPLAY_MILLISECONDS / steps.len();
            Some((
                passed?,
                pause.clamp(STEP_MILLISECONDS[0], STEP_MILLISECONDS[1]),
            ))
        };
        self.replaying.set(Some(Task::spawn(async move {
            while let Some((number, pause)) = next() {
                self.cursor.set(Cursor::BestAt(number));
                TimeoutFuture::new(pause as u32).await;
            }
            self.seek(Cursor::Latest);
        })));
    }
}
