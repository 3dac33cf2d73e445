//! The forms of an array: each grid that it may have, with its macros in several orders.

use std::collections::BTreeSet;

use super::slots::Order;
use super::{Composer, Form};
use crate::design::{DefaultRule, MacroArray, PlacedRect};
use crate::geometry::{Axis, Coord, Orientation, PerAxis, Point, Rect, Sides, Size};

/// The slots of an array, and how its macros lie.
pub(super) struct Grid {
    pub counts: PerAxis<usize>,
    /// Of each macro's box.
    size: Size,
    pub pitch: Size,
    /// For each macro of the array.
    orientations: Vec<Orientation>,
}

impl Grid {
    /// The place of the array's macro at `rank` in `slot`, if the first slot is at `origin`.
    pub fn place(&self, rank: usize, slot: PerAxis<usize>, origin: Point) -> PlacedRect {
        let corner = origin + Point::from_fn(|axis| slot[axis] as Coord * self.pitch[axis]);
        PlacedRect {
            rect: Rect::new(corner, self.size),
            orientation: self.orientations[rank],
        }
    }

    fn extent(&self) -> Size {
        self.place(0, self.counts.map(|it| it - 1), Point::default())
            .rect
            .high
    }
}

impl Composer<'_> {
    /// All grids come with one order before any comes with the next.
    pub(super) fn array_forms(&self, array: &MacroArray) -> impl Iterator<Item = Form> {
        let (members, grids) = (&array.set.macros, self.grids(array));
        let orders = self.orders(members);
        let count = grids.len();
        (0..orders.len() * count).filter_map(move |index| {
            let (order, grid): (&Order, _) = (&orders[index / count], &grids[index % count]);
            let slots = self.assign_slots(members, grid, order)?;
            let anchor = members
                .iter()
                .enumerate()
                .find_map(|(rank, &it)| Some((rank, self.fixed(it)?)));
            let origin = match anchor {
                Some((rank, fixed)) => {
                    fixed.rect.low - grid.place(rank, slots[rank], Point::default()).rect.low
                }
                None => self.tracks(members[0], grid.orientations[0]).anchor,
            };
            let places = slots
                .into_iter()
                .enumerate()
                .map(|(rank, slot)| grid.place(rank, slot, origin));
            Some(members.iter().copied().zip(places).collect())
        })
    }

    /// The grids that fit the outline, the squarest first.
    fn grids(&self, array: &MacroArray) -> Vec<Grid> {
        let members = &array.set.macros;
        let (count, is_anchored) = (members.len(), self.movable(members).count() < members.len());
        let is_full = |it: PerAxis<usize>| it.x * it.y == count;
        let wants_full = !self.footprints.waived.contains(&DefaultRule::FullArrays)
            && (count < 5 || array.grids().any(|it| is_full(it) && it.x > 1 && it.y > 1));
        // More columns that save no row only add empty slots, unless a fixed macro or an edge needs them.
        let is_wanted = |&it: &PerAxis<usize>| match wants_full {
            true => is_full(it),
            false => count.div_ceil(it.y) == it.x || is_anchored,
        };
        let all_counts = Vec::from_iter(
            array
                .grids()
                .filter(|it| array.columns.is_some() || is_wanted(it)),
        );
        let mut grids = Vec::new();
        for (size, orientations) in self.ways_to_lie(members) {
            let least = self.least_pitch(array, size, &orientations);
            let own = all_counts.iter().filter_map(|&counts| {
                let pitch = PerAxis::from_fn(|axis| {
                    self.pitch(array, axis, least.map(|it| it[axis]), counts[axis])
                });
                Some(Grid {
                    counts,
                    size,
                    pitch: Size::new(pitch.x?, pitch.y?),
                    orientations: orientations.clone(),
                })
            });
            grids.extend(
                own.filter(|it| is_anchored || it.extent().fits(self.design.macro_area().size())),
            );
        }
        grids.sort_by_key(|it| it.extent().sum());
        grids
    }

    /// The size of the boxes and each macro's orientation: as in the start, or else all alike, as far as
    /// their own rules allow.
    fn ways_to_lie(&self, members: &[usize]) -> Vec<(Size, Vec<Orientation>)> {
        let drawn = self.instance(members[0]).size;
        let as_started = [Orientation::N, Orientation::E].map(|it| (it, self.start));
        let alike = Orientation::ALL.map(|it| (it, None));
        let mut ways = Vec::new();
        for (common, start) in as_started
            .into_iter()
            .filter(|it| it.1.is_some())
            .chain(alike)
        {
            let size = common.size(drawn);
            let choose = |&index: &usize| {
                let wanted = start.map_or(common, |it| it[index].orientation);
                let allowed = self.part(index).orientations.iter().copied();
                allowed
                    .filter(|it| it.size(drawn) == size)
                    .min_by_key(|&it| it != wanted)
            };
            let way = members
                .iter()
                .map(choose)
                .collect::<Option<_>>()
                .map(|it| (size, it));
            ways.extend(way.filter(|it| !ways.contains(it)));
        }
        ways
    }

    /// The least pitch that keeps the halos apart, and the least that also suits the tracks and the channel.
    fn least_pitch(
        &self,
        array: &MacroArray,
        size: Size,
        orientations: &[Orientation],
    ) -> [Size; 2] {
        if let Some(gap) = array.gap {
            return [size + gap; 2];
        }
        let members = || {
            array
                .set
                .macros
                .iter()
                .map(|&it| self.instance(it))
                .zip(orientations)
        };
        let kept =
            Vec::from_iter(members().map(|(it, &way)| self.footprints.halo(it).oriented(way)));
        let stated =
            Vec::from_iter(members().map(|(it, &way)| it.rules.stated_halo().oriented(way)));
        let widest = |halos: &[Sides<Coord>]| {
            let most = |side: fn(Sides<Coord>) -> Size| {
                halos
                    .iter()
                    .copied()
                    .map(side)
                    .fold(Size::default(), Size::max)
            };
            most(Sides::low) + most(Sides::high)
        };
        let (least, channel) = (size + widest(&kept), self.design.areas.channel);
        let step = self.footprints.lattice.pitch;
        let usual = Size::from_fn(|axis| {
            let rounded = |pitch: Coord| pitch + (-pitch).rem_euclid(step[axis]);
            let gap = rounded(least[axis]) - size[axis];
            let is_closed = stated.iter().all(|it| it.total()[axis] == gap);
            match is_closed || gap - widest(&stated)[axis] >= channel[axis] {
                true => rounded(least[axis]),
                false => rounded(least[axis] + channel[axis]),
            }
        });
        [least, usual]
    }

    /// The pitch of `count` lines along `axis`. Fixed macros in different lines set it, if it can pass through them.
    fn pitch(
        &self,
        array: &MacroArray,
        axis: Axis,
        [least, usual]: [Coord; 2],
        count: usize,
    ) -> Option<Coord> {
        let fixed = array.set.macros.iter().filter_map(|&it| self.fixed(it));
        let lines = BTreeSet::from_iter(fixed.map(|it| it.rect.low[axis]));
        let distances = lines.iter().filter_map(|it| Some(it - lines.first()?));
        let divisor = distances.clone().fold(0, num_integer::gcd);
        if divisor == 0 || array.gap.is_some() {
            return Some(usual);
        }
        let span = distances.max()?;
        let pitches = (1..count as Coord)
            .filter(|it| divisor % it == 0)
            .map(|it| divisor / it);
        pitches
            .filter(|&it| it >= least && span / it < count as Coord)
            .min()
    }
}
