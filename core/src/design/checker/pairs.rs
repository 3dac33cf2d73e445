//! The rules between two macros, and between a macro and a blockage: overlaps, halos and channels.

use std::collections::{HashMap, HashSet};

use super::Checker;
use crate::design::{Obstacle, PlacedRect, Violation, ViolationKind};
use crate::geometry::{Axis, Rect, Size, facing_pairs, is_covered, overlapping_pairs};

/// A blockage, or a rectangle of a macro.
#[derive(Clone, Copy)]
struct Shape {
    /// The macro's index.
    owner: Option<usize>,
    rect: Rect,
    with_halo: Rect,
}

impl Checker {
    fn shapes(&self, placed: &[(usize, PlacedRect)]) -> Vec<Shape> {
        let shapes = placed.iter().flat_map(|&(index, placed)| {
            let instance = &self.macros[index];
            let halo = instance.rules.halo.oriented(placed.orientation);
            (placed.rects(&instance.parts)).map(move |rect| Shape {
                owner: Some(index),
                rect,
                with_halo: rect.padded(halo),
            })
        });
        shapes.collect()
    }

    /// Where the `placed` macros or their halos overlap each other or a blockage. Preplaced
    /// macros may overlap each other, unless the check `is_strict`.
    pub(in crate::design) fn overlaps<'a>(
        &'a self,
        placed: &[(usize, PlacedRect)],
        is_strict: bool,
    ) -> impl Iterator<Item = Violation> + use<'a> {
        let mut shapes = self.shapes(placed);
        shapes.extend(self.blockages.iter().map(|&rect| Shape {
            owner: None,
            rect,
            with_halo: rect,
        }));
        let pairs = overlapping_pairs(shapes.iter().map(|it| it.with_halo).collect());
        let mut reported = HashSet::new();
        pairs.filter_map(move |(first, second)| {
            let (own, other) = match shapes[first].owner {
                Some(_) => (shapes[first], shapes[second]),
                None => (shapes[second], shapes[first]),
            };
            let violation = self.overlap(own, other, is_strict)?;
            // Two rectilinear macros may meet in several places.
            let kind = std::mem::discriminant(&violation.kind);
            let owners = (own.owner.min(other.owner), own.owner.max(other.owner));
            (other.owner.is_none() || reported.insert((owners, kind))).then_some(violation)
        })
    }

    /// The violation of two shapes that overlap with their halos, if the first is a macro's.
    fn overlap(&self, own: Shape, shape: Shape, is_strict: bool) -> Option<Violation> {
        let (units, instance) = (self.units, &self.macros[own.owner?]);
        let rules = &instance.rules;
        let other = match shape.owner.map(|it| &self.macros[it]) {
            _ if shape.owner == own.owner => return None,
            Some(other) if !is_strict && rules.is_preplaced && other.rules.is_preplaced => {
                return None;
            }
            Some(other)
                if self.share_a_gap(instance, other) && own.rect.overlap(shape.rect).is_none() =>
            {
                return None;
            }
            Some(other) => Obstacle::Macro(other.name.clone()),
            // Flows cover their fixed macros with blockages.
            None if rules.fixed.is_some() => return None,
            None => Obstacle::Blockage(units.to_outline(shape.rect)),
        };
        let (shared, with_halos) = (
            own.rect.intersection(shape.rect),
            own.with_halo.intersection(shape.with_halo),
        );
        let area = units.to_outline(with_halos);
        let kind = match own.rect.overlap(shape.rect).map(|it| units.to_pair(it)) {
            Some(size) => ViolationKind::Overlap { other, size, area },
            None => {
                let apart = Axis::BOTH
                    .into_iter()
                    .filter(|&axis| shared.size()[axis] <= 0);
                let axis = apart.min_by_key(|&axis| with_halos.size()[axis])?;
                let gap = -shared.size()[axis];
                let [gap, halos] =
                    [gap, gap + with_halos.size()[axis]].map(|it| units.to_design(it));
                ViolationKind::HaloOverlap {
                    other,
                    gap,
                    halos,
                    area,
                }
            }
        };
        Some(kind.by(&instance.name))
    }

    /// The gaps between halos that are narrower than the least channel. Two fixed macros are exempt,
    /// and so are two that an array or a group sets as near as they are.
    pub(super) fn narrow_channels(
        &self,
        placed: &[(usize, PlacedRect)],
    ) -> impl Iterator<Item = Violation> {
        let least = self.areas.channel;
        let shapes = if least == Size::default() {
            Vec::new()
        } else {
            self.shapes(placed)
        };
        let facing = facing_pairs(shapes.iter().map(|it| it.with_halo).collect(), least);
        let placed =
            HashMap::<_, _>::from_iter(placed.iter().copied().filter(|_| !shapes.is_empty()));
        facing.filter_map(move |(first, second, axis, channel)| {
            let (first, second) = (shapes[first].owner?, shapes[second].owner?);
            let [own, other] = [first, second].map(|it| &self.macros[it]);
            (first != second && own.rules.fixed.and(other.rules.fixed).is_none()).then_some(())?;
            let is_closed = self.share_a_gap(own, other)
                || own.groups.iter().any(|it| other.groups.contains(it))
                    && self.halos_meet([first, second].map(|it| (it, placed[&it])))
                || is_covered(channel, shapes.iter().map(|it| it.with_halo));
            (!is_closed).then_some(())?;
            let [gap, least] =
                [channel.size()[axis], least[axis]].map(|it| self.units.to_design(it));
            let (other, area) = (other.name.clone(), self.units.to_outline(channel));
            Some(
                ViolationKind::NarrowChannel {
                    other,
                    gap,
                    least,
                    area,
                }
                .by(&own.name),
            )
        })
    }
}
