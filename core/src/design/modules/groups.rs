//! Chooses the modules that get a colour, and counts the nets between them.

use std::cmp::Reverse;

use super::names::array_key;
use super::{DrawnBundle, DrawnHierarchy, DrawnModule};
use crate::design::Design;

const MAX_GROUPS: usize = DrawnHierarchy::MAX_GROUPS;
/// A group has at least this share of the area.
const MIN_SHARE: f64 = 0.01;
/// One with more than this is split, if there are colours left for its parts.
const LARGE_SHARE: f64 = 0.2;
/// A part with this share of its module would only give that a less telling name.
const DOMINANT_SHARE: f64 = 0.9;
/// A net with more pins, or that reaches more groups, says nothing about where data flows.
const MAX_NET_PINS: usize = 100;
const MAX_NET_GROUPS: u32 = 4;

/// Starts from the highest level that has several parts, and splits the largest group while it can.
pub(super) fn choose(hierarchy: &mut DrawnHierarchy) {
    let modules = &mut hierarchy.modules;
    let mut parts = vec![Vec::new(); modules.len()];
    for (index, module) in modules.iter().enumerate() {
        if let Some(parent) = module.parent.filter(|_| module.share >= MIN_SHARE) {
            parts[parent].push(index);
        }
    }
    let by_size = |groups: &mut Vec<usize>| {
        groups.sort_by(|&a, &b| modules[b].share.total_cmp(&modules[a].share));
    };
    let mut groups = vec![0];
    while let [only] = groups[..] {
        groups.clone_from(&parts[only]);
    }
    by_size(&mut groups);
    groups.truncate(MAX_GROUPS);
    let mut tried = Vec::new();
    while let Some(&large) =
        (groups.iter()).find(|&&it| modules[it].share > LARGE_SHARE && !tried.contains(&it))
    {
        tried.push(large);
        let parts = parts_to_colour(modules, &parts, large);
        let rest = modules[large].share - parts.iter().map(|&it| modules[it].share).sum::<f64>();
        let mut split = groups.clone();
        split.retain(|&it| it != large || rest >= MIN_SHARE);
        split.extend(parts);
        if split.len() <= MAX_GROUPS && !has_twin(modules, large, &groups) {
            groups = split;
            by_size(&mut groups);
        }
    }
    groups.sort_unstable();
    for index in 1..modules.len() {
        let inherited = modules[index].parent.and_then(|it| modules[it].group);
        modules[index].group = groups.binary_search(&index).ok().or(inherited);
    }
    hierarchy.groups = groups;
}

/// The `parts` of `module`, or of the one that it consists of almost wholly.
fn parts_to_colour<'p>(
    modules: &[DrawnModule],
    parts: &'p [Vec<usize>],
    module: usize,
) -> &'p [usize] {
    let is_dominant =
        |&&part: &&usize| modules[part].share > DOMINANT_SHARE * modules[module].share;
    match parts[module].iter().find(is_dominant) {
        Some(&part) => parts_to_colour(modules, parts, part),
        None => &parts[module],
    }
}

/// Whether another of the `groups` is of the same array. To split only one would hide that.
fn has_twin(modules: &[DrawnModule], index: usize, groups: &[usize]) -> bool {
    let key = |it: usize| (modules[it].parent, array_key(&modules[it].name));
    groups
        .iter()
        .any(|&it| it != index && key(it) == key(index))
}

pub(super) fn bundles(design: &Design, hierarchy: &DrawnHierarchy) -> Vec<DrawnBundle> {
    let pairs = (0..hierarchy.groups.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
    let mut bundles = Vec::from_iter(pairs.map(|groups| DrawnBundle { groups, nets: 0 }));
    for net in &design.nets {
        let of_macros = (net.pins.iter()).map(|it| hierarchy.group_of_macro(it.owner.index()));
        let of_cells = (net.cell_pins.iter()).map(|it| hierarchy.group_of_cell(it.owner.index()));
        let groups = of_macros.chain(of_cells).flatten();
        let reached = groups.fold(0_u32, |set, group| set | 1 << group);
        let is_signal = !net.is_power && net.pin_count() <= MAX_NET_PINS;
        if is_signal && (2..=MAX_NET_GROUPS).contains(&reached.count_ones()) {
            for bundle in &mut bundles {
                bundle.nets += usize::from(bundle.groups.iter().all(|it| reached >> it & 1 == 1));
            }
        }
    }
    bundles.retain(|it| it.nets > 0);
    bundles.sort_by_key(|it| Reverse(it.nets));
    bundles
}
