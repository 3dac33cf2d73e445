//! Starting and stopping runs. Every run obeys the constraints as they are drawn.

use leptos::prelude::*;
use leptos::task::spawn_local;
use macroplace_core::{InputError, Method, Options, Placement};

use super::run::{Phase, Run};
use super::showing::Subject;
use super::state::{Cursor, Link, OpenDesign, Session, Stage};
use super::task::Task;
use crate::backend::{self, Recipe, Venue, server};
use crate::model::Record;

const RACERS: [Method; 2] = [Method::Bo, Method::Sa];

/// What a run begins from.
#[derive(Clone, Copy, PartialEq)]
enum Outset {
    StartFile,
    OnShow,
    Best,
}

impl Session {
    /// How the run on show stands. A race goes on for as long as either of its runs does.
    pub fn phase(self) -> Phase {
        let own = self.run.read().phase();
        let rival = self.rival.read().as_ref().map(Run::phase);
        match rival.filter(Phase::is_live) {
            _ if self.launching.read().is_some() => Phase::Starting,
            Some(rival) if !own.is_live() => rival,
            _ => own,
        }
    }

    /// The user's choice if it can be met, or else the one that suits the design.
    pub fn venue(self) -> Venue {
        let suited =
            |it: &OpenDesign| Venue::suited_to(it.drawing.macros.len(), it.drawing.cells.len());
        match (self.link.get(), self.chosen_venue.get(), self.design.get()) {
            _ if self.settings.read().evaluator.is_some() => Venue::Server,
            (Link::Static, ..) => Venue::Browser,
            (_, Some(chosen), _) => chosen,
            (Link::Up, None, Some(design)) => suited(&design),
            _ => Venue::Browser,
        }
    }

    pub fn can_start(self) -> bool {
        self.is_free() && self.settings.read().options().is_some()
    }

    pub fn can_race(self) -> bool {
        self.is_free() && self.settings.read().options_for(RACERS[0]).is_some()
    }

    pub fn can_continue(self) -> bool {
        self.can_start() && !matches!(self.subject(), Subject::Nothing)
    }

    /// Refining shortens the wires, which may well spoil any other cost.
    pub fn can_refine(self) -> bool {
        let record = self.run.read().record();
        let has_outset = match &record.best {
            Some(best) => record.evaluator.is_none() && best.cells.is_empty(),
            None => {
                matches!(self.subject(), Subject::Edited(_))
                    && self.design.get().is_some_and(|it| !it.has_cells())
            }
        };
        self.is_free() && has_outset && self.settings.read().options_for(Method::Shortest).is_some()
    }

    pub fn start(self) {
        self.launch(&[self.settings.get().method], Outset::StartFile);
    }

    /// Runs BO and SA side by side, from the same start and on the same budget.
    pub fn race(self) {
        self.launch(&RACERS, Outset::StartFile);
    }

    /// Goes on from the placement on show.
    pub fn continue_from_here(self) {
        self.launch(&[self.settings.get().method], Outset::OnShow);
    }

    /// Goes on from the best placement or the edited one, with the method for the shortest wires.
    pub fn refine(self) {
        let outset = match self.subject() {
            Subject::Edited(_) => Outset::OnShow,
            _ => Outset::Best,
        };
        self.launch(&[Method::Shortest], outset);
    }

    /// Ends the run on show. One on the server is followed to its last event, which may bring a new best.
    pub fn stop(self) {
        self.launching.set(None);
        for run in self.contestants().filter(|run| run.phase().is_live()) {
            let (info, is_disposable) = (run.info(), self.is_disposable(&run));
            if info.venue() == Venue::Browser
                || (is_disposable && run.phase() == Phase::Disconnected)
            {
                run.abandon();
                continue;
            }
            spawn_local(async move {
                match server::stop(info.id).await {
                    Ok(()) => {}
                    Err(_) if is_disposable => run.abandon(),
                    // A costly run, or somebody else's, is not called stopped before the server has agreed.
                    Err(error) => self.report("The run cannot be stopped", error),
                }
            });
        }
    }

    /// Stops those of the runs on show that are disposable, and follows them no further.
    pub(super) fn abandon_disposable(self) {
        let disposable = self.contestants().filter(|run| self.is_disposable(run));
        disposable.for_each(|run| run.abandon());
    }

    /// Whether this page started it, and it is cheap to repeat.
    fn is_disposable(self, run: &Run) -> bool {
        self.own_runs.read().contains(run) && run.info().evaluator.is_none()
    }

    /// Puts a run on show, at its latest.
    pub(super) fn present(self, run: Run, rival: Option<Run>) {
        self.launching.set(None);
        self.replaying.set(None);
        self.cursor.set(Cursor::Latest);
        self.run.set(run);
        self.rival.set(rival);
        self.stage.set(Stage::Workbench);
    }

