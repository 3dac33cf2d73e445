//! What the user sees: controls on one side, and on the other a stage with one pane for each view
//! of the run.

mod alert;
mod candidates;
mod convergence;
mod design_panel;
mod downloads;
mod fields;
mod file_list;
mod files;
mod floorplan;
mod measure;
mod outline_form;
mod results;
mod run_bar;
mod run_list;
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
use results::Results;
use run_bar::RunBar;
use run_list::RunList;
use search_panel::SearchPanel;
use welcome::Welcome;

#[component]
pub fn Page() -> impl IntoView {
    let session = Session::new();
    let browsing = Memo::new(move |_| session.browsing.get());
    let evaluator_run =
        Memo::new(move |_| (session.run.id()).filter(|_| session.run.record().evaluator.is_some()));
    let stage = move || match session.design.get() {
        _ if browsing.get() => view! { <RunList session /> }.into_any(),
        None => view! { <Welcome session /> }.into_any(),
        Some(design) => view! {
            <div class="panes">
                <div class="main-panes">
                    <Floorplan design=design.clone() session />
                    // Keyed by the run, as another run's rows have the same numbers.
                    {move || evaluator_run.get().map(|_| view! { <Results run=session.run /> })}
                </div>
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
                    <button
                        class="quiet"
                        hidden=move || session.server_found.get() != Some(true)
                        aria-pressed=move || browsing.get().to_string()
                        on:click=move |_| session.browsing.set(!browsing.get())
                    >
                        "Server runs"
                    </button>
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
