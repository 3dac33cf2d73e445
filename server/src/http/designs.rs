//! The routes under `/api/designs`: upload a design, read back its summary and its drawing, and
//! check a placement of it.

use axum::Json;
use axum::extract::{Multipart, Path, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use macroplace_core::{Placement, ReadOptions, Summary, read_placement};
use serde::Serialize;

use super::error::{ApiError, parse_json};
use super::form::Shape;
use super::state::{AppState, compute};
use crate::files::Sources;
use crate::report::Report;
use crate::store::StoredDesign;

const UPLOAD: Shape = Shape {
    file: "file",
    most_files: 100,
    fields: &["options"],
    remedy: "Send each file as a part called \"file\" with its file name, and at most one \"options\".",
};
const CHECK: Shape = Shape {
    file: "file",
    most_files: 1,
    fields: &[],
    remedy: "Send the placement as one part called \"file\" with its file name.",
};

#[derive(Serialize)]
pub struct DesignView {
    id: String,
    summary: Summary,
}

impl DesignView {
    fn of(stored: &StoredDesign) -> Json<Self> {
        Json(Self {
            id: stored.id.clone(),
            summary: stored.design.summary(),
        })
    }
}

pub async fn upload(
    State(app): State<AppState>,
    body: Multipart,
) -> Result<(StatusCode, Json<DesignView>), ApiError> {
    let form = UPLOAD.read(body).await?;
    if form.files.is_empty() {
        return Err(UPLOAD.refusal("has no file"));
    }
    compute(move || {
        let options: Option<ReadOptions> = form.field("options").map(parse_json).transpose()?;
        let sources = Sources {
            files: form.files,
            options: options.unwrap_or_default(),
        };
        let stored = app.store.add_design(&sources, sources.read()?.into());
        let stored = stored.map_err(ApiError::unavailable)?;
        Ok((StatusCode::CREATED, DesignView::of(&stored)))
    })
    .await
}

pub async fn show(
    State(app): State<AppState>,
    Path(id): Path<String>,
) -> Result<Json<DesignView>, ApiError> {
    compute(move || Ok(DesignView::of(&app.design(&id)?))).await
}

pub async fn drawing(
    State(app): State<AppState>,
    Path(id): Path<String>,
) -> Result<Response, ApiError> {
    compute(move || Ok(Json(app.design(&id)?.design.drawing()).into_response())).await
}

#[derive(Serialize)]
struct Checked {
    #[serde(flatten)]
    report: Report,
    placement: Placement,
}

pub async fn check(
    State(app): State<AppState>,
    Path(id): Path<String>,
    body: Multipart,
) -> Result<Response, ApiError> {
    let file = CHECK.read(body).await?.files.pop();
    let file = file.ok_or_else(|| CHECK.refusal("has no file"))?;
    compute(move || {
        let stored = app.design(&id)?;
        let placement = read_placement(&stored.design, &file.to_file())?;
        let report = Report::of(stored.design.check(&placement));
        Ok(Json(Checked { report, placement }).into_response())
    })
    .await
}
