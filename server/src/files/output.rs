//! Where a placement goes. Paths are vetted before the search, so that a slip of the hand costs no
//! run, and a write that fails all the same does not lose the result.

use std::fmt::Display;
use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use macroplace_core::{InputError, Placement};
use tempfile::{Builder, NamedTempFile};

use crate::terminal;

/// The files to write, or standard output if there are none.
pub struct Outputs(Vec<Output>);

impl Outputs {
    /// Refuses a path of an unknown format, one that cannot be written, and any of `inputs`.
    pub fn vet(paths: &[PathBuf], inputs: &[&Path]) -> Result<Self, InputError> {
        let inputs: Vec<_> = inputs.iter().flat_map(fs::canonicalize).collect();
        let outputs = paths.iter().map(|path| Output::vet(path, &inputs));
        outputs.collect::<Result<_, _>>().map(Self)
    }

    /// Writes every output that can be written. The error says where to find the result instead.
    pub fn write(&self, placement: &Placement) -> Result<(), InputError> {
        let json = placement.to_json();
        let mut causes = Vec::new();
        if self.0.is_empty() {
            causes.extend(terminal::print(json.lines()).err().map(|error| error.cause));
        }
        for output in &self.0 {
            let written = replace(&output.target, &json);
            causes.extend(written.err().map(|error| cannot_write(&output.name, error)));
        }
        if causes.is_empty() {
            Ok(())
        } else {
            Err(InputError::new(causes.join("; "), rescue(&json)))
        }
    }
}

struct Output {
    /// As the user typed it.
    name: PathBuf,
    /// With links followed, so that a link is written through and not replaced.
    target: PathBuf,
}

impl Output {
    fn vet(name: &Path, inputs: &[PathBuf]) -> Result<Self, InputError> {
        if !(name.extension()).is_some_and(|extension| extension.eq_ignore_ascii_case("json")) {
            return Err(InputError::new(
                format!("the extension of {} names no known format", name.display()),
                "End the name in .json.",
            ));
        }
        let unwritable = |error| {
            let remedy = "Name a file in a folder that exists and that you may write to.";
            InputError::new(cannot_write(name, error), remedy)
        };
        let target = resolve(name).map_err(unwritable)?;
        if inputs.contains(&target) {
            return Err(InputError::new(
                cannot_write(name, "it is an input of this run"),
                "Give the output another name.",
            ));
        }
        rehearse(&target).map_err(unwritable)?;
        let name = name.to_owned();
        Ok(Self { name, target })
    }
}

fn cannot_write(name: &Path, reason: impl Display) -> String {
    format!("cannot write {}: {reason}", name.display())
}

/// The real, absolute path of a file that need not exist yet.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    match (path.canonicalize(), path.parent().zip(path.file_name())) {
        (Err(error), Some((folder, file))) if error.kind() == ErrorKind::NotFound => {
            let folder = folder.canonicalize()?;
            match fs::read_link(&path) {
                Ok(linked) => resolve(&folder.join(linked)),
                Err(_) => Ok(folder.join(file)),
            }
        }
        (resolved, _) => resolved,
    }
}

/// Tries all that [`replace`] needs, and changes nothing.
fn rehearse(target: &Path) -> io::Result<()> {
    if target.is_file() {
        File::options().write(true).open(target)?;
    } else if target.exists() {
        return Err(io::Error::other("it is not a regular file"));
    }
    draft_beside(target).map(drop)
}

/// Renames a finished draft over `target`, so that a reader sees the old file or the new one.
fn replace(target: &Path, text: &str) -> io::Result<()> {
    let mut draft = draft_beside(target)?;
    draft.as_file_mut().write_all(text.as_bytes())?;
    if let Ok(old) = target.metadata() {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(target)?;
    Ok(())
}

fn draft_beside(target: &Path) -> io::Result<NamedTempFile> {
    // The mode of any new file, which the umask then narrows.
    let mode = Permissions::from_mode(0o666);
    let folder = target.parent().unwrap_or(target);
    let draft = (Builder::new().prefix(".macroplace-").permissions(mode)).tempfile_in(folder);
    // The full error names the draft, which would only puzzle the user.
    draft.map_err(|error| error.kind().into())
}

/// Puts the result wherever it can still go, and says where that is.
fn rescue(json: &str) -> String {
    let save = || -> io::Result<PathBuf> {
        let mut copy = (Builder::new().prefix("macroplace-").suffix(".json")).tempfile()?;
        copy.write_all(json.as_bytes())?;
        Ok(copy.keep()?.1)
    };
    match save() {
        Ok(path) => format!("The placement is safe in {}", path.display()),
        Err(_) => {
            json.lines().for_each(terminal::note);
            "The placement is printed above.".to_owned()
        }
    }
}
