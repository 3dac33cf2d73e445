//! The arithmetic of the drawings: from a design's coordinates to pixels and SVG path data.

mod chart;
mod corner;
mod label;
mod path;
mod pose;
mod viewport;
mod wiring;

use std::collections::HashMap;

use macroplace_core::Drawing;

pub use chart::Chart;
pub use corner::wedge;
pub use label::Label;
pub use path::Path;
pub use pose::Pose;
pub use viewport::{Viewport, box_of, outline_box};
pub use wiring::{Wires, Wiring};

/// How many `tone-N` colours the style sheet has.
pub const TONES: usize = 6;

/// Each macro's colour. Instances of one module share theirs.
pub fn tones(drawing: &Drawing) -> Vec<usize> {
    let mut by_master = HashMap::new();
    let tones = drawing.macros.iter().map(|instance| {
        let next = by_master.len() % TONES;
        *by_master.entry(&instance.master).or_insert(next)
    });
    tones.collect()
}

/// Three macros in a 100 × 50 outline, with a pad beyond its right edge.
#[cfg(test)]
fn sample_drawing() -> Drawing {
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
