//! How large a design may be. The limits lie well above real designs; they keep the engine's
//! integer arithmetic exact and a damaged file from taking all memory.

use super::source::Span;
use crate::error::InputError;
use crate::geometry::Coord;

/// The greatest magnitude of a coordinate or a length, in database units.
pub(super) const MAX_COORD: Coord = 1 << 30;
/// The finest database unit is this many decimal places of the design's unit.
pub(super) const MAX_DECIMALS: u32 = 6;
pub(super) const MAX_WEIGHT: f64 = 1e6;

pub(super) const TEXT: Limit = Limit::new(256, "MiB of text");
pub(super) const BLOCKAGES: Limit = Limit::new(10_000, "blockages");
pub(super) const PATTERNS: Limit = Limit::new(1_000, "patterns in its constraints");
pub(super) const CELLS: Limit = Limit::new(2_000_000, "components or nodes");
pub(super) const ROWS: Limit = Limit::new(100_000, "rows");
pub(super) const TRACKS: Limit = Limit::new(1_000, "series of tracks");
pub(super) const CORNERS: Limit = Limit::new(1_000, "corners in one polygon");
pub(super) const NETS: Limit = Limit::new(5_000_000, "nets");
pub(super) const MACROS: Limit = Limit::new(100_000, "macros");
pub(super) const PINS: Limit = Limit::new(5_000_000, "pins");
pub(super) const WORDS: Limit = Limit::new(1_000_000, "words in one statement");

/// The most of something that a design may have.
pub(super) struct Limit {
    most: usize,
    things: &'static str,
}

impl Limit {
    const fn new(most: usize, things: &'static str) -> Self {
        Self { most, things }
    }

    /// Refuses a `count` over the limit, at the `place` where it was reached.
    pub fn admit(&self, count: usize, place: Span) -> Result<(), InputError> {
        let Self { most, things } = *self;
        if count <= most {
            return Ok(());
        }
        Err(place.error(
            format!("the design has more than {most} {things}, which is the limit"),
            "Check that this is the right file, or place the design in parts.",
        ))
    }
}