    /// That of the run on show, or else what Start would run.
    pub async fn recipe_on_show(self) -> Option<Recipe> {
        if let Some(recipe) = self.run.get().recipe() {
            return Some(recipe.clone());
        }
        let start = self.start_file.get().map(|it| (*it.placement).clone());
        let recipe = self.recipe(self.settings.get().options()?, start).await;
        recipe
            .map_err(|error| self.report("The command cannot be made", error))
            .ok()
    }

    async fn recipe(
        self,
        mut options: Options,
        start: Option<Placement>,
    ) -> Result<Recipe, InputError> {
        options.start = start.map(Box::new);
        Ok(Recipe {
            evaluator: self.settings.get().evaluator,
            source: self.amended_source().await?,
            options,
        })
    }

    fn contestants(self) -> impl Iterator<Item = Run> {
        [Some(self.run.get()), self.rival.get()]
            .into_iter()
            .flatten()
    }

    fn is_free(self) -> bool {
        let settled = self.chore().is_none() && self.refused.read().is_none();
        settled && self.design.read().is_some() && !self.phase().is_live()
    }

    /// The run before stays on show until the back end has accepted these.
    fn launch(self, methods: &[Method], outset: Outset) {
        let settings = self.settings.get();
        let options = methods.iter().map(|&method| settings.options_for(method));
        let Some(options) = options
            .collect::<Option<Vec<_>>>()
            .filter(|_| self.is_free())
        else {
            return;
        };
        self.problem.set(None);
        self.launching.set(Some(Task::spawn(async move {
            match self.begin(options, outset).await {
                Ok(runs) => self.welcome(runs, outset),
                Err(error) => self.report("The run cannot start", self.without_unseen_place(error)),
            }
            self.launching.set(None);
        })));
    }

    async fn begin(self, options: Vec<Options>, outset: Outset) -> Result<Vec<Run>, InputError> {
        let (before, venue) = (self.run.get(), self.venue());
        let start = match outset {
            Outset::StartFile => self.start_file.get().map(|it| (*it.placement).clone()),
            Outset::OnShow => self.placement_on_show().await?,
            Outset::Best => before.record().result(),
        };
        let design_name = self
            .design
            .get()
            .map(|it| it.summary.name.clone())
            .unwrap_or_default();
        let mut runs = Vec::new();
        for options in options {
            let recipe = self.recipe(options, start.clone()).await?;
            // Under other rules, the old best may no longer be legal.
            let same_rules = before.recipe().is_some_and(|it| it.source == recipe.source);
            let inherited = start
                .clone()
                .filter(|_| outset == Outset::Best && same_rules);
            let unsaved = move |error| self.unsaved.set(Some(error));
            let name = self.telling_name(&design_name, &recipe.options);
            let feed =
                backend::start(venue, design_name.clone(), name, recipe.clone(), unsaved).await?;
            let run = Run::follow(
                feed,
                inherited.map_or_else(Record::default, Record::refining),
            );
            run.set_recipe(recipe);
            runs.push(Unclaimed(Some(run)));
        }
        Ok(runs.iter_mut().flat_map(|run| run.0.take()).collect())
    }

    /// A name that tells a run from a plain one of its design, unless it is one.
    fn telling_name(self, design: &str, options: &Options) -> Option<String> {
        let rules = match self.design.get()?.constraints_file {
            _ if self.has_edited_rules() => Some("edited constraints"),
            file => file.map(|_| "constraints"),
        };
        let start = options.start.is_some().then_some("continued");
        let notes = Vec::from_iter(start.into_iter().chain(rules));
        let design = design.replace(char::is_control, " ");
        (!notes.is_empty()).then(|| format!("{design:.100} ({})", notes.join(", ")))
    }

    fn welcome(self, runs: Vec<Run>, outset: Outset) {
        let all_saved = self.unsaved.read().is_none();
        self.own_runs.update(|own| {
            own.retain(|run| match run.info().venue() {
                Venue::Browser => run.phase().is_live() || !all_saved,
                Venue::Server => false,
            });
            own.extend(runs.iter().cloned());
        });
        self.keep_rules();
        if outset == Outset::OnShow {
            self.keep_sketch();
        }
        self.put_sketch_away();
        self.present(runs[0].clone(), runs.get(1).cloned());
        if runs.len() > 1 {
            self.compared.set(runs);
            self.stage.set(Stage::Comparison);
        }
    }
}

/// A new run, which is stopped if its rival fails to start.
struct Unclaimed(Option<Run>);

impl Drop for Unclaimed {
    fn drop(&mut self) {
        self.0.iter().for_each(Run::abandon);
    }
}
