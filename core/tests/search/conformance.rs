//! What holds for every method.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use macroplace_core::{
    Acquisition, Event, Host, Method, Options, Orientations, Outcome, Run, Schedule, Solver,
    StopReason,
};

use crate::support::*;

fn outcome(events: &[Event]) -> &Outcome {
    match events.last() {
        Some(Event::Finished(outcome)) => outcome,
        other => panic!("the run ended with {other:?}"),
    }
}

fn costs(events: &[Event]) -> Vec<f64> {
    let batches = events.iter().filter_map(|event| match event {
        Event::Batch(batch) => Some(batch.candidates.iter().map(|candidate| candidate.cost)),
        _ => None,
    });
    batches.flatten().collect()
}

#[test]
fn the_seed_decides_the_result_and_the_threads_do_not() {
    let design = sensor_hub();
    for method in METHODS {
        let mut options = options(method, 60);
        options.orientations = Some(Orientations::All);
        let alone = on_threads(1, || events(&design, &options));
        assert_eq!(
            alone,
            on_threads(3, || events(&design, &options)),
            "{method}"
        );
        options.seed += 1;
        assert_ne!(costs(&alone), costs(&events(&design, &options)), "{method}");
    }
}

#[test]
fn a_black_box_spends_exactly_its_budget_and_keeps_its_best() {
    let design = sensor_hub();
    for (method, budget) in BLACK_BOXES
        .into_iter()
        .flat_map(|method| [(method, 1), (method, 47)])
    {
        let mut options = options(method, budget);
        options.batch = 6;
        let events = events(&design, &options);
        let (outcome, costs) = (outcome(&events), costs(&events));
        assert_eq!(
            (outcome.reason, outcome.evaluations),
            (StopReason::Budget, budget)
        );
        assert_eq!(
            (costs.len() as u64, events.len() as u64),
            (budget, budget.div_ceil(6) + 1)
        );
        assert_eq!(
            best_of(&events).cost,
            costs.into_iter().fold(f64::MAX, f64::min)
        );
    }
}

#[test]
fn the_sequence_pair_describes_the_placement_as_the_paper_does() {
    let fixed = constrained(
        chain(
            (40, 40),
            &[("a", 9, 7), ("b", 8, 12), ("c", 10, 10), ("d", 5, 6)],
            true,
        ),
        "[macros.b]\nfixed = { x = 15, y = 15 }",
    );
    for (design, method) in METHODS
        .into_iter()
        .flat_map(|it| [(sensor_hub(), it), (fixed.clone(), it)])
    {
        let best = place(&design, &options(method, 30));
        let rank = |sequence: usize, name: &String| {
            let order = &best.sequence_pair.as_ref().unwrap()[sequence];
            order.iter().position(|other| other == name).unwrap()
        };
        for a in &best.macros {
            for b in best
                .macros
                .iter()
                .filter(|b| rank(0, &a.name) < rank(0, &b.name))
            {
                match rank(1, &a.name) < rank(1, &b.name) {
                    true => assert!(a.x + a.width <= b.x),
                    false => assert!(a.y + a.height <= b.y),
                }
            }
        }
    }
}

#[test]
fn both_solvers_lead_to_the_same_costs() {
    let design = sensor_hub();
    for method in [Method::Bo, Method::SaPaper] {
        let mut options = options(method, 30);
        let network = costs(&events(&design, &options));
        options.solver = Solver::Lp;
        assert_eq!(network, costs(&events(&design, &options)));
    }
}

#[test]
fn a_run_never_ends_worse_than_its_start() {
    let design = sensor_hub();
    let start = place(&design, &options(Method::Shortest, 1));
    for method in METHODS {
        let mut options = options(method, 1);
        options.start = Some(Box::new(start.clone()));
        assert!(
            costs(&events(&design, &options))[0] <= start.cost,
            "{method}"
        );
    }
}

#[test]
fn acquisitions_and_schedules_each_take_their_own_path() {
    let design = sensor_hub();
    let mut variants = Vec::new();
    for acquisition in [Acquisition::Ei, Acquisition::Ucb, Acquisition::Est] {
        let mut options = options(Method::BoPaper, 50);
        options.acquisition = acquisition;
        variants.push(options);
    }
    for schedule in [Schedule::Linear, Schedule::Exponential, Schedule::StepDown] {
        let mut options = options(Method::SaPaper, 200);
        options.schedule = schedule;
        variants.push(options);
    }
    let paths: Vec<_> = variants
        .iter()
        .map(|it| costs(&events(&design, it)))
        .collect();
    for (index, path) in paths.iter().enumerate() {
        assert!(!paths[..index].contains(path), "{:?}", variants[index]);
    }
}

/// A clock that advances by a millisecond whenever it is read, and a switch that is pressed after
/// so many looks at it.
struct Ticking {
    ticks: AtomicU64,
    looks: AtomicU64,
    stop_after: u64,
}

impl Host for Ticking {
    fn elapsed(&self) -> Duration {
        Duration::from_millis(self.ticks.fetch_add(1, Ordering::Relaxed))
    }

    fn stop_requested(&self) -> bool {
        self.looks.fetch_add(1, Ordering::Relaxed) >= self.stop_after
    }
}

#[test]
fn stopping_at_any_moment_leaves_a_legal_placement() {
    let design = sensor_hub();
    let endings = [
        (0, None, StopReason::Stopped),
        (150, None, StopReason::Stopped),
        (u64::MAX, Some(0.4), StopReason::Time),
    ];
    for method in METHODS {
        for (stop_after, seconds, reason) in endings {
            let mut options = options(method, 1_000_000);
            options.seconds = seconds;
            let (ticks, looks) = Default::default();
            let host = Ticking {
                ticks,
                looks,
                stop_after,
            };
            let mut run = Run::new(design.clone(), &options).unwrap();
            let events: Vec<_> = std::iter::from_fn(|| run.step(&host)).collect();
            assert_eq!(outcome(&events).reason, reason, "{method}");
            assert!(design.check(&best_of(&events)).is_legal());
        }
    }
}

#[test]
fn bo_goes_on_past_the_size_of_its_model() {
    let mut options = options(Method::Bo, 900);
    options.batch = 100;
    let events = events(&sensor_hub(), &options);
    assert_eq!(outcome(&events).evaluations, 900);
}

#[test]
fn settings_out_of_range_are_refused_with_the_range() {
    type Change = fn(&mut Options);
    let cases: [(Change, _); 5] = [
        (|it| it.evaluations = Some(0), "from 1 to 1000000"),
        (|it| it.batch = 0, "from 1 to 256"),
        (|it| it.seed = u64::MAX, "from 0 to 9007199254740991"),
        (|it| it.seconds = Some(f64::NAN), "from 0.001 to 31536000"),
        (|it| it.temperature = -1.0, "from 0 to"),
    ];
    for (change, range) in cases {
        let mut options = Options::default();
        change(&mut options);
        let error = Run::new(sensor_hub(), &options).err().unwrap();
        assert!(error.remedy.contains(range), "{error}");
    }
}
