//! Removing the folders that the program makes for itself.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

/// Removes it with all that it holds. One that is not there is as good as removed.
pub fn remove_folder(path: &Path) -> io::Result<()> {
    match fs::remove_dir_all(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        removed => removed,
    }
}
