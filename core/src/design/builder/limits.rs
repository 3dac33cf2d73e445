//! The limits on the size of a design, and on its numbers. They lie well above real designs; they
//! keep the engine's integer arithmetic exact and a damaged file from taking all memory.

use std::fmt::Display;

use crate::error::Result;
use crate::geometry::{Coord, PointF};
use crate::source::Span;

/// The greatest magnitude of a coordinate or a length, in database units.
pub(crate) const MAX_COORD: Coord = 1 << 30;
/// The finest database unit is this many decimal places of the design's unit.
pub(crate) const MAX_DECIMALS: u32 = 6;
pub(crate) const MAX_WEIGHT: f64 = 1e6;
pub(crate) const MAX_PATTERNS: usize = 1_000;
pub(crate) const MAX_GROUPED: usize = 1_000;

pub(crate) const TEXT: Limit = Limit::new(256, "MiB of text");
pub(crate) const BLOCKAGES: Limit = Limit::new(10_000, "blockages");
pub(crate) const PATTERNS: Limit = Limit::new(MAX_PATTERNS, "patterns in its constraints");
pub(crate) const MEMBERS: Limit = Limit::new(200_000, "members of arrays, groups and dataflows");
pub(crate) const GROUPED: Limit = Limit::new(MAX_GROUPED, "macros that groups tie into one block");
pub(crate) const REGIONS: Limit = Limit::new(1_000, "rectangles in its regions");
pub(crate) const CELLS: Limit = Limit::new(2_000_000, "components or nodes");
pub(crate) const ROWS: Limit = Limit::new(100_000, "rows");
pub(crate) const TRACKS: Limit = Limit::new(1_000, "series of tracks");
pub(crate) const CORNERS: Limit = Limit::new(1_000, "corners in one polygon");
pub(crate) const NETS: Limit = Limit::new(5_000_000, "nets");
pub(crate) const MACROS: Limit = Limit::new(100_000, "macros");
pub(crate) const PINS: Limit = Limit::new(5_000_000, "pins");
pub(crate) const DEPTH: Limit = Limit::new(100, "levels of hierarchy");
pub(crate) const MODULES: Limit = Limit::new(2_000_000, "instances of modules");
pub(crate) const BITS: Limit = Limit::new(30_000_000, "bits in its wires and connections");
pub(crate) const NAMES: Limit = Limit::new(512, "MiB of flattened names");
pub(crate) const WORDS: Limit = Limit::new(1_000_000, "words in one statement");

/// How many of something a design may have.
pub(crate) struct Limit {
    max: usize,
    things: &'static str,
}

impl Limit {
    const fn new(max: usize, things: &'static str) -> Self {
        Self { max, things }
    }

    /// Refuses a `count` over the limit, at the `place` where it was reached.
    pub fn check(&self, count: usize, place: Span) -> Result<()> {
        let Self { max, things } = *self;
        if count <= max {
            return Ok(());
        }
        Err(place.error(
            format!("the design has more than {max} {things}, which is the limit"),
            "Check that this is the right file, or place the design in parts.",
        ))
    }
}

pub(crate) fn is_coordinate(value: f64) -> bool {
    value.abs() <= MAX_COORD as f64
}

/// Refuses a `value` that cannot be a coordinate. `word` is its text.
pub(crate) fn check_coordinate(value: f64, word: Span) -> Result<f64> {
    if is_coordinate(value) {
        return Ok(value);
    }
    Err(word.error(
        format!("{word} is beyond the limit of ±{MAX_COORD} for coordinates"),
        "Correct the number, or write the design in a larger unit.",
    ))
}

/// Refuses a negative `size` for `subject`.
pub(crate) fn check_size(size: PointF, subject: impl Display, place: Span) -> Result<PointF> {
    if size.x >= 0.0 && size.y >= 0.0 {
        return Ok(size);
    }
    let cause = format!("{subject} cannot be {} × {}", size.x, size.y);
    Err(place.error(cause, "Give it a positive width and height."))
}

/// Refuses a `size` without area for `subject`.
pub(crate) fn check_area(size: PointF, subject: impl Display, place: Span) -> Result<PointF> {
    if size.x > 0.0 && size.y > 0.0 {
        return Ok(size);
    }
    let cause = format!("{subject} has no area: it is {} × {}", size.x, size.y);
    Err(place.error(cause, "Give it a positive width and height."))
}

pub(crate) fn check_weight(weight: f64, net: Span, place: Span) -> Result<f64> {
    if (0.0..=MAX_WEIGHT).contains(&weight) {
        return Ok(weight);
    }
    let cause = format!("net {net} cannot have a weight of {weight}");
    Err(place.error(cause, format!("Give it a weight from 0 to {MAX_WEIGHT}.")))
}
