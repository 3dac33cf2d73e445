//! Numbers as all readers take them: finite, and within the limit if they are coordinates.

use super::limits::MAX_COORD;
use super::source::Span;
use crate::error::InputError;

pub(super) const WRITE_A_NUMBER: &str = "Write a number such as 120, -3.5 or 1e3.";

pub(super) fn parse(word: &str) -> Option<f64> {
    word.parse().ok().filter(|value: &f64| value.is_finite())
}

pub(super) fn number(word: Span, remedy: &str) -> Result<f64, InputError> {
    let refuse = || {
        word.error(
            format!("expected a finite number, but found `{word}`"),
            remedy,
        )
    };
    parse(word.as_str()).ok_or_else(refuse)
}

/// `value`, which is written as `word`, if it can be a coordinate.
pub(super) fn in_range(word: Span, value: f64) -> Result<f64, InputError> {
    if value.abs() <= MAX_COORD as f64 {
        return Ok(value);
    }
    Err(word.error(
        format!("{word} is beyond the limit of ±{MAX_COORD} for coordinates"),
        "Correct the number, or write the design in a larger unit.",
    ))
}
