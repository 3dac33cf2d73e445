//! The routes under `/api/designs`: upload a design, and read back its summary and its drawing.

use axum::Json;
use axum::extract::{Multipart, Path, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use macroplace_core::{ReadOptions, SourceFile, Summary, read_design};
use serde::Serialize;

use super::error::{ApiError, parse_json};
use super::state::{AppState, compute};
use crate::store::StoredDesign;

const MOST_FILES: usize = 100;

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
    mut form: Multipart,
) -> Result<(StatusCode, Json<DesignView>), ApiError> {
    let mut files = Vec::new();
    let mut options = None;
    while let Some(part) = form.next_field().await? {
        let file_name = part.file_name().filter(|name| !name.is_empty());
        match (part.name().unwrap_or_default(), file_name) {
            ("file", _) if files.len() == MOST_FILES => {
                return Err(bad_form(format!("has more than {MOST_FILES} files")));
            }
            ("file", Some(name)) => {
                files.push(SourceFile::new(name.to_owned(), part.bytes().await?));
            }
            ("file", None) => return Err(bad_form("has a file without a name")),
            ("options", _) if options.is_none() => options = Some(part.bytes().await?),
            (name, _) => return Err(bad_form(format!("has an unexpected part, \"{name}\""))),
        }
    }
    if files.is_empty() {
        return Err(bad_form("has no file"));
    }
    compute(move || {
        let options: Option<ReadOptions> = options.as_deref().map(parse_json).transpose()?;
        let design = read_design(&files, &options.unwrap_or_default())?;
        let stored = app.store.add_design(design);
        Ok((StatusCode::CREATED, DesignView::of(&stored)))
    })
    .await
}

fn bad_form(fault: impl AsRef<str>) -> ApiError {
    ApiError::new(
        StatusCode::BAD_REQUEST,
        format!("the form {}", fault.as_ref()),
        "Send each file as a part called \"file\" with its file name, and at most one \"options\".",
    )
}

pub async fn show(
    State(app): State<AppState>,
    Path(id): Path<String>,
) -> Result<Json<DesignView>, ApiError> {
    let stored = app.design(&id)?;
    compute(move || Ok(DesignView::of(&stored))).await
}

pub async fn drawing(
    State(app): State<AppState>,
    Path(id): Path<String>,
) -> Result<Response, ApiError> {
    let stored = app.design(&id)?;
    compute(move || Ok(Json(stored.design.drawing()).into_response())).await
}
