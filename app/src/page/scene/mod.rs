//! The geometry of the drawings: from a design's coordinates to pixels and SVG path data.

mod axes;
mod chart;
mod corner;
mod heat;
pub mod hierarchy;
mod label;
mod net_geometry;
mod path;
mod pose;
pub mod rects;
mod shape;
mod viewport;

use std::collections::BTreeMap;

use macroplace_core::Drawing;

pub use chart::{ComparisonChart, Convergence, PredictionChart, XAxis};
pub use corner::wedge;
pub use heat::{HeatMapKind, Tint};
pub use label::Label;
pub use net_geometry::{MAX_NORMAL_DEGREE, NetGeometry, NetPaths};
pub use path::Path;
pub use pose::Pose;
pub use viewport::{Camera, Viewport};

/// The number of `colour-N` classes in the style sheet.
pub const MACRO_COLOURS: usize = hierarchy::NEUTRAL + 1;

/// The colour of each macro: that of its group, or in a design without groups that of its master.
pub fn macro_colours(drawing: &Drawing) -> Vec<usize> {
    let Some(groups) = hierarchy::grouping(drawing) else {
        return colours(drawing.macros.iter().map(|it| it.master.clone()));
    };
    let colour = |index| groups.group_of_macro(index).unwrap_or(hierarchy::NEUTRAL);
    (0..drawing.macros.len()).map(colour).collect()
}

/// A colour for each macro. Macros of the same kind have the same colour.
pub fn colours(kinds: impl Iterator<Item = String>) -> Vec<usize> {
    let mut by_kind = BTreeMap::new();
    let colours = kinds.map(|kind| {
        let next = by_kind.len() % hierarchy::NEUTRAL;
        *by_kind.entry(kind).or_insert(next)
    });
    colours.collect()
}

/// Three macros in a 100 × 50 outline, with a pad beyond its right edge.
#[cfg(test)]
pub fn sample_drawing() -> Drawing {
    use serde_json::json;
    let block = |name| json!({ "name": name, "master": "m", "width": 40, "height": 30 });
    let pin = |owner| json!({ "owner": owner, "share": [1, 0] });
    let drawing = json!({
        "outline": { "x": 0, "y": 0, "width": 100, "height": 50 },
        "macros": [block("a"), block("b"), block("c")],
        "pads": [{ "name": "p", "x": 200, "y": 50 }],
        "nets": [
            { "name": "out", "pins": [pin(0)], "pads": [0] },
            { "name": "link", "pins": [pin(0), pin(1), pin(1)], "pads": [] },
            { "name": "power", "pins": ([0, 1, 2, 0, 1, 2, 0, 1, 2].map(pin)), "pads": [] },
        ],
    });
    serde_json::from_value(drawing).unwrap()
}
