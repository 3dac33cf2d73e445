//! The text over the floorplan. The metrics are at the top. The bottom has a hint, the item under
//! the pointer, or the legend.

use leptos::prelude::*;

use super::constraints::AREA_STYLES;
use super::routing;
use super::visibility::{Congestion, Visibility};
use crate::numbers;
use crate::scene::hierarchy::grouping;
use crate::session::Shown;
use crate::view::floorplan_state::{FloorplanState, Item};

#[component]
pub fn Metrics(plan: FloorplanState, children: Children) -> impl IntoView {
    let hpwl = Memo::new(move |_| {
        // Without its cells, a chip's wirelength cannot be compared with the run's.
        let lacks_cells = plan.design.read_value().has_cells() && plan.cells.read().is_none();
        let measured = plan
            .shown
            .read()
            .cost_and_metrics()
            .and_then(|(_, terms)| terms.get("hpwl").copied());
        let own =
            || plan.with_net_geometry(&plan.target.read(), |net_geometry| net_geometry.hpwl());
        plan.is_placed()
            .then(|| measured.filter(|_| lacks_cells).unwrap_or_else(own))
    });
    let change = move || match &*plan.shown.read() {
        Shown::Edited(manual) => {
            let first = manual.initial_hpwl.filter(|&first| first > 0.0)?;
            Some(numbers::change(hpwl.get()? / first - 1.0))
        }
        _ => None,
    };
    let caveat = move || {
        let has_terms = plan
            .shown
            .read()
            .cost_and_metrics()
            .is_some_and(|(_, terms)| terms.contains_key("hpwl"));
        (plan.design.read_value().has_cells() && plan.cells.read().is_none() && !has_terms)
            .then_some("without cells ")
    };
    let terms = move || {
        let (shown, hpwl) = (plan.shown.read(), hpwl.get()?);
        let (cost, terms) = shown.cost_and_metrics()?;
        let by_evaluator = plan.session.run.read().record().evaluator.is_some();
        let terms = terms.iter().filter(|(name, _)| {
            !by_evaluator && *name != "hpwl" && !routing::METRICS.contains(&name.as_str())
        });
        let metric = |value: f64| {
            if value < 10.0 {
                numbers::brief(value)
            } else {
                numbers::grouped(value)
            }
        };
        let cost = ((cost - hpwl).abs() > 1e-6 * hpwl).then(|| ("cost", numbers::grouped(cost)));
        let terms = terms
            .map(|(name, &value)| (&**name, metric(value)))
            .chain(cost);
        let term = |(name, value): (&str, String)| {
            view! { <span class="term">{name.to_owned()} " " <b>{value}</b></span> }
        };
        Some(terms.map(term).collect_view())
    };
    let summary = Memo::new(move |_| plan.violations.read().as_ref().map(|it| it.summary()));
    view! {
        <p class="metrics" hidden=move || hpwl.read().is_none()>
            <span>
                "HPWL " {caveat} <b id="live-hpwl">{move || hpwl.get().map(numbers::grouped)}</b>
                {numbers::unit(&plan.design.read_value().summary)}
                <small id="change">{change}</small>
            </span>
            {terms}
            {children()}
            <span id="violations" aria-live="polite" class:bad=move || summary.get().flatten().is_some()>
                {move || summary.get().map(|it| it.unwrap_or_else(|| "no overlaps".to_owned()))}
            </span>
        </p>
    }
}

