//! What each idea in the Bayesian searches buys: the mean and standard error of its result without it.

mod support;

use macroplace_core::internals::ablations;
use nalgebra::DVector;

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
        let cells = results.each_ref().map(|seeds| {
            let lengths = DVector::from_iterator(seeds.len(), seeds.iter().map(|it| it[variant].1));
            let error = (lengths.variance() / (SEEDS - 1) as f64).sqrt();
            format!("{:.0} ± {error:.0}", lengths.mean())
        });
        println!("| {name} | {} |", cells.join(" | "));
    }
}
