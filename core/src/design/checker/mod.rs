//! The legality checker for macros. Rectangles here are in the design's fine units.

mod pairs;
mod relations;
mod single;

use std::iter::zip;

use serde::{Deserialize, Serialize};

use super::resolve::MAX_FINE_COORD;
use super::{
    AreaRules, Design, MacroArray, MacroSet, PlacedRect, REFINEMENT, Rules, Violation,
    ViolationKind,
};
use crate::geometry::{Coord, Orientation, Point, Rect, Sides, Size, Units};

/// The rules for a design's macros, without its netlist. [`Design::check`] uses it, and an editor
/// can: it is quick enough to follow a drag, and its rules can be changed.
///
/// Macros go by their index in the design, and an index that it lacks panics. Boxes are
/// `[x, y, width, height]`. Serialize it only for messages within one version, not for storage.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Checker {
    units: Units,
    outline: Rect,
    macros: Vec<CheckedMacro>,
    blockages: Vec<Rect>,
    pub(super) areas: AreaRules,
    arrays: Vec<MacroArray>,
    groups: Vec<MacroSet>,
    grid: Option<Size>,
    manufacturing_grid: Option<Coord>,
    /// The pitch of the corners that the rules allow. A macro that is nearer to an edge, or to another
    /// of its group, touches it.
    step: Size,
    /// Whether it checks the default rules too.
    has_defaults: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct CheckedMacro {
    name: String,
    rules: Rules,
    parts: Vec<Rect>,
    /// Its halo, even if that is only a default.
    full_halo: Sides<Coord>,
    array: Option<usize>,
    groups: Vec<usize>,
}

impl Design {
    /// The checker for this design's rules.
    pub fn checker(&self) -> Checker {
        self.checker_with(false)
    }

    pub(super) fn checker_with(&self, has_defaults: bool) -> Checker {
        let (relations, count) = (&self.relations, self.macros.len());
        let memberships = zip(
            relations.array_of_each(count),
            relations.groups_of_each(count),
        );
        let macros = zip(&self.macros, memberships).map(|(it, (array, groups))| CheckedMacro {
            full_halo: it.rules.halo.map(|width| width * REFINEMENT),
            array,
            groups,
            name: it.name.clone(),
            rules: Rules {
                fixed: it.rules.fixed.map(PlacedRect::refined),
                halo: (if has_defaults {
                    it.rules.halo
                } else {
                    it.rules.stated_halo()
                })
                .map(|width| width * REFINEMENT),
                region: it.rules.region.map(|it| it * REFINEMENT),
                ..it.rules.clone()
            },
            parts: Vec::from_iter(it.parts.iter().map(|&it| it * REFINEMENT)),
        });
        let manufacturing_grid = self.alignment.as_ref().and_then(|it| it.manufacturing_grid);
        Checker {
            units: self.fine_units(),
            outline: self.outline * REFINEMENT,
            macros: macros.collect(),
            blockages: self.blockages.iter().map(|&it| it * REFINEMENT).collect(),
            areas: self
                .areas
                .refined(|kind| has_defaults || kind.default_rule().is_none()),
            arrays: Vec::from_iter(relations.arrays.iter().map(|it| MacroArray {
                gap: it.gap.map(|gap| gap * REFINEMENT),
                ..it.clone()
            })),
            groups: relations.groups.clone(),
            grid: self.grid.map(|it| it * REFINEMENT),
            manufacturing_grid: manufacturing_grid.map(|it| it * REFINEMENT),
            step: self.finest_lattice().pitch * REFINEMENT,
            has_defaults,
        }
    }
}

impl Checker {
    /// This checker without blockages and keep-outs, for macros that have yet to find their place.
    pub(crate) fn without_obstacles(mut self) -> Self {
        (self.blockages, self.areas.keepouts) = Default::default();
        self
    }

    /// Fixes a macro in a box and an orientation, or frees it.
    pub fn set_fixed(&mut self, index: usize, fixed: Option<([f64; 4], Orientation)>) {
        let fixed = fixed.map(|it| self.to_placed(it));
        let rules = &mut self.macros[index].rules;
        rules.is_preplaced &= rules.fixed == fixed;
        rules.fixed = fixed;
    }

    /// Sets or removes the box that a macro must stay in.
    pub fn set_region(&mut self, index: usize, region: Option<[f64; 4]>) {
        self.macros[index].rules.region = region.map(|it| self.to_rect(it));
    }

    /// Allows a macro only this orientation.
    pub fn set_orientation(&mut self, index: usize, orientation: Orientation) {
        self.macros[index].rules.orientations = Some(vec![orientation]);
    }

    /// Replaces all blockages.
    pub fn set_blockages(&mut self, blockages: &[[f64; 4]]) {
        self.blockages = blockages.iter().map(|&it| self.to_rect(it)).collect();
    }

    /// The rules that the macros break when `placed` so, with at most `max_overlaps` overlaps.
    /// It takes their number and their sizes as they come; [`Design::violations`] checks those too.
    pub fn violations(
        &self,
        placed: impl IntoIterator<Item = ([f64; 4], Orientation)>,
        max_overlaps: usize,
    ) -> Vec<Violation> {
        let placed = placed.into_iter().take(self.macros.len());
        let placed = placed.map(|it| self.to_placed(it));
        self.check(&Vec::from_iter(placed.enumerate()), max_overlaps)
    }

    fn to_rect(&self, numbers: [f64; 4]) -> Rect {
        let [x, y, width, height] = numbers.map(|it| {
            self.units
                .to_database(it)
                .clamp(-MAX_FINE_COORD, MAX_FINE_COORD)
        });
        Rect::new(Point::new(x, y), Size::new(width, height))
    }

    fn to_placed(&self, (numbers, orientation): ([f64; 4], Orientation)) -> PlacedRect {
        let rect = self.to_rect(numbers);
        PlacedRect { rect, orientation }
    }

    /// The rules that the `placed` macros break, which need not be all of the design's.
    pub(crate) fn check(
        &self,
        placed: &[(usize, PlacedRect)],
        max_overlaps: usize,
    ) -> Vec<Violation> {
        let mut found = Vec::new();
        for &(index, placed) in placed {
            let instance = &self.macros[index];
            if instance.rules.preplaced() != Some(placed) {
                found.extend(
                    self.check_macro(instance, placed)
                        .map(|it| it.by(&instance.name)),
                );
            }
        }
        found.extend(self.broken_relations(placed));
        let on_keepouts = placed.iter().flat_map(|&it| self.keepout_overlaps(it));
        let mut overlaps = self
            .overlaps(placed, false)
            .chain(on_keepouts)
            .chain(self.narrow_channels(placed));
        found.extend(overlaps.by_ref().take(max_overlaps));
        if overlaps.next().is_some() {
            found.push(ViolationKind::MoreOverlaps.by_placement());
        }
        found
    }

    /// The rules that preplaced macros would break, if they were not accepted where they are.
    pub(super) fn preplaced_breaches(&self) -> impl Iterator<Item = Violation> {
        let macros = self.macros.iter().enumerate();
        let placed =
            Vec::from_iter(macros.filter_map(|(index, it)| Some((index, it.rules.preplaced()?))));
        let overlaps = self.overlaps(&placed, true);
        let alone = placed.into_iter().flat_map(|(index, placed)| {
            let instance = &self.macros[index];
            self.check_macro(instance, placed)
                .map(|it| it.by(&instance.name))
        });
        alone.chain(overlaps)
    }
}
