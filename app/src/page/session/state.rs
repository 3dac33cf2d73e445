//! The session's state. The other modules in this folder act on it.

use std::sync::Arc;

use leptos::prelude::*;
use macroplace_app::{Description, RemovableConstraints};
use macroplace_core::{Checker, Drawing, InputError, Placement, Summary};
use send_wrapper::SendWrapper;

use super::run::Run;
use super::task::Task;
use crate::backend::server::Evaluator;
use crate::backend::{Backend, Engine, RunInfo};
use crate::edit::{Constraints, Edits, Undo};
use crate::model::Settings;
use crate::scene::{Camera, Pose};
use crate::source::Source;

#[derive(Clone, Copy, Default)]
pub struct Session {
    pub design: RwSignal<Option<Arc<OpenDesign>>>,
    /// The files that last failed to read, kept because another file or outline may fix the error.
    /// The open design and its result stay open, so a wrong file loses nothing.
    pub failed_source: RwSignal<Option<Source>>,
    pub problem: RwSignal<Option<Problem>>,
    pub settings: RwSignal<Settings>,
    pub start_file: RwSignal<Option<StartFile>>,
    /// The backend that the user has chosen, if any.
    pub chosen_backend: RwSignal<Option<Backend>>,
    pub connection: RwSignal<Connection>,
    /// Whether the engine's first download has ended, with or without success.
    pub engine_fetched: RwSignal<bool>,
    pub evaluators: RwSignal<Vec<Evaluator>>,
    pub screen: RwSignal<Screen>,
    /// The shown run. It is empty before the first run.
    pub run: RwSignal<Run>,
    pub compared: RwSignal<Vec<Run>>,
    pub cursor: RwSignal<Cursor>,
    pub edits: RwSignal<Undo<Edits>>,
    /// Unsaved edits from before another design or run was opened, oldest first.
    pub stash: RwSignal<Vec<StashedEdits>>,
    /// The floorplan's pan and zoom. `None` fits the whole design.
    pub camera: RwSignal<Option<Camera>>,
    /// Why a browser run could not be stored. Such a run is lost when the page closes.
    pub storage_error: RwSignal<Option<InputError>>,
    /// What the engine last made of a shown placement that came without its IO pins.
    pub(super) with_assigned_pins: RwSignal<Option<Arc<Placement>>>,
    pub(super) saved_edits: RwSignal<SavedEdits>,
    /// The other run of a BO vs SA comparison, which is stopped together with the shown one.
    pub(super) paired_run: RwSignal<Option<Run>>,
    /// This browser's runs that are still going, or that it could not store.
    pub(super) own_runs: RwSignal<Vec<Run>>,
    pub(super) listings: RwSignal<[Listing; 2]>,
    pub(super) activity: RwSignal<Option<(Activity, Task)>>,
    pub(super) launching: RwSignal<Option<Task>>,
    pub(super) replaying: RwSignal<Option<Task>>,
}

/// A design that has been read.
pub struct OpenDesign {
    pub source: Source,
    pub summary: Summary,
    pub drawing: Drawing,
    pub checker: Checker,
    pub has_routing_layers: bool,
    pub removable: RemovableConstraints,
    pub(super) constraints_file: Option<usize>,
    pub(super) engine: SendWrapper<Engine>,
}

impl OpenDesign {
    pub(super) async fn read(source: Source) -> Result<Self, InputError> {
        let engine = Engine::open(&source).await?;
        let Description {
            summary,
            drawing,
            checker,
            has_routing_layers,
            constraints_file,
            removable,
        } = engine.describe().await?;
        let engine = SendWrapper::new(engine);
        Ok(Self {
            source,
            summary,
            drawing,
            checker,
            has_routing_layers,
            removable,
            constraints_file,
            engine,
        })
    }

    pub fn has_cells(&self) -> bool {
        !self.drawing.cells.is_empty()
    }
}

/// Unsaved edits, with their design.
pub struct StashedEdits {
    pub design: Arc<OpenDesign>,
    pub(super) edits: Undo<Edits>,
}

/// The constraints and poses that were last saved to a file or used in a run.
#[derive(Default)]
pub(super) struct SavedEdits {
    pub constraints: Constraints,
    pub poses: Arc<Vec<Pose>>,
}

/// Something that went wrong, for the user to see.
#[derive(Clone)]
pub struct Problem {
    pub title: &'static str,
    pub error: InputError,
}

/// An initial placement that the user has given.
#[derive(Clone)]
pub struct StartFile {
    pub name: String,
    /// It has the checker's HPWL and cost, and its macros are in the design's order.
    pub placement: Arc<Placement>,
    pub is_legal: bool,
    /// The checker's warnings about it, without the design's own.
    pub warnings: Vec<String>,
}

/// The state of the connection to the page's host.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Connection {
    #[default]
    Unknown,
    /// The host only serves files.
    Static,
    Up,
    Lost,
    /// The server requires a token that this browser does not have.
    Locked,
}

/// Work that the user waits for, apart from runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Activity {
    Reading,
    Legalizing,
}

/// What fills the page beside the controls.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Screen {
    #[default]
    Workbench,
    History,
    Comparison,
}

/// The point in a run that is shown.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Cursor {
    #[default]
    Latest,
    /// The best of the evaluations up to this one.
    BestAt(u64),
    At(u64),
}

/// One backend's list of runs.
#[derive(Default)]
pub(super) struct Listing {
    /// The last list that it returned, if any.
    pub runs: Option<Vec<RunInfo>>,
    /// Why that list may be stale.
    pub error: Option<InputError>,
}

impl Session {
    /// What the page is busy with.
    pub fn activity(self) -> Option<Activity> {
        self.activity.read().as_ref().map(|&(activity, _)| activity)
    }

    /// Starts `work`, and cancels any other activity. An error is reported under `title`.
    pub(super) fn run_activity(
        self,
        activity: Activity,
        title: &'static str,
        work: impl Future<Output = Result<(), InputError>> + 'static,
    ) {
        self.problem.set(None);
        let task = Task::spawn(async move {
            work.await.unwrap_or_else(|error| self.report(title, error));
            self.activity.set(None);
        });
        self.activity.set(Some((activity, task)));
    }

    pub(super) fn report(self, title: &'static str, error: InputError) {
        self.problem.set(Some(Problem { title, error }));
    }
}
