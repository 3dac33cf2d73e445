//! Placements in every format, written and read back. A reader only gathers `entry`s; what a
//! file leaves out comes from the design.

mod csv;
mod def;
mod entry;
mod json;
mod pl;
mod spelling;
mod svg;
mod tcl;
mod yal;

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantNames};

use self::entry::Stated;
use super::kind::{Kind, Part};
use super::source::SourceFile;
use crate::design::{Design, Placement, Summary};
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
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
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
    /// The design's own DEF, with only the placements changed.
    Def,
    /// OpenROAD's `place_macro` commands.
    Tcl,
}

impl PlacementFormat {
    /// Every name that parses.
    pub const NAMES: &[&str] = <Self as VariantNames>::VARIANTS;

    /// Whether the design of this `summary` can be written in it.
    pub fn suits(self, summary: &Summary) -> bool {
        summary.from_def || !self.needs_def()
    }

    /// Refuses a design that it does not [suit](Self::suits).
    pub fn admit(self, design: &Design) -> Result<(), InputError> {
        if design.def.is_some() || !self.needs_def() {
            return Ok(());
        }
        Err(InputError::new(
            format!(
                "{} was not read from LEF and DEF, so it cannot be written as .{self}",
                design.name
            ),
            "Choose another format, such as .json or .pl.",
        ))
    }

    fn needs_def(self) -> bool {
        matches!(self, Self::Def | Self::Tcl)
    }

    /// The media type of its files. They are UTF-8, except that a DEF keeps its own encoding.
    pub fn media_type(self) -> &'static str {
        match self {
            Self::Json => "application/json",
            Self::Def => "text/plain",
            Self::Pl | Self::Yal | Self::Tcl => "text/plain; charset=utf-8",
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
) -> Result<Vec<u8>, InputError> {
    format.admit(design)?;
    let (layout, cells) = design.resolve(placement).map_err(|faults| {
        InputError::new(
            format!("the placement is not of {}: {}", design.name, faults[0]),
            "Give a placement of this design, with each of its macros once.",
        )
    })?;
    let text = match format {
        PlacementFormat::Json => placement.to_json(),
        PlacementFormat::Pl => pl::write(design, &layout, &cells),
        PlacementFormat::Yal => yal::write(design, &layout, &cells),
        PlacementFormat::Svg => svg::write(design, &layout, &cells, placement.hpwl),
        PlacementFormat::Csv => csv::write(design, &layout),
        PlacementFormat::Tcl => tcl::write(design, &layout),
        PlacementFormat::Def => {
            let original = design.def.as_ref().expect("the design was admitted");
            return def::write(design, original, &layout, &cells);
        }
    };
    Ok(text.into_bytes())
}

/// Reads a placement of `design` in any [`PlacementFormat`], which is recognized by its content.
///
/// Sizes, the outline and the wirelength are filled in where the file leaves them out. Whether the
/// macros are the design's, and stand legally, is for [`Design::check`] to say.
pub fn read_placement(design: &Design, file: &SourceFile) -> Result<Placement, InputError> {
    let text = &file.decode()?;
    let stated: Stated = match Kind::of(text) {
        Some(Kind::Json) => json::read(text)?,
        Some(Kind::Bookshelf(Part::Positions)) => pl::read(design, text)?,
        Some(Kind::Yal) => yal::read(design, text)?,
        Some(Kind::Def) => def::read(design, text)?,
        Some(Kind::Tcl) => tcl::read(design, text)?.into(),
        Some(Kind::Svg) => svg::read(design, text)?.into(),
        Some(Kind::Csv) => csv::read(design, text)?.into(),
        Some(Kind::Bookshelf(_) | Kind::Lef | Kind::Constraints) | None => {
            return Err(text.start().error(
                "this is not a placement in any format that macroplace reads",
                "Give one as JSON, DEF, place_macro Tcl, Bookshelf .pl, YAL with PLACEMENT, CSV, or \
                 macroplace's SVG.",
            ));
        }
    };
    stated.complete(design, text)
}
