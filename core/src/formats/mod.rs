//! Files in, files out. The caller does the reading and writing; this module knows the formats.

use serde::{Deserialize, Serialize};

use crate::design::{Design, Placement};
use crate::error::InputError;

/// A file's name, for messages, and its bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceFile {
    name: String,
    bytes: Vec<u8>,
}

impl SourceFile {
    /// The largest file that is read, in bytes.
    pub const MAX_BYTES: usize = 64 << 20;

    /// A file called `name` that holds `bytes`.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            name: name.into(),
            bytes: bytes.into(),
        }
    }
}

/// Changes to a design as it is read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The width and height of an outline at the origin, in place of the design's own.
    pub outline: Option<[f64; 2]>,
    /// Replaces the outline by one at the origin with this many percent more area than the macros.
    pub whitespace: Option<f64>,
    /// The width over the height of the outline that `whitespace` makes; 1 if left out.
    pub aspect: Option<f64>,
    /// Moves the pads along with a replaced outline.
    pub scale_pads: bool,
}

/// Reads a design from its files, which may come in any order.
pub fn read_design(_files: &[SourceFile], _options: &ReadOptions) -> Result<Design, InputError> {
    Err(InputError::new("no format is known yet", "Add a reader."))
}

impl Placement {
    /// Reads placement JSON.
    pub fn from_json(file: &SourceFile) -> Result<Self, InputError> {
        serde_json::from_slice(&file.bytes)
            .map_err(|error| InputError::new(error.to_string(), format!("Mend {}.", file.name)))
    }

    /// Writes placement JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a placement has only string keys") + "\n"
    }
}
