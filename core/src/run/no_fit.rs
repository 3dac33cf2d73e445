//! Tells the user how near the search came to fitting the macros, and what would help.

use crate::design::Design;
use crate::geometry::Size;
use crate::packing::{Floor, NoFit};

const MOST_NAMED: usize = 4;

pub(super) fn explain(design: &Design, floor: &Floor, no_fit: &NoFit) -> String {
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

    let stuck = no_fit.stuck.iter().map(|&block| floor.macro_of(block));
    let stuck: Vec<_> = stuck
        .map(|id| id.map(|id| &design.macros[id.index()]))
        .collect();
    let mut troubles: Vec<_> = (stuck.iter().flatten())
        .filter(|instance| instance.rules.region.is_some())
        .take(MOST_NAMED)
        .map(|instance| format!("pushes {} out of its region", instance.name))
        .collect();
    if stuck.iter().any(Option::is_none) {
        troubles.push("runs into a blockage or a fixed macro".to_owned());
    }
    let remedy = if troubles.is_empty() {
        "Use an outline of that size, or allow more orientations."
    } else {
        "Give those macros more room, or allow more orientations."
    };
    if no_fit.excess != Size::default() {
        troubles.push(format!(
            "needs an outline of {}",
            show(given + no_fit.excess)
        ));
    }
    message += &format!("; the nearest miss {}. {remedy}", troubles.join(" and "));
    message
}
