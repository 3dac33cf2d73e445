//! Ask and tell, for a client that measures costs itself, and the list of a run's trials.

use std::collections::BTreeMap;

use axum::Json;
use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use macroplace_core::{InputError, Placement, Trial};
use serde::{Deserialize, Serialize};

use super::error::{ApiError, parse_json};
use super::state::{AppState, compute};
use crate::evaluator::{Evaluator, Measurement};
use crate::store::{Objective, StoredRun, StoredTrial};

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "an object with a count")]
struct Ask {
    count: usize,
}

impl Default for Ask {
    fn default() -> Self {
        Self { count: 1 }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with a number and a cost")]
struct Tell {
    number: u64,
    cost: Option<f64>,
    metrics: Option<BTreeMap<String, f64>>,
    failure: Option<String>,
}

#[derive(Serialize)]
pub struct Asked {
    trials: Vec<TrialView>,
    run: StoredRun,
}

#[derive(Serialize)]
pub struct TrialView {
    number: u64,
    job: Option<String>,
    result: Option<Measurement>,
    placement: Placement,
}

impl TrialView {
    fn new(trial: Trial, job: Option<String>, result: Option<Measurement>) -> Self {
        Self {
            number: trial.number,
            job,
            result,
            placement: trial.placement,
        }
    }
}

pub async fn list(
    State(app): State<AppState>,
    Path(id): Path<String>,
) -> Result<Json<Vec<TrialView>>, ApiError> {
    compute(move || {
        let trials = (app.store.trials(&app.run(&id)?.id)).map_err(ApiError::unavailable)?;
        let view = |it: StoredTrial| TrialView::new(it.trial, it.job, it.told.unzip().1);
        Ok(Json(trials.into_iter().map(view).collect()))
    })
    .await
}

pub async fn ask(
    State(app): State<AppState>,
    Path(id): Path<String>,
    body: Bytes,
) -> Result<Json<Asked>, ApiError> {
    compute(move || {
        check_external(&app.run(&id)?)?;
        let Ask { count } = match body.is_empty() {
            true => Ask::default(),
            false => parse_json(&body)?,
        };
        if !(1..=Evaluator::MOST_JOBS).contains(&count) {
            return Err(ApiError::from(InputError::new(
                format!("the count is {count}, which is out of range"),
                format!("Choose a value from 1 to {}.", Evaluator::MOST_JOBS),
            )));
        }
        let trials = (app.dispatch.external.ask(&id, count)).map_err(ApiError::unavailable)?;
        let run = app.run(&id)?;
        if trials.is_none() && !run.state.has_ended() {
            return Err(not_open(&run));
        }
        let trials = trials.into_iter().flatten();
        let trials = trials.map(|it| TrialView::new(it, None, None)).collect();
        Ok(Json(Asked { trials, run }))
    })
    .await
}

pub async fn tell(
    State(app): State<AppState>,
    Path(id): Path<String>,
    body: Bytes,
) -> Result<Json<StoredRun>, ApiError> {
    compute(move || {
        check_external(&app.run(&id)?)?;
        let told: Tell = parse_json(&body)?;
        let result = match (told.cost, told.metrics, told.failure) {
            (Some(cost), metrics, None) => Measurement::Cost {
                cost,
                metrics: metrics.unwrap_or_default(),
            },
            (None, None, Some(failure)) => Measurement::Failed { failure },
            _ => {
                return Err(ApiError::from(InputError::new(
                    "a result is either a cost or a failure",
                    "Send \"cost\" with any \"metrics\", or else \"failure\" with the reason.",
                )));
            }
        };
        let was_pending = app.dispatch.external.tell(&id, told.number, &result);
        match (was_pending.map_err(ApiError::unavailable)?, app.run(&id)?) {
            (Some(true), run) => Ok(Json(run)),
            (Some(false), _) => Err(ApiError::new(
                StatusCode::CONFLICT,
                format!("trial {} is not pending", told.number),
                "Tell each trial once. The run's /trials shows which have a result.",
            )),
            (None, run) => Err(not_open(&run)),
        }
    })
    .await
}

fn check_external(run: &StoredRun) -> Result<(), ApiError> {
    match run.objective {
        Objective::External => Ok(()),
        _ => Err(ApiError::new(
            StatusCode::CONFLICT,
            "this run measures its costs itself",
            "For ask and tell, start a run with \"evaluator\": \"external\".",
        )),
    }
}

fn not_open(run: &StoredRun) -> ApiError {
    let (cause, remedy) = match run.state.has_ended() {
        true => ("the run has ended", "Start another."),
        false => (
            "the run belongs to another server",
            "Ask that one. If it has ended, restart this one.",
        ),
    };
    ApiError::new(StatusCode::CONFLICT, cause, remedy)
}
