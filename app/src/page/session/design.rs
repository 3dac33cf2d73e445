//! Opening a design from files, which can be added to and taken from.

use std::sync::Arc;

use gloo_file::File;
use leptos::prelude::*;
use macroplace_core::{InputError, ReadOptions};

use super::run::Run;
use super::state::{OpenDesign, Session};
use crate::source::{self, Example, Source};

const UNUSABLE: &str = "The design cannot be used";

impl Session {
    pub fn open_example(self, example: Example) {
        self.undertake("Reading", UNUSABLE, async move {
            self.open(Source::from_example(example).await?).await
        });
    }

    /// Takes files that were given with no word on what they are. Unless they are a design by
    /// themselves, they may be what the files in use were lacking.
    pub fn take_files(self, mut files: Vec<File>) {
        let is_start = matches!(&files[..], [file] if source::is_placement(&file.name()));
        if is_start && self.design.read().is_some() {
            return self.choose_start(files.remove(0));
        }
        let (in_use, lacking) = (self.latest_source(), self.refused.read().is_some());
        self.undertake("Reading", UNUSABLE, async move {
            let new = Source::from_files(files).await?;
            let alone = OpenDesign::read(new.clone()).await;
            if let Some(old) =
                in_use.filter(|old| alone.is_err() && (lacking || old.attracts(&new)))
            {
                let related = old.attracts(&new);
                let joined = old.joined_by(&new);
                let together = OpenDesign::read(joined.clone()).await;
                if related || together.is_ok() {
                    return self.settle(joined, together);
                }
            }
            self.settle(new, alone)
        });
    }

    pub fn add_files(self, files: Vec<File>) {
        let in_use = self.latest_source().unwrap_or_default();
        self.undertake("Reading", UNUSABLE, async move {
            let more = Source::from_files(files).await?;
            self.open(in_use.joined_by(&more)).await
        });
    }

    /// Reads the latest files again, in another way.
    pub fn reopen_with(self, options: ReadOptions) {
        if let Some(mut source) = self.latest_source() {
            source.options = options;
            self.reopen(source);
        }
    }

    pub fn reopen(self, source: Source) {
        self.undertake("Reading", UNUSABLE, self.open(source));
    }

    /// The files last given, whether or not they could be read.
    pub fn latest_source(self) -> Option<Source> {
        let open = || Some(self.design.get()?.source.clone());
        self.refused.get().or_else(open)
    }

    /// Forgets the refused files, and goes back to the open design.
    pub fn forget_refused(self) {
        self.refused.set(None);
        self.problem.set(None);
    }

    /// Goes back to the design whose edits were set aside.
    pub fn bring_edits_back(self) {
        let aside = self.asides.write().pop();
        if let Some(aside) = aside {
            // Whatever is under way is for the design that now goes.
            self.chore.set(None);
            self.set_edits_aside();
            self.switch_to(aside.design);
            self.edits.set(aside.edits);
        }
    }

    pub(super) fn replace_design(self, design: Arc<OpenDesign>) {
        self.carry_edits_to(&design.drawing);
        self.settings.write().suit(design.has_cells());
        self.refused.set(None);
        self.start_file.set(None);
        self.design.set(Some(design));
    }

    async fn open(self, source: Source) -> Result<(), InputError> {
        let design = OpenDesign::read(source.clone()).await;
        self.settle(source, design)
    }

    fn switch_to(self, design: Arc<OpenDesign>) {
        self.abandon_disposable();
        self.present(Run::default(), None);
        self.replace_design(design);
    }

    fn settle(
        self,
        source: Source,
        design: Result<OpenDesign, InputError>,
    ) -> Result<(), InputError> {
        let design = design.inspect_err(|_| self.refused.set(Some(source)))?;
        self.switch_to(design.into());
        Ok(())
    }
}
