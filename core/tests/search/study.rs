//! Ask and tell.

use std::sync::Arc;

use macroplace_core::{
    Design, Event, Method, Outcome, Placement, Report, StopReason, Study, Trial,
};

use crate::support::*;

fn small() -> Arc<Design> {
    let macros = [
        ("a", 20, 12),
        ("b", 14, 18),
        ("c", 10, 10),
        ("d", 16, 9),
        ("e", 8, 15),
    ];
    constrained(
        chain((90, 90), &macros, true),
        "halo = 1\ngrid = { x = 2, y = 2 }",
    )
}

fn outcome(study: &Study) -> Outcome {
    match study.finish(&Timeless) {
        Event::Finished(outcome) => outcome,
        other => panic!("the study ended with {other:?}"),
    }
}

/// Keeps `jobs` trials going, and tells the oldest whenever no more are to be had.
fn drive(study: &mut Study, jobs: usize, report: impl Fn(&Placement) -> Report) -> Vec<Trial> {
    let (mut all, mut told) = (Vec::<Trial>::new(), 0);
    loop {
        all.extend(study.ask(jobs - (all.len() - told), &Timeless).unwrap());
        let Some(trial) = all.get(told) else {
            return all;
        };
        study
            .tell(trial.number, report(&trial.placement), &Timeless)
            .unwrap();
        told += 1;
    }
}

/// Wants short wires, but `a` and `b`, which are wired together, far apart.
fn heat(placement: &Placement) -> f64 {
    let [a, b] = [0, 1].map(|index| &placement.macros[index]);
    placement.hpwl + 6.0 * (60.0 - (a.x - b.x).hypot(a.y - b.y)).max(0.0)
}

#[test]
fn every_trial_is_legal_and_new_and_the_budget_is_kept() {
    let design = small();
    for (method, jobs) in BLACK_BOXES
        .into_iter()
        .flat_map(|method| [(method, 3), (method, 32)])
    {
        let mut study = Study::new(design.clone(), &options(method, 40)).unwrap();
        let trials = drive(&mut study, jobs, |placement| Report::cost(heat(placement)));
        assert!(
            trials.iter().map(|trial| trial.number).eq(1..=40),
            "{method}"
        );
        for (index, trial) in trials.iter().enumerate() {
            assert!(design.check(&trial.placement).is_legal());
            assert!(
                trials[..index]
                    .iter()
                    .all(|old| old.placement.macros != trial.placement.macros)
            );
        }
        let least = trials
            .iter()
            .map(|trial| heat(&trial.placement))
            .fold(f64::MAX, f64::min);
        let outcome = outcome(&study);
        assert_eq!(
            (outcome.reason, outcome.best.unwrap().cost),
            (StopReason::Budget, least)
        );
    }
}

#[test]
fn bo_starts_from_the_shortest_wires_and_leaves_them_when_that_pays() {
    let mut study = Study::new(small(), &options(Method::Auto, 40)).unwrap();
    let trials = drive(&mut study, 4, |placement| Report::cost(heat(placement)));
    assert!(
        trials
            .iter()
            .all(|trial| trial.placement.hpwl >= trials[0].placement.hpwl)
    );
    let (first, best) = (
        heat(&trials[0].placement),
        outcome(&study).best.unwrap().cost,
    );
    assert!(best < 0.85 * first, "{best} {first}");
}

#[test]
fn the_users_start_is_the_first_trial_just_as_it_is() {
    let mut study = Study::new(small(), &options(Method::Bo, 10)).unwrap();
    let trials = study.ask(10, &Timeless).unwrap();
    let loose = trials
        .iter()
        .max_by(|a, b| a.placement.hpwl.total_cmp(&b.placement.hpwl))
        .unwrap();
    let mut options = options(Method::Bo, 10);
    options.start = Some(Box::new(loose.placement.clone()));
    let first = Study::new(small(), &options)
        .unwrap()
        .ask(1, &Timeless)
        .unwrap();
    assert_eq!(first[0].placement.macros, loose.placement.macros);
}

