//! How the cost of a move grows with the number of macros.

#[path = "../tests/search/generated.rs"]
mod generated;

use std::sync::Arc;
use std::time::{Duration, Instant};

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use macroplace_core::internals::Walk;
use macroplace_core::read_design;

fn moves(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("move");
    group
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500));
    group.measurement_time(Duration::from_secs(1));
    for macros in [30, 300, 3000] {
        let (file, options) = generated::design(macros, 15.0);
        let mut walk = Walk::new(Arc::new(read_design(&[file], &options).unwrap()), 1);
        let mut soft_moves = walk.soft_moves();
        group.bench_function(BenchmarkId::new("soft", macros), |bencher| {
            bencher.iter_custom(|moves| {
                let start = Instant::now();
                soft_moves(moves);
                start.elapsed()
            });
        });
        group.bench_function(BenchmarkId::new("solved exactly", macros), |bencher| {
            bencher.iter(|| {
                walk.step();
                walk.solve_warm()
            });
        });
        group.bench_function(BenchmarkId::new("packed", macros), |bencher| {
            bencher.iter(|| walk.try_move());
        });
    }
    group.finish();
}

criterion_group!(benches, moves);
criterion_main!(benches);
