//! The routes under `/api/runs`: start, list and stop runs, and download the best placement.

use std::sync::Arc;

use axum::Json;
use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use macroplace_core::{Method, Options, Run};
use serde::{Deserialize, Serialize};

use super::error::{ApiError, parse_json};
use super::state::{AppState, compute};
use crate::store::{Status, StoredRun};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with a design and options")]
struct NewRun {
    design: String,
    #[serde(default)]
    options: Options,
}

#[derive(Serialize)]
pub struct RunView {
    id: String,
    design: String,
    design_name: String,
    method: Method,
    seed: u64,
    #[serde(flatten)]
    status: Status,
}

impl RunView {
    fn of(run: &StoredRun) -> Self {
        Self {
            id: run.id.clone(),
            design: run.design.id.clone(),
            design_name: run.design.design.name().to_owned(),
            method: run.method,
            seed: run.seed,
            status: run.journal.status(),
        }
    }
}

pub async fn start(
    State(app): State<AppState>,
    body: Bytes,
) -> Result<(StatusCode, Json<RunView>), ApiError> {
    compute(move || {
        let NewRun { design, options } = parse_json(&body)?;
        let design = app.design(&design)?;
        let run = Run::new(design.design.clone(), &options)?;
        let stored = Arc::new(StoredRun::new(design, run.method(), options.seed));
        let status = StatusCode::TOO_MANY_REQUESTS;
        (app.queue.submit(stored.clone(), run)).map_err(|error| ApiError { status, error })?;
        app.store.add_run(stored.clone());
        Ok((StatusCode::CREATED, Json(RunView::of(&stored))))
    })
    .await
}

pub async fn list(State(app): State<AppState>) -> Json<Vec<RunView>> {
    let runs = app.store.runs();
    Json(runs.iter().map(|run| RunView::of(run)).collect())
}

pub async fn show(
    State(app): State<AppState>,
    Path(id): Path<String>,
) -> Result<Json<RunView>, ApiError> {
    let run = app.run(&id)?;
    Ok(Json(RunView::of(&run)))
}

pub async fn stop(
    State(app): State<AppState>,
    Path(id): Path<String>,
) -> Result<(StatusCode, Json<RunView>), ApiError> {
    let run = app.run(&id)?;
    app.queue.stop(&run);
    Ok((StatusCode::ACCEPTED, Json(RunView::of(&run))))
}

pub async fn placement(
    State(app): State<AppState>,
    Path(id): Path<String>,
) -> Result<impl IntoResponse, ApiError> {
    let journal = &app.run(&id)?.journal;
    let remedy = if journal.has_ended() {
        "It has ended, so start another."
    } else {
        "Ask again after its first batch."
    };
    let none = || ApiError::new(StatusCode::CONFLICT, "the run has no placement", remedy);
    let best = journal.best().ok_or_else(none)?;
    let disposition = format!("attachment; filename=\"{}\"", file_name(&best.design));
    let headers = [
        (header::CONTENT_TYPE, "application/json".to_owned()),
        (header::CONTENT_DISPOSITION, disposition),
    ];
    compute(move || Ok((headers, best.to_json()))).await
}

/// A name that is harmless in a header, a folder and a shell, whatever the design is called.
fn file_name(design: &str) -> String {
    let words = design.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    match words.join("-") {
        stem if stem.is_empty() => "placement.json".to_owned(),
        stem => format!("{stem:.80}.placement.json"),
    }
}
