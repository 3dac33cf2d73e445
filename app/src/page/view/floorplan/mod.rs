//! The floorplan pane: a stack of layers that share one [`FloorplanState`], and the controls to
//! view and edit the placement.

mod bundles;
mod cells;
mod constraints;
mod footer;
mod gestures;
mod keys;
mod labels;
mod layers;
mod nets;
mod overlays;
mod routing;
mod scale_bar;
mod toolbar;
mod visibility;

use std::sync::Arc;

use leptos::html::Div;
use leptos::prelude::*;

use super::floorplan_state::{FloorplanState, Item, Tool};
use crate::edit::Displacement;
use crate::numbers;
use crate::scene::HeatMapKind;
use crate::session::Shown;
use bundles::Bundles;
use cells::{Cells, HeatMap};
use constraints::{Areas, Marks};
use footer::{EditActions, Timeline};
use gestures::Gestures;
use labels::Labels;
use layers::{Die, MacroShapes, Pads};
use nets::Nets;
use overlays::{Caption, Metrics};
use routing::{CongestionSettings, RoutingFigures};
use scale_bar::ScaleBar;
use toolbar::{Search, Tools};
use visibility::{Congestion, Visibility, VisibilityMenu};

/// `canvas` is bound to the element that the viewport fills.
#[component]
pub fn Floorplan(plan: FloorplanState, canvas: NodeRef<Div>) -> impl IntoView {
    let visibility = RwSignal::new(Visibility::default());
    let gestures = Gestures::new(plan, canvas);
    let (maps, routed) = (cells::maps(plan), routing::follow(plan, visibility));
    let congestion = Memo::new(move |_| match visibility.read().congestion? {
        Congestion::Estimated => maps.get(),
        Congestion::Routed => Some(Arc::new(routed.read().latest()?.maps.clone())),
    });
    let note = move || match &*plan.shown.read() {
        Shown::Nothing if plan.session.phase().is_live() => "looking for a first placement".into(),
        Shown::Nothing => "not placed yet".into(),
        Shown::Start(_) => "initial placement".into(),
        Shown::Best(_) => "the best so far".into(),
        Shown::Earlier(number, _) => format!("evaluation {}", numbers::grouped(*number as f64)),
        Shown::Edited(manual) => match manual.legalization {
            None => "edited".into(),
            Some(Displacement { macros: 0, .. }) => "already legal".into(),
            Some(Displacement { macros, distance }) => format!(
                "{} moved, by {} in total",
                numbers::counted(macros, "macro"),
                numbers::grouped(distance)
            ),
        },
    };
    let cursor = move || match (plan.tool.get(), plan.hovered.get()) {
        (Tool::Blockage | Tool::Region, _) => "draw",
        (Tool::Move, Some(Item::Macro(index))) if !plan.is_locked(index) => "move",
        _ => "pan",
    };
    let has_cells = plan.design.read_value().has_cells();
    view! {
        <section class="pane floorplan" aria-labelledby="floorplan-title">
            <header>
                <h2 id="floorplan-title">"Floorplan"</h2>
                <p id="shown">{note}</p>
                <Search plan />
                <VisibilityMenu plan visibility><CongestionSettings plan visibility routed /></VisibilityMenu>
                <keys::Help />
            </header>
            <div class="viewer">
                <Tools plan canvas />
                <div
                    class="canvas"
                    class:unplaced=move || !plan.is_placed()
                    class:highlighting=move || plan.module.read().is_some() || !plan.highlighted().is_empty() || !plan.found.read().is_empty()
                    class:has-cells=has_cells
                    data-cursor=cursor
                    node_ref=canvas
                    tabindex="0"
                    role="application"
                    aria-label="Floorplan. N and P step through the macros, and the arrow keys move the selected one."
                    on:keydown=move |event| keys::press(plan, &event)
                    on:pointerdown=move |event| gestures.press(&event)
                    on:pointermove=move |event| gestures.pointer_move(&event)
                    on:pointerup=move |event| gestures.release(&event)
                    on:pointercancel=move |_| gestures.cancel()
                    on:pointerleave=move |_| gestures.leave()
                    on:wheel=move |event| gestures.wheel(&event)
                >
                    <svg aria-hidden="true"><Die plan /></svg>
                    <Show when=move || has_cells && visibility.read().cells>
                        <Cells plan maps />
                    </Show>
                    <svg aria-hidden="true">
                        <Areas plan visibility />
                        <MacroShapes plan />
                        <Nets plan visibility />
                        <Pads plan />
                        <Marks plan band=gestures.band />
                    </svg>
                    <Show when=move || visibility.read().names><Labels plan /></Show>
                    <Show when=move || visibility.read().congestion.is_some()>
                        <HeatMap plan maps=congestion.into() heat=HeatMapKind::Congestion />
                    </Show>
                    <Show when=move || visibility.read().bundles && plan.is_placed()><Bundles plan /></Show>
                </div>
                <Metrics plan><RoutingFigures plan routed /></Metrics>
                <Caption plan visibility />
                <ScaleBar plan pointer=gestures.pointer />
            </div>
            <Timeline plan />
            <EditActions plan />
        </section>
    }
}
