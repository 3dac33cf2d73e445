//! A design with equal and unequal macros, and the rules of arrays and groups stated once more, apart from
//! the engine's checker.

use std::sync::Arc;

use macroplace_core::{Design, Event, Options, PlacedMacro, Placement, Run, SourceFile};

use crate::support::*;

/// The wires pull the memories apart, and the parts of `dsp` too.
pub const MACROS: [(&str, u32, u32); 12] = [
    ("ram0", 12, 8),
    ("dsp0", 21, 13),
    ("ram3", 12, 8),
    ("cpu", 23, 17),
    ("ram1", 12, 8),
    ("dsp1", 9, 14),
    ("ram4", 12, 8),
    ("pll", 7, 6),
    ("ram2", 12, 8),
    ("dsp2", 15, 6),
    ("rom", 14, 13),
    ("ram5", 12, 8),
];

pub fn banks_file() -> SourceFile {
    chain((150, 120), &MACROS, true)
}

pub fn banks(rules: &str) -> Arc<Design> {
    constrained(banks_file(), rules)
}

/// The macros whose names begin with `prefix`.
pub fn named<'a>(placement: &'a Placement, prefix: &str) -> Vec<&'a PlacedMacro> {
    Vec::from_iter(
        placement
            .macros
            .iter()
            .filter(|it| it.name.starts_with(prefix)),
    )
}

/// Every placement that a run evaluates, or why it has none.
pub fn evaluated(
    design: &Arc<Design>,
    options: &Options,
    batches: usize,
) -> Result<Vec<Placement>, String> {
    let mut run = Run::new(design.clone(), options).map_err(|it| it.to_string())?;
    let mut placements = Vec::new();
    for event in std::iter::from_fn(|| run.step(&Timeless)).take(batches) {
        match event {
            Event::Batch(batch) => placements.extend(
                batch
                    .candidates
                    .iter()
                    .map(|it| design.placement_of(it).unwrap()),
            ),
            Event::Failed(failure) => return Err(failure.message),
            _ => {}
        }
    }
    assert!(!placements.is_empty());
    Ok(placements)
}

fn nanometres(microns: f64) -> i64 {
    (microns * 1000.0).round() as i64
}

/// Asserts that `macros` stand on one grid with as few rows as hold them. Gives its columns and its rows, and
/// the gaps between those if there are several.
#[track_caller]
pub fn grid_of(macros: &[&PlacedMacro]) -> ([usize; 2], [Option<f64>; 2]) {
    let size = [macros[0].width, macros[0].height];
    assert!(
        macros.iter().all(|it| [it.width, it.height] == size),
        "{macros:?}"
    );
    let [x, y] = [0, 1].map(|axis| {
        let mut lines = Vec::from_iter(macros.iter().map(|it| nanometres([it.x, it.y][axis])));
        lines.sort_unstable();
        lines.dedup();
        let mut gaps = Vec::from_iter(
            lines
                .windows(2)
                .map(|it| it[1] - it[0] - nanometres(size[axis])),
        );
        gaps.dedup();
        assert!(gaps.len() < 2, "{macros:?}");
        (lines.len(), gaps.first().map(|&it| it as f64 / 1000.0))
    });
    assert_eq!(y.0, macros.len().div_ceil(x.0), "{macros:?}");
    ([x.0, y.0], [x.1, y.1])
}

/// Whether `macros` are one block, in which each faces another across a gap in this range.
pub fn is_one_block(macros: &[&PlacedMacro], [least, most]: [f64; 2]) -> bool {
    let gap = |a: f64, a_length: f64, b: f64, b_length: f64| {
        nanometres((b - a - a_length).max(a - b - b_length))
    };
    let abut = |a: &PlacedMacro, b: &PlacedMacro| {
        let (x, y) = (
            gap(a.x, a.width, b.x, b.width),
            gap(a.y, a.height, b.y, b.height),
        );
        x.min(y) < 0 && (nanometres(least)..=nanometres(most)).contains(&x.max(y))
    };
    let (mut joined, mut rest) = (vec![macros[0]], macros[1..].to_vec());
    while let Some(next) = rest.iter().position(|a| joined.iter().any(|b| abut(a, b))) {
        joined.push(rest.remove(next));
    }
    rest.is_empty()
}
