//! Placements in every format, written and read back. A reader only gathers `entry`s; what a
//! file leaves out comes from the design.

mod csv;
mod entry;
mod json;
mod pl;
mod spelling;
mod svg;
mod yal;

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantNames};

use self::entry::Stated;
use super::kind::{Kind, Part};
use super::source::SourceFile;
use crate::design::{Design, Placement};
use crate::error::InputError;

/// A format that placements are written in. Its name is also its files' extension.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    Display,
    EnumString,
    VariantNames,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[non_exhaustive]
pub enum PlacementFormat {
    /// Placement JSON.
    #[default]
    Json,
    /// Bookshelf's positions.
    Pl,
    /// The whole design in YAL, with a PLACEMENT section.
    Yal,
    /// A picture.
    Svg,
    /// A table with a row for each macro.
    Csv,
}

impl PlacementFormat {
    /// Every name that parses.
    pub const NAMES: &[&str] = <Self as VariantNames>::VARIANTS;

    /// The media type of its files, which are all UTF-8.
    pub fn media_type(self) -> &'static str {
        match self {
            Self::Json => "application/json",
            Self::Pl | Self::Yal => "text/plain; charset=utf-8",
            Self::Svg => "image/svg+xml",
            Self::Csv => "text/csv; charset=utf-8",
        }
    }
}

/// Writes `placement`, which need not be legal but must have each macro of `design` once.
pub fn write_placement(
    design: &Design,
    placement: &Placement,
    format: PlacementFormat,
) -> Result<String, InputError> {
    let layout = (design.layout_in(design.fine_units(), placement)).map_err(|faults| {
        InputError::new(
            format!("the placement is not of {}: {}", design.name, faults[0]),
            "Give a placement of this design, with each of its macros once.",
        )
    })?;
    Ok(match format {
        PlacementFormat::Json => placement.to_json(),
        PlacementFormat::Pl => pl::write(design, &layout),
        PlacementFormat::Yal => yal::write(design, &layout),
        PlacementFormat::Svg => svg::write(design, &layout, placement.hpwl),
        PlacementFormat::Csv => csv::write(design, &layout),
    })
}

/// Reads a placement of `design` in any [`PlacementFormat`], which is recognized by its content.
///
/// Sizes, the outline and the wirelength are filled in where the file leaves them out. Whether the
/// macros are the design's, and stand legally, is for [`Design::check`] to say.
pub fn read_placement(design: &Design, file: &SourceFile) -> Result<Placement, InputError> {
    let text = &file.decode()?;
    let stated: Stated = match Kind::of(text) {
        Some(Kind::Json) => json::read(text)?,
        Some(Kind::Bookshelf(Part::Positions)) => pl::read(design, text)?.into(),
        Some(Kind::Yal) => yal::read(design, text)?.into(),
        Some(Kind::Svg) => svg::read(design, text)?.into(),
        Some(Kind::Csv) => csv::read(design, text)?.into(),
        Some(Kind::Bookshelf(_) | Kind::CellRows | Kind::Constraints) | None => {
            return Err(text.start().error(
                "this is not a placement in any format that macroplace reads",
                "Give one as JSON, Bookshelf .pl, YAL with PLACEMENT, CSV, or macroplace's SVG.",
            ));
        }
    };
    stated.complete(design, text)
}
