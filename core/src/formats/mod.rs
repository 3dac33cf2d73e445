//! Files in, files out. The caller does the reading and writing; this module knows the formats.
//! Bytes become text (`source`), a format's reader makes a `draft` of the text, and `finish` makes
//! a [`Design`] of the draft. A new format needs only the middle step.

mod draft;
mod finish;
mod json;
mod limits;
mod options;
mod source;
mod wording;
mod yal;

pub use options::ReadOptions;
pub use source::SourceFile;

use crate::design::Design;
use crate::error::InputError;

/// Reads a design from its files, which may come in any order.
pub fn read_design(files: &[SourceFile], options: &ReadOptions) -> Result<Design, InputError> {
    let request = options.validate()?;
    if files.is_empty() {
        return Err(InputError::new(
            "no design file was given",
            "Give a YAL file, with any libraries that it needs.",
        ));
    }
    let texts: Vec<_> = (files.iter().map(SourceFile::decode)).collect::<Result<_, _>>()?;
    finish::finish(yal::read(&texts)?, request)
}
