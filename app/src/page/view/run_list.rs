//! The runs that the server has stored. A click on one opens it.

use js_sys::Date;
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use crate::backend::server::StoredRun;
use crate::numbers;
use crate::session::{Listing, Session, watch_runs};

const COLUMNS: [&str; 7] = [
    "Design",
    "State",
    "Method",
    "Objective",
    "Evaluations",
    "Best cost",
    "Started",
];

#[component]
pub fn RunList(session: Session) -> impl IntoView {
    let listing = watch_runs();
    let count = Memo::new(move |_| listing.read().runs.as_ref().map(Vec::len));
    let note = move || match (&listing.read().trouble, count.get()) {
        (Some(error), _) => error.to_string(),
        (None, Some(count)) => numbers::counted(count, "run"),
        (None, None) => String::new(),
    };
    view! {
        <section class="pane runs" aria-labelledby="runs-title">
            <header>
                <h2 id="runs-title">"Runs on the server"</h2>
                <p>{note}</p>
                <button class="quiet" on:click=move |_| session.browsing.set(false)>"Close"</button>
            </header>
            <div class="sheet">
                <table>
                    <thead><tr>{COLUMNS.map(|title| view! { <th scope="col">{title}</th> })}</tr></thead>
                    <tbody>
                        <For each=move || 0..count.get().unwrap_or(0) key=|index| *index let:index>
                            <Row session listing index />
                        </For>
                    </tbody>
                </table>
                <p class="empty" hidden=move || count.get() != Some(0)>
                    "Runs on the server show here, and so do evaluator runs from the terminal."
                </p>
            </div>
        </section>
    }
}

/// Its cells change in place, so that a refresh takes away neither the focus nor a click.
#[component]
fn Row(session: Session, listing: ReadSignal<Listing>, index: usize) -> impl IntoView {
    let run = Memo::new(move |_| {
        let runs = &listing.read().runs;
        let run = runs.as_ref().and_then(|runs| runs.get(index));
        run.cloned().unwrap_or_default()
    });
    let cell = move |print: fn(&StoredRun) -> String| move || print(&run.read());
    view! {
        <tr
            class:current=move || session.run.id().as_ref() == Some(&run.read().id)
            title=cell(|run| format!("Run {}", run.id))
            on:click=move |_| session.open_run(run.get())
        >
            <th scope="row"><button>{cell(|run| run.design_name.clone())}</button></th>
            <td class="state" data-state=cell(|run| run.state.clone())>{cell(|run| run.state.clone())}</td>
            <td>{cell(|run| format!("{}, seed {}", run.method, run.seed))}</td>
            <td>{cell(|run| run.evaluator.as_deref().unwrap_or("wirelength").to_owned())}</td>
            <td>{cell(evaluations)}</td>
            <td>{cell(|run| run.best_cost.map_or("–".to_owned(), numbers::grouped))}</td>
            <td>{cell(|run| local_time(&run.created))}</td>
        </tr>
    }
}

fn evaluations(run: &StoredRun) -> String {
    let made = numbers::grouped(run.evaluations as f64);
    match run.budget() {
        Some(budget) => format!("{made} of {}", numbers::grouped(budget as f64)),
        None => made,
    }
}

/// `2026-03-09 14:05`, in the user's time zone.
fn local_time(rfc3339: &str) -> String {
    let date = Date::new(&JsValue::from_str(rfc3339));
    let (year, month, day) = (date.get_full_year(), date.get_month() + 1, date.get_date());
    let (hour, minute) = (date.get_hours(), date.get_minutes());
    format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}")
}
