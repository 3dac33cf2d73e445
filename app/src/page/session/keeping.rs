//! Keeps the user's work from being lost unnoticed, to another design or with the page.

use std::mem;

use leptos::ev;
use leptos::prelude::*;

use super::run::Run;
use super::state::{Aside, Session};
use crate::backend::Venue;
use crate::edit::{Edits, Rules, Sketch};

impl Session {
    /// Has the browser ask before it leaves the page, if that would lose something.
    pub(super) fn guard_leaving(self) {
        window_event_listener(ev::beforeunload, move |event| {
            let none_stored = self.unsaved.read().is_some();
            let ends_with_the_page = |run: &Run| {
                run.info().venue() == Venue::Browser && (none_stored || run.phase().is_live())
            };
            if self.has_unkept_edits()
                || !self.asides.read().is_empty()
                || self.own_runs.read().iter().any(ends_with_the_page)
            {
                event.prevent_default();
            }
        });
    }

    /// Notes that the rules as they are drawn are now in a file or in a run.
    pub(super) fn keep_rules(self) {
        self.kept.write().rules = self.edits.read().present.rules.clone();
    }

    /// The same for the sketch on show.
    pub(super) fn keep_sketch(self) {
        if let Some(sketch) = &self.edits.read().present.sketch {
            self.kept.write().poses = sketch.poses.clone();
        }
    }

    /// Takes the edits off the open design, unless they are kept elsewhere.
    pub(super) fn set_edits_aside(self) {
        if let Some(design) = self.design.get().filter(|_| self.has_unkept_edits()) {
            let edits = mem::take(&mut *self.edits.write());
            self.edits.write().present.rules = Rules::of(&design.drawing);
            self.asides.write().push(Aside { design, edits });
        }
    }

    fn has_unkept_edits(self) -> bool {
        let (edits, kept) = (self.edits.read(), self.kept.read());
        let Edits {
            sketch,
            shelved,
            rules,
        } = &edits.present;
        let is_unkept = |it: &Sketch| it.moved() > 0 && it.poses != kept.poses;
        sketch.iter().chain(shelved).any(is_unkept)
            || (self.has_edited_rules() && *rules != kept.rules)
    }
}
