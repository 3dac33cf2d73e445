//! The settings of the next run, with Start and Stop.

use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use macroplace_core::Orientations;

use super::fields::NumberField;
use super::file_list::Remove;
use super::files::FileInput;
use crate::backend::Venue;
use crate::model::{METHODS, Settings};
use crate::numbers;
use crate::session::{Session, StartFile};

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
                <Show when=move || !session.evaluators.read().is_empty()>
                    <ObjectiveField session />
                </Show>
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
                <OrientationsField session />
                <StartField session />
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
fn ObjectiveField(session: Session) -> impl IntoView {
    let (form, evaluators) = (session.settings, session.evaluators);
    let choices = move || {
        let choices = evaluators.get().into_iter().map(|evaluator| {
            view! { <option value=evaluator.name.clone()>{evaluator.name.clone()}</option> }
        });
        choices.collect_view()
    };
    let advice = move || match &form.read().evaluator {
        None => Some("HPWL, with each net counted by its weight.".to_owned()),
        Some(name) => (evaluators.get().into_iter().find(|it| it.name == *name))?.description,
    };
    let choose = move |name: String| {
        (form.write()).choose_evaluator(Some(name).filter(|name| !name.is_empty()));
    };
    view! {
        <div class="field wide">
            <label for="objective">"Objective"</label>
            <select
                id="objective"
                aria-describedby="objective-advice"
                on:change:target=move |event| choose(event.target().value())
            >
                <option value="">"Wirelength"</option>
                <optgroup label="The server's evaluators">{choices}</optgroup>
            </select>
            <p class="hint" id="objective-advice">{advice}</p>
        </div>
    }
}

#[component]
fn OrientationsField(session: Session) -> impl IntoView {
    let form = session.settings;
    let in_force = move || {
        let usual = session.design.get().map(|it| it.summary.orientations);
        form.read().orientations.or(usual).unwrap_or_default()
    };
    let choices = [
        (Orientations::Fixed, "As drawn"),
        (Orientations::Flip, "Flipped too"),
        (Orientations::All, "All eight"),
    ];
    let choices = choices.map(|(choice, title)| {
        view! { <option value=choice.to_string() prop:selected=move || in_force() == choice>{title}</option> }
    });
    view! {
        <div class="field">
            <label for="orientations">"Orientations"</label>
            <select
                id="orientations"
                on:change:target=move |event| form.write().orientations = event.target().value().parse().ok()
            >
                {choices}
            </select>
        </div>
    }
}

#[component]
fn StartField(session: Session) -> impl IntoView {
    let chosen = move |start: StartFile| {
        let hpwl = numbers::grouped(start.placement.hpwl);
        let standing = if start.is_legal { "" } else { ", not legal" };
        view! {
            <p class="files wide" id="start-file">
                <span class="file">
                    <span title=start.name.clone()>{start.name.clone()}</span>
                    <Remove name=start.name.clone() on:click=move |_| session.start_file.set(None) />
                </span>
                <span class="hint">{format!("HPWL {hpwl}{standing}")}</span>
            </p>
        }
    };
    view! {
        <div class="field">
            <label for="start">"Initial placement"</label>
            <div class="picker">
                <Show when=move || session.design.read().is_some()>
                    <FileInput id="start" multiple=false take=move |mut files| session.choose_start(files.remove(0)) />
                </Show>
                "Choose a file"
            </div>
        </div>
        {move || session.start_file.get().map(chosen)}
    }
}

#[component]
fn MethodField(form: RwSignal<Settings>) -> impl IntoView {
    let choices = METHODS.map(|choice| {
        view! {
            <option
                value=choice.method.to_string()
                title=choice.advice
                disabled=move || !form.read().allows(choice.method)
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
    let needs_server = move || session.needs_server().is_some();
    let is = move |venue| session.venue() == venue;
    let choose = move |value: String| {
        let venue = match value.as_str() {
            "server" => Venue::Server,
            _ => Venue::Browser,
        };
        session.chosen_venue.set(Some(venue));
    };
    let advice = move || match (session.needs_server(), session.venue()) {
        _ if no_server() => "This host has no macroplace server.".to_owned(),
        (Some(reason), _) => reason.to_owned(),
        (None, Venue::Browser) => "One thread, and nothing is uploaded.".to_owned(),
        _ if session.chosen_venue.read().is_some() => {
            "Uploads the design, and uses all cores.".to_owned()
        }
        _ => format!("Chosen for more than {} macros.", Venue::BROWSER_MACROS),
    };
    view! {
        <div class="field wide">
            <label for="venue">"Run on"</label>
            <select
                id="venue"
                aria-describedby="venue-advice"
                on:change:target=move |event| choose(event.target().value())
            >
                <option value="browser" prop:selected=move || is(Venue::Browser) disabled=needs_server>
                    "This browser"
                </option>
                <option value="server" prop:selected=move || is(Venue::Server) disabled=no_server>
                    "Server"
                </option>
            </select>
            <p class="hint" id="venue-advice">{advice}</p>
        </div>
    }
}
