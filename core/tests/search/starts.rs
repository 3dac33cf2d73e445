//! A run is never worse than a legal start.

use macroplace_core::{Method, Options, Placement, Report, Study};

use crate::case::{Case, moved};
use crate::support::{METHODS, Timeless, options};

fn from(start: &Placement, method: Method) -> Options {
    let mut options = options(method, 25);
    options.start = Some(Box::new(start.clone()));
    options
}

#[test]
fn a_start_that_breaks_default_rules_is_not_lost() {
    // The tiles abut, which the default halo keeps the search from.
    let case = Case::new("track-offset-opens-gaps");
    let start = case.placement("abut.tcl");
    assert!(case.place().hpwl > start.hpwl);
    for method in METHODS {
        assert_eq!(
            case.place_with(&from(&start, method)).macros,
            start.macros,
            "{method}"
        );
    }
}

#[test]
fn a_poor_start_is_improved_and_an_illegal_one_is_not_returned() {
    let case = Case::new("narrow-channel");
    let poor = moved(&moved(&case.place(), 0, [5.005, 5.005]), 1, [110.0, 70.0]);
    let illegal = moved(&poor, 1, [10.0, 10.0]);
    for method in METHODS {
        assert!(
            case.place_with(&from(&poor, method)).hpwl < case.read().check(&poor).hpwl.unwrap(),
            "{method}"
        );
        case.place_with(&from(&illegal, method));
    }
}

#[test]
fn a_start_is_the_result_where_the_search_finds_no_fit() {
    // The search takes a movable macro for its box, which leaves no room for the other one.
    let case = Case::new("rectilinear-macro").with(|it| it.free = vec!["big".into()]);
    let start = case.placement("top.def");
    for method in METHODS {
        assert_eq!(
            case.place_with(&from(&start, method)).macros,
            start.macros,
            "{method}"
        );
    }
}

#[test]
fn a_start_with_cells_is_not_lost() {
    let case = Case::new("io-pins-walled-in");
    let start = case.place_with(&options(Method::Bo, 40));
    for (seed, method) in (2..).zip(METHODS) {
        let mut brief = from(&start, method);
        (brief.seed, brief.evaluations) = (seed, Some(2));
        let cost = case.place_with(&brief).cost;
        assert!(
            cost <= start.cost * (1.0 + 1e-4),
            "{method} has {cost} after {}",
            start.cost
        );
    }
}

#[test]
fn a_study_hands_out_the_start_itself() {
    let case = Case::new("track-offset-opens-gaps");
    let start = case.placement("abut.tcl");
    let mut study = Study::new(case.read(), &from(&start, Method::Sa)).unwrap();
    let first = study.ask(4, &Timeless).unwrap().remove(0);
    assert_eq!(first.placement.macros, start.macros);
    study
        .tell(first.number, Report::cost(1.0), &Timeless)
        .unwrap();
    assert_eq!(study.ask(4, &Timeless).unwrap().len(), 4);
}

#[test]
fn a_start_counts_against_a_budget_of_one() {
    let case = Case::new("track-offset-opens-gaps");
    let start = case.placement("abut.tcl");
    for method in [Method::Bo, Method::Sa] {
        let mut once = from(&start, method);
        once.evaluations = Some(1);
        let best = case.place_with(&once);
        assert_eq!(best.macros, start.macros);
        assert_eq!(best.run.unwrap().evaluations, 1, "{method}");
    }
}
