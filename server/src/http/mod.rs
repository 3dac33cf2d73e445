//! The HTTP server: the API under `/api`, the page everywhere else, and the layers around both.

mod designs;
mod error;
mod events;
mod form;
mod guard;
mod page;
mod runs;
mod state;
mod trials;

use axum::extract::{DefaultBodyLimit, OriginalUri, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::IntoResponse;
use axum::routing::{get, post};
use axum::{Json, Router, middleware};
use serde_json::{Value, json};
use tower_http::CompressionLevel;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::CompressionLayer;
use tower_http::limit::RequestBodyLimitLayer;
use tower_http::set_header::SetResponseHeaderLayer;
use tower_http::trace::TraceLayer;

use error::{ApiError, MOST_BODY_BYTES};
pub use guard::Audience;
pub use page::missing_page;
pub use state::AppState;

pub fn router(app: AppState, audience: Audience) -> Router {
    let by_default =
        |name, value| SetResponseHeaderLayer::if_not_present(name, HeaderValue::from_static(value));
    // A request meets the layers from the bottom up.
    Router::new()
        .nest_service("/api", api().with_state(app))
        .fallback_service(get(page::serve))
        .layer(DefaultBodyLimit::disable())
        .layer(RequestBodyLimitLayer::new(MOST_BODY_BYTES))
        .layer(middleware::from_fn_with_state(audience, guard::admit))
        .layer(CatchPanicLayer::custom(|_| {
            ApiError::internal().into_response()
        }))
        .layer(middleware::map_response(error::as_json))
        .layer(by_default(header::CACHE_CONTROL, "no-store"))
        .layer(by_default(header::X_CONTENT_TYPE_OPTIONS, "nosniff"))
        .layer(by_default(header::X_FRAME_OPTIONS, "DENY"))
        // This leaves event streams alone, which a compressor would hold back.
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest))
        .layer(TraceLayer::new_for_http())
}

fn api() -> Router<AppState> {
    Router::new()
        .route("/health", get(health))
        .route("/evaluators", get(evaluators))
        .route("/designs", post(designs::upload))
        .route("/designs/{id}", get(designs::show))
        .route("/designs/{id}/drawing", get(designs::drawing))
        .route("/designs/{id}/check", post(designs::check))
        .route("/runs", post(runs::start).get(runs::list))
        .route("/runs/{id}", get(runs::show))
        .route("/runs/{id}/stop", post(runs::stop))
        .route("/runs/{id}/events", get(events::follow))
        .route("/runs/{id}/placement", get(runs::placement))
        .route("/runs/{id}/trials", get(trials::list))
        .route("/runs/{id}/ask", post(trials::ask))
        .route("/runs/{id}/tell", post(trials::tell))
        .fallback(unknown_route)
}

async fn health() -> Json<Value> {
    Json(json!({"status": "ok", "version": env!("CARGO_PKG_VERSION")}))
}

async fn evaluators(State(app): State<AppState>) -> Json<Value> {
    let named = app.config.evaluators.iter();
    Json(
        named
            .map(|(name, it)| json!({"name": name, "description": it.description}))
            .collect(),
    )
}

async fn unknown_route(OriginalUri(uri): OriginalUri) -> ApiError {
    ApiError::new(
        StatusCode::NOT_FOUND,
        format!("the API has no route {}", uri.path()),
        "See docs/http-api.md for the routes.",
    )
}
