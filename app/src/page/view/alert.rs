//! The message for whatever went wrong: its place, its cause and its remedy.

use leptos::prelude::*;

use crate::numbers;
use crate::session::{Phase, Problem, Session};

#[component]
pub fn Alert(session: Session) -> impl IntoView {
    let problem = move |Problem { title, error }| {
        let stop = if error.cause.ends_with('.') { "" } else { "." };
        view! {
            <div class="alert">
                <div role="alert">
                    <h2>{title}</h2>
                    <p>
                        {error.location.map(|place| view! { <code>{place.to_string()}</code>": " })}
                        {prose(&error.cause)}
                        {stop}
                    </p>
                    <p class="remedy">{prose(&error.remedy)}</p>
                </div>
                <button class="quiet" on:click=move |_| session.problem.set(None)>"Dismiss"</button>
            </div>
        }
    };
    view! {
        {move || session.problem.get().map(problem)}
        <Warnings session />
        <Show when=move || session.run.phase() == Phase::Interrupted>
            <div class="alert warning" id="interrupted">
                <div>
                    <h2>"The run was interrupted"</h2>
                    <p class="remedy">
                        {move || prose(&format!(
                            "Its evaluations are safe. `macroplace resume {}` goes on with it.",
                            session.run.id().unwrap_or_default(),
                        ))}
                    </p>
                </div>
            </div>
        </Show>
        <Show when=move || session.run.phase() == Phase::Disconnected>
            <div class="alert warning">
                <div role="alert">
                    <h2>"The connection to the server is lost"</h2>
                    <p class="remedy">
                        "The page keeps trying, and catches up when the server answers. "
                        "The best placement so far can be downloaded meanwhile."
                    </p>
                </div>
            </div>
        </Show>
    }
}

#[component]
fn Warnings(session: Session) -> impl IntoView {
    let warnings = session.warnings();
    let items = move || {
        (warnings
            .get()
            .into_iter()
            .map(|text| view! { <li>{text}</li> }))
        .collect_view()
    };
    view! {
        <div class="alert warning" id="warnings" hidden=move || warnings.read().is_empty()>
            <div aria-live="polite">
                <h2>"The placement is legal, with " {move || numbers::counted(warnings.read().len(), "warning")}</h2>
                <ul tabindex="0">{items}</ul>
            </div>
        </div>
    }
}

/// `text` with what it puts between backticks set as code.
fn prose(text: &str) -> Vec<AnyView> {
    // A backtick without a partner is part of a name.
    if !text.matches('`').count().is_multiple_of(2) {
        return vec![text.to_owned().into_any()];
    }
    let parts = text.split('`').map(str::to_owned).enumerate();
    let parts = parts.map(|(index, part)| match index % 2 {
        0 => part.into_any(),
        _ => view! { <code class="quoted">{part}</code> }.into_any(),
    });
    parts.collect()
}
