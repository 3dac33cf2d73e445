//! An entry of DEF's COMPONENTS, and the `+` options that all of DEF's entries share. The words
//! that place a component keep their spans, so that the writer can replace just those.

use super::lexer::{Lexer, keyword, unexpected};
use crate::design::builder::Pose;
use crate::error::Result;
use crate::formats::numbers::coordinate;
use crate::geometry::{Orientation, PointF, Sides};
use crate::source::{Span, closest};

const FORM: &str = "- name master + PLACED ( x y ) N ;";

pub(super) struct Component<'a> {
    pub name: Span<'a>,
    pub master: Span<'a>,
    /// Its PLACED, FIXED, COVER or UNPLACED.
    pub status: Option<Span<'a>>,
    /// Some tools also give one after UNPLACED. It is boxed because a netlist's components have none.
    pub location: Option<Box<Location<'a>>>,
    pub halo: Option<Box<Halo>>,
    pub region: Option<Span<'a>>,
    /// The empty span after its last word before the `;`.
    pub end: Span<'a>,
}

#[derive(Clone, Copy)]
pub(super) struct Location<'a> {
    /// In database units.
    pub pose: Pose,
    /// The x, the y and the orientation as they are written.
    pub words: [Span<'a>; 3],
}

#[derive(Clone, Copy)]
pub(super) struct Halo {
    /// In database units.
    pub widths: Sides<f64>,
    pub is_soft: bool,
    /// Where its words start and end in the text, from the keyword on.
    pub bytes: [usize; 2],
}

impl<'a> Component<'a> {
    pub fn unplaced(name: Span<'a>, master: Span<'a>) -> Self {
        Self {
            name,
            master,
            end: master.after(),
            status: None,
            location: None,
            halo: None,
            region: None,
        }
    }

    /// Reads from the name to the `;`.
    pub fn read(words: &mut Lexer<'a>) -> Result<Self> {
        let mut component = Self::unplaced(words.name(FORM)?, words.name(FORM)?);
        options(words, |option, words| {
            match keyword(option).as_str() {
                "UNPLACED" if !words.peek().is_some_and(|it| it.is("(")) => {
                    (component.status, component.location) = (Some(option), None);
                }
                "PLACED" | "FIXED" | "COVER" | "UNPLACED" => {
                    (component.status, component.location) =
                        (Some(option), Some(location(words)?.into()));
                }
                "HALO" => component.halo = Some(halo(option, words)?.into()),
                "REGION" => component.region = Some(words.name("+ REGION name")?),
                _ => {}
            }
            Ok(())
        })?;
        component.end = words.previous_end();
        Ok(component)
    }

    /// Its pose in database units, unless it is unplaced.
    pub fn pose(&self) -> Option<Pose> {
        let is_placed = self.status.is_some_and(|it| !it.is("UNPLACED"));
        self.location
            .as_ref()
            .filter(|_| is_placed)
            .map(|it| it.pose)
    }

    pub fn is_fixed(&self) -> bool {
        (self.status).is_some_and(|it| it.is("FIXED") || it.is("COVER"))
    }
}

/// Calls `read` with the keyword after each `+` up to the entry's `;`, and skips what it leaves.
pub(super) fn options<'a>(
    words: &mut Lexer<'a>,
    mut read: impl FnMut(Span<'a>, &mut Lexer<'a>) -> Result<()>,
) -> Result<()> {
    loop {
        let word = words.word()?;
        let option = match word.as_str() {
            ";" => return Ok(()),
            "+" => words.name("+ KEYWORD")?,
            // Skipping this would lose the next entry silently.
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

/// Unknown options are skipped, but skipping a misspelt FIXED would let the component move.
fn refuse_misspelt_status(option: Span, words: &mut Lexer) -> Result<()> {
    const STATUSES: [&str; 4] = ["PLACED", "FIXED", "COVER", "UNPLACED"];
    if STATUSES.iter().any(|it| option.is(it)) || !words.peek().is_some_and(|it| it.is("(")) {
        return Ok(());
    }
    let Some(status) = closest(option.as_str(), STATUSES) else {
        return Ok(());
    };
    let remedy = format!("Write {status}, if that is what you meant.");
    Err(option.error(format!("{option} is no keyword of DEF"), remedy))
}

pub(super) fn location<'a>(words: &mut Lexer<'a>) -> Result<Location<'a>> {
    const FORM: &str = "( x y ) orientation";
    words.expect("(", FORM)?;
    let (x, y) = (words.word()?, words.word()?);
    let corner = PointF::new(coordinate(x)?, coordinate(y)?);
    words.expect(")", FORM)?;
    let orientation_word = words.word()?;
    Ok(Location {
        pose: Pose::new(corner, orientation(orientation_word, FORM)?),
        words: [x, y, orientation_word],
    })
}

pub(super) fn orientation(word: Span, form: &str) -> Result<Orientation> {
    let refuse = || unexpected(word, "an orientation such as N or FS", form);
    Orientation::named(word.as_str()).ok_or_else(refuse)
}

fn halo(keyword: Span, words: &mut Lexer) -> Result<Halo> {
    let is_soft = words.take("SOFT");
    let mut widths = [0.0; 4];
    for width in &mut widths {
        *width = words.number()?.max(0.0);
    }
    Ok(Halo {
        widths: widths.into(),
        is_soft,
        bytes: [keyword.offset(), words.last_word().after().offset()],
    })
}
