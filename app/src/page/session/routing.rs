//! The global router's result for the shown placement. A large chip takes seconds to route, so the
//! router has a worker of its own, and edits and downloads do not wait for it.

use std::sync::Arc;

use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use macroplace_core::{InputError, Routing};

use super::shown::Shown;
use super::state::OpenDesign;
use super::task::for_latest;
use crate::backend::Engine;

/// How long a placement must stay shown before it is routed.
const DEBOUNCE_MILLISECONDS: u32 = 200;

/// A placement with cells, and the share of the tracks that the router may use.
pub type RoutingJob = (Shown, f64);

#[derive(Clone, Default, PartialEq)]
pub enum Routed {
    #[default]
    Nothing,
    /// The router is at work. This is what it found last.
    Pending(Option<Arc<Routing>>),
    Done(Arc<Routing>),
    Failed(InputError),
}

impl Routed {
    /// Routes each `job` that lasts, for as long as the calling view exists.
    pub fn following(design: Arc<OpenDesign>, job: Memo<Option<RoutingJob>>) -> ReadSignal<Self> {
        let (routed, set_routed) = signal(Self::Nothing);
        let mut engine = None;
        Effect::new(move |_| {
            let last = routed.read_untracked().latest();
            set_routed.set(
                job.read()
                    .as_ref()
                    .map_or(Self::Nothing, |_| Self::Pending(last)),
            );
        });
        for_latest(job, async move |own: Option<RoutingJob>| {
            let is_wanted = || job.try_get_untracked().as_ref() == Some(&own);
            TimeoutFuture::new(DEBOUNCE_MILLISECONDS).await;
            if let Some(due) = own.clone().filter(|_| is_wanted()) {
                let result = route(&design, &mut engine, due).await;
                if is_wanted() {
                    set_routed.set(result.unwrap_or_else(Self::Failed));
                }
            }
        });
        routed
    }

    /// The last result, which may be of the placement that was shown before.
    pub fn latest(&self) -> Option<Arc<Routing>> {
        match self {
            Self::Pending(last) => last.clone(),
            Self::Done(routing) => Some(routing.clone()),
            Self::Nothing | Self::Failed(_) => None,
        }
    }
}

/// Keeps the worker in `idle` for the next job, unless it has failed.
async fn route(
    design: &OpenDesign,
    idle: &mut Option<Engine>,
    (shown, capacity): RoutingJob,
) -> Result<Routed, InputError> {
    let Some(placement) = shown.placement(design).await? else {
        return Ok(Routed::Nothing);
    };
    let engine = match idle.take() {
        Some(engine) => engine,
        None => Engine::open(&design.source).await?,
    };
    let routing = engine.route(placement, capacity).await?;
    *idle = Some(engine);
    Ok(routing.map_or(Routed::Nothing, |it| Routed::Done(it.into())))
}
