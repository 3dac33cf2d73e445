//! The nets within a compound, which say which of its macros should be neighbours.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use super::{Composer, Member};
use crate::design::{Design, PlacedRect};
use crate::geometry::{Coord, Point};
use crate::seqpair::footprints::locate;

/// A net on more macros of one compound is about as long in any form.
const MAX_ENDS: usize = 6;
/// Only the heaviest links of each macro count.
const MAX_LINKS: usize = 8;

/// All nets between a macro and one other, as one wire between the means of their pins.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub other: usize,
    pub weight: f64,
    /// As drawn, on the macro itself and on the other.
    pins: [Point; 2],
}

/// The links of the macros in `compounds`, by their indices.
pub(super) fn links(design: &Design, compounds: &[Vec<usize>]) -> HashMap<usize, Vec<Link>> {
    let members = compounds
        .iter()
        .zip(0..)
        .flat_map(|(all, compound)| all.iter().map(move |&it| (it, compound)));
    let compound_of = HashMap::<usize, usize>::from_iter(members);
    // The weight, and its products with the coordinates of both pins.
    let mut sums = BTreeMap::<_, [f64; 5]>::new();
    for net in design
        .cost_nets()
        .take_while(|_| !compounds.is_empty())
        .filter(|it| it.weight > 0)
    {
        let ends = net.pins.iter().map(|pin| (pin.owner.index(), pin.offset));
        let mut ends = Vec::from_iter(
            ends.filter_map(|(owner, at)| Some((*compound_of.get(&owner)?, owner, at))),
        );
        ends.sort_unstable();
        ends.dedup_by_key(|it| it.1);
        for ends in ends
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|it| (2..=MAX_ENDS).contains(&it.len()))
        {
            let weight = net.weight as f64 / (ends.len() - 1) as f64;
            for (&(_, own, from), &(_, other, to)) in
                ends.iter().flat_map(|a| ends.iter().map(move |b| (a, b)))
            {
                let sum = sums.entry((own, other)).or_default();
                for (sum, value) in sum.iter_mut().zip([1, from.x, from.y, to.x, to.y]) {
                    *sum += weight * value as f64;
                }
            }
        }
    }
    let mut links = HashMap::<_, Vec<_>>::new();
    for ((own, other), [weight, sums @ ..]) in
        sums.into_iter().filter(|((own, other), _)| own != other)
    {
        let [x, y, to_x, to_y] = sums.map(|sum| (sum / weight) as Coord);
        let pins = [Point::new(x, y), Point::new(to_x, to_y)];
        links.entry(own).or_default().push(Link {
            other,
            weight,
            pins,
        });
    }
    for own in links.values_mut() {
        // Positive numbers are in the order of their bits.
        own.sort_by_key(|it| Reverse(it.weight.to_bits()));
        own.truncate(MAX_LINKS);
    }
    links
}

impl Composer<'_> {
    /// The weight of each link from `member` to a macro that has a place, and the way from the other's
    /// pin to its own.
    pub(super) fn spans(
        &self,
        (index, placed): Member,
        place_of: impl Fn(usize) -> Option<PlacedRect>,
    ) -> impl Iterator<Item = (f64, Point)> {
        self.part(index).links.iter().filter_map(move |link| {
            let there = locate(
                self.instance(link.other),
                link.pins[1],
                place_of(link.other)?,
            );
            Some((
                link.weight,
                locate(self.instance(index), link.pins[0], placed) - there,
            ))
        })
    }

    /// The weighted length of those links.
    pub(super) fn link_length(
        &self,
        member: Member,
        place_of: impl Fn(usize) -> Option<PlacedRect>,
    ) -> f64 {
        let spans = self.spans(member, place_of);
        spans
            .map(|(weight, span)| weight * span.distance(Point::default()) as f64)
            .sum()
    }
}
