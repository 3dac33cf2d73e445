//! Opening a design: from files, which can be added to and taken from, or from a run that the
//! server has stored.

use std::sync::Arc;

use gloo_file::File;
use leptos::prelude::*;
use macroplace_app::Description;
use macroplace_core::{Drawing, InputError, ReadOptions, Summary};

use super::Session;
use crate::backend::server::{self, StoredRun};
use crate::backend::{self, Origin};
use crate::source::{self, Example, Source};

const UNUSABLE: &str = "The design cannot be used";

/// A design that has been read.
pub struct OpenDesign {
    pub origin: Origin,
    pub summary: Summary,
    pub drawing: Drawing,
}

impl Session {
    pub fn open_example(self, example: Example) {
        self.read(UNUSABLE, async move {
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
        self.read(UNUSABLE, async move {
            let new = Source::from_files(files).await?;
            let alone = backend::describe(&new).await;
            if let Some(old) =
                in_use.filter(|old| alone.is_err() && (lacking || old.attracts(&new)))
            {
                let related = old.attracts(&new);
                let joined = old.joined_by(&new);
                let together = backend::describe(&joined).await;
                if related || together.is_ok() {
                    return self.settle(joined, together);
                }
            }
            self.settle(new, alone)
        });
    }

    pub fn add_files(self, files: Vec<File>) {
        let in_use = self.latest_source().unwrap_or_default();
        self.read(UNUSABLE, async move {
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
        self.read(UNUSABLE, self.open(source));
    }

    /// Shows a run of the server's with its design, and follows it if it is still going.
    pub fn open_run(self, run: StoredRun) {
        self.read("The run cannot be opened", async move {
            let description = server::describe(&run.design).await?;
            self.run.release();
            self.show(Origin::Stored(run.design.clone()), description);
            self.run.watch(&run)
        });
    }

    /// The files last given, whether or not they could be read.
    pub fn latest_source(self) -> Option<Source> {
        let open = || self.design.get()?.origin.source().cloned();
        self.refused.get().or_else(open)
    }

    /// Forgets the refused files, and goes back to the open design.
    pub fn forget_refused(self) {
        self.refused.set(None);
        self.problem.set(None);
    }

    async fn open(self, source: Source) -> Result<(), InputError> {
        let described = backend::describe(&source).await;
        self.settle(source, described)
    }

    fn settle(
        self,
        source: Source,
        described: Result<Description, InputError>,
    ) -> Result<(), InputError> {
        let description = described.inspect_err(|_| self.refused.set(Some(source.clone())))?;
        self.show(Origin::Files(source), description);
        Ok(())
    }

    fn show(self, origin: Origin, Description { summary, drawing }: Description) {
        self.refused.set(None);
        self.start_file.set(None);
        self.browsing.set(false);
        self.run.clear();
        self.design.set(Some(Arc::new(OpenDesign {
            origin,
            summary,
            drawing,
        })));
    }
}
