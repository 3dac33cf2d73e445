//! The HTTP server: the API under `/api`, the page everywhere else, and the layers around both.

mod api;
mod closing;
mod connections;
mod designs;
mod error;
mod events;
mod form;
mod guard;
mod layers;
mod login;
mod page;
mod placements;
mod policy;
mod runs;
mod state;
mod trials;

use axum::Router;
use axum::routing::get;
use tokio::net::TcpListener;
use tower_http::compression::CompressionLayer;

pub use guard::Access;
pub use page::missing_page;
pub use state::AppState;

/// Answers requests until `app` is closing, and then for a moment those that are under way.
pub async fn serve(listener: TcpListener, app: AppState, access: Access) {
    let (limits, closing) = (app.config.limits, app.closing.clone());
    let routes = Router::new()
        .nest_service(api::ROOT, api::router().with_state(app))
        // The page is fetched once and then cached, so it is worth more effort than the API's replies.
        .fallback_service(get(page::serve).layer(CompressionLayer::new()));
    let router = layers::wrap(routes, access, &limits);
    connections::accept(listener, router, &limits, closing).await;
}
