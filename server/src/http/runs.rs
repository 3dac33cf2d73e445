//! The routes under `/api/runs`: start, list and stop runs, and download the best placement.

use std::sync::Arc;

use axum::Json;
use axum::body::Bytes;
use axum::extract::{FromRequest, Multipart, Path, Query, Request, State};
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use macroplace_core::{
    Method, Options, PlacementFormat, Run, SourceFile, read_placement, write_placement,
};
use serde::{Deserialize, Serialize};

use super::error::{ApiError, parse_json};
use super::form::Shape;
use super::state::{AppState, compute};
use crate::store::{Status, StoredRun};

const FORM: Shape = Shape {
    file: "start",
    most_files: 1,
    fields: &["design", "options"],
    remedy: "Send the design's id as \"design\", and at most one \"options\" and one file \"start\".",
};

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
    request: Request,
) -> Result<(StatusCode, Json<RunView>), ApiError> {
    let content_type = request.headers().get(header::CONTENT_TYPE);
    let run = if content_type.is_some_and(|kind| kind.as_bytes().starts_with(b"multipart/")) {
        start_from_form(app, Multipart::from_request(request, &()).await?).await?
    } else {
        let body = Bytes::from_request(request, &()).await?;
        compute(move || submit(&app, parse_json(&body)?, None)).await?
    };
    Ok((StatusCode::CREATED, Json(run)))
}

async fn start_from_form(app: AppState, body: Multipart) -> Result<RunView, ApiError> {
    let form = FORM.read(body).await?;
    compute(move || {
        let design = form
            .field("design")
            .ok_or_else(|| FORM.refusal("has no design"))?;
        let options: Option<Options> = form.field("options").map(parse_json).transpose()?;
        let request = NewRun {
            design: String::from_utf8_lossy(design).into_owned(),
            options: options.unwrap_or_default(),
        };
        if request.options.start.is_some() && !form.files.is_empty() {
            return Err(FORM.refusal("has a start both as a file and in its options"));
        }
        submit(&app, request, form.files.first())
    })
    .await
}

fn submit(
    app: &AppState,
    request: NewRun,
    start: Option<&SourceFile>,
) -> Result<RunView, ApiError> {
    let (design, mut options) = (app.design(&request.design)?, request.options);
    if let Some(file) = start {
        options.start = Some(Box::new(read_placement(&design.design, file)?));
    }
    let run = Run::new(design.design.clone(), &options)?;
    let stored = Arc::new(StoredRun::new(design, run.method(), options.seed));
    let status = StatusCode::TOO_MANY_REQUESTS;
    (app.queue.submit(stored.clone(), run)).map_err(|error| ApiError { status, error })?;
    app.store.add_run(stored.clone());
    Ok(RunView::of(&stored))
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

#[derive(Deserialize)]
pub struct Download {
    #[serde(default)]
    format: PlacementFormat,
}

pub async fn placement(
    State(app): State<AppState>,
    Path(id): Path<String>,
    Query(Download { format }): Query<Download>,
) -> Result<impl IntoResponse, ApiError> {
    let run = app.run(&id)?;
    let journal = &run.journal;
    let remedy = if journal.has_ended() {
        "It has ended, so start another."
    } else {
        "Ask again after its first batch."
    };
    let none = || ApiError::new(StatusCode::CONFLICT, "the run has no placement", remedy);
    let best = journal.best().ok_or_else(none)?;
    let disposition = format!(
        "attachment; filename=\"{}.{format}\"",
        file_stem(&best.design)
    );
    let headers = [
        (header::CONTENT_TYPE, format.media_type().to_owned()),
        (header::CONTENT_DISPOSITION, disposition),
    ];
    compute(move || Ok((headers, write_placement(&run.design.design, &best, format)?))).await
}

/// A name that is harmless in a header, a folder and a shell, whatever the design is called.
fn file_stem(design: &str) -> String {
    let words = design.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    match words.join("-") {
        stem if stem.is_empty() => "placement".to_owned(),
        stem => format!("{stem:.80}.placement"),
    }
}
