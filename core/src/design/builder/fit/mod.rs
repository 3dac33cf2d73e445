//! Refuses a design that provably has no legal placement, and names the macros, rules and numbers
//! that show it. A design that passes may still have none: only a search can tell.

mod area;
mod arrays;
mod obstacles;

use std::collections::HashSet;

pub(super) use self::arrays::note_gaps_off_tracks;
use self::obstacles::Obstacles;
use super::outline::OutlineSource;
use super::{Draft, DraftMacro};
use crate::design::{Design, Macro, RegionKind, ViolationKind};
use crate::error::Result;
use crate::geometry::{Coord, Orientation, Rect, Size};

pub(super) fn check(design: &Design, draft: &Draft, source: OutlineSource) -> Result<()> {
    arrays::check_members(design)?;
    check_fixed(design, draft)?;
    let halos = least_halos(design);
    let mut obstacles = Obstacles::of(design);
    let mut checked = HashSet::new();
    for ((instance, input), &halo) in design.macros.iter().zip(&draft.macros).zip(&halos) {
        let Macro { rules, .. } = instance;
        if rules.fixed.is_none() {
            let shapes = shapes(instance);
            if checked.insert((shapes.clone(), halo, rules.region, rules.member_of)) {
                check_movable(
                    design,
                    (instance, halo),
                    input,
                    &shapes,
                    &mut obstacles,
                    source,
                )?;
            }
        }
    }
    arrays::check_grids(design, source)?;
    area::check(design, draft, &halos, &mut obstacles, source)
}

/// The width that each macro is sure to keep clear on every side.
fn least_halos(design: &Design) -> Vec<Coord> {
    let mut halos = Vec::from_iter(design.macros.iter().map(|it| it.rules.least_halo()));
    for array in &design.relations.arrays {
        let most = array.gap.map_or(Coord::MAX, |gap| gap.x.min(gap.y) / 2);
        (array.set.macros.iter()).for_each(|&it| halos[it] = halos[it].min(most));
    }
    halos
}

fn check_fixed(design: &Design, draft: &Draft) -> Result<()> {
    let fixed = design.macros.iter().enumerate();
    let fixed = fixed.filter_map(|(index, it)| Some((index, it.rules.fixed?.refined())));
    let violations = design.checker().check(&Vec::from_iter(fixed), 1);
    let Some(violation) = violations.first() else {
        return Ok(());
    };
    let remedy = match violation.kind {
        ViolationKind::Overlap { .. } | ViolationKind::HaloOverlap { .. } => {
            "Both are fixed: move one, free one, or make their halos smaller."
        }
        ViolationKind::TurnedInArray { .. }
        | ViolationKind::OffArrayGrid { .. }
        | ViolationKind::WrongArrayGrid { .. }
        | ViolationKind::WrongArrayGap { .. }
        | ViolationKind::CutOffFromGroup { .. } => {
            "They are all fixed: let them move (--free, or `fixed = false`), or fix them elsewhere."
        }
        _ => "Fix it elsewhere, or change the rule that it breaks there.",
    };
    let name = violation.instance.as_deref();
    let input = (draft.macros.iter()).find(|it| Some(it.name.as_str()) == name);
    let (_, place) = (input.and_then(|it| it.rules.fixed)).expect("the draft fixes it");
    Err(place.error(format!("the fixed macro {violation}"), remedy))
}

/// Every size that the box of `instance` can have.
fn shapes(instance: &Macro) -> Vec<Size> {
    let (sizes, orientations) = (instance.sizes(), instance.rules.possible_orientations());
    let oriented = |it: &Orientation| Vec::from_iter(sizes.iter().map(|&size| it.size(size)));
    let mut shapes: Vec<_> = orientations.iter().flat_map(oriented).collect();
    shapes.sort_unstable();
    shapes.dedup();
    shapes
}

/// Tests one rule after the other, so that the error names the one that cannot be met.
fn check_movable(
    design: &Design,
    (instance, halo): (&Macro, Coord),
    input: &DraftMacro,
    shapes: &[Size],
    obstacles: &mut Obstacles,
    source: OutlineSource,
) -> Result<()> {
    let (units, rules) = (design.units, &instance.rules);
    let area = rules.allowed_area(design.macro_area());
    let fits = |area: Rect| shapes.iter().any(|shape| shape.fits(area.size()));
    let refuse = |cause: String, remedy: &str| {
        let place = input.rules.region.map_or(input.name, |(_, at)| at);
        let (name, what) = (input.name, describe(design, instance));
        let mut cause = format!("macro {name} is {what}, which {cause}");
        if let Some(allowed) = rules.orientations.as_deref().map(Orientation::list) {
            cause += &format!(", in the orientations that it may take ({allowed})");
        }
        Err(place.error(cause, remedy))
    };
    let outline = format!(
        "the outline of {}{}",
        units.show_size(design.outline.size()),
        with_margin(design)
    );
    let area_name = match rules.region.map(|it| (it == area, units.show_rect(it))) {
        Some((true, region)) => format!("its region of {region}"),
        Some((false, region)) => format!("the outline's part of its region of {region}"),
        None => outline.clone(),
    };
    if !fits(design.macro_area()) {
        return refuse(format!("does not fit {outline}"), source.remedy());
    }
    if !fits(area) {
        let remedy = "Enlarge or move the region, or allow more orientations.";
        return refuse(format!("does not fit {area_name}"), remedy);
    }
    // The box of a rectilinear macro may overlap what the macro itself does not.
    if !instance.parts.is_empty() {
        return Ok(());
    }
    if !design.allowed_areas(rules, false).into_iter().any(fits) {
        let cause = match rules.member_of.map(|it| &design.areas.regions[it]) {
            Some(own) if own.kind != RegionKind::Guide => {
                format!("does not fit the region {}, which it belongs to", own.name)
            }
            _ => format!("finds no place outside the fences in {area_name}"),
        };
        return refuse(cause, "Change the REGIONS or the GROUPS of the DEF.");
    }
    let mut snapped = area;
    snapped.low = obstacles.snap(area.low);
    if let Some(pitch) = design.grid.filter(|_| !fits(snapped)) {
        let pitch = units.show_size(pitch);
        let cause = format!("fits {area_name} at no point of the grid of {pitch}");
        return refuse(cause, "Enlarge or move the region, or make the grid finer.");
    }
    if (shapes.iter()).any(|&shape| obstacles.may_fit(shape, halo, snapped)) {
        return Ok(());
    }
    let halo = Some(units.to_design(halo)).filter(|&halo| halo > 0.0);
    let cause = format!(
        "{}finds no place{} between the {} in {area_name}",
        halo.map_or(String::new(), |halo| format!("with its halo of {halo} ")),
        design.grid.map_or("", |_| " on the grid"),
        obstacles.kinds()
    );
    refuse(cause, "Move or shrink those, or give it more room.")
}

fn describe(design: &Design, instance: &Macro) -> String {
    match instance.soft {
        Some(soft) => format!(
            "a soft block with an area of {} and an aspect from {} to {}",
            design.units.to_design_area(soft.area),
            soft.min_aspect,
            soft.max_aspect
        ),
        None => design.units.show_size(instance.size),
    }
}

/// What a message about the outline says of its margin.
fn with_margin(design: &Design) -> String {
    match design.areas.margin {
        0 => String::new(),
        margin => format!(" less its margin of {}", design.units.to_design(margin)),
    }
}
