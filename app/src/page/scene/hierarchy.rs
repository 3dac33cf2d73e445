//! What the hierarchy's colours and bundles need: the extent of a module, and where each group lies.

use std::ops::Range;

use macroplace_app::Rect;
use macroplace_core::{Drawing, DrawnHierarchy, DrawnModule, PlacedCell};

use super::Pose;
use super::rects::centre;

/// The colour of what lies in no group.
pub const NEUTRAL: usize = DrawnHierarchy::MAX_GROUPS;

/// The indices of `module` and of all modules in it.
pub fn subtree(hierarchy: &DrawnHierarchy, module: usize) -> Range<usize> {
    let later = hierarchy.modules[module + 1..].iter();
    module..module + 1 + later.take_while(|it| it.parent >= Some(module)).count()
}

/// A short name for a group, after its parent's if another group has the same.
pub fn group_name(hierarchy: &DrawnHierarchy, group: usize) -> String {
    // What stands before a dot is the generate block that an instance lies in.
    let short = |module: usize| {
        let name = hierarchy.modules[module].name.as_str();
        let last = name.rsplit('.').find(|it| it.contains(char::is_alphabetic));
        last.unwrap_or(name)
    };
    let module = hierarchy.groups[group];
    let DrawnModule { name, parent, .. } = &hierarchy.modules[module];
    let others = hierarchy.groups.iter().filter(|&&it| it != module);
    let namesakes = Vec::from_iter(others.filter(|&&it| short(it) == short(module)));
    match *parent {
        _ if namesakes.is_empty() => short(module).to_owned(),
        Some(own)
            if namesakes
                .iter()
                .all(|&&it| hierarchy.modules[it].parent != *parent) =>
        {
            format!("{}/{}", short(own), short(module))
        }
        _ => name.clone(),
    }
}

/// The hierarchy, if it has groups to colour the design by.
pub fn grouping(drawing: &Drawing) -> Option<&DrawnHierarchy> {
    drawing
        .hierarchy
        .as_ref()
        .filter(|it| !it.groups.is_empty())
}

pub fn cell_rects<'a>(
    drawing: &'a Drawing,
    cells: &'a [PlacedCell],
) -> impl Iterator<Item = Rect> + 'a {
    let cells = cells.iter().zip(&drawing.cells);
    cells.map(|(cell, &size)| Pose::of_cell(cell, size).rect)
}

/// For each group, the area of its boxes, and the sums of their centres' x and y times their areas.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct GroupMoments([[f64; 3]; DrawnHierarchy::MAX_GROUPS]);

impl GroupMoments {
    /// Adds `rects`, each to the group that `group_of` gives for its index.
    pub fn with(
        mut self,
        rects: impl Iterator<Item = Rect>,
        group_of: impl Fn(usize) -> Option<usize>,
    ) -> Self {
        for (index, rect) in rects.enumerate() {
            let ([x, y], area) = (centre(rect), rect[2] * rect[3]);
            if let Some(sums) = group_of(index).map(|it| &mut self.0[it]) {
                *sums = [sums[0] + area, sums[1] + area * x, sums[2] + area * y];
            }
        }
        self
    }

    /// The centre of the area of `group`, if it has any.
    pub fn centre(&self, group: usize) -> Option<[f64; 2]> {
        let [area, x, y] = self.0[group];
        (area > 0.0).then(|| [x / area, y / area])
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{from_value, json};

    use super::*;

    #[test]
    fn a_module_reaches_to_its_next_sibling_and_namesakes_get_their_parents() {
        let module = |(name, parent)| json!({ "name": name, "parent": parent, "macros": 0, "cells": 0, "share": 0 });
        let modules = [
            ("top", None),
            ("gen[0].a", Some(0)),
            ("core", Some(1)),
            ("b", Some(0)),
            ("core", Some(3)),
        ];
        let hierarchy = json!({
            "modules": modules.map(module), "macro_modules": [], "cell_modules": [], "groups": [1, 2, 4], "bundles": [],
        });
        let hierarchy = from_value(hierarchy).unwrap();
        assert_eq!(
            [0, 1, 2, 3].map(|it| subtree(&hierarchy, it)),
            [0..5, 1..3, 2..3, 3..5]
        );
        assert_eq!(
            [0, 1, 2].map(|it| group_name(&hierarchy, it)),
            ["a", "a/core", "b/core"]
        );
    }

    #[test]
    fn a_group_lies_at_the_centre_of_its_area() {
        let rects = [
            [0.0, 0.0, 2.0, 3.0],
            [8.0, 0.0, 2.0, 1.0],
            [50.0, 50.0, 1.0, 1.0],
        ];
        let moments = GroupMoments::default().with(rects.into_iter(), |it| (it < 2).then_some(0));
        assert_eq!(
            [0, 1].map(|it| moments.centre(it)),
            [Some([3.0, 1.25]), None]
        );
    }
}
