//! Placements as files: one to start from, the result to save, and the checker's remarks on it.

use std::collections::HashMap;
use std::sync::Arc;

use gloo_file::File;
use leptos::prelude::*;
use leptos::task::spawn_local;
use macroplace_app::{DesignFile, Examined};
use macroplace_core::{Drawing, InputError, Placement, PlacementFormat};

use super::{Session, Task};
use crate::source;

/// A placement that the user has given for runs to begin from.
#[derive(Clone)]
pub struct StartFile {
    pub name: String,
    /// As measured, and with its macros in the design's order.
    pub placement: Arc<Placement>,
    pub is_legal: bool,
}

impl StartFile {
    fn new(name: String, examined: Examined, drawing: &Drawing) -> Result<Self, InputError> {
        let (mut placement, verdict) = (examined.placement, examined.verdict);
        let Some(measured) = verdict.hpwl.zip(verdict.cost) else {
            let fault = verdict.violations.first().map_or("", String::as_str);
            return Err(InputError::new(
                format!("{name} is not a placement of this design: {fault}"),
                "Start from a placement that has each of the design's macros once.",
            ));
        };
        (placement.hpwl, placement.cost) = measured;
        let names = drawing.macros.iter().map(|instance| &instance.name);
        let ranks: HashMap<_, usize> = names.zip(0..).collect();
        (placement.macros).sort_by_cached_key(|placed| ranks.get(&placed.name).copied());
        Ok(Self {
            name,
            placement: placement.into(),
            is_legal: verdict.is_legal(),
        })
    }
}

impl Session {
    pub fn choose_start(self, file: File) {
        let Some(design) = self.design.get() else {
            return;
        };
        self.read("The start cannot be used", async move {
            let file = source::load(file).await?;
            let examined = design.origin.examine(&file).await?;
            let start = StartFile::new(file.name, examined, &design.drawing)?;
            self.start_file.set(Some(start));
            Ok(())
        });
    }

    /// Writes the best placement, and hands its file's name and bytes to `save`.
    pub fn export(self, format: PlacementFormat, save: impl FnOnce(&str, &[u8]) + 'static) {
        let (Some(design), Some(best)) = (self.design.get(), self.run.record().result()) else {
            return;
        };
        let (name, run) = (format!("{}.placement.{format}", best.design), self.run.id());
        spawn_local(async move {
            match design.origin.write(best, run, format).await {
                Ok(bytes) => save(&name, &bytes),
                Err(error) => self.report("The placement cannot be saved", error),
            }
        });
    }

    /// The critical nets that are too long in the result, once its run has ended.
    pub fn warnings(self) -> ReadSignal<Vec<String>> {
        let (warnings, set_warnings) = signal(Vec::new());
        let result = Memo::new(move |_| {
            let ended = !self.run.phase().is_live();
            ended.then(|| self.run.record().best.clone())?
        });
        // The effect keeps its last task, so a new result cancels the check of the old one.
        Effect::new(move |_| {
            set_warnings.set(Vec::new());
            let (best, design) = (result.get()?, self.design.get_untracked()?);
            (design.summary.critical_nets > 0).then(|| {
                Task::spawn(async move {
                    let (name, bytes) = ("best.json".to_owned(), best.to_json().into_bytes());
                    match design.origin.examine(&DesignFile { name, bytes }).await {
                        Ok(examined) => set_warnings.set(examined.verdict.warnings),
                        Err(error) => self.report("The critical nets cannot be checked", error),
                    }
                })
            })
        });
        warnings
    }
}
