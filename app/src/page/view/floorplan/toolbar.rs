//! The floorplan's search field and toolbar.

use leptos::ev::KeyboardEvent;
use leptos::html::{Div, Input};
use leptos::prelude::*;

use super::keys::{ZOOM_STEP, listen_everywhere};
use crate::model::NameFilter;
use crate::numbers;
use crate::view::floorplan_state::{FloorplanState, Tool};
use crate::view::icons::{self, IconButton};

const TOOLS: [(Tool, &str, &str, &str); 4] = [
    (Tool::Move, icons::MOVE, "Select and move", "V"),
    (Tool::Pan, icons::PAN, "Pan", "H"),
    (Tool::Blockage, icons::BLOCKAGE, "Draw a blockage", "B"),
    (Tool::Region, icons::REGION, "Draw a region", "G"),
];

#[component]
pub fn Tools(plan: FloorplanState, canvas: NodeRef<Div>) -> impl IntoView {
    let tools = TOOLS.map(|(tool, icon, label, keys)| {
        let press = move || {
            plan.select_tool(tool);
            canvas.get().map(|canvas| canvas.focus());
        };
        let is_down = Signal::derive(move || plan.tool.get() == tool);
        view! { <IconButton icon label keys is_down press /> }
    });
    let edits = plan.session.edits;
    view! {
        <div class="tools" role="group" aria-label="Tools">
            {tools}
            <hr />
            <IconButton icon=icons::ZOOM_IN label="Zoom in" keys="+" press=move || plan.zoom(ZOOM_STEP) />
            <IconButton icon=icons::ZOOM_OUT label="Zoom out" keys="−" press=move || plan.zoom(1.0 / ZOOM_STEP) />
            <IconButton icon=icons::FIT label="Fit" keys="F" press=move || plan.fit() />
            <hr />
            <IconButton icon=icons::UNDO label="Undo" keys="Ctrl Z"
                disabled=Signal::derive(move || !edits.read().can_undo()) press=move || edits.write().undo() />
            <IconButton icon=icons::REDO label="Redo" keys="Ctrl Shift Z"
                disabled=Signal::derive(move || !edits.read().can_redo()) press=move || edits.write().redo() />
        </div>
    }
}

/// Typing marks the macros that match. Enter goes to each in turn, and Shift Enter selects all.
#[component]
pub fn Search(plan: FloorplanState) -> impl IntoView {
    let (field, query) = (NodeRef::<Input>::new(), RwSignal::new(String::new()));
    listen_everywhere(plan, field);
    let look_for = move |text: String| {
        let (filter, design) = (NameFilter::new(&text), plan.design.read_value());
        let macros = &design.drawing.macros;
        let names = |index: usize| [&macros[index].name, macros[index].plain_name()];
        let passes = |&index: &usize| names(index).iter().any(|it| filter.passes(it));
        let mut found = Vec::from_iter((0..macros.len()).filter(passes));
        // An exact match comes first.
        found.sort_by_key(|&index| {
            !names(index)
                .iter()
                .any(|it| it.eq_ignore_ascii_case(text.trim()))
        });
        plan.found.set(if text.trim().is_empty() {
            Vec::new()
        } else {
            found
        });
        query.set(text);
    };
    let go = move |event: KeyboardEvent| {
        let (found, selected) = (plan.found.get(), plan.selection.get().macros);
        if event.key() != "Enter" || found.is_empty() {
            return;
        }
        let next = found
            .iter()
            .position(|&it| selected == [it])
            .map_or(0, |it| it + 1);
        plan.reveal(if event.shift_key() {
            found
        } else {
            vec![found[next % found.len()]]
        });
    };
    let count = move || {
        (!query.read().trim().is_empty())
            .then(|| numbers::counted(plan.found.read().len(), "macro"))
    };
    view! {
        <div class="search">
            <span id="found" aria-live="polite">{count}</span>
            <label class="visually-hidden" for="find">"Find a macro"</label>
            <input
                id="find"
                type="search"
                placeholder="Find a macro"
                title="Enter goes to each match in turn, and Shift Enter selects them all"
                autocomplete="off"
                spellcheck="false"
                node_ref=field
                on:input:target=move |event| look_for(event.target().value())
                on:keydown=go
            />
        </div>
    }
}
