//! What each idea in the Bayesian searches buys: the mean and standard error of its result without it.

mod support;

use macroplace_core::internals::ablations;

const SEEDS: u64 = 5;

fn main() {
    // For each design, for each seed, each variant's name and result.
    let results = ["hp", "ami33", "ami49"].map(|name| {
        let design = support::mcnc(name);
        Vec::from_iter((1..=SEEDS).map(|seed| {
            let runs = ablations(&design, seed).into_iter();
            Vec::from_iter(runs.map(|(name, run)| (name, support::finish(run).best.unwrap().hpwl)))
        }))
    });
    println!("| | hp | ami33 | ami49 |\n|---|--:|--:|--:|");
    for (variant, (name, _)) in results[0][0].iter().enumerate() {
        let cell = |seeds: &Vec<Vec<(_, f64)>>| {
            support::mean_and_error(seeds.iter().map(|it| it[variant].1), 0)
        };
        let cells = results.each_ref().map(cell);
        println!("| {name} | {} |", cells.join(" | "));
    }
}
