//! The pane with the best placement: a stack of layers over one shared [`Plan`].

mod constraints;
mod inspector;
mod layers;
mod plan;

use std::sync::Arc;

use leptos::ev::KeyboardEvent;
use leptos::prelude::*;

use super::measure::size_of;
use crate::session::{OpenDesign, Session};
use constraints::{Blockages, Halos, Regions};
use inspector::Inspector;
use layers::{Blocks, Corners, Die, Labels, LitNets, Nets, Pads};
use plan::Plan;

#[component]
pub fn Floorplan(design: Arc<OpenDesign>, session: Session) -> impl IntoView {
    let run = session.run;
    let body = NodeRef::new();
    let plan = Plan::new(design, session, size_of(body));
    let show_nets = RwSignal::new(true);
    let note = move || match (plan.is_placed(), run.phase().is_live()) {
        (true, _) if !run.has_result() => "the start",
        (true, _) => "the best placement so far",
        (false, true) => "looking for a first placement",
        (false, false) => "not placed yet",
    };
    let step = move |event: KeyboardEvent| {
        match event.key().as_str() {
            "ArrowRight" | "ArrowDown" => plan.pick_next(true),
            "ArrowLeft" | "ArrowUp" => plan.pick_next(false),
            "Escape" => plan.picked.set(None),
            _ => return,
        }
        event.prevent_default();
    };
    view! {
        <section class="pane floorplan" aria-labelledby="floorplan-title">
            <header>
                <h2 id="floorplan-title">"Floorplan"</h2>
                <p>{note}</p>
                <label class="check">
                    <input type="checkbox" bind:checked=show_nets />
                    "Nets"
                </label>
            </header>
            <div
                class="canvas"
                class:unplaced=move || !plan.is_placed()
                class:picking=move || plan.picked.read().is_some()
                node_ref=body
                tabindex="0"
                role="application"
                aria-label="Floorplan. The arrow keys step through the macros."
                on:keydown=step
                on:blur=move |_| {
                    // Removing the pane blurs it too, when its signals are already gone.
                    plan.picked.try_set(None);
                }
            >
                <svg aria-hidden="true">
                    // Lines of one pixel are sharp when they run through the pixels' centres.
                    <g transform="translate(0.5 0.5)">
                        <Die plan />
                        <Blockages plan />
                        <Regions plan />
                        <Show when=move || plan.is_placed()><Halos plan /></Show>
                        <Blocks plan />
                        <Show when=move || plan.is_placed()><Corners plan /></Show>
                        <Show when=move || show_nets.get() && plan.is_placed()>
                            <Nets plan />
                        </Show>
                        <Pads plan />
                        <LitNets plan />
                        <Labels plan />
                    </g>
                </svg>
            </div>
            <Inspector plan />
        </section>
    }
}
