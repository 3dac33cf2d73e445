//! Files in, files out. The caller does the reading and writing; this module knows the formats.
//! Bytes become text (`source`) of some `kind`, a format's reader makes a `draft` of the text, and
//! `finish` makes a [`Design`] of the draft. A new format needs only the middle step.

mod bookshelf;
mod constraints;
mod draft;
mod finish;
mod kind;
mod limits;
mod numbers;
mod options;
mod placement;
mod rows;
mod source;
mod wording;
mod yal;

pub use bookshelf::find_companions;
pub use options::ReadOptions;
pub use placement::{PlacementFormat, read_placement, write_placement};
pub use source::SourceFile;

use self::kind::Kind;
use self::source::Text;
use crate::design::Design;
use crate::error::InputError;

const DESIGNS: &str = "Give a design in YAL with any libraries that it needs, a Bookshelf \
    floorplan, or a .block file with its .nets.";

/// Reads a design from its files, which may come in any order. Each is recognized by its content,
/// and one may hold constraints.
pub fn read_design(files: &[SourceFile], options: &ReadOptions) -> Result<Design, InputError> {
    let request = options.validate()?;
    let texts = decode_all(files)?;
    let (mut yal, mut bookshelf, mut constraints) = (Vec::new(), Vec::new(), Vec::new());
    for text in &texts {
        match Kind::of(text) {
            Some(Kind::Yal) => yal.push(text),
            Some(Kind::Bookshelf(part)) => bookshelf.push((part, text)),
            Some(Kind::Constraints) => constraints.push(text),
            other => return Err(not_of_a_design(text, other)),
        }
    }
    let mut draft = match (yal.first(), bookshelf.first()) {
        (Some(_), None) => yal::read(&yal)?,
        (None, Some(_)) => bookshelf::read(&bookshelf)?,
        (None, None) => return Err(InputError::new("no design file was given", DESIGNS)),
        (Some(yal), Some((_, other))) => {
            return Err(InputError::new(
                format!(
                    "{} is YAL, but {} is a Bookshelf file",
                    yal.name, other.name
                ),
                "Give one design at a time, and a placement to begin from as the start (--start).",
            ));
        }
    };
    match constraints[..] {
        [] => {}
        [text] => constraints::apply(text, &mut draft)?,
        [first, second, ..] => {
            return Err(InputError::new(
                format!("both {} and {} hold constraints", first.name, second.name),
                "Give one file with all of them.",
            ));
        }
    }
    finish::finish(draft, request)
}

fn decode_all(files: &[SourceFile]) -> Result<Vec<Text>, InputError> {
    let mut mebibytes = 0.0;
    let decode = |file: &SourceFile| {
        let text = file.decode()?;
        mebibytes += text.content.len() as f64 / f64::from(1 << 20);
        limits::TEXT.admit(mebibytes.ceil() as usize, text.start())?;
        Ok(text)
    };
    files.iter().map(decode).collect()
}

fn not_of_a_design(text: &Text, kind: Option<Kind>) -> InputError {
    let (cause, remedy) = match kind {
        Some(Kind::CellRows) => (
            "this is part of a Bookshelf design with rows of cells, which macroplace does not read",
            DESIGNS,
        ),
        Some(_) => (
            "this looks like a placement, not a part of a design",
            "Give it as the start (--start) or as the placement to check (--placement).",
        ),
        None => ("this is in no format that macroplace reads", DESIGNS),
    };
    text.start().error(cause, remedy)
}
