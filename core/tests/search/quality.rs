//! The methods rank as documented. Every run here repeats exactly, so nothing depends on speed.

use std::sync::Arc;

use macroplace_core::{Design, Method, Orientations, ReadOptions, Run, SourceFile};

use crate::generated;
use crate::support::*;

/// The result of a whole run with the default budget or effort.
fn length(design: &Arc<Design>, method: Method, seed: u64, orientations: Orientations) -> f64 {
    let mut options = options(method, 520);
    (options.seed, options.orientations) = (seed, Some(orientations));
    let mut run = Run::new(design.clone(), &options).unwrap();
    best_of(&Vec::from_iter(std::iter::from_fn(|| run.step(&Timeless)))).hpwl
}

fn benchmark(files: &[&str], options: &ReadOptions) -> Arc<Design> {
    let folder = std::env::var("MACROPLACE_BENCHMARKS").unwrap();
    let file =
        |name: &&str| SourceFile::new(*name, std::fs::read(format!("{folder}/{name}")).unwrap());
    read(&Vec::from_iter(files.iter().map(file)), options)
}

#[test]
fn the_methods_rank_as_documented_on_our_own_example() {
    let design = read(&[example("audio-dsp")], &ReadOptions::default());
    let [bo, bo_paper, sa, sa_paper, shortest] =
        METHODS.map(|method| length(&design, method, 1, Orientations::Fixed));
    assert!(
        shortest < bo && bo < sa && bo < bo_paper,
        "{shortest} {bo} {sa} {bo_paper}"
    );
    assert!(
        sa < sa_paper && bo_paper < sa_paper,
        "{sa} {bo_paper} {sa_paper}"
    );
}

#[test]
fn every_method_fits_a_tight_outline() {
    let (file, outline) = generated::design(150, 10.0);
    let design = read(&[file], &outline);
    for method in METHODS {
        assert_eq!(place(&design, &options(method, 22)).macros.len(), 150);
    }
}

#[test]
#[ignore = "needs MACROPLACE_BENCHMARKS"]
fn shortest_reaches_the_proven_optima() {
    for (file, optimum) in [
        ("mcnc/apte.yal", 513_061.0),
        ("mcnc/xerox.yal", 370_993.0),
        ("mcnc/hp.yal", 153_328.0),
    ] {
        let design = benchmark(&[file], &ReadOptions::default());
        assert_eq!(
            length(&design, Method::Shortest, 1, Orientations::Fixed),
            optimum
        );
    }
}

#[test]
#[ignore = "needs MACROPLACE_BENCHMARKS"]
fn ami33_beats_the_published_figures_and_gains_from_turning() {
    let design = benchmark(&["mcnc/ami33.yal"], &ReadOptions::default());
    assert!(length(&design, Method::Bo, 1, Orientations::Fixed) < 78_359.0);
    let fixed = length(&design, Method::Shortest, 1, Orientations::Fixed);
    assert!(fixed < 58_627.0);
    assert!(length(&design, Method::Shortest, 1, Orientations::All) < fixed);
}

#[test]
#[ignore = "needs MACROPLACE_BENCHMARKS"]
fn tight_public_designs_are_fitted() {
    let mut tight = ReadOptions::default();
    tight.whitespace = Some(10.0);
    let n100 = [
        "gsrc-course/n100.hardblocks",
        "gsrc-course/n100.nets",
        "gsrc-course/n100.pl",
    ];
    let designs = [
        (
            benchmark(&["ntu/1.block", "ntu/1.nets"], &ReadOptions::default()),
            "1",
        ),
        (
            benchmark(
                &["ntu/ami49.block", "ntu/ami49.nets"],
                &ReadOptions::default(),
            ),
            "ami49",
        ),
        (benchmark(&n100, &tight), "n100"),
    ];
    for (design, name) in designs {
        for method in [Method::Bo, Method::Shortest] {
            assert_eq!(place(&design, &options(method, 30)).design, name);
        }
    }
}
