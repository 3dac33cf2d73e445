//! Optimizers and objectives that the caller brings.

use std::sync::{Arc, Mutex};

use macroplace_core::{
    AskContext, Candidate, EvaluationContext, Event, Failure, Method, ObjectiveFunction,
    Observation, Optimizer, Placement, Proposal, ReadOptions, Report, Run, StopReason, Study,
};

use crate::generated_chip::chip;
use crate::support::*;

/// Proposes what its function makes of the context and a new seed, and keeps the costs it is told.
struct Scripted<F> {
    propose: F,
    seed: u64,
    told: Arc<Mutex<Vec<Option<f64>>>>,
}

fn scripted<F: FnMut(&AskContext, u64) -> Result<Candidate, Failure> + Send>(
    propose: F,
) -> Scripted<F> {
    Scripted {
        propose,
        seed: 0,
        told: Arc::default(),
    }
}

impl<F: FnMut(&AskContext, u64) -> Result<Candidate, Failure> + Send> Optimizer for Scripted<F> {
    fn ask(&mut self, context: &AskContext) -> Result<Vec<Proposal>, Failure> {
        self.seed += 1;
        Ok(vec![Proposal::new((self.propose)(context, self.seed)?)])
    }

    fn tell(&mut self, observation: Observation) {
        self.told.lock().unwrap().push(observation.cost);
    }
}

fn all_events(mut run: Run) -> Vec<Event> {
    std::iter::from_fn(|| run.step(&Timeless)).collect()
}

/// Fails whenever the first macro is left of the second.
fn picky(placement: &Placement) -> Report {
    match placement.macros[0].x < placement.macros[1].x {
        true => Report::failed("wrong order"),
        false => Report::cost(placement.hpwl).with_metric("x", placement.macros[0].x),
    }
}

#[test]
fn an_own_optimizer_sees_what_is_pending_and_is_told_of_failures() {
    let optimizer = scripted(|context, seed| {
        assert_eq!(context.count() + context.pending().count(), 10);
        context.random_candidate(seed)
    });
    let told = optimizer.told.clone();
    let study = Study::with_optimizer(sensor_hub(), &options(Method::Auto, 20), optimizer);
    let events = all_events(Run::from_study(study.unwrap(), picky));
    let batches = [0, 1].map(|index| stored(&events[index]));
    let costs = Vec::from_iter(
        batches
            .iter()
            .flat_map(|it| &it.candidates)
            .map(|it| it.cost),
    );
    let told = told.lock().unwrap();
    assert_eq!(Vec::from_iter(told.iter().flatten().copied()), costs);
    assert!(told.len() == 20 && costs.len() < 20);
    let best = best_of(&events);
    assert!(sensor_hub().check(&best).is_legal());
    assert_eq!(best.metrics["x"], best.macros[0].x);
}

#[test]
fn a_run_with_an_own_objective_and_failures_replays_exactly() {
    for method in BLACK_BOXES {
        let new = || {
            Run::from_study(
                Study::new(sensor_hub(), &options(method, 40)).unwrap(),
                picky,
            )
        };
        let (whole, mut run) = (all_events(new()), new());
        for event in &whole[..3] {
            run.replay(&stored(event), &Timeless).unwrap();
        }
        assert_eq!(all_events(run), whole[3..], "{method}");
    }
}

#[test]
fn an_objective_that_gives_nothing_has_failed() {
    struct Silent;
    impl ObjectiveFunction for Silent {
        fn evaluate(&self, _: &Placement, context: &EvaluationContext) -> Option<Report> {
            assert!(!context.is_interrupted());
            None
        }
    }
    let study = Study::new(sensor_hub(), &options(Method::SaPaper, 3)).unwrap();
    let failures = stored(&all_events(Run::from_study(study, Silent))[0]).failures;
    assert_eq!(failures.len(), 3);
    assert_eq!(failures[0].reason, "the objective gave no result");
}

#[test]
fn an_own_optimizer_may_give_positions_and_is_not_charged_for_repeats() {
    let design = read(&chip(400, 4), &ReadOptions::default());
    let mut wanted = best_of(&events(&design, &options(Method::Bo, 1)));
    for (index, placed) in wanted.macros.iter_mut().enumerate() {
        (placed.x, placed.y) = (75.0 * index as f64, 0.0);
    }
    let positions = Vec::from_iter(wanted.macros.iter().map(|it| (it.x, it.y)));
    let optimizer = scripted(move |context, _| context.candidate_near(&wanted));
    let run = Run::with_optimizer(design.clone(), &options(Method::Auto, 5), optimizer);
    let Some(Event::Finished(outcome)) = all_events(run.unwrap()).pop() else {
        panic!("the run failed")
    };
    assert_eq!(
        (outcome.reason, outcome.evaluations),
        (StopReason::Exhausted, 1)
    );
    let best = outcome.best.unwrap();
    assert!(best.macros.iter().map(|it| (it.x, it.y)).eq(positions));
    assert_eq!(
        (best.cells.len(), design.check(&best).hpwl),
        (400, Some(best.hpwl))
    );
    assert!(best.metrics["overflow"] < 0.1);
}

#[test]
fn a_candidate_of_another_design_is_refused() {
    let kept = Arc::new(Mutex::new(None));
    let keeper = kept.clone();
    let keep = scripted(move |context, seed| {
        Ok(keeper
            .lock()
            .unwrap()
            .insert(context.random_candidate(seed)?)
            .clone())
    });
    let small = constrained(chain((30, 30), &[("a", 10, 8), ("b", 5, 5)], true), "");
    let mut study = Study::with_optimizer(small, &options(Method::Auto, 1), keep).unwrap();
    study.ask(1, &Timeless).unwrap();

    let foreign = kept.lock().unwrap().take().unwrap();
    let optimizer = scripted(move |context, seed| {
        assert_eq!(context.neighbour(&foreign, seed), None);
        Ok(foreign.clone())
    });
    let mut study =
        Study::with_optimizer(sensor_hub(), &options(Method::Auto, 1), optimizer).unwrap();
    assert!(
        study
            .ask(1, &Timeless)
            .unwrap_err()
            .message
            .contains("another design")
    );
}
