//! Placement files: loading an initial placement, saving the shown one, and checking the result.

use std::collections::BTreeMap;
use std::sync::Arc;

use gloo_file::File;
use leptos::prelude::*;
use leptos::task::spawn_local;
use macroplace_app::{CheckedPlacement, ConstraintEdit, DesignFile, Request};
use macroplace_core::{CellMaps, InputError, Placement, PlacementFormat, Verdict, WriteOptions};

use super::shown::Shown;
use super::state::{Activity, OpenDesign, Session, StartFile};
use super::task::Task;
use crate::backend::Engine;
use crate::model::file_name;
use crate::source::{self, Source};

impl StartFile {
    fn new(
        name: String,
        checked: CheckedPlacement,
        design: &OpenDesign,
    ) -> Result<Self, InputError> {
        let (mut placement, verdict) = (checked.placement, checked.verdict);
        let Some(measured) = verdict.hpwl.zip(verdict.cost) else {
            let violation = verdict.violations.first().map_or("", String::as_str);
            return Err(InputError::new(
                format!("{name} is not a placement of this design: {violation}"),
                "Start from a placement that has each of the design's macros once.",
            ));
        };
        (placement.hpwl, placement.cost) = measured;
        let named = placement.macros.drain(..).map(|it| (it.name.clone(), it));
        let mut by_name: BTreeMap<_, _> = named.collect();
        placement.macros = design
            .drawing
            .macros
            .iter()
            .flat_map(|it| by_name.remove(&it.name))
            .collect();
        Ok(Self {
            name,
            placement: placement.into(),
            is_legal: verdict.is_legal(),
            warnings: design.new_warnings(verdict),
        })
    }
}

impl OpenDesign {
    /// The warnings of `verdict` that are not the design's own.
    fn new_warnings(&self, mut verdict: Verdict) -> Vec<String> {
        verdict
            .warnings
            .retain(|it| !self.summary.warnings.contains(it));
        verdict.warnings
    }

    /// The cell density and congestion maps of `placement`.
    pub async fn maps(&self, placement: &Placement) -> Option<CellMaps> {
        self.engine.map(placement.clone()).await.ok()?
    }
}

impl Session {
    /// Takes `file` as the initial placement. A flow's placement of only some macros fixes those
    /// instead, as one of the design's files.
    pub fn choose_start(self, file: File) {
        let Some(design) = self.design.get() else {
            return;
        };
        self.run_activity(
            Activity::Reading,
            "The initial placement cannot be used",
            async move {
                let file = source::load(file).await?;
                if design.engine.is_partial(&file).await? {
                    let more = Source::default().with(file);
                    return self.open(design.source.clone().merged_with(&more)).await;
                }
                let checked = design.engine.check(&file).await?;
                let start = StartFile::new(file.name, checked, &design)?;
                self.start_file.set(Some(start));
                Ok(())
            },
        );
    }

    /// The shown placement as a file, whose name says which placement it is.
    pub async fn export(
        self,
        format: PlacementFormat,
        options: WriteOptions,
    ) -> Result<DesignFile, InputError> {
        let which = match self.shown() {
            Shown::Earlier(number, _) => format!("evaluation-{number}."),
            Shown::Edited(_) => "edited.".to_owned(),
            _ => String::new(),
        };
        let (Some(design), Some(placement)) = (self.design.get(), self.shown_placement().await?)
        else {
            return Err(InputError::new(
                "nothing is placed yet",
                "Start a run first.",
            ));
        };
        let fixed = if options.fix_macros { "fixed." } else { "" };
        let name = file_name(
            &placement.design,
            &format!("{which}{fixed}placement.{format}"),
        );
        let request = Request::Write(placement.into(), format, options);
        // A flow's files leave out, or keep as they were, the macros that their design fixes.
        let is_unlock = |edit: &ConstraintEdit| matches!(edit, ConstraintEdit::SetFixed(_, None));
        let bytes = if design.summary.from_def && self.constraint_edits().iter().any(is_unlock) {
            let engine = Engine::open(&self.edited_source().await?).await?;
            engine.write(request).await?
        } else {
            design.engine.write(request).await?
        };
        self.mark_placement_saved();
        Ok(DesignFile { name, bytes })
    }

    /// Passes `file` to `save` once it is ready, or reports its error.
    pub fn save_file(
        self,
        file: impl Future<Output = Result<DesignFile, InputError>> + 'static,
        save: fn(&DesignFile),
    ) {
        spawn_local(async move {
            match file.await {
                Ok(file) => save(&file),
                Err(error) => self.report("The file cannot be saved", error),
            }
        });
    }

    /// The checker's warnings about the result, once the run has ended. The design's own are left out.
    pub fn warnings(self) -> ReadSignal<Vec<String>> {
        let (warnings, set_warnings) = signal(Vec::new());
        let result = Memo::new(move |_| {
            let ended = !self.phase().is_live();
            ended.then(|| self.run.read().record().best.clone())?
        });
        // The effect keeps its last task, so a new result cancels the check of the old one.
        Effect::new(move |_| {
            set_warnings.set(Vec::new());
            let (best, design): (Arc<Placement>, _) = (result.get()?, self.design.get_untracked()?);
            Some(Task::spawn(async move {
                let (name, bytes) = ("best.json".to_owned(), best.to_json().into_bytes());
                match design.engine.check(&DesignFile { name, bytes }).await {
                    Ok(checked) => set_warnings.set(design.new_warnings(checked.verdict)),
                    Err(error) => self.report("The result cannot be checked", error),
                }
            }))
        });
        warnings
    }
}
