//! Default rules never make a search fail: it gives up as few of them as it takes to fit the macros.

use super::PackingProblem;
use super::fit::{first_fit, quick_fit};
use super::request::Request;
use crate::design::builder::limits::MAX_GROUPED;
use crate::design::{DefaultRule, Design, PlacedRect};
use crate::error::InputError;
use crate::geometry::{Orientation, Size};
use crate::host::NEVER;
use crate::random::seeded;

impl PackingProblem {
    /// The problem in which macros without a rule of their own may take the `chosen` orientations, or
    /// else their usual ones.
    #[cfg(any(test, feature = "internals"))]
    pub fn new(design: &Design, chosen: Option<&[Orientation]>) -> Result<Self, InputError> {
        Self::starting_at(design, chosen, None)
    }

    /// The problem in which macros without a rule of their own may take the `chosen` orientations, or
    /// else their usual ones. Arrays and groups can also take the forms that they have in `start`.
    pub fn starting_at(
        design: &Design,
        chosen: Option<&[Orientation]>,
        start: Option<&[PlacedRect]>,
    ) -> Result<Self, InputError> {
        let orientations_of = &|index: usize| design.orientations_of(&design.macros[index], chosen);
        Self::fitting(
            design,
            Request {
                orientations_of,
                start,
                is_one_block: false,
            },
        )
    }

    /// The problem in which macros keep the orientations that they have in `layout`, unless the others
    /// of their array lie another way.
    pub fn keeping(design: &Design, layout: &[PlacedRect]) -> Result<Self, InputError> {
        let own = |index: usize| {
            design.orientations_of(&design.macros[index], Some(&[layout[index].orientation]))
        };
        let mut may_turn = vec![false; layout.len()];
        for members in design.relations.arrays.iter().map(|it| &it.set.macros) {
            let size = layout[members[0]].rect.size();
            let keeps_size = |&it: &usize| {
                own(it)
                    .iter()
                    .any(|way| way.size(design.macros[it].size) == size)
            };
            let is_alike = members.iter().all(keeps_size);
            members.iter().for_each(|&it| may_turn[it] = !is_alike);
        }
        let orientations_of = &|index: usize| match may_turn[index] {
            true => design.orientations_of(&design.macros[index], Some(&Orientation::ALL)),
            false => own(index),
        };
        Self::fitting(
            design,
            Request {
                orientations_of,
                start: Some(layout),
                is_one_block: false,
            },
        )
    }

    fn fitting(design: &Design, request: Request) -> Result<Self, InputError> {
        let packing = Self::waiving(design, request)?;
        let movable = design.macros.iter().filter(|it| it.rules.fixed.is_none());
        let may_abut =
            design.areas.channel != Size::default() && (2..=MAX_GROUPED).contains(&movable.count());
        Ok(match may_abut && packing.known_fit.is_none() {
            true => packing.or_abutting(design, request),
            false => packing,
        })
    }

    /// Between blocks there is always a channel. If they do not fit so, the macros may still fit as one
    /// block, whose shapes are packings in which they abut.
    fn or_abutting(mut self, design: &Design, request: Request) -> Self {
        self.known_fit = first_fit(&self, None, &mut seeded(0), NEVER).ok();
        if self.known_fit.is_some() {
            return self;
        }
        let is_one_block = true;
        let one_block = Self::waiving(
            design,
            Request {
                is_one_block,
                ..request
            },
        )
        .ok();
        one_block
            .filter(|it| quick_fit(it).is_some())
            .unwrap_or(self)
    }

    fn waiving(design: &Design, request: Request) -> Result<Self, InputError> {
        let rules = design.default_rules();
        let attempt = |waived: &[DefaultRule]| {
            let mut packing = Self::with(design, request, waived).ok()?;
            packing.known_fit = Some(quick_fit(&packing)?);
            Some(packing)
        };
        let mut counts = (0..=rules.len()).filter(|_| !rules.is_empty());
        let Some((count, mut packing)) =
            counts.find_map(|count| Some((count, attempt(&rules[..count])?)))
        else {
            // If the run's longer search fails too, that is not for a default.
            return Self::with(design, request, &rules);
        };
        // The last rule had to go, but those before it may not have.
        let mut waived = rules[..count].to_vec();
        for index in (0..count.saturating_sub(1)).rev() {
            let mut fewer = waived.clone();
            fewer.remove(index);
            if let Some(stricter) = attempt(&fewer) {
                (waived, packing) = (fewer, stricter);
            }
        }
        Ok(packing)
    }
}
