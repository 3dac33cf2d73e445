//! The routes under `/api/runs`: start, list and stop runs, and download the best placement.

use axum::Json;
use axum::body::Bytes;
use axum::extract::{FromRequest, Multipart, Path, Query, Request, State};
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use macroplace_core::{Options, PlacementFormat, read_placement, write_placement};
use serde::Deserialize;

use super::error::{ApiError, parse_json};
use super::form::Shape;
use super::state::{AppState, compute};
use crate::dispatch::Refusal;
use crate::files::Source;
use crate::store::{Origin, StoredRun};

const FORM: Shape = Shape {
    file: "start",
    most_files: 1,
    fields: &["design", "options", "evaluator"],
    remedy: "Send the design's id as \"design\", and at most one \"options\", one \"evaluator\" and one file \"start\".",
};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with a design and options")]
struct NewRun {
    design: String,
    #[serde(default)]
    options: Options,
    evaluator: Option<String>,
}

pub async fn start(
    State(app): State<AppState>,
    request: Request,
) -> Result<(StatusCode, Json<StoredRun>), ApiError> {
    let content_type = request.headers().get(header::CONTENT_TYPE);
    let run = if content_type.is_some_and(|kind| kind.as_bytes().starts_with(b"multipart/")) {
        start_from_form(app, Multipart::from_request(request, &()).await?).await?
    } else {
        let body = Bytes::from_request(request, &()).await?;
        compute(move || submit(&app, parse_json(&body)?, None)).await?
    };
    Ok((StatusCode::CREATED, Json(run)))
}

async fn start_from_form(app: AppState, body: Multipart) -> Result<StoredRun, ApiError> {
    let form = FORM.read(body).await?;
    compute(move || {
        let design = form
            .field("design")
            .ok_or_else(|| FORM.refusal("has no design"))?;
        let options: Option<Options> = form.field("options").map(parse_json).transpose()?;
        let request = NewRun {
            design: String::from_utf8_lossy(design).into_owned(),
            options: options.unwrap_or_default(),
            evaluator: (form.field("evaluator")).map(|name| String::from_utf8_lossy(name).into()),
        };
        if request.options.start.is_some() && !form.files.is_empty() {
            return Err(FORM.refusal("has a start both as a file and in its options"));
        }
        submit(&app, request, form.files.first())
    })
    .await
}

fn submit(app: &AppState, request: NewRun, start: Option<&Source>) -> Result<StoredRun, ApiError> {
    let (design, mut options) = (app.design(&request.design)?, request.options);
    if let Some(file) = start {
        options.start = Some(Box::new(read_placement(&design.design, &file.to_file())?));
    }
    let objective = app.config.objective(request.evaluator.as_deref())?;
    let method = objective.method(&design.design, &options)?;
    let create = || (app.store).add_run(&design, &objective, method, &options, Origin::Server);
    match app.dispatch.admit(&objective, create) {
        Ok(id) => app.run(&id),
        Err(Refusal::Full(error)) => {
            let status = StatusCode::TOO_MANY_REQUESTS;
            Err(ApiError { status, error })
        }
        Err(Refusal::Store(error)) => Err(ApiError::unavailable(error)),
    }
}

pub async fn list(State(app): State<AppState>) -> Result<Json<Vec<StoredRun>>, ApiError> {
    compute(move || app.store.runs().map(Json).map_err(ApiError::unavailable)).await
}

pub async fn show(
    State(app): State<AppState>,
    Path(id): Path<String>,
) -> Result<Json<StoredRun>, ApiError> {
    compute(move || app.run(&id).map(Json)).await
}

pub async fn stop(
    State(app): State<AppState>,
    Path(id): Path<String>,
) -> Result<(StatusCode, Json<StoredRun>), ApiError> {
    compute(move || {
        let could = app.dispatch.stop(&app.store, &app.run(&id)?);
        if !could.map_err(ApiError::unavailable)? {
            return Err(ApiError::new(
                StatusCode::CONFLICT,
                "another process is driving this run",
                "Stop it there: in its terminal, press Ctrl-C.",
            ));
        }
        Ok((StatusCode::ACCEPTED, Json(app.run(&id)?)))
    })
    .await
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
    compute(move || {
        let run = app.run(&id)?;
        let remedy = if run.state.has_ended() {
            "It has ended, so start another."
        } else {
            "Ask again after its first batch."
        };
        let none = || ApiError::new(StatusCode::CONFLICT, "the run has no placement", remedy);
        let best = app.store.best(&id).map_err(ApiError::unavailable)?;
        let best = best.ok_or_else(none)?;
        let disposition = format!(
            "attachment; filename=\"{}.{format}\"",
            file_stem(&best.design)
        );
        let headers = [
            (header::CONTENT_TYPE, format.media_type().to_owned()),
            (header::CONTENT_DISPOSITION, disposition),
        ];
        let design = app.design(&run.design)?.design;
        Ok((headers, write_placement(&design, &best, format)?))
    })
    .await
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
