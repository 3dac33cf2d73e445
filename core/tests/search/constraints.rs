//! Rules hold in every candidate of every method, however they are combined.

use std::fmt::Write;

use macroplace_core::{Event, Method, Orientations, ReadOptions, SourceFile};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::*;

const MACROS: [(&str, u32, u32); 7] = [
    ("cpu", 23, 17),
    ("sram0", 12, 19),
    ("sram1", 12, 19),
    ("pll", 9, 8),
    ("phy", 27, 6),
    ("rom", 14, 13),
    ("adc", 5, 11),
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn all_rules_hold_together(
        method in proptest::sample::select(&METHODS[..]),
        halos in [0..3u32, 0..5u32, 0..4u32],
        grid in (1..6u32, 1..6u32),
        fixed in (0..40u32, 0..40u32),
        blockages in proptest::collection::vec((-10..40i32, -10..60i32, 1..20u32, 1..20u32), 0..4),
    ) {
        let mut rules = format!(
            "halo = {}\ngrid = {{ x = {}, y = {} }}
             [macros.pll]\nfixed = {{ x = {}, y = {}, orientation = \"E\" }}\nhalo = {}
             [macros.\"sram*\"]\nhalo = {}\norientations = [\"N\", \"FN\"]
             region = {{ x = 61, y = 33, width = 49, height = 58 }}\n",
            halos[0], grid.0, grid.1, fixed.0, fixed.1, halos[2], halos[1]
        );
        for (x, y, width, height) in blockages {
            writeln!(rules, "[[blockage]]\nx = {x}\ny = {y}\nwidth = {width}\nheight = {height}").unwrap();
        }
        let design = constrained(chain((110, 95), &MACROS, true), &rules);
        let mut options = options(method, 40);
        options.orientations = Some(Orientations::All);
        let best = place(&design, &options);

        options.start = Some(Box::new(best.clone()));
        options.evaluations = Some(1);
        // Snapping may round the same optimum to a neighbouring grid point.
        let rounding = f64::from(grid.0 + grid.1) * MACROS.len() as f64;
        prop_assert!(place(&design, &options).cost <= best.cost + rounding);
    }
}

#[test]
fn halos_keep_neighbours_exactly_their_sum_apart() {
    let design = constrained(
        chain((27, 10), &[("a", 10, 10), ("b", 10, 10)], true),
        "halo = 2\n[macros.b]\nhalo = 5",
    );
    for method in METHODS {
        let best = place(&design, &options(method, 10));
        assert_eq!((best.macros[0].x, best.macros[1].x), (0.0, 17.0));
    }
}

#[test]
fn a_crowded_region_is_named_in_the_miss() {
    let rules = "[macros.\"*\"]\nregion = { x = 0, y = 0, width = 11, height = 8 }";
    let design = constrained(chain((40, 40), &[("a", 6, 6), ("b", 6, 6)], true), rules);
    let events = events(&design, &options(Method::Shortest, 1));
    let [Event::Failed(failure)] = &events[..] else {
        panic!("the run reported {events:?}");
    };
    assert!(
        failure.message.contains("out of its region"),
        "{}",
        failure.message
    );
}

#[test]
fn soft_blocks_take_the_shapes_that_fit() {
    let files = [
        (
            "soft.blocks",
            "UCSC blocks 1.0\na softrectangular 400 0.25 4\nb softrectangular 400 0.25 4\nc softrectangular 400 0.25 4\n",
        ),
        (
            "soft.nets",
            "UCLA nets 1.0\nNetDegree : 2\na B\nb B\nNetDegree : 2\nb B\nc B\n",
        ),
    ];
    let mut outline = ReadOptions::default();
    outline.outline = Some([38.0, 38.0]);
    let design = read(
        &files.map(|(name, text)| SourceFile::new(name, text)),
        &outline,
    );
    for method in METHODS {
        let best = place(&design, &options(method, 30));
        assert!(
            best.macros
                .iter()
                .any(|placed| placed.width != placed.height),
            "{method}"
        );
    }
}
