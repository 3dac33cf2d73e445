//! The bridge between a design's own real numbers and the engine's integers.

use serde::Serializer;

use super::Coord;

/// How many database units make one unit of the design's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Units {
    pub per_unit: Coord,
}

impl Units {
    /// The nearest number of database units.
    pub fn to_database(self, value: f64) -> Coord {
        (value * self.per_unit as f64).round() as Coord
    }

    pub fn to_design(self, value: Coord) -> f64 {
        value as f64 / self.per_unit as f64
    }
}

/// Writes a whole number as `812`, not `812.0`.
pub(crate) fn plain_number<S: Serializer>(value: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    let whole = *value as i64;
    if whole as f64 == *value {
        serializer.serialize_i64(whole)
    } else {
        serializer.serialize_f64(*value)
    }
}
