//! The result of checking a placement, as `check --json` prints it and the HTTP API sends it.

use std::collections::BTreeMap;
use std::time::Duration;

use macroplace_core::{Design, Host, InputError, Placement, Routing, RoutingOptions, Verdict};
use serde::Serialize;
use utoipa::ToSchema;

use crate::numbers::{ROUTED_LENGTH, ROUTING_OVERFLOW};

#[derive(Serialize, ToSchema)]
#[schema(as = Report)]
pub struct CheckResult {
    pub legal: bool,
    #[serde(flatten)]
    pub verdict: Verdict,
    /// The global router's `routed_length` in microns and its `routing_overflow` in tracks, if the
    /// design has routing layers and the placement has all of its cells.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    #[schema(required = false)]
    pub metrics: BTreeMap<String, f64>,
    /// What the router left out, or why it did not run, one sentence each.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    pub notes: Vec<String>,
}

/// The router bounds its own work, so a check lends it no clock and no stop switch.
struct Unlimited;

impl Host for Unlimited {
    fn elapsed(&self) -> Duration {
        Duration::ZERO
    }
}

impl CheckResult {
    /// Checks `placement`, and routes it on the share of the tracks that `routing_capacity` gives.
    pub fn of(
        design: &Design,
        placement: &Placement,
        routing_capacity: Option<f64>,
    ) -> Result<Self, InputError> {
        let options = RoutingOptions::default().with_capacity(routing_capacity.unwrap_or(1.0))?;
        let verdict = design.check(placement);
        let mut result = Self {
            legal: verdict.is_legal(),
            verdict,
            metrics: BTreeMap::new(),
            notes: Vec::new(),
        };
        let is_asked_for = routing_capacity.is_some();
        match design.route(placement, &options, &Unlimited) {
            Some(routing) => result.add_routing(&routing),
            None if !design.has_routing_layers()
                && (is_asked_for || !placement.cells.is_empty()) =>
            {
                result.notes.push(
                    "The design's files have no routing layers in both directions, so nothing is \
                     routed, and congestion has only a nominal capacity"
                        .to_owned(),
                );
            }
            None if is_asked_for => result.notes.push(
                "Nothing is routed, since the placement does not have all macros and cells"
                    .to_owned(),
            ),
            None => {}
        }
        Ok(result)
    }

    fn add_routing(&mut self, routing: &Routing) {
        self.metrics.extend([
            (ROUTED_LENGTH.to_owned(), routing.length),
            (ROUTING_OVERFLOW.to_owned(), routing.overflow),
        ]);
        if routing.large_nets > 0 {
            self.notes.push(format!(
                "Nets of over {} pins, such as clocks, are not routed, and the design has {}",
                Routing::MAX_PINS,
                routing.large_nets
            ));
        }
    }
}
