//! What the user sees: controls on one side, and on the other a stage with one pane for each view
//! of the run.

mod alert;
mod candidates;
mod convergence;
mod design_panel;
mod fields;
mod files;
mod floorplan;
mod measure;
mod outline_form;
mod run_bar;
mod search_panel;
mod welcome;

use leptos::prelude::*;

use crate::session::Session;
use alert::Alert;
use candidates::Candidates;
use convergence::Convergence;
use design_panel::DesignPanel;
use files::DropZone;
use floorplan::Floorplan;
use run_bar::RunBar;
use search_panel::SearchPanel;
use welcome::Welcome;

#[component]
pub fn Page() -> impl IntoView {
    let session = Session::new();
    let stage = move || match session.design.get() {
        None => view! { <Welcome session /> }.into_any(),
        Some(design) => view! {
            <div class="panes">
                <Floorplan design=design.clone() run=session.run />
                <Convergence run=session.run />
                <Candidates design run=session.run />
            </div>
        }
        .into_any(),
    };
    view! {
        <div class="page">
            <aside class="sidebar" aria-label="Controls">
                <header class="brand">
                    <img src="icon.svg" alt="" width="24" height="24" />
                    <h1>"macroplace"</h1>
                    <span class="version">{env!("CARGO_PKG_VERSION")}</span>
                </header>
                <DesignPanel session />
                <SearchPanel session />
            </aside>
            <main class="stage">
                <RunBar session />
                <Alert session />
                {stage}
            </main>
            <DropZone session />
        </div>
    }
}
