//! The details pane, with tabs for the hierarchy, the latest evaluations, the model, the sequence
//! pair and the selection.

mod latest;
mod modules;
mod predictions;
mod selection;
mod sequences;

use leptos::prelude::*;

use super::floorplan_state::{FloorplanState, Selection};

#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Hierarchy,
    Latest,
    Model,
    Sequences,
    Selection,
}

const TABS: [(Tab, &str); 5] = [
    (Tab::Hierarchy, "Hierarchy"),
    (Tab::Latest, "Latest"),
    (Tab::Model, "Model"),
    (Tab::Sequences, "Sequence pair"),
    (Tab::Selection, "Selection"),
];

#[component]
pub fn Details(plan: FloorplanState) -> impl IntoView {
    let tree = modules::ModuleTree::new(plan);
    let chosen = RwSignal::new(tree.map_or(Tab::Latest, |_| Tab::Hierarchy));
    let tab = Memo::new(move |_| chosen.get());
    // The tree and the sequence pair show the selection themselves, so they stay open.
    Effect::new(move |_| {
        if *plan.selection.read() != Selection::default()
            && plan.selection.read().module.is_none()
            && chosen.get_untracked() != Tab::Sequences
        {
            chosen.set(Tab::Selection);
        }
    });
    let tabs = TABS
        .into_iter()
        .filter(|it| it.0 != Tab::Hierarchy || tree.is_some());
    let buttons = tabs.map(|(own, title)| view! {
        <button aria-pressed=move || (tab.get() == own).to_string() on:click=move |_| chosen.set(own)>{title}</button>
    });
    let body = move || match tab.get() {
        Tab::Hierarchy => tree
            .map(|tree| view! { <modules::Modules tree /> })
            .into_any(),
        Tab::Latest => view! { <latest::Latest plan /> }.into_any(),
        Tab::Model => view! { <predictions::Predictions plan /> }.into_any(),
        Tab::Sequences => view! { <sequences::Sequences plan /> }.into_any(),
        Tab::Selection => view! { <selection::Selected plan /> }.into_any(),
    };
    view! {
        <section class="pane details" aria-label="Details">
            <header class="tabs">{buttons.collect_view()}</header>
            {body}
        </section>
    }
}
