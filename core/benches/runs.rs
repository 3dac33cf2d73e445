//! The time of whole runs on ami49, in plain minilp solves of it. The machine's speed drifts, so
//! every run is timed between solves, and the median of the ratios is shown.

mod support;

use std::time::Instant;

use macroplace_core::internals::Walk;
use macroplace_core::{Method, Options, Run};

const SEEDS: u64 = 3;
const SOLVES: u32 = 8;

fn main() {
    let design = support::mcnc("ami49");
    let mut walk = Walk::new(design.clone(), 1);
    let mut seconds_per_solve = || {
        let start = Instant::now();
        for _ in 0..SOLVES {
            walk.step();
            walk.solve_lp().expect("the arrangement fits");
        }
        (start.elapsed() / SOLVES).as_secs_f64()
    };

    println!(
        "| Method | Seconds, 1 thread | In solves | Seconds, 2 threads | In solves | Speed-up |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    for method in [Method::Bo, Method::BoPaper, Method::Shortest] {
        let rows = (1..=SEEDS).map(|seed| {
            let mut options = Options::default();
            (options.method, options.seed) = (method, seed);
            let solve = seconds_per_solve();
            let [one, two] = [1, 2].map(|threads| {
                let pool = rayon::ThreadPoolBuilder::new()
                    .num_threads(threads)
                    .build()
                    .unwrap();
                pool.install(|| {
                    support::finish(Run::new(design.clone(), &options).unwrap()).seconds
                })
            });
            [one, one / solve, two, two / solve, one / two]
        });
        let rows: Vec<_> = rows.collect();
        let medians = (0..5).map(|column| {
            let mut values: Vec<_> = rows.iter().map(|row| row[column]).collect();
            values.sort_by(f64::total_cmp);
            format!("{:.2}", values[values.len() / 2])
        });
        println!(
            "| `{method}` | {} |",
            medians.collect::<Vec<_>>().join(" | ")
        );
    }
}
