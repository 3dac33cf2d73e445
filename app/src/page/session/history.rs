//! Earlier runs, the server's and this browser's: listed, opened, compared, renamed and deleted.

use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;
use macroplace_core::InputError;

use super::run::Run;
use super::state::{Link, OpenDesign, Session, Stage};
use super::task::Task;
use crate::backend::{self, RunInfo, Venue};
use crate::model::Record;

const REFRESH_MILLISECONDS: u32 = 2000;
/// Each holds a connection, of which a browser gives a host only six.
const MOST_LIVE_ON_SERVER: usize = 3;

impl Session {
    /// Keeps the history fresh for as long as the calling view lives.
    pub fn watch_history(self) {
        for venue in [Venue::Browser, Venue::Server] {
            StoredValue::new(Task::spawn(async move {
                loop {
                    self.refresh(venue).await;
                    TimeoutFuture::new(REFRESH_MILLISECONDS).await;
                }
            }));
        }
    }

    /// Newest first.
    pub fn history(self) -> Vec<RunInfo> {
        let listings = self.listings.read();
        let mut runs = Vec::from_iter(listings.iter().flat_map(|it| &it.runs).flatten().cloned());
        let own = Vec::from_iter(self.own_runs.read().iter().map(Run::info));
        // The storage lags behind a run, but once it has caught up another tab may know better.
        for own in own.into_iter().filter(|it| it.venue() == Venue::Browser) {
            match runs.iter_mut().find(|stored| stored.id == own.id) {
                Some(stored) if stored.state == RunInfo::UNFINISHED => *stored = own,
                None if own.is_live() || self.unsaved.read().is_some() => runs.push(own),
                _ => {}
            }
        }
        runs.sort_by(|a, b| b.created.cmp(&a.created));
        runs
    }

    /// Why the history may be incomplete.
    pub fn history_trouble(self) -> Option<InputError> {
        self.listings
            .read()
            .iter()
            .find_map(|it| it.trouble.clone())
    }

    /// Shows a run with its design and its settings, and follows it if it is still going.
    pub fn open_run(self, id: String) {
        let on_show = self.run.get();
        if on_show.id().as_ref() == Some(&id) && !on_show.may_be_behind() {
            return self.stage.set(Stage::Workbench);
        }
        self.undertake("Reading", "The run cannot be opened", async move {
            let run = self.fetch(&id).await?;
            let recipe = match run.recipe() {
                Some(recipe) => recipe.clone(),
                None => backend::recipe(&id).await?,
            };
            let design = match self
                .design
                .get()
                .filter(|open| open.source == recipe.source)
            {
                Some(_) => None,
                None => Some(OpenDesign::read(recipe.source.clone()).await?),
            };
            self.set_edits_aside();
            if let Some(design) = design {
                self.replace_design(design.into());
            }
            self.forget_refused();
            self.discard_edits();
            let is_offered =
                |name: &String| self.evaluators.read().iter().any(|it| it.name == *name);
            let evaluator = recipe.evaluator.clone().filter(is_offered);
            self.settings.write().adopt(&recipe.options, evaluator);
            run.set_recipe(recipe);
            self.present(run, None);
            Ok(())
        });
    }

    pub fn compare(self, ids: Vec<String>) {
        self.undertake("Reading", "The runs cannot be compared", async move {
            let mut runs: Vec<Run> = Vec::new();
            for id in ids {
                runs.push(self.fetch(&id).await?);
                let infos = runs.iter().map(Run::info);
                let live = infos.filter(|it| it.is_live() && it.venue() == Venue::Server);
                if live.count() > MOST_LIVE_ON_SERVER {
                    return Err(InputError::new(
                        format!(
                            "more than {MOST_LIVE_ON_SERVER} of them are still going on the server"
                        ),
                        "Pick fewer of those, or wait until they have ended.",
                    ));
                }
            }
            self.compared.set(runs);
            self.stage.set(Stage::Comparison);
            Ok(())
        });
    }

    /// An empty name takes the name away.
    pub fn rename(self, id: String, name: &str) {
        let name = Some(name.trim().to_owned()).filter(|name| !name.is_empty());
        spawn_local(async move {
            match backend::rename(&id, name.clone()).await {
                Err(error) if !self.is_unsaved(&id) => {
                    self.report("The run cannot be renamed", error)
                }
                _ => self
                    .followed(&id)
                    .for_each(|run| run.set_name(name.clone())),
            }
            self.refresh(Venue::of(&id)).await;
        });
    }

    pub fn delete(self, id: String) {
        spawn_local(async move {
            match backend::delete(&id).await {
                Err(error) if !self.is_unsaved(&id) => {
                    self.report("The run cannot be deleted", error)
                }
                _ => self.forget(&id),
            }
            self.refresh(Venue::of(&id)).await;
        });
    }

    fn forget(self, id: &str) {
        let is_other = |run: &Run| run.id().as_deref() != Some(id);
        self.own_runs.write().retain(is_other);
        self.compared.write().retain(is_other);
        self.rival.set(self.rival.get().filter(is_other));
        if !is_other(&self.run.get()) {
            self.run.set(Run::default());
        }
    }

    fn is_unsaved(self, id: &str) -> bool {
        let is_own = self
            .own_runs
            .read()
            .iter()
            .any(|run| run.id().as_deref() == Some(id));
        is_own && Venue::of(id) == Venue::Browser && self.unsaved.read().is_some()
    }

    fn followed(self, id: &str) -> impl Iterator<Item = Run> {
        let runs = [
            self.own_runs.get(),
            self.compared.get(),
            vec![self.run.get()],
        ];
        (runs.into_iter().flatten()).filter(move |run| run.id().as_deref() == Some(id))
    }

    async fn fetch(self, id: &str) -> Result<Run, InputError> {
        match self.followed(id).find(|run| !run.may_be_behind()) {
            Some(run) => Ok(run),
            None => Ok(Run::follow(backend::follow(id).await?, Record::default())),
        }
    }

    async fn refresh(self, venue: Venue) {
        if venue == Venue::Server && self.link.get() == Link::Static {
            return;
        }
        let answer = backend::runs(venue).await;
        // Another tab or client may have renamed the run on show.
        let on_show = self.run.get();
        if let Some(listed) = answer
            .iter()
            .flatten()
            .find(|it| Some(&it.id) == on_show.id().as_ref())
        {
            on_show.set_name(listed.name.clone());
        }
        let listing = &mut self.listings.write()[venue as usize];
        match answer {
            Ok(runs) => (listing.runs, listing.trouble) = (Some(runs), None),
            // The link has its own message.
            Err(_) if venue == Venue::Server && self.link.get() != Link::Up => {}
            Err(error) => listing.trouble = Some(error),
        }
    }
}
