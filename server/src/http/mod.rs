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

pub use guard::Access;
pub use page::missing_page;
pub use state::AppState;

/// Answers requests until `app` is closing, and then for a moment those that are under way.
pub async fn serve(listener: TcpListener, app: AppState, access: Access) {
    let (limits, closing) = (app.config.limits, app.closing.clone());
    let routes = Router::new()
        .nest_service(api::ROOT, api::router().with_state(app))
        .fallback_service(get(page::serve));
    let router = layers::wrap(routes, access, &limits);
    connections::accept(listener, router, &limits, closing).await;
}
