//! The message for whatever went wrong: its place, its cause and its remedy.

use leptos::prelude::*;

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
