//! Whether the outline and each region have the area that their macros need. The sums are exact,
//! because a design may fill its outline to the last unit.

use std::collections::{BTreeMap, BTreeSet};

use super::obstacles::Obstacles;
use super::with_margin;
use crate::design::builder::outline::OutlineSource;
use crate::design::builder::{Draft, short_list};
use crate::design::{Design, Macro};
use crate::error::Result;
use crate::geometry::{Coord, Rect};

/// `halos` has the width that each macro keeps clear on every side.
pub(super) fn check(
    design: &Design,
    draft: &Draft,
    halos: &[Coord],
    obstacles: &mut Obstacles,
    source: OutlineSource,
) -> Result<()> {
    let units = design.units;

    let inside = design.macros.iter().filter(|it| !it.rules.is_preplaced);
    let needed: i128 = inside.map(|it| area_with(it, 0)).sum();
    if needed > design.outline.size().exact_area() {
        return Err(source.too_small(design, "the macros", needed as f64));
    }

    let mut movable = Vec::new();
    let mut regions = BTreeMap::new();
    for ((instance, input), &halo) in design.macros.iter().zip(&draft.macros).zip(halos) {
        if instance.rules.fixed.is_none() {
            let bounds = instance.rules.allowed_area(design.macro_area());
            movable.push(((instance, halo), bounds));
            regions.extend(input.rules.region.map(|(_, place)| (bounds, place)));
        }
    }
    let within = |bounds: Rect| {
        let members = movable.iter().filter(|(_, own)| bounds.contains(*own));
        Vec::from_iter(members.map(|&(member, _)| member))
    };
    let all = within(design.outline);
    if let Some(shortfall) = describe_shortfall(design, &all, design.macro_area(), obstacles) {
        let (size, enlarge) = (units.show_size(design.outline.size()), source.remedy());
        let cause = format!(
            "the macros to place in the outline of {size}{} {shortfall}",
            with_margin(design)
        );
        let remedy = format!("Make the halos or the obstacles smaller. {enlarge}");
        return Err(source.error(cause, &remedy));
    }
    for (bounds, place) in regions {
        if !obstacles.spend(4 * movable.len()) {
            break;
        }
        let members = within(bounds);
        if let Some(shortfall) = describe_shortfall(design, &members, bounds, obstacles) {
            let names = short_list(members.iter().map(|(it, _)| &it.name));
            let bounds = units.show_rect(bounds);
            return Err(place.error(
                format!("the macros that must stay in {bounds} ({names}) {shortfall}"),
                "Enlarge the region, put fewer macros in it, or make their halos smaller.",
            ));
        }
    }
    Ok(())
}

/// The least area that `instance` has with `halo` around it.
fn area_with(instance: &Macro, halo: Coord) -> i128 {
    match instance.soft {
        Some(soft) => {
            let halo = halo as f64;
            (soft.area + 4.0 * halo * (soft.area.sqrt() + halo)) as i128
        }
        None if !instance.parts.is_empty() => instance.area() as i128,
        None => instance.size.map(|length| length + 2 * halo).exact_area(),
    }
}

/// Says how much area `members` need and how much is free in `bounds`, if they do not fit.
///
/// Macros with their halos share no area, and lie in `bounds` grown by the largest halo. The same
/// holds with all halos capped at some width, which is a tighter test if one halo is large.
fn describe_shortfall(
    design: &Design,
    members: &[(&Macro, Coord)],
    bounds: Rect,
    obstacles: &mut Obstacles,
) -> Option<String> {
    let halos = || members.iter().map(|&(_, halo)| halo);
    let widths = BTreeSet::from([0, halos().min()?, halos().max()?]);
    widths.into_iter().find_map(|width| {
        let areas = (members.iter()).map(|&(it, halo)| area_with(it, halo.min(width)));
        let (needed, bounds): (i128, _) = (areas.sum(), bounds.grown(width));
        let free = bounds.size().exact_area() - obstacles.covered(bounds);
        (needed > free).then(|| {
            let [needed, free] = [needed, free].map(|it| design.units.to_design_area(it as f64));
            let beside = match obstacles.is_empty() {
                true => String::new(),
                false => format!(" beside the {}", obstacles.kinds()),
            };
            match design.units.to_design(width) {
                0.0 => format!("need an area of {needed}, but only {free} is free{beside}"),
                width => format!(
                    "need an area of {needed} with halos of up to {width}, but only {free} is \
                     free{beside}, even with the halos over the edge"
                ),
            }
        })
    })
}
