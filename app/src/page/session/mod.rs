//! The page's state and all that the user can do to it. Views read its signals and call its
//! methods; none of them talks to a back end.

mod run;
mod task;

use std::sync::Arc;

use leptos::prelude::*;
use macroplace_app::Description;
use macroplace_core::{Drawing, InputError, Options, ReadOptions, Summary};

pub use run::{CurrentRun, Phase};
pub use task::{Task, next_frame};

use crate::backend::{self, Venue};
use crate::model::Settings;
use crate::source::Source;

/// A design that has been read.
pub struct OpenDesign {
    pub source: Source,
    pub summary: Summary,
    pub drawing: Drawing,
}

/// Something that went wrong, for the user to see.
#[derive(Clone)]
pub struct Problem {
    pub title: &'static str,
    pub error: InputError,
}

#[derive(Clone, Copy)]
pub struct Session {
    pub design: RwSignal<Option<Arc<OpenDesign>>>,
    /// The files that last failed to read, kept because another outline may mend them. The open
    /// design and its result stay meanwhile, so a wrong file loses nothing.
    pub refused: RwSignal<Option<Source>>,
    pub problem: RwSignal<Option<Problem>>,
    pub settings: RwSignal<Settings>,
    /// Where to run, if the user has said.
    pub chosen_venue: RwSignal<Option<Venue>>,
    /// Whether the page's host can make runs, once that is known.
    pub server_found: RwSignal<Option<bool>>,
    pub run: CurrentRun,
    reading: RwSignal<Option<Task>>,
}

impl Session {
    pub fn new() -> Self {
        let session = Self {
            design: RwSignal::default(),
            refused: RwSignal::default(),
            problem: RwSignal::default(),
            settings: RwSignal::default(),
            chosen_venue: RwSignal::default(),
            server_found: RwSignal::default(),
            run: CurrentRun::new(),
            reading: RwSignal::default(),
        };
        leptos::task::spawn_local(async move {
            let found = backend::server_answers().await;
            session.server_found.set(Some(found));
        });
        session
    }

    /// Reads a design, giving up any that is still being read.
    pub fn open(self, source: impl Future<Output = Result<Source, InputError>> + 'static) {
        self.problem.set(None);
        self.reading.set(Some(Task::spawn(async move {
            if let Err(error) = self.read(source).await {
                let title = "The design cannot be used";
                self.problem.set(Some(Problem { title, error }));
            }
            self.reading.set(None);
        })));
    }

    async fn read(
        self,
        source: impl Future<Output = Result<Source, InputError>>,
    ) -> Result<(), InputError> {
        let source = source.await?;
        let described = backend::describe(&source).await;
        self.refused.set(described.is_err().then(|| source.clone()));
        let Description { summary, drawing } = described?;
        self.run.clear();
        self.design.set(Some(Arc::new(OpenDesign {
            source,
            summary,
            drawing,
        })));
        Ok(())
    }

    /// The files last given, whether or not they could be read.
    pub fn latest_source(self) -> Option<Source> {
        let open = || Some(self.design.get()?.source.clone());
        self.refused.get().or_else(open)
    }

    /// Reads the latest files again, with another outline.
    pub fn reopen(self, options: ReadOptions) {
        if let Some(source) = self.latest_source() {
            self.open(async { Ok(Source { options, ..source }) });
        }
    }

    /// Forgets the refused files, and goes back to the open design.
    pub fn forget_refused(self) {
        self.refused.set(None);
        self.problem.set(None);
    }

    pub fn is_reading(self) -> bool {
        self.reading.read().is_some()
    }

    /// The user's choice if it can be met, or else the one that suits the design.
    pub fn venue(self) -> Venue {
        let macros = self.design.get().map_or(0, |design| design.summary.macros);
        match (self.server_found.get(), self.chosen_venue.get()) {
            (Some(false), _) | (None, None) => Venue::Browser,
            (_, Some(chosen)) => chosen,
            (Some(true), None) => Venue::suited_to(macros),
        }
    }

    pub fn can_start(self) -> bool {
        self.is_free() && self.settings.read().options().is_some()
    }

    pub fn can_refine(self) -> bool {
        self.is_free() && self.run.has_result() && self.settings.read().refining_options().is_some()
    }

    pub fn start(self) {
        if let Some(options) = self.settings.read().options() {
            self.launch(options);
        }
    }

    /// Goes on from the best placement, with the method for the shortest wires.
    pub fn refine(self) {
        if let Some(mut options) = self.settings.read().refining_options() {
            options.start = self.run.record().result().map(Box::new);
            self.launch(options);
        }
    }

    fn is_free(self) -> bool {
        let settled = !self.is_reading() && self.refused.read().is_none();
        settled && self.design.read().is_some() && !self.run.phase().is_live()
    }

    fn launch(self, options: Options) {
        let Some(design) = self.design.get().filter(|_| self.is_free()) else {
            return;
        };
        self.problem.set(None);
        let report = move |title, error| self.problem.set(Some(Problem { title, error }));
        (self.run).start(self.venue(), design.source.clone(), options, report);
    }
}
