//! The constraints among several macros: arrays, groups and dataflows. Macros go by their index.

use pathfinding::undirected::connected_components::components;
use serde::{Deserialize, Serialize};

use super::{Design, Net, PlacedRect, Positions};
use crate::error::{InputError, Location};
use crate::geometry::{Coord, PerAxis, Size};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Relations {
    /// No macro is in two of these.
    pub arrays: Vec<MacroArray>,
    /// Each is one connected block. They may share macros with each other and with arrays.
    pub groups: Vec<MacroSet>,
    pub dataflows: Vec<Dataflow>,
    /// One for each step of a dataflow. They count in the cost, but not in the HPWL or in routing.
    pub pseudo_nets: Vec<Net>,
}

/// Two or more macros that a constraint lists.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MacroSet {
    /// The names and patterns as the user wrote them, for messages.
    pub name: String,
    pub location: Option<Location>,
    pub macros: Vec<usize>,
}

/// Hard macros of one size on a regular grid, with as few rows as hold them. Any of them may be in
/// any slot, and mirrored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MacroArray {
    pub set: MacroSet,
    pub columns: Option<usize>,
    /// The exact distance between neighbouring boxes. It replaces the halos and the channel there.
    pub gap: Option<Size>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Dataflow {
    pub stages: Vec<Vec<usize>>,
    pub weight: f64,
}

impl MacroSet {
    /// An error at the place that lists these macros.
    pub fn error(&self, cause: String, remedy: &str) -> InputError {
        InputError {
            location: self.location.clone(),
            ..InputError::new(cause, remedy)
        }
    }
}

impl MacroArray {
    /// The numbers of columns and rows that it may have.
    pub fn grids(&self) -> impl Iterator<Item = PerAxis<usize>> + use<> {
        grids(self.set.macros.len(), self.columns)
    }
}

/// The numbers of columns and rows that hold `count` macros, with any `columns` that are stated.
pub(crate) fn grids(count: usize, columns: Option<usize>) -> impl Iterator<Item = PerAxis<usize>> {
    (columns.unwrap_or(1)..=columns.unwrap_or(count))
        .map(move |columns| PerAxis::new(columns, count.div_ceil(columns)))
}

/// The unions of those `sets` that share members. Each is sorted, and so is their list.
pub(crate) fn connected(sets: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut unions = Vec::from_iter(components(sets).into_iter().map(Vec::from_iter));
    unions.iter_mut().for_each(|it| it.sort_unstable());
    unions.sort_unstable();
    unions
}

impl Relations {
    /// The arrays and then the groups, each with the word for its kind.
    pub fn sets(&self) -> impl Iterator<Item = (&'static str, &MacroSet)> {
        let arrays = self.arrays.iter().map(|it| ("array", &it.set));
        arrays.chain(self.groups.iter().map(|it| ("group", it)))
    }

    /// For each of a design's `count` macros, the index of its array.
    pub fn array_of_each(&self, count: usize) -> Vec<Option<usize>> {
        let mut arrays = vec![None; count];
        for (index, array) in self.arrays.iter().enumerate() {
            (array.set.macros.iter()).for_each(|&member| arrays[member] = Some(index));
        }
        arrays
    }

    /// For each of a design's `count` macros, the indices of its groups.
    pub fn groups_of_each(&self, count: usize) -> Vec<Vec<usize>> {
        let mut groups = vec![Vec::new(); count];
        for (index, group) in self.groups.iter().enumerate() {
            (group.macros.iter()).for_each(|&member| groups[member].push(index));
        }
        groups
    }
}

impl Design {
    /// The nets and the pseudo-nets, which together make the cost.
    pub(crate) fn cost_nets(&self) -> impl Iterator<Item = &Net> {
        self.nets.iter().chain(&self.relations.pseudo_nets)
    }

    /// What the dataflows add to the weighted length of a `layout` in database units.
    pub(crate) fn dataflow_length(&self, layout: &[PlacedRect]) -> Coord {
        let length = |net: &Net| {
            let bounds = self.whole_net_box(net, Positions::of_macros(layout), 1)?;
            Some(net.weight * bounds.half_perimeter())
        };
        self.relations.pseudo_nets.iter().filter_map(length).sum()
    }
}
