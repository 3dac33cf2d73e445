//! A run that takes in the stored batches of another goes on as that one did.

use macroplace_core::{Event, Method, Orientations, Run, StopReason};

use crate::support::*;

#[test]
fn a_replayed_run_goes_on_exactly_as_the_first_did() {
    let design = sensor_hub();
    for method in METHODS {
        let mut options = options(method, 50);
        (options.batch, options.orientations) = (7, Some(Orientations::Flip));
        let whole = events(&design, &options);
        for cut in [1, 3, whole.len() - 1] {
            let mut run = Run::new(design.clone(), &options).unwrap();
            for event in &whole[..cut] {
                run.replay(&stored(event), &Timeless).unwrap();
            }
            let rest = std::iter::from_fn(|| run.step(&Timeless)).take(whole.len() - cut);
            assert_eq!(
                rest.collect::<Vec<_>>(),
                whole[cut..],
                "{method} after {cut}"
            );
        }
    }
}

#[test]
fn a_finished_run_can_be_extended() {
    let design = sensor_hub();
    for method in BLACK_BOXES {
        let mut run = Run::new(design.clone(), &options(method, 25)).unwrap();
        let first: Vec<_> = std::iter::from_fn(|| run.step(&Timeless)).collect();
        assert!(run.extend(24).unwrap_err().remedy.contains("from 25"));
        run.extend(60).unwrap();
        let more: Vec<_> = std::iter::from_fn(|| run.step(&Timeless)).collect();
        let Some(Event::Finished(outcome)) = more.last() else {
            panic!("{more:?}")
        };
        assert_eq!(
            (outcome.reason, outcome.evaluations),
            (StopReason::Budget, 60)
        );
        assert_eq!(stored(&more[0]).candidates[0].number, 26);
        assert!(best_of(&more).cost <= best_of(&first).cost);
    }
}

#[test]
fn points_that_no_longer_read_lose_no_evaluation() {
    let (design, options) = (sensor_hub(), options(Method::Bo, 40));
    let whole = events(&design, &options);
    let mut run = Run::new(design, &options).unwrap();
    for (event, point) in whole.iter().zip(["", "[1,[[0],[0]],[],null]", "[99]"]) {
        let mut batch = stored(event);
        batch
            .candidates
            .iter_mut()
            .for_each(|it| it.point = point.to_owned());
        run.replay(&batch, &Timeless).unwrap();
    }
    assert_eq!(
        Vec::from_iter(std::iter::from_fn(|| run.step(&Timeless))),
        whole[3..]
    );
}
