//! The edge of the outline that a macro must touch, as users name it.

use serde::{Deserialize, Serialize};

use crate::geometry::Side;

/// An edge of the outline, or of the margin along it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Edge {
    /// The left edge.
    Left,
    /// The right edge.
    Right,
    /// The lower edge.
    Bottom,
    /// The upper edge.
    Top,
    /// Any of the four.
    Any,
}

impl Edge {
    /// The sides of which a macro must touch one.
    pub(crate) fn sides(self) -> &'static [Side] {
        match self {
            Self::Left => &[Side::Left],
            Self::Right => &[Side::Right],
            Self::Bottom => &[Side::Bottom],
            Self::Top => &[Side::Top],
            Self::Any => &Side::ALL,
        }
    }

    /// The edge that has these `sides`, unless there are none.
    pub(crate) fn of(sides: &[Side]) -> Option<Self> {
        let all = [Self::Left, Self::Right, Self::Bottom, Self::Top, Self::Any];
        all.into_iter().find(|it| it.sides() == sides)
    }
}
