//! The page's state and all that the user can do to it. Views read its signals and call its
//! methods; none of them talks to a back end.

mod design;
mod listing;
mod placements;
mod run;
mod task;

use std::sync::Arc;

use leptos::prelude::*;
use macroplace_core::{InputError, Placement};

pub use design::OpenDesign;
pub use listing::{Listing, watch_runs};
pub use placements::StartFile;
pub use run::{CurrentRun, Phase};
pub use task::{Task, next_frame};

use crate::backend::server::{self, Evaluator};
use crate::backend::{Order, Venue};
use crate::model::{Record, Settings};
use crate::source::Source;

/// Something that went wrong, for the user to see.
#[derive(Clone)]
pub struct Problem {
    pub title: &'static str,
    pub error: InputError,
}

#[derive(Clone, Copy)]
pub struct Session {
    pub design: RwSignal<Option<Arc<OpenDesign>>>,
    /// The files that last failed to read, kept because another file or outline may mend them. The
    /// open design and its result stay meanwhile, so a wrong file loses nothing.
    pub refused: RwSignal<Option<Source>>,
    pub problem: RwSignal<Option<Problem>>,
    pub settings: RwSignal<Settings>,
    pub start_file: RwSignal<Option<StartFile>>,
    /// Where to run, if the user has said.
    pub chosen_venue: RwSignal<Option<Venue>>,
    /// Whether the page's host can make runs, once that is known.
    pub server_found: RwSignal<Option<bool>>,
    pub evaluators: RwSignal<Vec<Evaluator>>,
    /// Whether the list of the server's runs has the stage.
    pub browsing: RwSignal<bool>,
    pub run: CurrentRun,
    reading: RwSignal<Option<Task>>,
}

impl Session {
    pub fn new() -> Self {
        let problem = RwSignal::default();
        let session = Self {
            design: RwSignal::default(),
            refused: RwSignal::default(),
            problem,
            settings: RwSignal::default(),
            start_file: RwSignal::default(),
            chosen_venue: RwSignal::default(),
            server_found: RwSignal::default(),
            evaluators: RwSignal::default(),
            browsing: RwSignal::default(),
            run: CurrentRun::new(Callback::new(move |(title, error)| {
                problem.set(Some(Problem { title, error }));
            })),
            reading: RwSignal::default(),
        };
        leptos::task::spawn_local(async move {
            let found = server::answers().await;
            session.server_found.set(Some(found));
            if found && let Ok(evaluators) = server::evaluators().await {
                session.evaluators.set(evaluators);
            }
        });
        session
    }

    pub fn is_reading(self) -> bool {
        self.reading.read().is_some()
    }

    /// Why the next run cannot be made in the browser, if it cannot.
    pub fn needs_server(self) -> Option<&'static str> {
        if self.settings.read().evaluator.is_some() {
            return Some("Evaluators run on the server.");
        }
        let is_stored = self.design.get()?.origin.source().is_none();
        is_stored.then_some("Only the server has this design.")
    }

    /// The user's choice if it can be met, or else the one that suits the design.
    pub fn venue(self) -> Venue {
        let macros = self.design.get().map_or(0, |design| design.summary.macros);
        match (self.server_found.get(), self.chosen_venue.get()) {
            _ if self.needs_server().is_some() => Venue::Server,
            (Some(false), _) | (None, None) => Venue::Browser,
            (_, Some(chosen)) => chosen,
            (Some(true), None) => Venue::suited_to(macros),
        }
    }

    pub fn can_start(self) -> bool {
        self.is_free() && self.settings.read().options().is_some()
    }

    /// Refining shortens the wires, which may well spoil an evaluator's cost.
    pub fn can_refine(self) -> bool {
        let settings = self.settings.read();
        let by_wires = settings.evaluator.is_none() && self.run.record().evaluator.is_none();
        self.is_free() && by_wires && self.run.has_result() && settings.refining_options().is_some()
    }

    pub fn start(self) {
        let settings = self.settings.get();
        if let Some(mut options) = settings.options() {
            let start = self.start_file.get();
            options.start = start.map(|start| Box::new(Placement::clone(&start.placement)));
            let evaluator = settings.evaluator;
            let record = Record::new(options.evaluations, evaluator.clone());
            self.launch(Order { options, evaluator }, record);
        }
    }

    /// Goes on from the best placement, with the method for the shortest wires.
    pub fn refine(self) {
        let best = self.run.record().result();
        if let Some((mut options, best)) = self.settings.get().refining_options().zip(best) {
            options.start = Some(Box::new(best.clone()));
            let evaluator = None;
            self.launch(Order { options, evaluator }, Record::refining(best));
        }
    }

    fn is_free(self) -> bool {
        let settled = !self.is_reading() && self.refused.read().is_none();
        settled && self.design.read().is_some() && !self.run.phase().is_live()
    }

    fn launch(self, order: Order, record: Record) {
        let Some(design) = self.design.get().filter(|_| self.is_free()) else {
            return;
        };
        self.problem.set(None);
        self.browsing.set(false);
        (self.run).start(design.origin.clone(), self.venue(), order, record);
    }

    /// Reads something, giving up whatever is still being read. `title` heads its error.
    fn read(
        self,
        title: &'static str,
        work: impl Future<Output = Result<(), InputError>> + 'static,
    ) {
        self.problem.set(None);
        self.reading.set(Some(Task::spawn(async move {
            if let Err(error) = work.await {
                self.report(title, error);
            }
            self.reading.set(None);
        })));
    }

    fn report(self, title: &'static str, error: InputError) {
        self.problem.set(Some(Problem { title, error }));
    }
}
