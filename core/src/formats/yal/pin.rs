//! An entry of IOLIST. Nearly all of its fields are optional, so the count of its numbers and
//! the presence of a layer decide which are there.

use super::lexer::{Statement, coordinate, number};
use super::syntax::{Duty, Terminal};
use crate::error::InputError;
use crate::formats::draft::{Real, Side, Site};
use crate::formats::source::Span;

const FORM: &str = "name type [x y | side [position]] [width layer] [CURRENT c] [VOLTAGE v];";
const TYPES: [(&str, Duty); 9] = [
    ("I", Duty::Signal),
    ("O", Duty::Signal),
    ("B", Duty::Signal),
    ("PI", Duty::Signal),
    ("PO", Duty::Signal),
    ("PB", Duty::Signal),
    ("F", Duty::Feedthrough),
    ("PWR", Duty::Power),
    ("GND", Duty::Power),
];
const SIDES: [(&str, Side); 4] = [
    ("BOTTOM", Side::Bottom),
    ("RIGHT", Side::Right),
    ("TOP", Side::Top),
    ("LEFT", Side::Left),
];
const RATINGS: [&str; 2] = ["CURRENT", "VOLTAGE"];

pub(super) fn parse(mut statement: Statement<'_>) -> Result<Terminal<'_>, InputError> {
    let duty = statement.expect_keyword("a pin type", &TYPES)?;
    let site = site(&mut statement)?;
    // A rating may touch its value, as in `VOLTAGE100.000`.
    while let Some(word) = statement.take_if(|word| after_rating(word).is_some()) {
        match after_rating(word).filter(|value| !value.as_str().is_empty()) {
            Some(value) => number(value)?,
            None => number(statement.expect("a number", FORM)?)?,
        };
    }
    statement.finish(FORM)?;
    Ok(Terminal {
        name: statement.head,
        duty,
        site,
    })
}

/// Takes the position, the width and the layer.
fn site(statement: &mut Statement) -> Result<Site, InputError> {
    let side = statement.take_keyword(&SIDES);
    let mut numbers = Vec::new();
    while let Some(word) = statement.take_if(looks_numeric) {
        numbers.push((word, coordinate(word)?));
    }
    let is_plain = |word: Span| after_rating(word).is_none();
    let has_layer = !numbers.is_empty() && statement.take_if(is_plain).is_some();
    if statement.rest().first().is_some_and(|&word| is_plain(word)) {
        statement.finish(FORM)?;
    }
    if has_layer {
        numbers.pop();
    }
    // Without a named layer, a width and a numbered layer may still follow the position.
    let spare = if has_layer { 0 } else { 2 };
    match (side, numbers.as_slice()) {
        (None, []) => Ok(Site::Anywhere),
        (Some(side), []) => Ok(Site::Somewhere(side)),
        (None, [(_, x), (_, y), rest @ ..]) if rest.len() <= spare => {
            Ok(Site::At(Real::new(*x, *y)))
        }
        (Some(side), [(_, along), rest @ ..]) if rest.len() <= spare => {
            Ok(Site::Along(side, *along))
        }
        (_, [(first, _), ..]) => {
            let too = if numbers.len() == 1 { "few" } else { "many" };
            let cause = format!("pin {} has too {too} numbers", statement.head);
            Err(first.error(cause, format!("Write `{FORM}`.")))
        }
    }
}

/// Generous, so that `1,5` and `NaN` are refused as numbers instead of passing as layers.
fn looks_numeric(word: Span) -> bool {
    let word = word.as_str();
    word.starts_with(|c: char| c.is_numeric() || "+-.−".contains(c)) || word.parse::<f64>().is_ok()
}

fn after_rating(word: Span<'_>) -> Option<Span<'_>> {
    RATINGS.iter().find_map(|rating| word.strip_keyword(rating))
}
