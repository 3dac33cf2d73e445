//! `bo` on costs that are not wirelength, against the shortest wires and against `sa` with three
//! times the evaluations. Costs are in percent of that of the shortest wires. An argument adds that
//! share of noise to what the searches are told; their choice is then judged by its true cost.

mod costs;
#[path = "../support/mod.rs"]
mod support;

use std::sync::Arc;

use macroplace_core::{Design, Method, Options, Placement, Report, Run, Study};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

const SEEDS: u64 = 5;
/// Each method with its evaluations and its batch size. Annealing is at its best one at a time.
const CONTENDERS: [(Method, u64, usize); 2] = [(Method::Sa, 360, 1), (Method::Bo, 120, 10)];

/// The true cost of the placement that the study reports as its best.
fn study(
    design: &Arc<Design>,
    options: &Options,
    noise: f64,
    cost: impl Fn(&Placement) -> f64,
) -> f64 {
    let (mut study, clock) = (
        Study::new(design.clone(), options).unwrap(),
        support::Clock::start(),
    );
    let mut random = Xoshiro256PlusPlus::seed_from_u64(options.seed);
    let mut best = f64::NAN;
    loop {
        let trials = study.ask(options.batch, &clock).unwrap();
        if trials.is_empty() {
            return best;
        }
        for trial in trials {
            let truth = cost(&trial.placement);
            let told = truth * (1.0 + noise * random.sample::<f64, _>(StandardNormal));
            if study
                .tell(trial.number, Report::cost(told), &clock)
                .unwrap()
                .best
                .is_some()
            {
                best = truth;
            }
        }
    }
}

fn main() {
    let noise = std::env::args()
        .find_map(|word| word.parse().ok())
        .unwrap_or(0.0);
    println!("| Design | Cost | `shortest` | `sa`, 360 | `bo`, 120 |\n|---|---|--:|--:|--:|");
    for name in ["ami33", "ami49"] {
        let design = support::mcnc(name);
        let drawing = design.drawing();
        let runs = Vec::from_iter((1..=SEEDS).map(|seed| {
            let mut options = Options::default();
            options.seed = seed;
            let shortest = support::finish(Run::new(design.clone(), &options).unwrap())
                .best
                .unwrap();
            (options, shortest)
        }));
        for (kind, penalty) in costs::PENALTIES {
            let reference = &runs[0].1;
            let unit = penalty(&drawing, reference);
            let cost = |it: &Placement| {
                (100.0 * it.hpwl / reference.hpwl + 50.0 * penalty(&drawing, it) / unit) / 1.5
            };
            let mut cells = vec![support::mean_and_error(
                runs.iter().map(|run| cost(&run.1)),
                1,
            )];
            for (method, evaluations, batch) in CONTENDERS {
                let results = runs.iter().map(|(options, _)| {
                    let mut options = options.clone();
                    (options.method, options.evaluations, options.batch) =
                        (method, Some(evaluations), batch);
                    study(&design, &options, noise, cost)
                });
                cells.push(support::mean_and_error(results, 1));
            }
            println!("| {name} | {kind} | {} |", cells.join(" | "));
        }
    }
}