#[component]
pub fn Caption(plan: FloorplanState, visibility: RwSignal<Visibility>) -> impl IntoView {
    let words = Memo::new(move |_| match (plan.hint.get(), plan.hovered.get()) {
        (Some(hint), _) => Some(hint.to_owned()),
        (None, Some(item)) => describe(plan, item),
        (None, None) if plan.module.read().is_some() => None,
        (None, None) => describe(plan, Item::Macro(*plan.selection.read().macros.last()?)),
    });
    let keys = Memo::new(move |_| {
        let (design, constraints, visibility) = (
            plan.design.read_value(),
            plan.constraints.read(),
            visibility.read(),
        );
        let has_map = plan.cells.read().is_some();
        let is_grouped = grouping(&design.drawing).is_some();
        let congestion = match visibility.congestion {
            Some(Congestion::Routed) => "tracks in use 0–100%",
            _ if design.has_routing_layers => "congestion 0–1",
            _ => "congestion 0–1 of a nominal capacity",
        };
        let areas = AREA_STYLES.map(|style| {
            let has_any = design.drawing.areas.iter().any(|it| it.kind == style.kind);
            (style.class, style.name, visibility.areas && has_any)
        });
        let others = [
            (
                "fixed",
                "locked",
                constraints.macros.iter().any(|it| it.fixed.is_some()),
            ),
            ("soft", "soft", design.summary.soft_macros > 0),
            ("corner", "orientation", design.summary.macros > 0),
            ("halo", "halo", design.summary.macros_with_halo > 0),
            (
                "region",
                "region",
                constraints.macros.iter().any(|it| it.region.is_some()),
            ),
            ("blockage", "blockage", !constraints.blockages.is_empty()),
            (
                "overlap",
                "overlap",
                plan.violations
                    .read()
                    .iter()
                    .any(|it| !it.overlaps.is_empty()),
            ),
            (
                "channel",
                "narrow channel",
                plan.violations
                    .read()
                    .iter()
                    .any(|it| !it.channels.is_empty()),
            ),
            ("pad", "pad", !design.drawing.pads.is_empty()),
            ("io-pin", "IO pin", !design.drawing.io_pins.is_empty()),
            ("net", "net", !design.has_cells()),
            (
                "bundle",
                "nets between groups",
                is_grouped && visibility.bundles && plan.is_placed(),
            ),
            (
                if is_grouped { "cells" } else { "density" },
                "density 0–1.5",
                has_map && visibility.cells,
            ),
            (
                "congestion",
                congestion,
                has_map && visibility.congestion.is_some(),
            ),
        ];
        [&others[..], &areas].concat()
    });
    let legend = move || {
        let drawn = keys.get().into_iter().filter(|&(.., is_drawn)| is_drawn);
        drawn
            .map(|(class, name, _)| view! { <li class=format!("key-{class}")>{name}</li> })
            .collect_view()
    };
    view! {
        <div class="caption">
            <p id="hover-text" aria-live="polite">{words}</p>
            <ul class="legend" hidden=move || words.read().is_some()>{legend}</ul>
        </div>
    }
}

fn describe(plan: FloorplanState, item: Item) -> Option<String> {
    let design = plan.design.read_value();
    let (name, [x, y, width, height]) = match item {
        Item::Macro(index) if !plan.is_placed() => {
            return Some(design.drawing.macros[index].plain_name().to_owned());
        }
        Item::Macro(index) => (
            design.drawing.macros[index].plain_name(),
            plan.target.read()[index].rect,
        ),
        Item::Blockage(index) => ("blockage", *plan.constraints.read().blockages.get(index)?),
        Item::Area(index) => {
            let area = &design.drawing.areas[index];
            let kind = AREA_STYLES.iter().find(|it| it.kind == area.kind)?.name;
            let name = area
                .name
                .as_ref()
                .map_or_else(String::new, |name| format!(" {name}"));
            return Some(format!("{kind}{name}"));
        }
        Item::IoPin(index) => {
            let pin = plan.surroundings.get()?.pins.get(index)?.clone();
            let layer = pin
                .layer
                .map_or_else(String::new, |layer| format!(" on {layer}"));
            return Some(format!(
                "IO pin {} at {}{layer}",
                pin.name,
                numbers::point(pin.x, pin.y)
            ));
        }
        Item::Pad(index) => {
            let pad = &design.drawing.pads[index];
            return Some(format!(
                "pad {} at {}",
                pad.name,
                numbers::point(pad.x, pad.y)
            ));
        }
    };
    Some(format!(
        "{name}: {} at {}",
        numbers::size(width, height),
        numbers::point(x, y)
    ))
}
