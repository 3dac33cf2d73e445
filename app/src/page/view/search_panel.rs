//! The settings of the next run, with Start and Stop.

use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use macroplace_core::{Orientations, Style};

use super::fields::NumberField;
use super::file_list::Remove;
use super::files::FileInput;
use crate::backend::Backend;
use crate::model::{METHODS, ObjectiveChoice, Settings};
use crate::numbers;
use crate::session::{Connection, Session, StartFile};

/// Each setting with its title, and with that of the design's default.
const ORIENTATIONS: [(Orientations, &str, &str); 3] = [
    (Orientations::Fixed, "As drawn", "Auto: fixed"),
    (Orientations::Flip, "Flipped too", "Auto: flip"),
    (Orientations::All, "All eight", "Auto: all"),
];

const STYLES: [(Style, &str); 3] = [
    (Style::Free, "Free"),
    (Style::Tidy, "Tidy"),
    (Style::Periphery, "Periphery"),
];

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
                <Show when=move || has_cells(session) || !session.evaluators.read().is_empty()>
                    <ObjectiveField session />
                </Show>
                <Show when=move || form.read().places_cells()>
                    <StyleField session />
                    <NumberField id="density" label="Target density" placeholder="automatic" form
                        text=|form| &mut form.density check=Settings::density />
                </Show>
                <Show when=move || has_cells(session)>
                    <NumberField id="routing-capacity" label="Routing capacity" placeholder="1, for all the tracks" form
                        text=|form| &mut form.routing_capacity check=Settings::routing_capacity />
                </Show>
                <MethodField form />
                <Show when=move || form.read().has_budget()>
                    <NumberField id="evaluations" label="Evaluations" placeholder="automatic" form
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
                <BackendField session />
            </form>
        </section>
        <div class="launch">
            <button type="submit" form="search" class="primary" disabled=move || !session.can_start()>
                "Start"
            </button>
            <button
                aria-label="Compare BO vs SA"
                title="Run bo and sa side by side with these settings"
                disabled=move || !session.can_start_comparison()
                on:click=move |_| session.start_comparison()
            >
                "BO vs SA"
            </button>
            <button disabled=move || !session.phase().is_live() on:click=move |_| session.stop()>"Stop"</button>
        </div>
    }
}

fn has_cells(session: Session) -> bool {
    session
        .design
        .get()
        .is_some_and(|design| design.has_cells())
}

#[component]
fn ObjectiveField(session: Session) -> impl IntoView {
    let (form, evaluators) = (session.settings, session.evaluators);
    let option = move |choice: ObjectiveChoice, title: String| {
        let value = choice.value();
        view! { <option value=value prop:selected=move || form.read().objective() == choice>{title}</option> }
    };
    let named = move || {
        let options = evaluators
            .get()
            .into_iter()
            .map(|it| option(ObjectiveChoice::Evaluator(it.name.clone()), it.name));
        (!evaluators.read().is_empty())
            .then(|| view! { <optgroup label="The server's evaluators">{options.collect_view()}</optgroup> })
    };
    let advice = move || match &form.read().evaluator {
        None if form.read().places_cells() => None,
        None if has_cells(session) => {
            Some("HPWL of macros and pads only, ignoring the cells.".to_owned())
        }
        None => Some("HPWL, with each net counted by its weight.".to_owned()),
        Some(name) => (evaluators.get().into_iter().find(|it| it.name == *name))?.description,
    };
    let choose = move |value: String| {
        if let Some(choice) = ObjectiveChoice::from_value(&value) {
            form.write().choose_objective(choice);
        }
    };
    view! {
        <div class="field" class:wide=move || !form.read().places_cells()>
            <label for="objective">"Objective"</label>
            <select
                id="objective"
                aria-describedby="objective-advice"
                on:change:target=move |event| choose(event.target().value())
            >
                {move || has_cells(session).then(|| option(ObjectiveChoice::PlacedCells, "Placed cells".into()))}
                {option(ObjectiveChoice::Wirelength, "Wirelength".into())}
                {named}
            </select>
            <p class="hint" id="objective-advice">{advice}</p>
        </div>
    }
}

#[component]
fn StyleField(session: Session) -> impl IntoView {
    let form = session.settings;
    let choices = STYLES.map(|(style, title)| {
        view! { <option value=style.to_string() prop:selected=move || form.read().style == style>{title}</option> }
    });
    view! {
        <div class="field">
            <label for="style">"Style"</label>
            <select id="style" on:change:target=move |event| form.write().style = event.target().value().parse().unwrap_or_default()>
                {choices}
            </select>
        </div>
    }
}

#[component]
fn OrientationsField(session: Session) -> impl IntoView {
    let form = session.settings;
    let usual = move || {
        session
            .design
            .get()
            .map(|it| it.summary.orientations)
            .unwrap_or_default()
    };
    let is = move |choice| form.read().orientations == choice;
    let choices = ORIENTATIONS.map(|(choice, title, _)| {
        view! { <option value=choice.to_string() prop:selected=move || is(Some(choice))>{title}</option> }
    });
    let usual_title = move || {
        let usual = ORIENTATIONS.into_iter().find(|it| it.0 == usual());
        usual.map(|(.., title)| title)
    };
    view! {
        <div class="field">
            <label for="orientations">"Orientations"</label>
            <select
                id="orientations"
                on:change:target=move |event| {
                    let select = event.target();
                    form.write().orientations = select.value().parse().ok().filter(|_| select.selected_index() > 0);
                }
            >
                // This is no choice, for a choice also flips the masters that have no SYMMETRY.
                <option value=move || usual().to_string() prop:selected=move || is(None)>{usual_title}</option>
                {choices}
            </select>
        </div>
    }
}

#[component]
fn StartField(session: Session) -> impl IntoView {
    let chosen = move |start: StartFile| {
        let hpwl = numbers::grouped(start.placement.hpwl);
        let legality = if start.is_legal { "" } else { ", not legal" };
        view! {
            <p class="files wide" id="start-file">
                <span class="file">
                    <span title=start.name.clone()>{start.name.clone()}</span>
                    <Remove name=start.name.clone() press=move || session.start_file.set(None) />
                </span>
                <span class="hint">{format!("HPWL {hpwl}{legality}")}</span>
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
fn BackendField(session: Session) -> impl IntoView {
    let no_server = move || session.connection.get() == Connection::Static;
    let needs_server = move || session.settings.read().evaluator.is_some();
    let is = move |backend| session.backend() == backend;
    let choose = move |value: String| {
        let backend = match value.as_str() {
            "server" => Backend::Server,
            _ => Backend::Browser,
        };
        session.chosen_backend.set(Some(backend));
    };
    let advice = move || match session.backend() {
        _ if no_server() => "This host has no macroplace server.",
        _ if needs_server() => "Evaluators run on the server.",
        Backend::Browser => "One thread, and nothing is uploaded.",
        _ if session.chosen_backend.read().is_some() => "Uploads the design, and uses all cores.",
        _ => "Chosen for a design of this size.",
    };
    view! {
        <div class="field wide">
            <label for="backend">"Run on"</label>
            <select
                id="backend"
                aria-describedby="backend-advice"
                on:change:target=move |event| choose(event.target().value())
            >
                <option value="browser" prop:selected=move || is(Backend::Browser) disabled=needs_server>
                    "This browser"
                </option>
                <option value="server" prop:selected=move || is(Backend::Server) disabled=no_server>
                    "Server"
                </option>
            </select>
            <p class="hint" id="backend-advice">{advice}</p>
        </div>
    }
}
