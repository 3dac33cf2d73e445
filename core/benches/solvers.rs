//! The time to solve one sequence pair of ami49: the plain linear program, and the network simplex
//! from nothing and after one move. All three follow the same walk and return positions too.

mod support;

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use macroplace_core::internals::Walk;

fn solvers(criterion: &mut Criterion) {
    let design = support::mcnc("ami49");
    let mut group = criterion.benchmark_group("ami49");
    group.sampling_mode(SamplingMode::Flat).sample_size(20);
    group.warm_up_time(Duration::from_secs(1));
    type Solve = fn(&mut Walk) -> Option<i64>;
    let solvers: [(_, Solve); 3] = [
        ("minilp", |walk| walk.solve_lp()),
        ("network, cold", |walk| walk.solve_cold()),
        ("network, warm", Walk::solve_warm),
    ];
    for (name, solve) in solvers {
        let mut walk = Walk::new(design.clone(), 1);
        let mut time_one = || {
            walk.step();
            let start = Instant::now();
            black_box(solve(&mut walk).expect("the arrangement fits"));
            start.elapsed()
        };
        group.bench_function(name, |bencher| {
            bencher.iter_custom(|solves| (0..solves).map(|_| time_one()).sum());
        });
    }
    group.finish();
}

criterion_group!(benches, solvers);
criterion_main!(benches);
