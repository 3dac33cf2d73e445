//! The global router beside CUGR2, on the placements of `tilos/routed`. Arguments choose placements
//! by the start of their names.

mod support;

use std::time::Instant;

use macroplace_core::{ReadOptions, RoutingOptions, SourceFile, read_design, read_placement};
use support::{Clock, public_file};

/// CUGR2's length in microns, its overflow, and its overflow on every second track.
const REFERENCE: [(&str, f64, u32, Option<f64>); 11] = [
    ("tinyRocket.1", 364_480.0, 0, Some(3070.0)),
    ("tinyRocket.2", 381_337.0, 0, Some(3820.0)),
    ("tinyRocket.3", 387_679.0, 0, Some(4904.0)),
    ("tinyRocket.4", 394_571.0, 0, Some(3357.0)),
    ("tinyRocket.5", 395_291.0, 0, Some(4198.0)),
    ("tinyRocket.6", 387_811.0, 0, Some(3892.0)),
    ("ariane133.1", 3_740_094.0, 2, None),
    ("ariane133.2", 3_530_281.0, 6, None),
    ("ariane133.3", 4_784_800.0, 160, None),
    ("ariane133.4", 3_642_565.0, 2, None),
    ("ariane133.5", 3_860_483.0, 3, None),
];
const LIBRARIES: [&str; 6] = [
    "NangateOpenCellLibrary.tech.lef",
    "NangateOpenCellLibrary.macro.mod.lef",
    "fakeram45_256x16.lef",
    "fakeram45_256x32.lef",
    "fakeram45_64x32.lef",
    "fakeram45_64x64.lef",
];

fn file(name: &str) -> SourceFile {
    public_file(&format!("tilos/{name}"))
}

/// Spearman's, of pairs without ties.
fn rank_correlation(pairs: &[[f64; 2]]) -> f64 {
    let rank = |pair: &[f64; 2], side: usize| {
        pairs.iter().filter(|it| it[side] < pair[side]).count() as f64
    };
    let squares: f64 = pairs
        .iter()
        .map(|it| (rank(it, 0) - rank(it, 1)).powi(2))
        .sum();
    let count = pairs.len() as f64;
    1.0 - 6.0 * squares / (count * (count * count - 1.0))
}

/// Pearson's, over the tiles of two maps.
fn correlation(maps: &[Vec<f32>; 2]) -> f32 {
    let [a, b] = maps
        .clone()
        .map(nalgebra::DVector::from_vec)
        .map(|it| it.add_scalar(-it.mean()).normalize());
    a.dot(&b)
}

/// The mean of the busiest tenth of the tiles, as the `cells` objective has it.
fn busiest_tenth(mut usage: Vec<f32>) -> f64 {
    usage.sort_by(|a, b| b.total_cmp(a));
    usage.truncate(usage.len().div_ceil(10));
    f64::from(usage.iter().sum::<f32>()) / usage.len() as f64
}

fn main() {
    let wanted = Vec::from_iter(std::env::args().skip(1).filter(|it| !it.starts_with('-')));
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|it| name.starts_with(it));
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build_global()
        .unwrap();
    println!(
        "| Placement | Length, µm | Over CUGR2's | Overflow | CUGR2's | At capacity 0.5 | CUGR2's | Estimate | The router's | Correlation | Seconds |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
    let (mut of_router, mut of_rudy) = (Vec::new(), Vec::new());
    for (name, length, overflow, half_overflow) in
        REFERENCE.into_iter().filter(|it| is_wanted(it.0))
    {
        let def = file(&format!("routed/{name}.def.gz"));
        let files = Vec::from_iter(LIBRARIES.map(file).into_iter().chain([def.clone()]));
        let design = read_design(&files, &ReadOptions::default()).unwrap();
        let placement = read_placement(&design, &def).unwrap();
        let route = |capacity| {
            let options = RoutingOptions::default().with_capacity(capacity).unwrap();
            design.route(&placement, &options, &Clock::start()).unwrap()
        };
        let start = Instant::now();
        let full = route(1.0);
        let seconds = start.elapsed().as_secs_f64();
        let maps = [
            design.cell_maps(&placement).unwrap().congestion,
            full.maps.congestion.clone(),
        ];
        let (alike, [rudy, routed]) = (correlation(&maps), maps.map(busiest_tenth));
        let half = half_overflow.map_or("|".to_owned(), |theirs| {
            let ours = route(0.5).overflow;
            of_router.push([ours, theirs]);
            of_rudy.push([rudy, theirs]);
            format!("{ours:.0} | {theirs}")
        });
        println!(
            "| {name} | {:.0} | {:.3} | {:.0} | {overflow} | {half} | {rudy:.3} | {routed:.3} | {alike:.2} | {seconds:.2} |",
            full.length,
            full.length / length,
            full.overflow,
        );
    }
    if of_router.len() > 2 {
        let [router, rudy] = [of_router, of_rudy].map(|it| rank_correlation(&it));
        println!(
            "\nRank correlation with CUGR2's overflow on every second track: router {router:.2}, estimate {rudy:.2}"
        );
    }
}
