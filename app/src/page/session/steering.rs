//! Changing the placement on show and the rules for the next run, by hand and with undo.

use std::mem;
use std::sync::Arc;

use leptos::prelude::*;
use macroplace_app::{Amendment, DesignFile, Errand};
use macroplace_core::{Drawing, InputError};

use super::showing::Subject;
use super::state::{OpenDesign, Session};
use crate::backend::Engine;
use crate::edit::{Edits, Mending, Rules, Sketch, Undo};
use crate::model::file_name;
use crate::scene::{Pose, Wiring};
use crate::source::{Source, stem};

impl Session {
    /// The edits, with the placement on show as their sketch. It is where a change to a macro begins.
    pub fn sketched(self) -> Option<Edits> {
        let (design, subject) = (self.design.get()?, self.subject());
        let (drawing, mut edits) = (&design.drawing, self.edits.read().present.clone());
        let sketch = edits.sketch.get_or_insert_with(|| {
            let (poses, cells) = (subject.poses(), subject.cells());
            let hpwl = |poses: &Vec<Pose>| {
                Wiring {
                    drawing,
                    poses,
                    cells: cells.as_deref(),
                }
                .hpwl()
            };
            let first_hpwl = poses.as_ref().map(hpwl);
            let poses = Arc::new(poses.unwrap_or_else(|| Pose::all_at_full_size(drawing)));
            Sketch {
                first_poses: poses.clone(),
                poses,
                first_hpwl,
                cells,
                mending: None,
            }
        });
        sketch.mending = None;
        Some(edits)
    }

    /// Makes one step that Undo takes back.
    pub fn commit(self, edits: Edits) {
        self.replaying.set(None);
        // A complaint about the edits may no longer hold.
        if self.problem.read().is_some() && self.refused.read().is_none() {
            self.problem.set(None);
        }
        self.edits.write().step_to(edits);
    }

    pub fn edit_rules(self, change: impl FnOnce(&mut Rules)) {
        let mut edits = self.edits.read().present.clone();
        change(&mut edits.rules);
        self.commit(edits);
    }

    pub fn has_edits(self) -> bool {
        let Edits {
            sketch, shelved, ..
        } = &self.edits.read().present;
        sketch.is_some() || shelved.is_some() || self.has_edited_rules()
    }

    pub(super) fn has_edited_rules(self) -> bool {
        let differ =
            |it: Arc<OpenDesign>| self.edits.read().present.rules != Rules::of(&it.drawing);
        self.design.get().is_some_and(differ)
    }

    /// How the rules as they are drawn differ from the design's own.
    pub fn amendments(self) -> Vec<Amendment> {
        let of = |it: Arc<OpenDesign>| self.edits.read().present.rules.amendments(&it.drawing);
        self.design.get().map(of).unwrap_or_default()
    }

    /// Goes back to the run's placement and the design's own rules.
    pub fn discard_edits(self) {
        if let Some(design) = self.design.get() {
            let rules = Rules::of(&design.drawing);
            self.commit(Edits {
                rules,
                ..Edits::default()
            });
        }
    }

    pub(super) fn put_sketch_away(self) {
        let mut edits = self.edits.read().present.clone();
        if let Some(sketch) = edits.sketch.take() {
            // One that was begun only to lock a macro must not push work off the shelf.
            if sketch.moved() > 0 || edits.shelved.is_none() {
                edits.shelved = Some(sketch);
            }
            self.commit(edits);
        }
    }

    /// Shows the shelved sketch, and shelves any that was on show.
    pub fn swap_sketches(self) {
        let mut edits = self.edits.read().present.clone();
        mem::swap(&mut edits.sketch, &mut edits.shelved);
        self.commit(edits);
    }

    /// Keeps the user's work and view if `drawing` is the open design read in another way.
    pub(super) fn carry_edits_to(self, drawing: &Drawing) {
        let blocks = |it: &Drawing| {
            Vec::from_iter(
                it.macros
                    .iter()
                    .map(|it| (it.name.clone(), it.width, it.height)),
            )
        };
        let is_same = |old: &Drawing| blocks(old) == blocks(drawing) && old.cells == drawing.cells;
        let new = Rules::of(drawing);
        match self.design.get().filter(|old| is_same(&old.drawing)) {
            Some(old) => {
                let old = Rules::of(&old.drawing);
                self.edits
                    .write()
                    .states()
                    .for_each(|it| it.rules.rebase(&old, &new));
            }
            None => {
                self.set_edits_aside();
                self.edits.set(Undo::default());
                self.edits.write().present.rules = new;
                self.camera.set(None);
            }
        }
    }

    pub fn can_legalize(self) -> bool {
        self.chore().is_none() && !matches!(self.subject(), Subject::Nothing)
    }

    /// Moves the macros as little as it takes to break no rule.
    pub fn legalize(self) {
        let Some(mut edits) = self.sketched() else {
            return;
        };
        self.undertake(
            "Legalizing",
            "The placement cannot be legalized",
            async move {
                let Some(placement) = self.placement_on_show().await? else {
                    return Ok(());
                };
                let engine = Engine::open(&self.amended_source().await?).await;
                let engine = engine.map_err(|error| self.without_unseen_place(error))?;
                let legal = engine.place(Errand::Legalize(placement.into())).await?;
                if let Some(sketch) = &mut edits.sketch {
                    let poses = Pose::all_in(&legal);
                    sketch.mending = Some(Mending::between(&sketch.poses, &poses));
                    sketch.poses = poses.into();
                }
                self.commit(edits);
                Ok(())
            },
        );
    }

    /// The same as [`Self::constraints`], for the user to keep.
    pub async fn export_constraints(self) -> Result<DesignFile, InputError> {
        self.constraints().await.inspect(|_| self.keep_rules())
    }

    /// The design's constraints file with the user's edits, or a new one that has only those.
    async fn constraints(self) -> Result<DesignFile, InputError> {
        let design = self.design.get().ok_or_else(no_design)?;
        let own = design
            .constraints_file
            .and_then(|it| design.source.files().nth(it));
        let name = match own {
            Some(own) => file_name(&stem(&own.name), "edited.toml"),
            None => file_name(&design.summary.name, "constraints.toml"),
        };
        let bytes = design
            .engine
            .write(Errand::Amend(self.amendments()))
            .await?;
        Ok(DesignFile { name, bytes })
    }

    /// A line of the constraints that were made from the edits means nothing to the user.
    pub(super) fn without_unseen_place(self, mut error: InputError) -> InputError {
        error.location = error.location.filter(|_| !self.has_edited_rules());
        error
    }

    /// The design's files, with those constraints if any rule has been edited.
    pub(super) async fn amended_source(self) -> Result<Source, InputError> {
        let design = self.design.get().ok_or_else(no_design)?;
        let mut source = design.source.clone();
        if !self.has_edited_rules() {
            return Ok(source);
        }
        if let Some(own) = design.constraints_file {
            source = source.without(own);
        }
        Ok(source.with(self.constraints().await?))
    }
}

fn no_design() -> InputError {
    InputError::new("no design is open", "Open one first.")
}
