//! An entry of DEF's COMPONENTS, and the `+` options that all of DEF's entries share. The words
//! that place a component keep their spans, so that the writer can replace just those.

use super::lexer::{Lexer, coordinate, keyword, unexpected};
use crate::error::InputError;
use crate::formats::draft::Real;
use crate::formats::source::Span;
use crate::formats::wording::guess;
use crate::geometry::Orientation;

const FORM: &str = "- name master + PLACED ( x y ) N ;";

pub(in crate::formats) struct Component<'a> {
    pub name: Span<'a>,
    pub master: Span<'a>,
    /// Its PLACED, FIXED, COVER or UNPLACED.
    pub status: Option<Span<'a>>,
    /// Some tools also give one after UNPLACED.
    pub location: Option<Location<'a>>,
    pub halo: Option<Halo>,
    /// The empty span after its last word before the `;`.
    pub end: Span<'a>,
}

#[derive(Clone, Copy)]
pub(in crate::formats) struct Location<'a> {
    /// In database units.
    pub corner: Real,
    pub orientation: Orientation,
    /// The x, the y and the orientation as they are written.
    pub words: [Span<'a>; 3],
}

#[derive(Clone, Copy)]
pub(in crate::formats) struct Halo {
    /// The widest of its four sides, in database units.
    pub width: f64,
    /// Whether it is hard, and as wide on all sides.
    pub is_exact: bool,
}

impl<'a> Component<'a> {
    /// Reads from the name to the `;`.
    pub(super) fn read(words: &mut Lexer<'a>) -> Result<Self, InputError> {
        let (name, master) = (words.name(FORM)?, words.name(FORM)?);
        let mut component = Self {
            name,
            master,
            end: master.after(),
            status: None,
            location: None,
            halo: None,
        };
        options(words, |option, words| {
            match keyword(option).as_str() {
                "UNPLACED" if !words.peek().is_some_and(|it| it.is("(")) => {
                    (component.status, component.location) = (Some(option), None);
                }
                "PLACED" | "FIXED" | "COVER" | "UNPLACED" => {
                    (component.status, component.location) = (Some(option), Some(location(words)?));
                }
                "HALO" => component.halo = Some(halo(words)?),
                _ => {}
            }
            Ok(())
        })?;
        component.end = words.previous_end();
        Ok(component)
    }

    /// Where it stands, unless it is unplaced.
    pub fn placed(&self) -> Option<Location<'a>> {
        (self.location).filter(|_| self.status.is_some_and(|it| !it.is("UNPLACED")))
    }

    pub fn is_fixed(&self) -> bool {
        (self.status).is_some_and(|it| it.is("FIXED") || it.is("COVER"))
    }
}

/// Hands `read` the keyword after each `+` up to the entry's `;`, and skips what it leaves.
pub(super) fn options<'a>(
    words: &mut Lexer<'a>,
    mut read: impl FnMut(Span<'a>, &mut Lexer<'a>) -> Result<(), InputError>,
) -> Result<(), InputError> {
    loop {
        let word = words.word()?;
        let option = match word.as_str() {
            ";" => return Ok(()),
            "+" => words.name("+ KEYWORD")?,
            // Skipping this would lose the next entry without a word.
            "-" => {
                let cause = "an entry starts before the one above it has ended";
                return Err(word.error(cause, "End that one with ` ;`."));
            }
            glued if glued.starts_with('+') && glued[1..].starts_with(char::is_alphabetic) => {
                word.split_where(|it| it != '+').1
            }
            _ => continue,
        };
        refuse_misspelt_status(option, words)?;
        read(option, words)?;
    }
}

/// Unknown options are skipped, but skipping this one would free what was meant to be fixed.
fn refuse_misspelt_status(option: Span, words: &mut Lexer) -> Result<(), InputError> {
    const STATUSES: [&str; 4] = ["PLACED", "FIXED", "COVER", "UNPLACED"];
    if STATUSES.iter().any(|it| option.is(it)) || !words.peek().is_some_and(|it| it.is("(")) {
        return Ok(());
    }
    guess(option.as_str(), STATUSES).map_or(Ok(()), |status| {
        Err(option.error(
            format!("{option} is no keyword of DEF"),
            format!("Write {status}, if that is what you meant."),
        ))
    })
}

pub(super) fn location<'a>(words: &mut Lexer<'a>) -> Result<Location<'a>, InputError> {
    const FORM: &str = "( x y ) orientation";
    words.expect("(", FORM)?;
    let (x, y) = (words.word()?, words.word()?);
    let corner = Real::new(coordinate(x)?, coordinate(y)?);
    words.expect(")", FORM)?;
    let turn = words.word()?;
    Ok(Location {
        corner,
        orientation: orientation(turn, FORM)?,
        words: [x, y, turn],
    })
}

pub(super) fn orientation(word: Span, form: &str) -> Result<Orientation, InputError> {
    let refuse = || unexpected(word, "an orientation such as N or FS", form);
    Orientation::named(word.as_str()).ok_or_else(refuse)
}

fn halo(words: &mut Lexer) -> Result<Halo, InputError> {
    let is_soft = words.take("SOFT");
    let mut sides = [0.0; 4];
    for side in &mut sides {
        *side = words.number()?;
    }
    let width = sides.into_iter().fold(0.0, f64::max);
    let is_exact = !is_soft && sides == [width; 4];
    Ok(Halo { width, is_exact })
}
