//! Mending a placement, and looking at evaluated candidates again.

use std::sync::Arc;

use macroplace_core::{
    Design, Event, Method, Orientation, Orientations, Placement, SourceFile, legalize,
    read_placement,
};

use crate::support::*;

/// Three macros of 20 × 20 in an outline of 100 × 50, at these corners.
fn three(rules: &str, corners: [(f64, f64); 3]) -> (Arc<Design>, Placement) {
    let macros = [("a", 20, 20), ("b", 20, 20), ("c", 20, 20)];
    let design = constrained(chain((100, 50), &macros, true), rules);
    let mut placement = place(&design, &options(Method::Sa, 1));
    for (placed, corner) in placement.macros.iter_mut().zip(corners) {
        (placed.x, placed.y) = corner;
    }
    (design, placement)
}

fn displacement(rules: &str, corners: [(f64, f64); 3]) -> f64 {
    let (design, mut edited) = three(rules, corners);
    edited.macros[2].orientation = Orientation::FS;
    let mended = legalize(&design, &edited, &Timeless).unwrap();
    assert!(design.check(&mended).is_legal());
    assert_eq!(mended.macros[2].orientation, Orientation::FS);
    distance(&edited, &mended)
}

fn distance(from: &Placement, to: &Placement) -> f64 {
    let both =
        (from.macros.iter()).map(|a| (a, to.macros.iter().find(|b| b.name == a.name).unwrap()));
    both.map(|(a, b)| (a.x - b.x).abs() + (a.y - b.y).abs())
        .sum()
}

#[test]
fn macros_move_as_little_as_possible() {
    let fixed = "[macros.a]\nfixed = { x = 0, y = 0 }";
    let blocked = "[[blockage]]\nx = 60\ny = 0\nwidth = 40\nheight = 50";
    assert_eq!(
        displacement(fixed, [(0.0, 0.0), (30.0, 7.0), (70.0, 30.0)]),
        0.0
    );
    assert_eq!(
        displacement(fixed, [(0.0, 0.0), (17.0, 7.0), (85.0, 30.0)]),
        8.0
    );
    assert_eq!(
        displacement(fixed, [(0.0, 0.0), (0.0, 0.0), (0.0, 0.0)]),
        40.0
    );
    assert_eq!(
        displacement("halo = 2", [(0.0, 0.0), (20.0, 0.0), (40.0, 0.0)]),
        12.0
    );
    assert_eq!(
        displacement(blocked, [(5.0, 0.0), (25.0, 0.0), (47.0, 0.0)]),
        17.0
    );
}

#[test]
fn a_macro_that_is_turned_in_a_crowd_is_made_room_for_as_well_as_by_hand() {
    let rules = include_str!("../../../public/examples/sensor-hub.toml").to_owned()
        + "[macros.cpu]\nfixed = { x = 650, y = 230, orientation = 'E' }";
    let design = constrained(example("sensor-hub"), &rules);
    let read = |rows: &str| {
        let table = format!(
            "name,x,y,orientation\ncpu,650,230,E\nradio,1080,870\nadc,1380,270\nbridge,1160,260\n{}",
            rows.replace(' ', "\n")
        );
        read_placement(&design, &SourceFile::new("rows.csv", table)).unwrap()
    };
    let edited =
        read("flash,180,80 sram0,620,680,FS sram1,620,980 sensor_if,1180,0 pll,620,10 pmu,860,0");
    let by_hand =
        read("flash,180,250 sram0,620,710,FS sram1,620,1010 sensor_if,710,0 pll,410,10 pmu,1070,0");
    let mended = legalize(&design, &edited, &Timeless).unwrap();
    assert!(design.check(&by_hand).is_legal() && design.check(&mended).is_legal());
    let [ours, theirs] = [mended, by_hand].map(|it| distance(&edited, &it));
    assert!(ours <= theirs, "{ours} against {theirs}");
}

#[test]
fn every_candidate_can_be_seen_again_as_a_placement() {
    let (design, mut options) = (sensor_hub(), options(Method::Bo, 30));
    options.orientations = Some(Orientations::All);
    let mut seen = 0;
    for event in events(&design, &options)
        .iter()
        .filter(|it| matches!(it, Event::Batch(_)))
    {
        for evaluation in stored(event).candidates {
            let verdict = design.check(&design.placement_of(&evaluation).unwrap());
            assert!(verdict.is_legal());
            assert_eq!(verdict.cost, Some(evaluation.cost));
            seen += 1;
        }
    }
    assert_eq!(seen, 30);
}

#[test]
fn predictions_are_in_units_of_cost() {
    for method in [Method::Bo, Method::BoPaper] {
        let events = events(&sensor_hub(), &options(method, 80));
        let batches = events[..events.len() - 1].iter().map(stored);
        let candidates = Vec::from_iter(batches.flat_map(|batch| batch.candidates));
        assert!(candidates[..20].iter().all(|it| it.prediction.is_none()));
        let within = candidates[20..].iter().filter(|it| {
            let prediction = it.prediction.unwrap();
            assert!(prediction.deviation < it.cost);
            (it.cost - prediction.mean).abs() < 3.0 * prediction.deviation
        });
        assert!(within.count() > 40, "{method}");
    }
}
