//! What the page and its Web Worker say to each other. A worker does one job: it says that it is
//! ready, is sent a [`Job`] with the design's files, and answers with [`Reply`]s as JSON.

use js_sys::{Array, Uint8Array};
use macroplace_core::{
    Drawing, Event, InputError, Options, Placement, PlacementFormat, ReadOptions, SourceFile,
    Summary, Verdict,
};
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsValue;

/// One file of a design, or a placement of it.
#[derive(Debug)]
pub struct DesignFile {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// What a worker is to do with a design's files.
#[derive(Debug, Serialize, Deserialize)]
pub struct Job {
    pub read: ReadOptions,
    pub errand: Errand,
}

/// The kinds of job.
#[derive(Debug, Serialize, Deserialize)]
pub enum Errand {
    Describe,
    Run(Options),
    /// Read and check the last file, which is a placement and no part of the design.
    Examine,
    Write(Box<Placement>, PlacementFormat),
}

impl Job {
    /// The message `[job, [name, bytes], …]`. Files stay binary, as they can be large.
    pub fn pack<'a>(&self, files: impl Iterator<Item = &'a DesignFile>) -> JsValue {
        let job = serde_json::to_string(self).expect("a job has only string keys");
        let message = Array::of1(&job.into());
        for file in files {
            let bytes = Uint8Array::from(file.bytes.as_slice());
            message.push(&Array::of2(&file.name.as_str().into(), &bytes));
        }
        message.into()
    }

    /// Undoes [`pack`](Self::pack).
    pub fn unpack(message: &JsValue) -> Option<(Self, Vec<SourceFile>)> {
        let message = Array::from(message);
        let job = serde_json::from_str(&message.shift().as_string()?).ok()?;
        let files = message.iter().map(|file| {
            let file = Array::from(&file);
            let bytes = Uint8Array::new(&file.get(1)).to_vec();
            Some(SourceFile::new(file.get(0).as_string()?, bytes))
        });
        Some((job, files.collect::<Option<_>>()?))
    }
}

/// All that the page knows of a design.
#[derive(Debug, Serialize, Deserialize)]
pub struct Description {
    pub summary: Summary,
    pub drawing: Drawing,
}

/// A placement file as it was read, and what the checker says of it.
#[derive(Debug, Serialize, Deserialize)]
pub struct Examined {
    pub placement: Placement,
    #[serde(flatten)]
    pub verdict: Verdict,
}

/// A message from a worker.
#[derive(Debug, Serialize, Deserialize)]
pub enum Reply {
    /// It has loaded and listens for its job.
    Ready,
    /// The files hold this design.
    Described(Box<Description>),
    /// The last file holds this placement.
    Examined(Box<Examined>),
    /// The placement, in the format that was asked for.
    Written(Vec<u8>),
    /// The run's options are good, and its events follow.
    Started,
    /// The run has made a step.
    Event(Event),
    /// The job cannot be done, or cannot go on.
    Failed(InputError),
}

/// The error for an engine that died with these last words.
pub fn crash(last_words: &str) -> InputError {
    InputError::new(
        format!("the engine crashed ({last_words})"),
        "If memory ran out, run on the server. Otherwise please report it, with the design.",
    )
}

/// The error for a message that cannot be read, as when a cache has kept half of an old page.
pub fn version_mismatch() -> InputError {
    InputError::new(
        "the page and its engine are of different versions",
        "Reload the page.",
    )
}
