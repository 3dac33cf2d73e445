//! Which macro of an array stands in which slot.

use std::collections::HashMap;

use rand::seq::SliceRandom;

use super::Composer;
use super::array::Grid;
use crate::geometry::{Axis, Coord, PerAxis, Point, Rect, Side};
use crate::random::seeded;

/// Up to this many macros, an array is tried in most of its orders.
const MAX_SHUFFLED: usize = 4;
const SHUFFLES: u64 = 24;
/// Up to this many, they are also ordered by the nets between them.
const MAX_WIRED: usize = 64;
const WIRING_PASSES: usize = 4;
/// The most slots that a fixed macro is tried in.
const MAX_TURNS: usize = 256;

/// A column and a row.
type Slot = PerAxis<usize>;

/// A way to fill the slots of any grid.
#[derive(Clone)]
pub(super) struct Order {
    /// The macros are sorted into the slots by these, first along `major`.
    keys: Vec<Point>,
    major: Axis,
    /// Whether the result is mirrored along each axis.
    mirrored: PerAxis<bool>,
    /// Whether macros then trade slots while that shortens their links.
    is_wired: bool,
    /// Which of the slots the first fixed macro takes, and which side a macro takes that may touch any edge.
    turn: usize,
}

impl Composer<'_> {
    /// The orders to try for the `members` of an array, the most promising first.
    pub(super) fn orders(&self, members: &[usize]) -> Vec<Order> {
        let count = members.len();
        let sorted = |keys: Vec<Point>| {
            [Axis::Y, Axis::X].map(|major| Order {
                keys: keys.clone(),
                major,
                mirrored: PerAxis::default(),
                is_wired: false,
                turn: 0,
            })
        };
        let started = self
            .start
            .map(|start| Vec::from_iter(members.iter().map(|&it| start[it].rect.middle())));
        let middles = members
            .iter()
            .map(|&it| self.part(it).areas.first().copied().map(Rect::middle));
        let in_regions = Some(Vec::from_iter(middles.map(Option::unwrap_or_default)));
        let in_regions = in_regions.filter(|all| all.iter().any(|&it| it != all[0]));
        let mut orders = Vec::from_iter(started.into_iter().chain(in_regions).flat_map(sorted));

        let listed = Vec::from_iter((0..count as Coord).map(|rank| Point::new(rank, rank)));
        let [by_rows, by_columns] = sorted(listed);
        let has_links =
            count <= MAX_WIRED && members.iter().any(|&it| !self.part(it).links.is_empty());
        let wired = has_links.then(|| Order {
            is_wired: true,
            ..by_rows.clone()
        });
        let mirrors = [(false, false), (true, true), (true, false), (false, true)];
        for order in wired.iter().chain([&by_rows, &by_columns]) {
            orders.extend(mirrors.into_iter().zip(0..).map(|((x, y), turn)| Order {
                mirrored: PerAxis::new(x, y),
                turn,
                ..order.clone()
            }));
        }
        if self.movable(members).count() < count {
            let turns = (0..count).map(|turn| Order {
                turn,
                ..by_rows.clone()
            });
            orders.extend(turns.take(MAX_TURNS));
        }
        orders.extend((0..SHUFFLES).filter(|_| count <= MAX_SHUFFLED).map(|seed| {
            let mut order = Order {
                turn: seed as usize,
                ..by_rows.clone()
            };
            order.keys.shuffle(&mut seeded(seed));
            order
        }));
        orders
    }

    /// The slot of each of `members`, unless the grid cannot pass through the fixed ones.
    pub(super) fn assign_slots(
        &self,
        members: &[usize],
        grid: &Grid,
        order: &Order,
    ) -> Option<Vec<Slot>> {
        let mut slots = order.fill(grid.counts);
        if order.is_wired {
            self.shorten_links(members, grid, &mut slots);
        }
        // Those that have no choice take their slots first, and keep them.
        let mut is_settled = vec![false; members.len()];
        let fixed = members
            .iter()
            .enumerate()
            .filter_map(|(rank, &it)| Some((rank, self.fixed(it)?.rect.low)));
        let mut origin = None;
        for (rank, corner) in fixed {
            let corner_of = |slot: Slot| grid.place(rank, slot, Point::default()).rect.low;
            let turn = order.turn % members.len();
            let origin = *origin.get_or_insert(
                corner - corner_of(Slot::new(turn % grid.counts.x, turn / grid.counts.x)),
            );
            let other = slots
                .iter()
                .position(|&it| origin + corner_of(it) == corner)?;
            slots.swap(rank, other);
            is_settled[rank] = true;
        }
        for (rank, &index) in members.iter().enumerate() {
            let edges = &self.instance(index).rules.edges;
            if edges.is_empty() || is_settled[rank] {
                continue;
            }
            let side: Side = edges[order.turn % edges.len()];
            let line = usize::from(side.is_high()) * (grid.counts[side.normal()] - 1);
            let on_side =
                (0..slots.len()).filter(|&it| !is_settled[it] && slots[it][side.normal()] == line);
            if let Some(other) =
                on_side.min_by_key(|&it| slots[it][side.axis()].abs_diff(slots[rank][side.axis()]))
            {
                slots.swap(rank, other);
                is_settled[rank] = true;
            }
        }
        Some(slots)
    }

    fn shorten_links(&self, members: &[usize], grid: &Grid, slots: &mut [Slot]) {
        let ranks = HashMap::<_, _>::from_iter(members.iter().copied().zip(0..));
        let length = |slots: &[Slot], both: [usize; 2]| -> f64 {
            let place = |rank: usize| grid.place(rank, slots[rank], Point::default());
            let of = |rank: usize| {
                self.link_length((members[rank], place(rank)), |other| {
                    ranks.get(&other).copied().map(place)
                })
            };
            of(both[0]) + of(both[1])
        };
        for _ in 0..WIRING_PASSES {
            let mut has_gained = false;
            for (a, b) in (0..slots.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
                let before = length(slots, [a, b]);
                slots.swap(a, b);
                match length(slots, [a, b]) < before {
                    true => has_gained = true,
                    false => slots.swap(a, b),
                }
            }
            if !has_gained {
                break;
            }
        }
    }
}

impl Order {
    /// The slot of each macro. Empty slots are at the end of the last row.
    fn fill(&self, counts: PerAxis<usize>) -> Vec<Slot> {
        let (count, major, minor) = (self.keys.len(), self.major, self.major.other());
        let mut free = Vec::from_iter((0..count).map(|it| Slot::new(it % counts.x, it / counts.x)));
        free.sort_unstable_by_key(|it| (it[major], it[minor]));
        let mut ranks = Vec::from_iter(0..count);
        ranks.sort_by_key(|&it| self.keys[it][major]);
        let (mut slots, mut rest) = (vec![Slot::default(); count], &mut ranks[..]);
        for line in free.chunk_by(|a, b| a[major] == b[major]) {
            let (own, others) = rest.split_at_mut(line.len());
            own.sort_by_key(|&it| self.keys[it][minor]);
            for (&rank, slot) in own.iter().zip(line) {
                slots[rank] = Slot::from_fn(|axis| match self.mirrored[axis] {
                    true => counts[axis] - 1 - slot[axis],
                    false => slot[axis],
                });
            }
            rest = others;
        }
        slots
    }
}
