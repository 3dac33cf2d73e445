//! The messages between the page and its Web Worker. A worker reports that it is ready and is sent
//! one design. It then handles [`Request`]s in order, and answers each with [`Reply`]s.

use js_sys::{Array, Uint8Array};
use macroplace_core::{
    CellMaps, Checker, Drawing, Evaluation, Event, InputError, Options, Orientation, Placement,
    PlacementFormat, ReadOptions, Routing, Summary, Verdict, WriteOptions,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wasm_bindgen::{JsCast, JsValue};

/// `[x, y, width, height]` in the design's coordinates.
pub type Rect = [f64; 4];

/// Whether two rectangles are equal apart from rounding errors.
pub fn nearly_equal(a: Rect, b: Rect) -> bool {
    (0..4).all(|index| (a[index] - b[index]).abs() < 1e-6)
}

/// One file of a design, or a placement of it.
#[derive(Debug, PartialEq)]
pub struct DesignFile {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// Encodes a message as the array `[JSON, [name, bytes], …]`. Files stay binary, as they can be
/// large.
pub fn pack<'a>(
    header: &impl Serialize,
    files: impl IntoIterator<Item = &'a DesignFile>,
) -> JsValue {
    let header = serde_json::to_string(header).expect("all keys are strings");
    let message = Array::of1(&header.into());
    for file in files {
        let bytes = Uint8Array::from(file.bytes.as_slice());
        message.push(&Array::of2(&file.name.as_str().into(), &bytes));
    }
    message.into()
}

/// Undoes [`pack`].
pub fn unpack<Header: DeserializeOwned>(message: &JsValue) -> Option<(Header, Vec<DesignFile>)> {
    let mut parts = message.dyn_ref::<Array>()?.iter();
    let header = serde_json::from_str(&parts.next()?.as_string()?).ok()?;
    let files = parts.map(|file| {
        let file: Array = file.dyn_into().ok()?;
        Some(DesignFile {
            name: file.get(0).as_string()?,
            bytes: file.get(1).dyn_ref::<Uint8Array>()?.to_vec(),
        })
    });
    Some((header, files.collect::<Option<_>>()?))
}

/// A message to a worker.
#[derive(Debug, Serialize, Deserialize)]
pub enum Request {
    /// Read the design from the attached files.
    Open(Box<ReadOptions>),
    Describe,
    Run(Box<Options>),
    /// Read and check the placement in the attached file.
    Check,
    /// Tell whether the attached file is a flow's placement of only some macros.
    IsPartial,
    /// Return the full placement of one of a run's evaluations.
    PlacementOfEvaluation(Box<Evaluation>),
    /// Return the full placement with the macros at these poses, and the cells of another
    /// placement. Its IO pins are assigned anew.
    PlacementOfPoses(Vec<(Rect, Orientation)>, Option<Box<Placement>>),
    /// Return the placement with all its IO pins in the design's order, and measured with them.
    CompletePins(Box<Placement>),
    Legalize(Box<Placement>),
    CellMaps(Box<Placement>),
    /// Route the placement globally, on this share of the tracks.
    Route(Box<Placement>, f64),
    /// Return the constraints file with these edits applied.
    EditConstraints(Vec<ConstraintEdit>),
    Write(Box<Placement>, PlacementFormat, WriteOptions),
}

/// A change to a design's constraints. Macros are given by name, and `None` removes a constraint.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum ConstraintEdit {
    SetFixed(String, Option<FixedPosition>),
    SetRegion(String, Option<Rect>),
    SetOrientation(String, Orientation),
    AddBlockage(Rect),
    RemoveBlockage(Rect),
}

/// Where a macro is fixed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct FixedPosition {
    pub rect: Rect,
    pub orientation: Orientation,
    /// Whether the macro is soft, so that its size must be fixed too.
    pub soft: bool,
}

/// The areas that the page can remove, because the constraints file lists them individually.
/// Those from a name pattern or from the design's own files cannot be removed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RemovableConstraints {
    pub regions: Vec<String>,
    pub blockages: Vec<Rect>,
}

/// Everything that the page knows about a design.
#[derive(Debug, Serialize, Deserialize)]
pub struct Description {
    pub summary: Summary,
    pub drawing: Drawing,
    pub checker: Checker,
    pub has_routing_layers: bool,
    /// The index of the file that holds the constraints.
    pub constraints_file: Option<usize>,
    pub removable: RemovableConstraints,
}

/// A placement read from a file, with the result of checking it.
#[derive(Debug, Serialize, Deserialize)]
pub struct CheckedPlacement {
    pub placement: Placement,
    pub verdict: Verdict,
}

/// A message from a worker. All variants except `Written` are sent as JSON.
#[derive(Debug, Serialize, Deserialize)]
pub enum Reply {
    /// The worker has loaded, or has read its design.
    Ready,
    Described(Box<Description>),
    Checked(Box<CheckedPlacement>),
    IsPartial(bool),
    Placed(Box<Placement>),
    CellMaps(Option<CellMaps>),
    Routed(Option<Routing>),
    /// A file's content, sent as bytes.
    #[serde(skip)]
    Written(Vec<u8>),
    /// The run has started with this budget. Its events follow.
    Started(Option<u64>),
    Event(Event),
    /// The request has failed.
    Failed(InputError),
}

/// The error for an engine that has crashed.
pub fn crash(reason: &str) -> InputError {
    InputError::new(
        format!("the engine crashed ({reason})"),
        "If the browser ran out of memory, run on the server. Otherwise, please report this error with the design.",
    )
}

/// The error for a message that cannot be parsed, as when a cache holds part of an older version.
pub fn version_mismatch() -> InputError {
    InputError::new(
        "the page and its engine are of different versions",
        "Reload the page.",
    )
}
