//! Runs of a minute on the ICCAD04 mixed-size designs, beside RePlAce. Arguments choose designs by name.

mod support;

use std::sync::Arc;

use macroplace_core::{Options, Orientations, ReadOptions, Run, read_design};
use support::{assert_legal, finish, public_file};

/// RePlAce's HPWL after NTUplace3's detailed placement, with nothing turned or mirrored.
const REPLACE: [(&str, f64); 8] = [
    ("ibm01", 2_282_370.0),
    ("ibm02", 4_759_440.0),
    ("ibm03", 6_435_680.0),
    ("ibm04", 7_261_170.0),
    ("ibm06", 5_807_790.0),
    ("ibm07", 9_856_720.0),
    ("ibm09", 12_000_600.0),
    ("ibm10", 27_428_500.0),
];

fn main() {
    let wanted = Vec::from_iter(std::env::args().skip(1).filter(|it| !it.starts_with('-')));
    let mut options = Options::default();
    (options.seconds, options.orientations) = (Some(60.0), Some(Orientations::Fixed));
    println!("| Design | Macros | Cells | HPWL | RePlAce's | Ratio |\n|---|--:|--:|--:|--:|--:|");
    let mut logarithms = Vec::new();
    for (name, theirs) in REPLACE
        .into_iter()
        .filter(|it| wanted.is_empty() || wanted.iter().any(|name| name == it.0))
    {
        let files = ["nodes", "nets", "pl", "scl"]
            .map(|kind| public_file(&format!("iccad04/{name}/{name}.{kind}.gz")));
        let design = Arc::new(read_design(&files, &ReadOptions::default()).unwrap());
        let best = finish(Run::new(design.clone(), &options).unwrap())
            .best
            .unwrap();
        assert_legal(&design, &best);
        let (macros, cells, ours) = (best.macros.len(), best.cells.len(), best.hpwl);
        println!(
            "| {name} | {macros} | {cells} | {ours:.0} | {theirs} | {:.3} |",
            ours / theirs
        );
        logarithms.push((ours / theirs).ln());
    }
    let mean = logarithms.iter().sum::<f64>() / logarithms.len() as f64;
    println!("\nGeometric mean: {:.3}", mean.exp());
}
