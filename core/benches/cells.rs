//! How the time of one iteration of the cell placer grows with the number of cells.

#[path = "../tests/search/generated_chip.rs"]
mod generated_chip;

use std::sync::Arc;
use std::time::Instant;

use macroplace_core::internals::CellPlacer;
use macroplace_core::{ReadOptions, read_design};

fn main() {
    println!(
        "| Cells | Iterations | 1 thread, ms each | ns per cell | 2 threads, ms each |\n|--:|--:|--:|--:|--:|"
    );
    for cells in [10_000, 30_000, 100_000] {
        let design = read_design(&generated_chip::chip(cells, 0), &ReadOptions::default());
        let placer = CellPlacer::new(Arc::new(design.unwrap()));
        let [(iterations, one), (_, two)] = [1, 2].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            let start = Instant::now();
            let iterations = pool.install(|| placer.place());
            (
                iterations,
                1e3 * start.elapsed().as_secs_f64() / iterations as f64,
            )
        });
        let each = 1e6 * one / cells as f64;
        println!("| {cells} | {iterations} | {one:.2} | {each:.0} | {two:.2} |");
    }
}
