//! The macros and the cells, in the colours of their groups.

use std::collections::HashMap;
use std::fmt::Write;

use quick_xml::escape::escape;

use super::view::{INK, View};
use crate::design::{Design, DrawnHierarchy, Macro, PlacedRect, REFINEMENT};
use crate::formats::escape::{EscapedNames, percent_encoded};
use crate::geometry::{Point, Rect};

/// Each colour, and the same lightened for macros. Colour-blind readers can tell them apart.
const COLOURS: [[&str; 2]; DrawnHierarchy::MAX_GROUPS] = [
    ["#0072b2", "#a6cee9"],
    ["#e69f00", "#f5d999"],
    ["#009e73", "#99d8c7"],
    ["#cc79a7", "#ebc9dc"],
    ["#56b4e9", "#bbe1f6"],
    ["#d55e00", "#eebf99"],
    ["#7b3fe4", "#cab2f4"],
    ["#8c5a3c", "#d1bdb1"],
];
/// For what lies in no group, and for fixed macros.
const NEUTRAL: [&str; 2] = ["#8fa3bf", "#c3c8d1"];

pub(super) fn escape_name(name: &str) -> String {
    percent_encoded(name, |_, _| false)
}

pub(super) fn escaped_names(design: &Design) -> EscapedNames<'_> {
    EscapedNames::new(design.macros.iter().map(|it| it.name.as_str()), escape_name)
}

/// The rectangles that a macro covers.
pub(super) fn parts(instance: &Macro, placed: PlacedRect) -> Vec<Rect> {
    let parts = Vec::from_iter(instance.parts.iter().map(|&it| it * REFINEMENT));
    placed.rects(&parts).collect()
}

/// The cells of each colour as one path, which a viewer draws quickly.
pub(super) fn cell_paths(
    cells: &[PlacedRect],
    groups: Option<&DrawnHierarchy>,
    view: &View,
) -> Vec<String> {
    let mut paths = vec![String::new(); COLOURS.len() + 1];
    for (index, placed) in cells.iter().enumerate() {
        let ([x, y], [width, height]) = (view.point(placed.rect.low), view.size(placed.rect));
        let path = &mut paths[groups
            .and_then(|it| it.group_of_cell(index))
            .unwrap_or(COLOURS.len())];
        _ = write!(path, "M{x:.1} {y:.1}h{width:.2}v-{height:.2}h-{width:.2}z");
    }
    let paths = paths.iter().zip(COLOURS.iter().chain([&NEUTRAL]));
    let used = paths.filter(|it| !it.0.is_empty());
    used.map(|(path, [colour, _])| format!(r#"<path fill="{colour}" d="{path}"/>"#))
        .collect()
}

/// Each macro in its group's colour, or without `groups` in its master's. A mark is in the corner
/// that is drawn lower left.
pub(super) fn macros(
    design: &Design,
    layout: &[PlacedRect],
    groups: Option<&DrawnHierarchy>,
    view: &View,
) -> Vec<String> {
    let (names, labels, mut colours) =
        (escaped_names(design), design.macro_labels(), HashMap::new());
    let draw = |(index, (instance, placed)): (usize, (&Macro, &PlacedRect))| {
        let next = colours.len() % COLOURS.len();
        let of_master = *colours.entry(instance.master.clone()).or_insert(next);
        let colour = groups.map_or(Some(of_master), |it| it.group_of_macro(index));
        let colour = colour.filter(|_| instance.rules.fixed.is_none());
        let [_, colour] = colour.map_or(NEUTRAL, |it| COLOURS[it]);
        let title = escape(escape_name(&labels[index][0])).into_owned();
        let [x, y, width, height] = design.fine_units().to_box(placed.rect);
        let (name, orientation) = (escape(names.escaped(index)), placed.orientation);
        let notch = placed.drawn().x.min(placed.drawn().y) / 6;
        let mark = [(0, 0), (notch, 0), (0, notch)].map(|(x, y)| {
            let [x, y] = view.point(placed.locate(Point::new(x, y)));
            format!("{x:.2},{y:.2}")
        });
        format!(
            r#"<g data-name="{name}" data-x="{x}" data-y="{y}" data-width="{width}" data-height="{height}" data-orientation="{orientation}"><title>{title}</title><g fill="{colour}" stroke="{INK}" stroke-width="0.6">{}<polygon points="{}"/></g>{}</g>"#,
            String::from_iter(parts(instance, *placed).into_iter().map(|it| view.rect(it))),
            mark.join(" "),
            label(&labels[index], placed.rect, view).unwrap_or_default()
        )
    };
    let placed = design.macros.iter().zip(layout);
    placed.enumerate().map(draw).collect()
}

/// The first of `labels` that can be read in the middle of `rect`, or else the last. It runs along
/// the longer side if it does not fit across.
fn label(labels: &[String], rect: Rect, view: &View) -> Option<String> {
    const LARGEST: f64 = 14.0;
    const LEGIBLE: f64 = 8.0;
    const SMALLEST: f64 = 4.0;
    let [width, height] = view.size(rect);
    let mut fitted = labels.iter().map(|text| {
        let ems = 0.62 * text.chars().count() as f64 + 1.0;
        let [across, upright] = [(width, height), (height, width)]
            .map(|(along, high)| (along / ems).min(0.7 * high).min(LARGEST));
        match upright > 1.5 * across || across < LEGIBLE && upright >= LEGIBLE {
            true => (text, upright, -90),
            false => (text, across, 0),
        }
    });
    let last = fitted.next_back().filter(|it| it.1 >= SMALLEST);
    let (text, size, angle) = fitted.find(|it| it.1 >= LEGIBLE).or(last)?;
    let [x, y] = view.point(rect.middle());
    Some(format!(
        r#"<text transform="translate({x:.2} {y:.2}) rotate({angle})" dy="0.35em" font-size="{size:.1}">{}</text>"#,
        escape(escape_name(text))
    ))
}
