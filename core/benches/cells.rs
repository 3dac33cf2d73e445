//! The whole flow for a generated chip, to a first legal result: how its time grows with the cells, and
//! falls with a second thread. Arguments give the numbers of cells. There is a macro for each 2,000.

#[path = "../tests/search/generated_chip.rs"]
mod generated_chip;
mod support;

use std::sync::Arc;
use std::time::Instant;

use macroplace_core::{ChipFlow, Options, ReadOptions, read_design};
use support::{Clock, assert_legal, peak_megabytes};

fn main() {
    let mut sizes = Vec::from_iter(std::env::args().filter_map(|it| it.parse().ok()));
    if sizes.is_empty() {
        sizes = vec![100_000, 300_000, 1_000_000];
    }
    println!(
        "| Cells | Macros | Reading, s | 1 thread, s | 2 threads, s | Speed-up | Peak memory, MB | HPWL |"
    );
    println!("|--:|--:|--:|--:|--:|--:|--:|--:|");
    for cells in sizes {
        let (files, start) = (generated_chip::chip(cells, cells / 2000), Instant::now());
        let design = Arc::new(read_design(&files, &ReadOptions::default()).unwrap());
        let reading = start.elapsed().as_secs_f64();
        drop(files);
        let [(one, hpwl), (two, same)] = [1, 2].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            let start = Instant::now();
            let flow = pool.install(|| {
                let mut flow = ChipFlow::new(design.clone(), &Options::default()).unwrap();
                flow.run(&Clock::start()).unwrap();
                flow
            });
            let (seconds, placement) = (start.elapsed().as_secs_f64(), flow.placement());
            assert_legal(&design, &placement);
            (seconds, placement.hpwl)
        });
        assert_eq!(hpwl, same);
        println!(
            "| {cells} | {} | {reading:.1} | {one:.1} | {two:.1} | {:.2} | {} | {hpwl:.0} |",
            cells / 2000,
            one / two,
            peak_megabytes().map_or("unknown".to_owned(), |it| it.to_string())
        );
    }
}
