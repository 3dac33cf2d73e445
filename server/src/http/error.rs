//! Every refusal has one shape, with a cause and a remedy, whether a handler made it or a layer.

use axum::Json;
use axum::body::to_bytes;
use axum::extract::multipart::{MultipartError, MultipartRejection};
use axum::extract::rejection::BytesRejection;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use macroplace_core::{InputError, SourceFile};
use serde::de::DeserializeOwned;
use serde_json::json;

/// A file of the largest size, and room for the form around it.
pub const MOST_BODY_BYTES: usize = SourceFile::MAX_BYTES + (1 << 20);

const SEE_THE_MANUAL: &str = "See docs/http-api.md for what this route takes.";

pub struct ApiError {
    pub status: StatusCode,
    pub error: InputError,
}

impl ApiError {
    pub fn new(status: StatusCode, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        let error = InputError::new(cause, remedy);
        Self { status, error }
    }

    /// A panic, whose message is in the log.
    pub fn internal() -> Self {
        Self::new(
            StatusCode::INTERNAL_SERVER_ERROR,
            "the request hit a fault in macroplace itself",
            "Please report it, with the server's log.",
        )
    }

    /// Trouble on the server's side that its operator can mend, such as a full disk.
    pub fn unavailable(error: InputError) -> Self {
        tracing::error!(error = error.to_string(), "request failed");
        let status = StatusCode::SERVICE_UNAVAILABLE;
        Self { status, error }
    }

    /// A refusal by axum or tower-http, in their `words`.
    fn of_framework(status: StatusCode, words: &str) -> Self {
        match status {
            StatusCode::PAYLOAD_TOO_LARGE => Self::new(
                status,
                format!("the request is larger than {} MiB", MOST_BODY_BYTES >> 20),
                "Check that these are the files you meant.",
            ),
            StatusCode::METHOD_NOT_ALLOWED => Self::new(
                status,
                "this route does not take that method",
                "Use one of those in the Allow header.",
            ),
            _ => Self::new(status, words.trim_end_matches('.'), SEE_THE_MANUAL),
        }
    }
}

impl From<InputError> for ApiError {
    fn from(error: InputError) -> Self {
        let status = StatusCode::UNPROCESSABLE_ENTITY;
        Self { status, error }
    }
}

macro_rules! from_framework {
    ($($error:ty),*) => {$(
        impl From<$error> for ApiError {
            fn from(error: $error) -> Self {
                Self::of_framework(error.status(), &error.body_text())
            }
        }
    )*};
}

from_framework!(BytesRejection, MultipartError, MultipartRejection);

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let Self { status, error } = self;
        let body = json!({"error": {
            "message": error.to_string(),
            "cause": error.cause,
            "remedy": error.remedy,
            "location": error.location,
        }});
        (status, Json(body)).into_response()
    }
}

/// Parses JSON from a request. The error names the field at fault.
pub fn parse_json<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, ApiError> {
    match Json::from_bytes(bytes) {
        Ok(Json(value)) => Ok(value),
        Err(error) => Err(ApiError::of_framework(error.status(), &error.body_text())),
    }
}

/// Rewrites the plain-text refusals of extractors and layers into our shape.
pub async fn as_json(response: Response) -> Response {
    let status = response.status();
    let content_type = response.headers().get(header::CONTENT_TYPE);
    if status.as_u16() < 400 || content_type.is_some_and(|kind| kind == "application/json") {
        return response;
    }
    let (mut head, body) = response.into_parts();
    let words = to_bytes(body, 1 << 16).await.unwrap_or_default();
    head.headers.remove(header::CONTENT_TYPE);
    head.headers.remove(header::CONTENT_LENGTH);
    let error = ApiError::of_framework(status, &String::from_utf8_lossy(&words));
    (head.headers, error).into_response()
}
