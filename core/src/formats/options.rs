//! The user's changes to a design as it is read, and the check that they make sense together.

use serde::{Deserialize, Serialize};

use super::draft::Real;
use super::limits::MAX_COORD;
use crate::error::InputError;

/// Changes to a design as it is read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The width and height of an outline at the origin, in place of the design's own.
    pub outline: Option<[f64; 2]>,
    /// Replaces the outline by one at the origin with this many percent more area than the macros
    /// and cells.
    pub whitespace: Option<f64>,
    /// The width over the height of the outline that `whitespace` makes; 1 if left out.
    pub aspect: Option<f64>,
    /// Moves the pads along with a replaced or derived outline.
    pub scale_pads: bool,
    /// The clear space around every macro that the constraints give no halo of its own.
    pub halo: Option<f64>,
    /// Leaves the power and ground nets out.
    pub no_power_nets: bool,
}

/// [`ReadOptions`] that are known to be sound.
#[derive(Clone, Copy)]
pub(super) struct Request {
    pub outline: Option<Replacement>,
    pub halo: Option<f64>,
    pub scale_pads: bool,
    pub no_power_nets: bool,
}

/// An outline at the origin, in place of the design's own.
#[derive(Clone, Copy)]
pub(super) enum Replacement {
    Size(Real),
    Whitespace { percent: f64, aspect: f64 },
}

impl ReadOptions {
    pub(super) fn validate(&self) -> Result<Request, InputError> {
        let outline = match (self.outline, self.whitespace, self.aspect) {
            (Some(_), Some(_), _) => {
                return Err(InputError::new(
                    "both an outline and a whitespace are set",
                    "Set only one of them (--outline WxH or --whitespace PERCENT).",
                ));
            }
            (_, None, Some(_)) => {
                return Err(InputError::new(
                    "an aspect ratio is set without a whitespace",
                    "Set the whitespace too (--whitespace PERCENT), or leave the aspect ratio out.",
                ));
            }
            (Some([width, height]), None, None) => Some(sized(width, height)?),
            (None, Some(percent), aspect) => Some(spacious(percent, aspect.unwrap_or(1.0))?),
            (None, None, None) => None,
        };
        if let Some(halo) = self
            .halo
            .filter(|it| !(0.0..=MAX_COORD as f64).contains(it))
        {
            return Err(InputError::new(
                format!("the halo cannot be {halo}"),
                format!("Set a width from 0 to {MAX_COORD}, in the design's unit (--halo WIDTH)."),
            ));
        }
        Ok(Request {
            outline,
            halo: self.halo,
            scale_pads: self.scale_pads,
            no_power_nets: self.no_power_nets,
        })
    }
}

fn sized(width: f64, height: f64) -> Result<Replacement, InputError> {
    let is_length = |value| value > 0.0 && value <= MAX_COORD as f64;
    if !(is_length(width) && is_length(height)) {
        return Err(InputError::new(
            format!("the outline cannot be {width} × {height}"),
            format!("Set a width and a height above 0 and at most {MAX_COORD} (--outline WxH)."),
        ));
    }
    Ok(Replacement::Size(Real::new(width, height)))
}

fn spacious(percent: f64, aspect: f64) -> Result<Replacement, InputError> {
    if !(percent.is_finite() && percent >= 0.0) {
        return Err(InputError::new(
            format!("the whitespace cannot be {percent}%"),
            "Set a percentage of 0 or more, such as 15 (--whitespace PERCENT).",
        ));
    }
    if !(aspect.is_finite() && aspect > 0.0) {
        return Err(InputError::new(
            format!("the aspect ratio cannot be {aspect}"),
            "Set the width over the height, a number above 0 such as 1.5 (--aspect R).",
        ));
    }
    Ok(Replacement::Whitespace { percent, aspect })
}
