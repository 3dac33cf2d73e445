//! Tells the user why a compound has no shape.

use super::Composer;
use crate::design::Rules;
use crate::design::builder::short_list;
use crate::error::InputError;

impl Composer<'_> {
    /// The error for the compound with these `members`. It `was_blocked` if only obstacles were in its way.
    pub(super) fn refusal(&self, members: &[usize], was_blocked: bool) -> InputError {
        let design = self.design;
        let is_own = |index: &usize| members.binary_search(index).is_ok();
        let sets = Vec::from_iter(
            design
                .relations
                .sets()
                .filter(|(_, set)| set.macros.iter().all(is_own)),
        );
        let subject = short_list(
            sets.iter()
                .map(|(kind, set)| format!("the {kind} ({})", set.name)),
        );
        let having = |what: &str, has: fn(&Rules) -> bool| {
            let instances = members.iter().map(|&it| self.instance(it));
            let names = short_list(instances.filter(|it| has(&it.rules)).map(|it| &it.name));
            (!names.is_empty()).then(|| format!("{what} {names}"))
        };
        let mut arrays = members.iter().filter_map(|&it| self.part(it).array);
        let has_gap = arrays.any(|it| design.relations.arrays[it].gap.is_some());
        let grid = design
            .grid
            .filter(|_| has_gap)
            .map(|it| design.units.show_size(it));
        let rules = [
            grid.map(|it| format!("the gap of the array on the grid of {it}")),
            having("the fixed place of", |it| it.fixed.is_some()),
            having("the region of", |it| {
                it.region.is_some() || it.member_of.is_some()
            }),
            having("the edge of", |it| {
                it.fixed.is_none() && !it.edges.is_empty()
            }),
            having("the orientations of", |it| it.orientations.is_some()),
        ];
        let rules = Vec::from_iter(rules.into_iter().flatten());
        let given = match &rules[..] {
            [] => String::new(),
            _ => format!(", given {}", rules.join(", and ")),
        };
        let (cause, remedy) = match was_blocked {
            true => (
                format!(
                    "found no place for {subject} between the blockages, the keep-outs and the other fixed macros{given}"
                ),
                "It takes the whole rectangle around it. Move or shrink those, or split it.",
            ),
            false => (
                format!(
                    "found no way to lay out {subject} in the outline of {}{given}",
                    design.units.show_size(design.outline.size())
                ),
                match rules.is_empty() {
                    true => {
                        "Split it, make its halos smaller, allow more orientations (--orientations all), or use a larger outline."
                    }
                    false => {
                        "Change one of those rules, allow more orientations (--orientations all), or take those macros out of it."
                    }
                },
            ),
        };
        match sets.last() {
            Some((_, set)) => set.error(cause, remedy),
            None => InputError::new(cause, remedy),
        }
    }
}
