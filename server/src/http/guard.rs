//! Keeps other sites' pages from driving the server through the user's browser, whether they ask
//! openly (the Origin gives them away) or point their own name at loopback (the Host does).

use std::net::{IpAddr, SocketAddr};

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;

use super::error::ApiError;

/// Who can reach the server.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    ThisMachine,
    /// Under names that we cannot know.
    Network,
}

impl Audience {
    pub fn of(address: SocketAddr) -> Self {
        if is_loopback(address.ip()) {
            Self::ThisMachine
        } else {
            Self::Network
        }
    }
}

pub async fn admit(
    State(audience): State<Audience>,
    request: Request,
    next: Next,
) -> Result<Response, ApiError> {
    vet(audience, request.headers())?;
    Ok(next.run(request).await)
}

fn vet(audience: Audience, headers: &HeaderMap) -> Result<(), ApiError> {
    let text = |name| Some(String::from_utf8_lossy(headers.get(name)?.as_bytes()));
    let host = text(header::HOST).unwrap_or_default();
    if audience == Audience::ThisMachine && !names_this_machine(&host) {
        return Err(ApiError::new(
            StatusCode::FORBIDDEN,
            format!("the request is for the host \"{host}\", and this server is for local use"),
            "Reach it as localhost or 127.0.0.1.",
        ));
    }
    match text(header::ORIGIN) {
        Some(origin) if !is_served_from(&origin, &host) => Err(ApiError::new(
            StatusCode::FORBIDDEN,
            format!("the request comes from a page of another origin, {origin}"),
            "Use the page that this server serves.",
        )),
        _ => Ok(()),
    }
}

/// Any port will do, as it differs at the far end of an SSH tunnel.
fn names_this_machine(host: &str) -> bool {
    host.parse::<Authority>().is_ok_and(|authority| {
        let name = authority.host().trim_matches(['[', ']']);
        name.eq_ignore_ascii_case("localhost") || name.parse().is_ok_and(is_loopback)
    })
}

fn is_loopback(address: IpAddr) -> bool {
    address.to_canonical().is_loopback()
}

fn is_served_from(origin: &str, host: &str) -> bool {
    (origin.split_once("://")).is_some_and(|(_, authority)| authority.eq_ignore_ascii_case(host))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn on_a_network_any_host_is_admitted_but_only_its_own_origin() {
        let audience = Audience::of(SocketAddr::from(([0, 0, 0, 0], 8080)));
        let admits = |origin: &str| {
            let headers = [(header::HOST, "farm.test:8080"), (header::ORIGIN, origin)];
            let headers = headers.map(|(name, value)| (name, value.parse().unwrap()));
            vet(audience, &HeaderMap::from_iter(headers)).is_ok()
        };
        assert!(admits("http://farm.test:8080"));
        assert!(!admits("http://other.test:8080"));
    }
}
