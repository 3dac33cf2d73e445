//! The statements of a DEF's floorplan, in its database units: rows, tracks, blockages and the die.

use super::component::{options, orientation};
use super::lexer::{Lexer, keyword, unexpected};
use crate::error::InputError;
use crate::formats::draft::{Bounds, Real};
use crate::formats::limits;
use crate::formats::source::Span;
use crate::geometry::{Axis, Orientation};

pub(super) struct Row<'a> {
    pub site: Span<'a>,
    pub corner: Real,
    pub orientation: Orientation,
    pub counts: Real,
    pub step: Option<Real>,
}

pub(super) struct Tracks<'a> {
    pub layer: &'a str,
    pub axis: Axis,
    pub start: f64,
    pub step: f64,
}

/// One shape of a placement blockage.
pub(super) struct Blockage<'a> {
    pub place: Span<'a>,
    pub corners: Vec<Real>,
    pub strength: Strength,
    pub owner: Option<Span<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Strength {
    Hard,
    Soft,
    Partial,
}

pub(super) fn add_tracks<'a>(
    known: &mut Vec<Tracks<'a>>,
    place: Span,
    words: &mut Lexer<'a>,
) -> Result<(), InputError> {
    const FORM: &str = "TRACKS X start DO count STEP pitch LAYER name ;";
    let axis = match words.word()? {
        word if word.is("X") => Axis::X,
        word if word.is("Y") => Axis::Y,
        word => return Err(unexpected(word, "X or Y", FORM)),
    };
    let start = words.number()?;
    words.expect("DO", FORM)?;
    let count = words.number()?;
    words.expect("STEP", FORM)?;
    let step = words.number()?;
    let mut lists_layers = false;
    while !words.take(";") {
        let word = words.word()?;
        if lists_layers && count > 1.0 && step >= 1.0 {
            known.push(Tracks {
                layer: word.printable()?.as_str(),
                axis,
                start,
                step,
            });
            limits::TRACKS.admit(known.len(), place)?;
        }
        lists_layers |= word.is("LAYER");
    }
    Ok(())
}

pub(super) fn add_blockage<'a>(
    known: &mut Vec<Blockage<'a>>,
    words: &mut Lexer<'a>,
) -> Result<(), InputError> {
    if !words.take("PLACEMENT") {
        return options(words, |_, _| Ok(()));
    }
    let (mut strength, mut owner) = (Strength::Hard, None);
    let mut shapes = Vec::new();
    loop {
        let word = words.word()?;
        match keyword(word).trim_start_matches('+') {
            ";" => break,
            "" | "PUSHDOWN" => {}
            "SOFT" => strength = Strength::Soft,
            "PARTIAL" if words.number()? > 0.0 => strength = Strength::Partial,
            "PARTIAL" => strength = Strength::Soft,
            "COMPONENT" => owner = Some(words.name("+ COMPONENT name")?),
            "RECT" | "POLYGON" => shapes.push((word, corners(word, words)?)),
            _ => {
                return Err(unexpected(
                    word,
                    "RECT",
                    "- PLACEMENT RECT ( x y ) ( x y ) ;",
                ));
            }
        }
        limits::BLOCKAGES.admit(known.len() + shapes.len(), word)?;
    }
    let blockages = shapes.into_iter().map(|(place, corners)| Blockage {
        place,
        corners,
        strength,
        owner,
    });
    known.extend(blockages);
    Ok(())
}

/// The corners of the rectangle or polygon that `title` announces.
pub(super) fn corners(title: Span, words: &mut Lexer) -> Result<Vec<Real>, InputError> {
    let points = words.points()?;
    limits::CORNERS.admit(points.len(), title)?;
    match points.len() {
        2 => Ok(Bounds::around(&points).corners().to_vec()),
        4.. => Ok(points),
        _ => Err(title.error(
            format!("this {title} has neither two corners nor at least four"),
            "Write each as `( x y )`, with spaces between its parts.",
        )),
    }
}

pub(super) fn row<'a>(words: &mut Lexer<'a>) -> Result<Row<'a>, InputError> {
    const FORM: &str = "ROW name site x y N DO columns BY rows STEP x y ;";
    words.name(FORM)?;
    let mut row = Row {
        site: words.name(FORM)?,
        corner: words.point()?,
        orientation: orientation(words.word()?, FORM)?,
        counts: Real::new(1.0, 1.0),
        step: None,
    };
    if words.take("DO") {
        row.counts.x = words.number()?;
        words.expect("BY", FORM)?;
        row.counts.y = words.number()?;
        row.step = words.take("STEP").then(|| words.point()).transpose()?;
    }
    match words.peek().filter(|it| !it.is("+") && !it.is(";")) {
        Some(word) => Err(unexpected(word, "`;`", FORM)),
        None => Ok(row),
    }
}
