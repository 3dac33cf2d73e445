//! The arrays, groups and dataflows of a design, as a viewer needs them.

use serde::{Deserialize, Serialize};

use super::Design;

/// Equal macros that stand on one regular grid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct DrawnArray {
    /// The first few of the names and patterns that list its macros.
    pub name: String,
    /// Indices into [`Drawing::macros`](super::Drawing::macros).
    pub macros: Vec<usize>,
    /// The number of its columns, unless that is searched.
    pub columns: Option<usize>,
    /// The distance in x and in y between neighbouring boxes, unless their halos set it.
    pub gap: Option<[f64; 2]>,
}

/// Macros that form one connected block.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct DrawnGroup {
    /// The first few of the names and patterns that list its macros.
    pub name: String,
    /// Indices into [`Drawing::macros`](super::Drawing::macros).
    pub macros: Vec<usize>,
}

/// Stages in order, of which each is drawn to the next.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct DrawnDataflow {
    /// The macros of each stage, as indices into [`Drawing::macros`](super::Drawing::macros).
    pub stages: Vec<Vec<usize>>,
    /// How many nets each step counts for in the cost.
    pub weight: f64,
}

impl Design {
    pub(super) fn drawn_arrays(&self) -> Vec<DrawnArray> {
        Vec::from_iter(self.relations.arrays.iter().map(|it| DrawnArray {
            name: it.set.name.clone(),
            macros: it.set.macros.clone(),
            columns: it.columns,
            gap: it.gap.map(|gap| self.units.to_pair(gap)),
        }))
    }

    pub(super) fn drawn_groups(&self) -> Vec<DrawnGroup> {
        Vec::from_iter(self.relations.groups.iter().map(|it| DrawnGroup {
            name: it.name.clone(),
            macros: it.macros.clone(),
        }))
    }

    pub(super) fn drawn_dataflows(&self) -> Vec<DrawnDataflow> {
        Vec::from_iter(self.relations.dataflows.iter().map(|it| DrawnDataflow {
            stages: it.stages.clone(),
            weight: it.weight,
        }))
    }
}
