//! What the page asks of its server: designs, runs and evaluators.

use std::mem;

use futures::FutureExt;
use futures::channel::oneshot;
use leptos::task::spawn_local;
use macroplace_app::{Description, DesignFile, Examined};
use macroplace_core::{InputError, Method, PlacementFormat, Summary};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::json;

use super::follow::follow;
use super::{Feed, Order, api};
use crate::source::Source;

/// A cost that the server's operator has set up.
#[derive(Clone, PartialEq, Deserialize)]
pub struct Evaluator {
    pub name: String,
    pub description: Option<String>,
}

/// A run as the server lists it.
#[derive(Clone, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct StoredRun {
    pub id: String,
    pub design: String,
    pub design_name: String,
    pub method: Method,
    pub seed: u64,
    pub evaluator: Option<String>,
    pub state: String,
    pub evaluations: u64,
    budget: Option<u64>,
    pub best_cost: Option<f64>,
    /// In the form of RFC 3339.
    pub created: String,
}

impl StoredRun {
    /// The evaluations that it may make, if its method has such a limit.
    pub fn budget(&self) -> Option<u64> {
        self.budget.filter(|_| self.method != Method::Shortest)
    }

    pub fn follow(&self) -> Result<Feed, InputError> {
        follow(&self.id, &self.state)
    }
}

/// Whether the page's host is a macroplace server. A static host may answer any address with a
/// page, so only JSON counts.
pub async fn answers() -> bool {
    api::get::<IgnoredAny>("api/health").await.is_ok()
}

pub async fn evaluators() -> Result<Vec<Evaluator>, InputError> {
    api::get("api/evaluators").await
}

/// Newest first.
pub async fn runs() -> Result<Vec<StoredRun>, InputError> {
    api::get("api/runs").await
}

#[derive(Deserialize)]
struct StoredDesign {
    id: String,
    summary: Summary,
}

pub async fn describe(design: &str) -> Result<Description, InputError> {
    let address = api::address("designs", design);
    Ok(Description {
        summary: api::get::<StoredDesign>(&address).await?.summary,
        drawing: api::get(&format!("{address}/drawing")).await?,
    })
}

pub async fn stop(run: String) -> Result<(), InputError> {
    let request = api::post(&format!("{}/stop", api::address("runs", &run))).build();
    api::json::<IgnoredAny>(request).await.map(drop)
}

/// Stops a run that nobody waits for. One whose server is gone needs no stopping.
pub fn abandon(run: String) {
    spawn_local(stop(run).map(drop));
}

/// Gives the design's id.
pub(super) async fn upload(source: &Source) -> Result<String, InputError> {
    let form = api::form(source.files());
    form.append_with_str("options", &json!(source.options).to_string())
        .expect("a form takes any text");
    let design: StoredDesign = api::json(api::post("api/designs").body(form)).await?;
    Ok(design.id)
}

pub(super) async fn start(design: String, order: Order) -> Result<Feed, InputError> {
    let mut body = json!({ "design": design, "options": order.options });
    if let Some(name) = order.evaluator {
        body["evaluator"] = name.into();
    }
    // This request outlives a Stop, or nobody would learn which run to stop.
    let (sender, created) = oneshot::channel();
    spawn_local(async move {
        let run = api::json(api::post("api/runs").json(&body)).await;
        sender.send(run.map(Unclaimed)).ok();
    });
    let mut run = created.await.map_err(|_| api::unreachable_server())??;
    mem::take(&mut run.0).follow()
}

/// A new run, which is stopped unless it is taken out of here.
struct Unclaimed(StoredRun);

impl Drop for Unclaimed {
    fn drop(&mut self) {
        if !self.0.id.is_empty() {
            abandon(mem::take(&mut self.0.id));
        }
    }
}

pub(super) async fn examine(design: &str, file: &DesignFile) -> Result<Examined, InputError> {
    let address = format!("{}/check", api::address("designs", design));
    api::json(api::post(&address).body(api::form([file]))).await
}

pub(super) async fn placement(run: &str, format: PlacementFormat) -> Result<Vec<u8>, InputError> {
    let run = api::address("runs", run);
    api::get_bytes(&format!("{run}/placement?format={format}")).await
}
