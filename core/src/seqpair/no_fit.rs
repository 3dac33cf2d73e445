//! Tells the user how near the search came to fitting the macros, and what would help.

use super::{NoFit, PackingProblem};
use crate::design::builder::short_list;
use crate::design::{Design, MacroId};
use crate::error::Failure;
use crate::geometry::Size;

const MAX_NAMED: usize = 4;

impl NoFit {
    pub fn explain(&self, design: &Design, packing: &PackingProblem) -> Failure {
        let show = |size: Size| {
            let size = size.map(|length| design.units.to_design(length));
            format!("{}x{}", size.x, size.y)
        };
        let given = design.outline.size();
        let mut message = format!(
            "found no way to fit the macros of {} into the outline of {}",
            design.name,
            show(given)
        );

        let stuck = Vec::from_iter(self.stuck.iter().map(|&block| packing.members(block)));
        let mut reasons: Vec<_> = (stuck.iter().copied().flatten())
            .map(|id| &design.macros[id.index()])
            .filter(|instance| {
                instance.rules.region.is_some()
                    || instance.rules.member_of.is_some()
                    || !instance.rules.edges.is_empty()
            })
            .take(MAX_NAMED)
            .map(|instance| match instance.rules.edges[..] {
                [] => format!("pushes {} out of its region", instance.name),
                _ => format!("pushes {} off its edge", instance.name),
            })
            .collect();
        if stuck.iter().any(|members| members.is_empty()) {
            reasons.push("runs into a blockage or a fixed macro".to_owned());
        }
        let remedy = match (reasons.is_empty(), design.def.is_some()) {
            (true, false) => "Use an outline of that size, or allow more orientations.",
            (true, true) => {
                "Make the floorplan again with a core of that size, or allow more orientations."
            }
            (false, _) => "Give those macros more room, or allow more orientations.",
        };
        let areas = &design.areas;
        let spacings = [
            (
                "the halos",
                design
                    .macros
                    .iter()
                    .any(|it| it.rules.stated_halo().widest() > 0),
            ),
            ("the margin", areas.margin > 0),
            ("the channel", areas.channel != Size::default()),
            ("the pin keep-out", areas.pin_keepout > 0),
        ];
        let spacings = Vec::from_iter(spacings.into_iter().filter(|it| it.1).map(|it| it.0));
        if self.excess != Size::default() {
            reasons.push(format!("needs an outline of {}", show(given + self.excess)));
        }
        message += &format!("; the nearest miss {}. {remedy}", reasons.join(" and "));
        if !spacings.is_empty() {
            message += &format!(" It may also help to reduce {}.", spacings.join(" or "));
        }
        let mut sets = Vec::from_iter(design.relations.sets());
        let is_stuck = |index: usize| {
            stuck
                .iter()
                .any(|it| it.binary_search(&MacroId(index as u32)).is_ok())
        };
        sets.sort_by_cached_key(|(_, set)| !set.macros.iter().copied().any(is_stuck));
        if !sets.is_empty() {
            let names = short_list(sets.iter().map(|(kind, set)| {
                let place = set.location.as_ref().map(|it| format!(" at {it}"));
                format!("the {kind} ({}){}", set.name, place.unwrap_or_default())
            }));
            message += &format!(
                " An array or a group takes the whole rectangle around it, so it may help to change or split {names}."
            );
        }
        Failure::new(message)
    }
}
