//! The settings of the next run, with Start and Stop.

use leptos::ev::SubmitEvent;
use leptos::prelude::*;

use super::fields::NumberField;
use crate::backend::Venue;
use crate::model::{METHODS, Settings};
use crate::session::Session;

#[component]
pub fn SearchPanel(session: Session) -> impl IntoView {
    let form = session.settings;
    let start = move |event: SubmitEvent| {
        event.prevent_default();
        session.start();
    };
    view! {
        <section class="panel" aria-labelledby="search-title">
            <h2 id="search-title">"Search"</h2>
            <form id="search" class="fields" on:submit=start>
                <MethodField form />
                <Show when=move || form.read().has_budget()>
                    <NumberField id="evaluations" label="Evaluations" form
                        text=|form| &mut form.evaluations check=Settings::evaluations />
                    <NumberField id="batch" label="Batch size" form
                        text=|form| &mut form.batch check=Settings::batch />
                </Show>
                <NumberField id="seed" label="Seed" form
                    text=|form| &mut form.seed check=Settings::seed />
                <NumberField id="seconds" label="Time limit (s)" placeholder="none" form
                    text=|form| &mut form.seconds check=Settings::seconds />
                <VenueField session />
            </form>
        </section>
        <div class="launch">
            <button type="submit" form="search" class="primary" disabled=move || !session.can_start()>
                "Start"
            </button>
            <button
                disabled=move || !session.run.phase().is_live()
                on:click=move |_| session.run.stop()
            >
                "Stop"
            </button>
        </div>
    }
}

#[component]
fn MethodField(form: RwSignal<Settings>) -> impl IntoView {
    let choices = METHODS.map(|choice| {
        view! {
            <option
                value=choice.method.to_string()
                title=choice.advice
                prop:selected=move || form.read().method == choice.method
            >
                {format!("{} · {}", choice.method, choice.title)}
            </option>
        }
    });
    let choose = move |name: String| {
        if let Ok(method) = name.parse() {
            form.write().method = method;
        }
    };
    view! {
        <div class="field wide">
            <label for="method">"Method"</label>
            <select
                id="method"
                aria-describedby="method-advice"
                on:change:target=move |event| choose(event.target().value())
            >
                {choices}
            </select>
            <p class="hint" id="method-advice">{move || form.read().advice()}</p>
        </div>
    }
}

#[component]
fn VenueField(session: Session) -> impl IntoView {
    let no_server = move || session.server_found.get() == Some(false);
    let is = move |venue| session.venue() == venue;
    let choose = move |value: String| {
        let venue = match value.as_str() {
            "server" => Venue::Server,
            _ => Venue::Browser,
        };
        session.chosen_venue.set(Some(venue));
    };
    let advice = move || match session.venue() {
        _ if no_server() => "This host has no macroplace server.".to_owned(),
        Venue::Browser => "One thread, and nothing is uploaded.".to_owned(),
        Venue::Server if session.chosen_venue.read().is_some() => {
            "Uploads the design, and uses all cores.".to_owned()
        }
        Venue::Server => format!("Chosen for more than {} macros.", Venue::BROWSER_MACROS),
    };
    view! {
        <div class="field wide">
            <label for="venue">"Run on"</label>
            <select
                id="venue"
                aria-describedby="venue-advice"
                on:change:target=move |event| choose(event.target().value())
            >
                <option value="browser" prop:selected=move || is(Venue::Browser)>"This browser"</option>
                <option value="server" prop:selected=move || is(Venue::Server) disabled=no_server>
                    "Server"
                </option>
            </select>
            <p class="hint" id="venue-advice">{advice}</p>
        </div>
    }
}
