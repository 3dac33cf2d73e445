//! A trial while it is pending, and the forms in which it leaves the engine and comes back.

use serde::{Deserialize, Serialize};

use super::{Evaluation, point};
use crate::config::{RunConfig, layout_of};
use crate::design::{Design, Layout, PlacedMacro, Placement};
use crate::error::{Failure, InputError};
use crate::geometry::Orientation;
use crate::optimize::Proposal;
use crate::seqpair::with_sequence_pair;

/// A legal placement whose cost is wanted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trial {
    /// Which trial of the study this is, from 1.
    pub number: u64,
    /// What to evaluate.
    pub placement: Placement,
    /// The optimizer's encoding of it. Store it to restore the study; its content may change.
    pub point: String,
}

/// A trial that has no result yet.
pub(super) struct Pending {
    pub number: u64,
    /// There is none if it was restored, and is no point of the optimizer's search space.
    pub proposal: Option<Proposal>,
    /// The placement that the caller has, once it is handed out or restored.
    pub placement: Option<Placement>,
}

impl Pending {
    /// Where its macros stand, once it has been decoded.
    pub fn layout(&self, config: &RunConfig) -> Option<Layout> {
        if let Some(placement) = &self.placement {
            return layout_of(&config.design, placement).ok();
        }
        let Proposal {
            candidate, corners, ..
        } = self.proposal.as_ref()?;
        Some((config.packing).layout(&candidate.arrangement.shapes, corners.as_ref()?))
    }

    /// Its placement as it may leave the engine. It has been decoded.
    pub fn export(&self, config: &RunConfig) -> Result<Placement, Failure> {
        match (&self.placement, &self.proposal) {
            (Some(placement), _) => Ok(placement.clone()),
            (
                _,
                Some(Proposal {
                    candidate,
                    corners: Some(corners),
                    warm_start,
                    ..
                }),
            ) => {
                let cells = warm_start.as_ref().map_or(&[][..], |it| &it.placed.cells);
                (config.packing).export(&config.design, &candidate.arrangement, corners, cells)
            }
            _ => unreachable!("trial {} has not been decoded", self.number),
        }
    }

    /// Its candidate as text, unless the optimizer evaluated that by itself and needs no record.
    pub fn point(&self) -> String {
        let proposal = self.proposal.as_ref().filter(|it| it.report.is_none());
        proposal.map_or_else(String::new, |it| point::write(&it.candidate))
    }

    /// What is reported of it, but for any metrics. It has been decoded.
    pub fn evaluation(&self, config: &RunConfig, cost: f64) -> Evaluation {
        let layout = self.layout(config).unwrap_or_default();
        let orientations = layout.iter().map(|placed| placed.orientation);
        let is_turned = orientations.clone().any(|it| it != Orientation::N);
        Evaluation {
            number: self.number,
            cost,
            boxes: Vec::from_iter(layout.iter().map(|it| config.design.units.to_box(it.rect))),
            orientations: orientations.filter(|_| is_turned).collect(),
            prediction: self.proposal.as_ref().and_then(|it| it.prediction),
            metrics: Default::default(),
            point: self.point(),
        }
    }
}

impl Evaluation {
    pub(super) fn layout(&self, design: &Design) -> Result<Layout, InputError> {
        let refusal = |fault: String| {
            InputError::new(
                format!(
                    "evaluation {} is not of {}: {fault}",
                    self.number, design.name
                ),
                "Give the design that the run was made with.",
            )
        };
        if self.boxes.len() != design.macros.len() {
            return Err(refusal(format!("it has {} macros", self.boxes.len())));
        }
        let boxes = design.macros.iter().zip(&self.boxes).enumerate();
        let layout = boxes.map(|(index, (instance, &[x, y, width, height]))| {
            let placed = PlacedMacro {
                name: instance.name.clone(),
                x,
                y,
                width,
                height,
                orientation: self.orientations.get(index).copied().unwrap_or_default(),
            };
            let resolved = design.resolve_macro(design.units, &placed, instance);
            resolved.map_err(|fault| refusal(fault.to_string()))
        });
        layout.collect()
    }
}

impl Design {
    /// The macros of an evaluated candidate, with its cost and a sequence pair that they satisfy.
    pub fn placement_of(&self, evaluation: &Evaluation) -> Result<Placement, InputError> {
        Ok(Placement {
            cost: evaluation.cost,
            metrics: evaluation.metrics.clone(),
            ..with_sequence_pair(self, &evaluation.layout(self)?)
        })
    }
}
