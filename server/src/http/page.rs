//! The web page, which Trunk builds and the compiler embeds in the program.

use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use macroplace_core::InputError;
use rust_embed::{Embed, EmbeddedFile};

use super::error::ApiError;

const INDEX: &str = "index.html";

/// `build.rs` says where it is.
#[derive(Embed)]
#[folder = "$MACROPLACE_PAGE"]
#[allow_missing = true]
struct Dist;

/// What to tell the user, if the program was built before the page was.
pub fn missing_page() -> Option<InputError> {
    Dist::get(INDEX).is_none().then(|| {
        InputError::new(
            "this program was built without the web page, so it serves only the API",
            "Run `./run build` in the checkout to build both.",
        )
    })
}

/// The page's HTML, which is empty if there is no page.
pub fn index() -> String {
    Dist::get(INDEX).map_or_else(String::new, |file| {
        String::from_utf8_lossy(&file.data).into()
    })
}

pub async fn serve(uri: Uri, request: HeaderMap) -> Result<Response, ApiError> {
    let path = match uri.path().trim_start_matches('/') {
        "" => INDEX,
        path => path,
    };
    let file = Dist::get(path).ok_or_else(|| ApiError {
        status: StatusCode::NOT_FOUND,
        error: missing_page().unwrap_or_else(|| {
            InputError::new(format!("there is no file /{path}"), "The page is at /.")
        }),
    })?;

    let tag = entity_tag(&file);
    let is_known = (request.get_all(header::IF_NONE_MATCH).iter())
        .any(|tags| tags.to_str().is_ok_and(|tags| tags.contains(&tag)));
    // The tag is weak because the bytes that are sent depend on the compression.
    let validators = [
        (header::ETAG, format!("W/{tag}")),
        (header::CACHE_CONTROL, "no-cache".to_owned()),
    ];
    if is_known {
        return Ok((StatusCode::NOT_MODIFIED, validators).into_response());
    }
    let content_type = [(header::CONTENT_TYPE, content_type(&file))];
    Ok((validators, content_type, file.data).into_response())
}

fn entity_tag(file: &EmbeddedFile) -> String {
    let hash = file
        .metadata
        .sha256_hash()
        .map(|byte| format!("{byte:02x}"));
    format!("\"{}\"", hash[..16].concat())
}

fn content_type(file: &EmbeddedFile) -> String {
    match file.metadata.mimetype() {
        text if text.starts_with("text/") => format!("{text}; charset=utf-8"),
        other => other.to_owned(),
    }
}
