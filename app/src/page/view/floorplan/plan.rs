//! What the floorplan's layers share: the design, the view of it, and where each macro is just now.

use std::sync::Arc;

use leptos::prelude::*;
use macroplace_core::Placement;

use crate::scene::{Pose, Viewport, Wiring};
use crate::session::{OpenDesign, Session, Task, next_frame};

const GLIDE_MILLISECONDS: f64 = 550.0;
/// Pixels around the drawing.
const MARGIN: f64 = 22.0;

#[derive(Clone, Copy)]
pub struct Plan {
    pub design: StoredValue<Arc<OpenDesign>>,
    pub wiring: StoredValue<Wiring>,
    pub viewport: Memo<Viewport>,
    /// The placement that the macros are in, or on their way to. Before a run, it is the user's start.
    pub best: Memo<Option<Arc<Placement>>>,
    pub poses: ReadSignal<Vec<Pose>>,
    /// The macro under the pointer, or the one reached by keyboard.
    pub picked: RwSignal<Option<usize>>,
}

impl Plan {
    pub fn new(design: Arc<OpenDesign>, session: Session, pixels: ReadSignal<[f64; 2]>) -> Self {
        let wiring = StoredValue::new(Wiring::new(&design.drawing));
        let shelved = Pose::all_shelved(&design.drawing);
        let design = StoredValue::new(design);
        let best = Memo::new(move |_| {
            let start = || Some(session.start_file.get()?.placement);
            session.run.record().best.clone().or_else(start)
        });
        let goal = Memo::new(move |_| {
            (best.read().as_deref()).map_or_else(|| shelved.clone(), Pose::all_in)
        });
        let viewport = move |_: Option<&_>| {
            Viewport::showing(&design.read_value().drawing, pixels.get(), MARGIN)
        };
        Self {
            design,
            wiring,
            viewport: Memo::new(viewport),
            best,
            poses: gliding(goal),
            picked: RwSignal::new(None),
        }
    }

    pub fn is_placed(self) -> bool {
        self.best.read().is_some()
    }

    pub fn macro_count(self) -> usize {
        self.design.read_value().drawing.macros.len()
    }

    /// A macro's left, top, width and height in pixels.
    pub fn pixels_of(self, index: usize) -> [i32; 4] {
        self.viewport.get().rect(self.poses.read()[index].rect)
    }

    /// Picks the macro after the picked one, or the one before.
    pub fn pick_next(self, forward: bool) {
        let count = self.macro_count();
        self.picked.set(Some(match (self.picked.get(), forward) {
            (None, true) => 0,
            (None, false) => count - 1,
            (Some(index), true) => (index + 1) % count,
            (Some(index), false) => (index + count - 1) % count,
        }));
    }
}

/// Poses that follow `goal` smoothly, or at once for a user who has asked for less motion.
fn gliding(goal: Memo<Vec<Pose>>) -> ReadSignal<Vec<Pose>> {
    let (poses, set_poses) = signal(goal.get_untracked());
    // The effect keeps its last task, so a new goal cancels the glide to the old one.
    Effect::new(move |_| {
        let (from, goal) = (poses.get_untracked(), goal.get());
        if from == goal || prefers_reduced_motion() {
            set_poses.set(goal);
            return None;
        }
        Some(Task::spawn(async move {
            let (began, mut elapsed) = (milliseconds(), 0.0);
            while elapsed < 1.0 {
                next_frame().await;
                elapsed = (milliseconds() - began) / GLIDE_MILLISECONDS;
                let pairs = from.iter().zip(&goal);
                let now = pairs.map(|(from, &goal)| from.gliding_to(goal, elapsed));
                set_poses.try_set(now.collect());
            }
        }))
    });
    poses
}

fn prefers_reduced_motion() -> bool {
    let query = window().match_media("(prefers-reduced-motion: reduce)");
    matches!(query, Ok(Some(query)) if query.matches())
}

fn milliseconds() -> f64 {
    window().performance().expect("windows have a clock").now()
}
