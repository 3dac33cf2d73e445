//! The pane with the placement on show: a stack of layers over one shared [`Plan`], with the
//! controls that view and edit it.

mod cells;
mod constraints;
mod footer;
mod gauge;
mod gestures;
mod keys;
mod labels;
mod layers;
mod nets;
mod overlays;
mod toolbar;
mod visibility;

use leptos::html::Div;
use leptos::prelude::*;

use super::plan::{Plan, Thing, Tool};
use crate::edit::Mending;
use crate::numbers;
use crate::scene::Heat;
use crate::session::Subject;
use cells::HeatMap;
use constraints::{Areas, Marks};
use footer::{Steering, Timeline};
use gauge::Gauge;
use gestures::Gestures;
use labels::Labels;
use layers::{Blocks, Die, Pads};
use nets::Nets;
use overlays::{Caption, Readout};
use toolbar::{Search, Tools};
use visibility::{Visibility, VisibilityMenu};

/// `canvas` becomes the element that the plan's viewport fills.
#[component]
pub fn Floorplan(plan: Plan, canvas: NodeRef<Div>) -> impl IntoView {
    let shown = RwSignal::new(Visibility::default());
    let gestures = Gestures::new(plan, canvas);
    let maps = cells::maps(plan);
    let note = move || match &*plan.subject.read() {
        Subject::Nothing if plan.session.phase().is_live() => {
            "looking for a first placement".into()
        }
        Subject::Nothing => "not placed yet".into(),
        Subject::Start(_) => "the start".into(),
        Subject::Best(_) => "the best so far".into(),
        Subject::Earlier(number, _) => format!("evaluation {}", numbers::grouped(*number as f64)),
        Subject::Edited(sketch) => match sketch.mending {
            None => "edited".into(),
            Some(Mending { macros: 0, .. }) => "legal as it was".into(),
            Some(Mending { macros, distance }) => format!(
                "{} moved, by {} in all",
                numbers::counted(macros, "macro"),
                numbers::grouped(distance)
            ),
        },
    };
    let cursor = move || match (plan.tool.get(), plan.hovered.get()) {
        (Tool::Blockage | Tool::Region, _) => "draw",
        (Tool::Move, Some(Thing::Macro(index))) if !plan.is_locked(index) => "move",
        _ => "pan",
    };
    let has_cells = plan.design.read_value().has_cells();
    view! {
        <section class="pane floorplan" aria-labelledby="floorplan-title">
            <header>
                <h2 id="floorplan-title">"Floorplan"</h2>
                <p id="subject">{note}</p>
                <Search plan />
                <VisibilityMenu plan shown />
                <keys::Help />
            </header>
            <div class="viewer">
                <Tools plan canvas />
                <div
                    class="canvas"
                    class:unplaced=move || !plan.is_placed()
                    class:picking=move || !plan.lit().is_empty() || !plan.found.read().is_empty()
                    class:chip=has_cells
                    data-cursor=cursor
                    node_ref=canvas
                    tabindex="0"
                    role="application"
                    aria-label="Floorplan. N and P step through the macros, and the arrow keys move the selected one."
                    on:keydown=move |event| keys::press(plan, &event)
                    on:pointerdown=move |event| gestures.press(&event)
                    on:pointermove=move |event| gestures.travel(&event)
                    on:pointerup=move |event| gestures.release(&event)
                    on:pointercancel=move |_| gestures.cancel()
                    on:pointerleave=move |_| gestures.leave()
                    on:wheel=move |event| gestures.wheel(&event)
                >
                    <svg aria-hidden="true"><Die plan /></svg>
                    <Show when=move || has_cells && shown.read().cells>
                        <HeatMap plan maps heat=Heat::Density />
                    </Show>
                    <svg aria-hidden="true">
                        <Areas plan />
                        <Blocks plan />
                        <Nets plan shown />
                        <Pads plan />
                        <Marks plan band=gestures.band />
                    </svg>
                    <Show when=move || shown.read().names><Labels plan /></Show>
                    <Show when=move || shown.read().congestion>
                        <HeatMap plan maps heat=Heat::Congestion />
                    </Show>
                </div>
                <Readout plan />
                <Caption plan shown />
                <Gauge plan pointer=gestures.pointer />
            </div>
            <Timeline plan />
            <Steering plan />
        </section>
    }
}
