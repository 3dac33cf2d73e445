//! Accepts connections, but never so many or for so long that runs lack files to open.

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::serve::Listener;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::timeout;

use super::closing::Closing;
use crate::limits::Limits;

const MOST_BESIDE_FOLLOWERS: u32 = 1000;
/// What the requests under way get to finish, once the server is closing.
const GRACE: Duration = Duration::from_secs(3);

pub async fn accept(mut listener: TcpListener, router: Router, limits: &Limits, closing: Closing) {
    let most = affordable(limits.followers as u32 + MOST_BESIDE_FOLLOWERS);
    let room = Arc::new(Semaphore::new(most as usize));
    let accepting = async {
        while let Ok(place) = room.clone().acquire_owned().await {
            let (socket, _) = Listener::accept(&mut listener).await;
            let talk = converse(socket, router.clone(), limits.silence.0, closing.clone());
            tokio::spawn(async move {
                talk.await;
                drop(place);
            });
        }
    };
    tokio::select! {
        () = accepting => {}
        () = closing.clone().announced() => {}
    }
    drop(listener);
    _ = timeout(GRACE, room.acquire_many(most)).await;
}

/// Raises the limit on open files as need be, and gives connections at most half of it.
fn affordable(connections: u32) -> u32 {
    let wanted = 2 * u64::from(connections);
    let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
    if current.is_some_and(|current| current < wanted) {
        let current = Some(wanted.min(maximum.unwrap_or(wanted)));
        _ = setrlimit(Resource::Nofile, Rlimit { current, maximum });
    }
    let files = getrlimit(Resource::Nofile).current.unwrap_or(wanted);
    (files.min(wanted) / 2) as u32
}

/// An error here is a client that left or spoke no HTTP, which is nobody's concern.
async fn converse(socket: TcpStream, router: Router, silence: Duration, closing: Closing) {
    // Events are small and should leave at once. A socket that refuses is merely slower.
    _ = socket.set_nodelay(true);
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(silence)
        .serve_connection(TokioIo::new(socket), TowerToHyperService::new(router));
    let mut connection = pin!(connection);
    tokio::select! {
        _ = &mut connection => {}
        () = closing.announced() => {
            connection.as_mut().graceful_shutdown();
            _ = connection.await;
        }
    }
}
