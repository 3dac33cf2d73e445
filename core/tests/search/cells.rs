//! Chips: the cells objective, and a user's own cost on a design with cells.

use std::sync::Arc;
use std::time::Duration;

use macroplace_core::{
    ChipFlow, Design, Event, Host, Method, Objective, Options, Placement, ReadOptions, Report, Run,
    SourceFile, Study,
};

use crate::generated_chip::chip;
use crate::support::*;

const CELLS: usize = 400;

fn small_chip(macros: usize) -> Arc<Design> {
    read(&chip(CELLS, macros), &ReadOptions::default())
}

fn ruled_chip(rules: &str) -> Arc<Design> {
    let mut files = chip(CELLS, 4);
    files.push(SourceFile::new("rules.toml", rules));
    read(&files, &ReadOptions::default())
}

/// The result of a run, whose macros are legal and whose wirelength is that of its cells.
fn place_chip(design: &Arc<Design>, options: &Options) -> Placement {
    let best = best_of(&events(design, options));
    let verdict = design.check(&best);
    assert_eq!(verdict.violations, [""; 0], "{}", options.method);
    assert_eq!((best.cells.len(), verdict.hpwl), (CELLS, Some(best.hpwl)));
    best
}

/// How many cells have their middles in a box, taking each to be of the mean size.
fn cells_within(placement: &Placement, [x, y, width, height]: [f64; 4]) -> usize {
    let inside = |at: f64, low: f64, length: f64| (low..low + length).contains(&(at + 5.0));
    let cells = placement.cells.iter();
    cells
        .filter(|cell| inside(cell.x, x, width) && inside(cell.y, y, height))
        .count()
}

#[test]
fn cells_find_their_hidden_grid() {
    let best = place_chip(&small_chip(0), &Options::default());
    // On the grid, 760 nets are a cell long, and the pads are 110 from its corners on average.
    let on_grid = 760.0 * 10.0 + 4.0 * 120.0;
    let mut flow = ChipFlow::new(small_chip(0), &Options::default()).unwrap();
    flow.place_cells(&Timeless);
    let global = flow.placement().hpwl;
    assert!((0.85..1.1).contains(&(global / on_grid)), "{global}");
    // Legal cells of uneven widths cannot keep to the grid.
    assert!(
        (1.0..1.25).contains(&(best.hpwl / on_grid)),
        "{}",
        best.hpwl
    );
    assert!(best.metrics["overflow"] < 0.1);
    assert_eq!(best.run.unwrap().evaluations, 1);
}

#[test]
fn a_lower_density_spreads_the_cells() {
    let design = small_chip(0);
    let in_middle = |density| {
        let mut options = Options::default();
        options.density = Some(density);
        cells_within(&place_chip(&design, &options), [105.0, 105.0, 100.0, 100.0])
    };
    // Global placement leaves a little free.
    assert!((80..=100).contains(&in_middle(1.0)), "{}", in_middle(1.0));
    assert!((40..=65).contains(&in_middle(0.5)), "{}", in_middle(0.5));
}

/// In this design the overflow often levels off just above the placer's goal.
#[test]
fn cells_are_not_scattered_for_an_overflow_that_falls_no_more() {
    let files = ["packet-switch.def", "packet-switch.lef"].map(example_file);
    let design = read(&files, &ReadOptions::default());
    let lengths = Vec::from_iter((1..=12).map(|seed| {
        let mut options = options(Method::Bo, 1);
        options.seed = seed;
        let start = best_of(&events(&design, &options));
        assert!(start.metrics["overflow"] < 0.1, "seed {seed}");
        start.hpwl
    }));
    let least = lengths.iter().copied().fold(f64::INFINITY, f64::min);
    assert!(lengths.iter().all(|&it| it < 1.2 * least), "{lengths:?}");
}

#[test]
fn every_method_places_a_chip_and_reports_the_terms_of_its_cost() {
    let design = small_chip(4);
    for method in METHODS {
        let best = place_chip(&design, &options(method, 26));
        let [hpwl, congestion, overflow] =
            ["hpwl", "congestion", "overflow"].map(|term| best.metrics[term]);
        assert_eq!(hpwl, best.hpwl);
        assert!(
            congestion > 0.0 && (0.0..0.1).contains(&overflow),
            "{method}"
        );
        // The cells have room for 20 tracks over each row, and are 100 in area on average.
        let terms = 2.0 * 100.0 * CELLS as f64 * 0.1 * congestion;
        assert!(((best.cost - hpwl) / terms - 1.0).abs() < 0.05, "{method}");
        let covered = best
            .macros
            .iter()
            .map(|it| cells_within(&best, [it.x, it.y, it.width, it.height]));
        assert!(covered.sum::<usize>() < CELLS / 100, "{method}");
    }
}

