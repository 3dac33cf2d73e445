//! The global router on the floorplan: when it runs, its figures, and its part of the layers' menu.

use leptos::prelude::*;
use macroplace_core::Routing;

use super::visibility::{Congestion, Visibility};
use crate::numbers;
use crate::session::Routed;
use crate::view::floorplan_state::FloorplanState;

/// The names of a run's metrics that the router measures.
pub const METRICS: [&str; 2] = ["routed_length", "routing_overflow"];
/// A larger chip is routed only for its map, because the router's worker needs a copy of it.
const MAX_CELLS_UNASKED: usize = 300_000;

/// The share of the tracks that the settings leave to the router, if the field holds one.
fn capacity(plan: FloorplanState) -> Option<f64> {
    let setting = plan.session.settings.read().routing_capacity().ok()?;
    Some(setting.unwrap_or(1.0))
}

pub fn follow(plan: FloorplanState, visibility: RwSignal<Visibility>) -> ReadSignal<Routed> {
    let design = plan.design.get_value();
    let (has_layers, is_small) = (
        design.has_routing_layers,
        design.summary.cells <= MAX_CELLS_UNASKED,
    );
    let job = Memo::new(move |_| {
        let is_wanted = is_small || visibility.read().congestion == Some(Congestion::Routed);
        let capacity = capacity(plan)?;
        (has_layers && is_wanted && plan.cells.read().is_some())
            .then(|| (plan.shown.get(), capacity))
    });
    Routed::following(design, job)
}

#[component]
pub fn RoutingFigures(plan: FloorplanState, routed: ReadSignal<Routed>) -> impl IntoView {
    let of_run = move || {
        let (shown, run) = (plan.shown.read(), plan.session.run.read());
        let spec = run.spec().filter(|it| it.evaluator.is_none())?;
        let is_same = capacity(plan) == spec.options.routing_capacity.or(Some(1.0));
        let (_, metrics) = shown.cost_and_metrics().filter(|_| is_same)?;
        let [length, overflow] = METRICS.map(|it| metrics.get(it).copied());
        length.zip(overflow)
    };
    let figures = move |(length, overflow): (f64, f64)| {
        let share = capacity(plan)
            .filter(|&it| it < 1.0)
            .map(|it| format!(" at capacity {it}"));
        view! {
            <span class="routing">"routed length " <b id="routed-length">{numbers::grouped(length)}</b> " µm"</span>
            <span class="routing">
                "routing overflow " <b id="routing-overflow">{numbers::grouped(overflow)}</b>
                {if overflow == 1.0 { " track" } else { " tracks" }} {share}
            </span>
        }
        .into_any()
    };
    let words = |text: String| view! { <span class="routing">{text}</span> }.into_any();
    move || match (routed.get(), of_run()) {
        (Routed::Done(routing), _) => Some(figures((routing.length, routing.overflow))),
        (Routed::Failed(error), _) => Some(words(format!("not routed: {}", error.cause))),
        (_, Some(of_run)) => Some(figures(of_run)),
        (Routed::Pending(_), None) => Some(words("routing…".to_owned())),
        (Routed::Nothing, None) => None,
    }
}

#[component]
pub fn CongestionSettings(
    plan: FloorplanState,
    visibility: RwSignal<Visibility>,
    routed: ReadSignal<Routed>,
) -> impl IntoView {
    let switch = move |label: &'static str, map: Congestion| {
        view! {
            <label class="check">
                <input
                    type="checkbox"
                    prop:checked=move || visibility.read().congestion == Some(map)
                    on:change:target=move |event| visibility.write().congestion = event.target().checked().then_some(map)
                />
                {label}
            </label>
        }
    };
    let left_out = move || {
        let count = routed
            .read()
            .latest()
            .map(|it| it.large_nets)
            .filter(|&it| it > 0)?;
        let (nets, pins) = (
            numbers::counted(count, "net"),
            numbers::grouped(Routing::MAX_PINS as f64),
        );
        Some(format!(
            "The router leaves out {nets} of over {pins} pins, such as clocks."
        ))
    };
    let router = match plan.design.read_value().has_routing_layers {
        true => view! {
            {switch("Routed congestion", Congestion::Routed)}
            {move || left_out().map(|text| view! { <p class="hint" id="routing-note">{text}</p> })}
        }
        .into_any(),
        false => view! {
            <p class="hint" id="routing-note">
                "The design's files have no routing layers in both directions, so nothing is routed, "
                "and congestion has only a nominal capacity."
            </p>
        }
        .into_any(),
    };
    (switch("Congestion", Congestion::Estimated), router)
}
