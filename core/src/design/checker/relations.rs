//! The rules of arrays and groups.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{CheckedMacro, Checker};
use crate::design::{MacroArray, MacroSet, PlacedRect, Violation, ViolationKind, connected};
use crate::geometry::{Axis, Coord, PerAxis, Rect, overlapping_pairs};

/// A macro's index and its place.
type Member = (usize, PlacedRect);

impl Checker {
    /// What is wrong with the arrays and the groups whose macros are all among those `placed`.
    pub(super) fn broken_relations(&self, placed: &[Member]) -> Vec<Violation> {
        let instances = || placed.iter().map(|&(index, _)| &self.macros[index]);
        let arrays = BTreeSet::from_iter(instances().filter_map(|it| it.array));
        let groups = BTreeSet::from_iter(instances().flat_map(|it| &it.groups));
        if arrays.is_empty() && groups.is_empty() {
            return Vec::new();
        }
        let placed = HashMap::<_, _>::from_iter(placed.iter().copied());
        let members = |set: &MacroSet| -> Option<Vec<Member>> {
            (set.macros.iter().map(|it| Some((*it, *placed.get(it)?)))).collect()
        };
        let arrays = arrays.into_iter().map(|index| &self.arrays[index]);
        let groups = groups.into_iter().map(|&index| &self.groups[index]);
        (arrays.filter_map(|it| self.check_array(it, &members(&it.set)?)))
            .chain(
                groups
                    .filter_map(|it| Some(self.check_group(it, &members(it)?)))
                    .flatten(),
            )
            .collect()
    }

    /// Whether the gap of an array takes the place of the halos and the channel between two macros.
    pub(super) fn share_a_gap(&self, a: &CheckedMacro, b: &CheckedMacro) -> bool {
        a.array == b.array && a.array.is_some_and(|it| self.arrays[it].gap.is_some())
    }

    /// Whether the halos of two macros meet along a side, as nearly as the grid lets them.
    pub(super) fn halos_meet(&self, both: [Member; 2]) -> bool {
        let [a, b] = both.map(|it| self.with_full_halo(it));
        let shared = a.intersection(b).size();
        let meet = |axis: Axis| -shared[axis] < self.step[axis] && shared[axis.other()] > 0;
        Axis::BOTH.into_iter().any(meet)
    }

    /// Whether two macros face each other, halos apart.
    fn abut(&self, both: [Member; 2]) -> bool {
        let shared = both[0].1.rect.intersection(both[1].1.rect).size();
        shared.x.max(shared.y) > 0 && self.halos_meet(both)
    }

    fn with_full_halo(&self, (index, placed): Member) -> Rect {
        (placed.rect).padded(self.macros[index].full_halo.oriented(placed.orientation))
    }

    /// The first thing that is wrong with an array.
    fn check_array(&self, array: &MacroArray, members: &[Member]) -> Option<Violation> {
        let name = |&(index, _): &Member| &self.macros[index].name;
        let (first, label) = (members.first()?, || array.set.name.clone());
        let size = first.1.rect.size();
        let (like, unlike): (Vec<_>, _) = members.iter().partition(|it| it.1.rect.size() == size);
        if !unlike.is_empty() {
            let [turned, other] = match unlike.len() <= like.len() {
                true => [unlike[0], first],
                false => [first, unlike[0]],
            };
            let (array, other) = (label(), name(other).clone());
            return Some(ViolationKind::TurnedInArray { array, other }.by(name(turned)));
        }
        let lines = PerAxis::from_fn(|axis| Lines::of(members, axis));
        for axis in Axis::BOTH {
            if let Some(at) = lines[axis].stray(array.gap.map(|gap| (size + gap)[axis])) {
                let stray = members.iter().find(|it| it.1.rect.low[axis] == at)?;
                let (array, corner) = (label(), self.units.to_pair(stray.1.rect.low));
                return Some(ViolationKind::OffArrayGrid { array, corner }.by(name(stray)));
            }
        }
        let grid = [lines.x.0.len(), lines.y.0.len()];
        let columns = array.columns.unwrap_or(grid[0]);
        let wanted = [columns, members.len().div_ceil(columns)];
        if grid != wanted {
            let array = label();
            return Some(
                ViolationKind::WrongArrayGrid {
                    array,
                    grid,
                    wanted,
                }
                .by(name(first)),
            );
        }
        Axis::BOTH.into_iter().find_map(|axis| {
            let (gap, wanted) = (lines[axis].pitches().next()? - size[axis], array.gap?[axis]);
            let kind = (gap != wanted).then(|| ViolationKind::WrongArrayGap {
                array: label(),
                lines: PerAxis::new("columns", "rows")[axis].to_owned(),
                gap: self.units.to_design(gap),
                wanted: self.units.to_design(wanted),
            });
            Some(kind?.by(name(first)))
        })
    }

    /// A violation for each part of a group but the largest. The macros of one array count as joined.
    fn check_group(&self, group: &MacroSet, members: &[Member]) -> Vec<Violation> {
        let reaches = members.iter().map(|&it| self.with_full_halo(it));
        let near = overlapping_pairs(
            reaches
                .map(|it| Rect::new(it.low, it.size() + self.step))
                .collect(),
        );
        let pairs = near.map(|(a, b)| [members[a], members[b]]);
        let mut joints = Vec::from_iter(
            pairs
                .filter(|&it| self.abut(it))
                .map(|[a, b]| vec![a.0, b.0]),
        );
        let mut first_of_array = HashMap::new();
        joints.extend(members.iter().map(|&(index, _)| {
            let array = self.macros[index].array;
            vec![
                index,
                array.map_or(index, |it| *first_of_array.entry(it).or_insert(index)),
            ]
        }));
        let mut parts = connected(&joints);
        parts.sort_by_key(|part| Reverse(part.len()));
        let name = |part: &[usize]| &self.macros[part[0]].name;
        Vec::from_iter(parts.iter().skip(1).map(|part| {
            let (group, other) = (group.name.clone(), name(&parts[0]).clone());
            ViolationKind::CutOffFromGroup { group, other }.by(name(part))
        }))
    }
}

/// The columns or the rows of an array: each one's coordinate, and how many macros are in it.
struct Lines(BTreeMap<Coord, usize>);

impl Lines {
    fn of(members: &[Member], axis: Axis) -> Self {
        let mut counts = BTreeMap::new();
        for (_, placed) in members {
            *counts.entry(placed.rect.low[axis]).or_default() += 1;
        }
        Self(counts)
    }

    fn pitches(&self) -> impl Iterator<Item = Coord> {
        (self.0.keys().zip(self.0.keys().skip(1))).map(|(before, after)| after - before)
    }

    /// If they are not evenly spaced, the line that is most likely at fault: among those with the
    /// fewest macros, the one with the fewest neighbours at the `stated` or else the usual pitch.
    fn stray(&self, stated: Option<Coord>) -> Option<Coord> {
        let mut pitches = Vec::from_iter(self.pitches());
        pitches.sort_unstable();
        (pitches.first() != pitches.last()).then_some(())?;
        let runs = pitches.chunk_by(|a, b| a == b);
        let usual = stated.unwrap_or(runs.min_by_key(|run| Reverse(run.len()))?[0]);
        let neighbours = |at: Coord| {
            [at - usual, at + usual]
                .iter()
                .filter(|it| self.0.contains_key(it))
                .count()
        };
        let lines = self
            .0
            .iter()
            .map(|(&at, &count)| (count, neighbours(at), at));
        lines.min().map(|(.., at)| at)
    }
}