#[test]
fn rules_hold_and_cells_keep_out_of_halos() {
    let design = ruled_chip(
        "halo = 4\ngrid = { x = 7, y = 5 }\n\
         [macros.m0]\nhalo = 20\nfixed = { x = 120, y = 120, orientation = \"S\" }\n\
         [macros.m1]\nregion = { x = 0, y = 200, width = 310, height = 110 }",
    );
    let best = place_chip(&design, &options(Method::Bo, 16));
    assert_eq!((best.macros[0].x, best.macros[0].y), (120.0, 120.0));
    assert!(cells_within(&best, [106.0, 106.0, 98.0, 98.0]) <= 2);
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads_and_after_a_replay() {
    let design = small_chip(4);
    for method in [Method::Bo, Method::Sa] {
        let mut options = options(method, 32);
        options.batch = 5;
        let whole = on_threads(1, || events(&design, &options));
        assert_eq!(on_threads(3, || events(&design, &options)), whole);
        for cut in [1, 2, 5] {
            let mut run = Run::new(design.clone(), &options).unwrap();
            for event in &whole[..cut] {
                run.replay(&stored(event), &Timeless).unwrap();
            }
            let rest = Vec::from_iter(std::iter::from_fn(|| run.step(&Timeless)));
            assert_eq!(rest, whole[cut..], "{method} after {cut}");
        }
    }
}

#[test]
fn a_start_is_evaluated_as_it_stands() {
    let design = small_chip(4);
    let mut start = place_chip(&design, &options(Method::Bo, 1));
    for (index, placed) in start.macros.iter_mut().enumerate() {
        (placed.x, placed.y) = (75.0 * index as f64, 0.0);
    }
    let mut options = options(Method::Bo, 1);
    options.start = Some(Box::new(start.clone()));
    assert_eq!(place_chip(&design, &options).macros, start.macros);
}

#[test]
fn a_run_that_is_out_of_time_at_once_still_has_legal_macros() {
    struct Late;
    impl Host for Late {
        fn elapsed(&self) -> Duration {
            Duration::from_secs(9)
        }
    }
    let (design, mut options) = (small_chip(4), Options::default());
    options.seconds = Some(1.0);
    let end = Run::new(design.clone(), &options)
        .unwrap()
        .step(&Late)
        .unwrap();
    assert!(matches!(end, Event::Finished(_)));
    let best = best_of(&[end]);
    assert!(design.check(&best).is_legal() && best.metrics["overflow"] > 0.5);
}

#[test]
fn a_study_of_a_chip_begins_with_its_mixed_size_placement() {
    let (design, options) = (small_chip(4), options(Method::Bo, 32));
    let best_start = best_of(&events(&design, &options)[..2]);
    let mut study = Study::new(design.clone(), &options).unwrap();
    assert_eq!(
        study.ask(1, &Timeless).unwrap()[0].placement.macros,
        best_start.macros
    );
    let mut heights = Vec::new();
    while let [trial] = &study.ask(1, &Timeless).unwrap()[..] {
        assert!(design.check(&trial.placement).is_legal());
        heights.push(trial.placement.macros.iter().map(|it| it.y).sum());
        study
            .tell(
                trial.number,
                Report::cost(heights[heights.len() - 1]),
                &Timeless,
            )
            .unwrap();
    }
    assert_eq!(heights.len(), 31);
    assert!(best_of(&[study.finish(&Timeless)]).cost < 0.5 * heights[0]);
}

#[test]
fn the_maps_hold_the_cells_and_the_congestion_that_is_reported() {
    let design = small_chip(4);
    let best = place_chip(&design, &options(Method::Bo, 1));
    let mut maps = design.cell_maps(&best).unwrap();
    let tiles = maps.columns * maps.rows;
    let filled = maps.density.iter().sum::<f32>() / tiles as f32;
    assert!((filled - 0.416).abs() < 0.02, "{filled}");
    maps.congestion.sort_by(|a, b| b.total_cmp(a));
    let busiest = &maps.congestion[..tiles.div_ceil(10)];
    let mean = f64::from(busiest.iter().sum::<f32>()) / busiest.len() as f64;
    assert!((mean - best.metrics["congestion"]).abs() < 1e-4);
}

#[test]
fn settings_that_do_not_suit_the_design_are_refused() {
    let refusal = |design: Arc<Design>, objective, density| {
        let mut options = Options::default();
        (options.objective, options.density) = (objective, density);
        Run::new(design, &options).err().unwrap().to_string()
    };
    assert!(refusal(sensor_hub(), Some(Objective::Cells), None).contains("no standard cells"));
    assert!(refusal(small_chip(0), Some(Objective::Hpwl), None).contains("has none"));
    assert!(refusal(small_chip(4), None, Some(0.3)).contains("Choose a density from 0.5"));
    assert!(refusal(small_chip(4), None, Some(f64::NAN)).contains("out of range"));
}

#[test]
fn many_cells_with_hardly_a_net_have_nothing_to_cluster_and_are_still_placed() {
    let mut files = chip(3000, 0);
    files[1] = SourceFile::new("grid.nets", "UCLA nets 1.0\nNetDegree : 2\np0 B\np1 B\n");
    let design = read(&files, &ReadOptions::default());
    let best = best_of(&events(&design, &Options::default()));
    let warnings = design.check(&best).warnings;
    assert_eq!(best.cells.len(), 3000);
    assert!(
        warnings.iter().all(|it| !it.contains("standard cells")),
        "{warnings:?}"
    );
}
