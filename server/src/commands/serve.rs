//! `macroplace serve`: serves the page and the HTTP API until it is interrupted.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::{env, io};

use axum::serve::ListenerExt;
use macroplace_core::InputError;
use tokio::net::TcpListener;
use tokio::runtime::Runtime;
use tokio::sync::oneshot;
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use super::Exit;
use super::data_flag::DataFlag;
use crate::config::Config;
use crate::dispatch::Dispatch;
use crate::http::{self, AppState, Audience};
use crate::store::Store;
use crate::{signals, terminal};

#[derive(clap::Args)]
pub struct Args {
    /// The address and port to listen on; port 0 takes any free one
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:8080")]
    listen: String,

    #[command(flatten)]
    data: DataFlag,

    /// A TOML file that names the evaluators which clients may choose
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Exit, InputError> {
    start_log();
    let runtime = Runtime::new().map_err(|error| {
        InputError::new(
            format!("cannot start the server: {error}"),
            "Raise the limits on open files and processes.",
        )
    })?;
    let served = runtime.block_on(serve(args));
    // Streams never end by themselves, and the next start resumes the runs: there is no cause to wait.
    runtime.shutdown_background();
    served.map(|()| Exit::Done)
}

async fn serve(args: &Args) -> Result<(), InputError> {
    let config = args.config.as_deref().map(Config::read).transpose()?;
    let listen = &args.listen;
    let cannot_listen = |error: io::Error| {
        InputError::new(
            format!("cannot listen on {listen}: {error}"),
            "Give --listen an address of this machine and a free port, as in 127.0.0.1:8081.",
        )
    };
    let listener = TcpListener::bind(listen).await.map_err(cannot_listen)?;
    let address = listener.local_addr().map_err(cannot_listen)?;
    let audience = Audience::of(address);
    let app = AppState {
        store: Store::open(&args.data.folder()?)?,
        dispatch: Arc::new(Dispatch::start()?),
        config: Arc::new(config.unwrap_or_default()),
    };
    let (interrupt, interrupted) = oneshot::channel();
    signals::on_interrupt(move || _ = interrupt.send(()))?;
    announce(address, audience);
    app.dispatch.resume(&app.store, &app.config)?;
    let router = http::router(app, audience);

    // Events are small and should leave at once. A socket that refuses is merely slower.
    let listener = listener.tap_io(|socket| _ = socket.set_nodelay(true));
    tokio::select! {
        ended = axum::serve(listener, router) => ended.map_err(cannot_listen),
        _ = interrupted => Ok(()),
    }
}

fn announce(address: SocketAddr, audience: Audience) {
    terminal::note(format_args!("Listening on http://{address}"));
    if audience == Audience::Network {
        terminal::warn("there is no login: whoever reaches this address can see and start runs");
    }
    if let Some(missing) = http::missing_page() {
        terminal::warn(missing);
    }
}

/// Logs runs and faults to standard error; with `RUST_LOG=debug`, every request too.
fn start_log() {
    let wanted = env::var("RUST_LOG").ok().filter(|text| !text.is_empty());
    let filter = wanted
        .and_then(|text| text.parse().ok())
        .unwrap_or_else(|| Targets::new().with_default(Level::INFO));
    let lines = tracing_subscriber::fmt::layer()
        .with_writer(io::stderr)
        .with_target(false)
        // Reporting a closed standard error on standard error would panic.
        .log_internal_errors(false);
    (tracing_subscriber::registry().with(lines).with(filter)).init();
}
