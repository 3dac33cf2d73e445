//! Files in, files out. The caller does the reading and writing; this module knows the formats.
//! Bytes become text (`source`) of some `kind`, a format's reader makes a `draft` of the text, and
//! `finish` makes a [`Design`] of the draft. A new format needs only the middle step.

mod bookshelf;
mod bounds;
mod constraints;
mod cover;
mod draft;
mod finish;
mod kind;
mod lefdef;
mod limits;
mod numbers;
mod options;
mod placement;
mod rows;
mod source;
mod splice;
mod wording;
mod yal;

pub use bookshelf::find_companions;
pub use options::ReadOptions;
pub use placement::{PlacementFormat, read_placement, write_placement};
pub use source::SourceFile;

use self::draft::Draft;
use self::kind::Kind;
use self::source::Text;
use crate::design::{DefFile, Design};
use crate::error::InputError;

const DESIGNS: &str = "Give a DEF with its LEF files, a design in YAL with any libraries that it \
    needs, a Bookshelf design, or a .block file with its .nets.";
const ONE_DESIGN: &str =
    "Give one design at a time, and a placement to begin from as the start (--start).";

/// Reads a design from its files, which may come in any order. Each is recognized by its content,
/// and one may hold constraints.
pub fn read_design(files: &[SourceFile], options: &ReadOptions) -> Result<Design, InputError> {
    let request = options.validate()?;
    let texts = decode_all(files)?;
    let (mut parts, mut constraints) = (Vec::new(), Vec::new());
    let mut def = None;
    for (text, file) in texts.iter().zip(files) {
        match Kind::of(text) {
            Some(Kind::Constraints) => constraints.push(text),
            Some(kind @ (Kind::Yal | Kind::Bookshelf(_) | Kind::Lef)) => parts.push((kind, text)),
            Some(Kind::Def) => {
                parts.push((Kind::Def, text));
                let (name, bytes) = (text.name.clone(), file.bytes().into());
                def = Some(DefFile { name, bytes });
            }
            other => return Err(not_of_a_design(text, other)),
        }
    }
    let mut draft = draft(&parts)?;
    if let Some(halo) = request.halo {
        (draft.macros.iter_mut()).for_each(|instance| instance.rules.demand_halo(halo));
    }
    match constraints[..] {
        [] => {}
        [text] => constraints::apply(text, request.halo.is_some(), &mut draft)?,
        [first, second, ..] => {
            return Err(InputError::new(
                format!("both {} and {} hold constraints", first.name, second.name),
                "Give one file with all of them.",
            ));
        }
    }
    finish::finish(draft, request).map(|design| Design { def, ..design })
}

/// Hands `parts` to the reader of their format.
fn draft<'a>(parts: &[(Kind, &'a Text)]) -> Result<Draft<'a>, InputError> {
    let format = |kind| match kind {
        Kind::Yal => "YAL",
        Kind::Bookshelf(_) => "a Bookshelf file",
        _ => "LEF or DEF",
    };
    let Some(&(kind, first)) = parts.iter().min_by_key(|(kind, _)| *kind != Kind::Yal) else {
        return Err(InputError::new("no design file was given", DESIGNS));
    };
    if let Some(&(other, second)) = parts.iter().find(|it| format(it.0) != format(kind)) {
        let (first, second) = (&first.name, &second.name);
        let cause = format!(
            "{first} is {}, but {second} is {}",
            format(kind),
            format(other)
        );
        return Err(InputError::new(cause, ONE_DESIGN));
    }
    let all = |wanted| Vec::from_iter(parts.iter().filter(|it| it.0 == wanted).map(|it| it.1));
    match (kind, &all(Kind::Def)[..]) {
        (Kind::Yal, _) => yal::read(&all(Kind::Yal)),
        (Kind::Bookshelf(_), _) => {
            let files = parts.iter().filter_map(|&(kind, text)| match kind {
                Kind::Bookshelf(part) => Some((part, text)),
                _ => None,
            });
            bookshelf::read(&Vec::from_iter(files))
        }
        (_, [def]) => lefdef::read(def, &all(Kind::Lef)),
        (_, []) => Err(InputError::new(
            format!("{} is a library, and no DEF was given", first.name),
            "Give the design's DEF together with its LEF files.",
        )),
        (_, [first, second, ..]) => {
            let cause = format!("both {} and {} are DEF files", first.name, second.name);
            Err(InputError::new(cause, ONE_DESIGN))
        }
    }
}

/// Which of a design's files holds its constraints, and those as plain TOML for an editor.
pub fn find_constraints(files: &[SourceFile]) -> Option<(usize, String)> {
    files.iter().enumerate().find_map(|(index, file)| {
        let text = file.decode().ok()?;
        (Kind::of(&text) == Some(Kind::Constraints)).then(|| (index, constraints::as_toml(&text)))
    })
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
        Some(_) => (
            "this looks like a placement, not a part of a design",
            "Give it as the start (--start) or as the placement to check (--placement).",
        ),
        None => ("this is in no format that macroplace reads", DESIGNS),
    };
    text.start().error(cause, remedy)
}
