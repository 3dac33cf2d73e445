//! Reads the user's files for the engine, which only takes bytes.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use macroplace_core::{InputError, Placement, SourceFile};

/// Reads a file, a pipe or a device, and gives up on one that passes the size limit.
pub fn read_source(path: &Path) -> Result<SourceFile, InputError> {
    let name = path.display().to_string();
    let mut bytes = Vec::new();
    let one_too_many = SourceFile::MAX_BYTES as u64 + 1;
    File::open(path)
        .and_then(|file| file.take(one_too_many).read_to_end(&mut bytes))
        .map_err(|error| InputError::new(format!("cannot read {name}: {error}"), remedy(&error)))?;
    if bytes.len() > SourceFile::MAX_BYTES {
        let limit = SourceFile::MAX_BYTES >> 20;
        return Err(InputError::new(
            format!("{name} is larger than the limit of {limit} MiB"),
            "Check that it is the file you meant.",
        ));
    }
    Ok(SourceFile::new(name, bytes))
}

pub fn read_placement(path: &Path) -> Result<Placement, InputError> {
    Placement::from_json(&read_source(path)?)
}

fn remedy(error: &io::Error) -> &'static str {
    match error.kind() {
        ErrorKind::IsADirectory => "Name a file in that folder.",
        ErrorKind::PermissionDenied => "Check its permissions.",
        _ => "Check the path.",
    }
}