#[test]
fn bo_steers_away_from_failures() {
    let fails = |placement: &Placement| placement.macros[4].x + placement.macros[4].y > 85.0;
    let mut study = Study::new(small(), &options(Method::Bo, 70)).unwrap();
    let trials = drive(&mut study, 2, |it| {
        Report::cost(if fails(it) { f64::NAN } else { it.hpwl })
    });
    let failures = |trials: &[Trial]| {
        trials
            .iter()
            .filter(|trial| fails(&trial.placement))
            .count()
    };
    assert!(
        failures(&trials[..10]) >= 8,
        "the shortest wires are where it fails"
    );
    assert!(failures(&trials[50..]) <= 10, "{}", failures(&trials[50..]));
}

#[test]
fn odd_costs_do_no_harm() {
    type Cost = fn(&Placement) -> f64;
    let costs: [Cost; 4] = [
        |_| 0.0,
        |it| -1e308 + it.hpwl,
        |it| it.hpwl * 1e300,
        |it| it.hpwl * 1e-300,
    ];
    for (method, cost) in BLACK_BOXES
        .into_iter()
        .flat_map(|method| costs.map(|cost| (method, cost)))
    {
        let mut study = Study::new(small(), &options(method, 28)).unwrap();
        assert_eq!(
            drive(&mut study, 8, |it| Report::cost(cost(it))).len(),
            28,
            "{method}"
        );
    }
}

#[test]
fn a_study_in_which_all_fails_or_nothing_moves_ends() {
    let fixed = constrained(
        chain((30, 30), &[("a", 10, 8)], true),
        "[macros.a]\nfixed = { x = 3, y = 4 }",
    );
    let wedged = constrained(chain((10, 8), &[("a", 10, 8)], true), "halo = 0");
    for method in BLACK_BOXES {
        let mut study = Study::new(small(), &options(method, 25)).unwrap();
        drive(&mut study, 5, |_| Report::failed("no licence"));
        assert_eq!(
            (outcome(&study).evaluations, outcome(&study).best),
            (25, None)
        );
        for design in [&fixed, &wedged] {
            let mut study = Study::new(design.clone(), &options(method, 25)).unwrap();
            assert_eq!(drive(&mut study, 5, |it| Report::cost(it.hpwl)).len(), 1);
        }
    }
}

#[test]
fn a_restored_study_repeats_nothing_and_can_have_a_larger_budget() {
    for stored in [4, 25] {
        let mut first = Study::new(small(), &options(Method::Bo, stored)).unwrap();
        let old = drive(&mut first, 3, |placement| Report::cost(heat(placement)));
        let mut study = Study::new(small(), &options(Method::Bo, 35)).unwrap();
        for trial in &old {
            let json = serde_json::to_string(trial).unwrap();
            study
                .restore(&serde_json::from_str(&json).unwrap())
                .unwrap();
            study
                .tell(
                    trial.number,
                    Report::cost(heat(&trial.placement)),
                    &Timeless,
                )
                .unwrap();
        }
        assert_eq!(outcome(&study).best, outcome(&first).best);
        let new = drive(&mut study, 3, |placement| Report::cost(heat(placement)));
        assert!(new.iter().map(|trial| trial.number).eq(stored + 1..=35));
        assert!(new.iter().all(|new| {
            old.iter()
                .all(|old| old.placement.macros != new.placement.macros)
        }));
    }
}

#[test]
fn a_trial_is_told_once_and_its_report_is_passed_on() {
    let mut study = Study::new(small(), &options(Method::SaPaper, 5)).unwrap();
    study.ask(2, &Timeless).unwrap();
    let report = Report::cost(-3.0)
        .with_metric("slack", 0.25)
        .with_metric("odd", f64::NAN);
    assert_eq!(
        serde_json::to_string(&report).unwrap(),
        r#"{"cost":-3.0,"metrics":{"slack":0.25}}"#
    );
    let batch = study.tell(2, report.clone(), &Timeless).unwrap();
    assert_eq!(
        (
            batch.candidates[0].metrics["slack"],
            batch.best.unwrap().cost
        ),
        (0.25, -3.0)
    );
    assert_eq!(
        study.tell(2, report, &Timeless).unwrap_err().cause,
        "trial 2 is not pending"
    );
    let failed = serde_json::from_str(r#"{"failed":"no route"}"#).unwrap();
    assert_eq!(
        study.tell(1, failed, &Timeless).unwrap().failures[0].reason,
        "no route"
    );
    assert!(Study::new(small(), &options(Method::Shortest, 5)).is_err());
}
