//! Error messages and warnings, each with its location, cause and remedy.

use leptos::prelude::*;
use macroplace_core::InputError;

use crate::backend::{Backend, server};
use crate::numbers;
use crate::session::{Connection, Phase, Problem, Screen, Session, Shown};

#[component]
pub fn Alert(session: Session) -> impl IntoView {
    let problem = move |Problem { title, error }| {
        view! {
            <div class="alert">
                <div role="alert">{error_view(title, error)}</div>
                <button class="quiet" on:click=move |_| session.problem.set(None)>"Dismiss"</button>
            </div>
        }
    };
    let phase = Memo::new(move |_| session.phase());
    let failure = move || match phase.get() {
        Phase::Failed(error) if session.problem.read().is_none() => Some(view! {
            <div class="alert"><div role="alert">{error_view("The run has failed", error)}</div></div>
        }),
        _ => None,
    };
    let notices = Memo::new(move |_| notices(session, &phase.read()));
    let notice = |(id, title, error)| view! { <div class="alert warning" id=id><div>{error_view(title, error)}</div></div> };
    view! {
        {move || session.problem.get().map(problem)}
        {failure}
        <Warnings session />
        <UnsavedEditsNotice session />
        <div aria-live="assertive">{move || notices.get().into_iter().map(notice).collect_view()}</div>
    }
}

/// The warnings that stay while their condition lasts, each with its element id and title.
fn notices(session: Session, phase: &Phase) -> Vec<(&'static str, &'static str, InputError)> {
    let advice = |words: &str| InputError::new("", words);
    let mut notices = Vec::new();
    match (session.connection.get(), phase) {
        (Connection::Locked, _) => notices.push(("locked", "The server requires a token", server::unauthorized())),
        (Connection::Lost, _) | (_, Phase::Disconnected) => notices.push((
            "disconnected",
            "The connection to the server is lost",
            advice("The page keeps trying, and catches up when the server answers. You can still edit and download the shown placement."),
        )),
        _ => {}
    }
    if let Some(id) = session
        .run
        .read()
        .id()
        .filter(|_| *phase == Phase::Interrupted)
    {
        let words = match Backend::of(&id) {
            Backend::Server => format!("Its evaluations are stored. Run `macroplace resume {id}` to continue it."),
            Backend::Browser => "Its tab was closed, or it is still running in another tab. To start a new run from its best placement, press Continue from here.".to_owned(),
        };
        notices.push(("interrupted", "The run was interrupted", advice(&words)));
    }
    let storage_error = session.storage_error.get();
    notices.extend(storage_error.map(|error| {
        (
            "storage-error",
            "A run will be lost when this page is closed",
            error,
        )
    }));
    notices
}

fn error_view(title: &'static str, error: InputError) -> impl IntoView {
    let stop = if error.cause.is_empty() || error.cause.ends_with('.') {
        ""
    } else {
        "."
    };
    view! {
        <h2>{title}</h2>
        <p hidden=error.cause.is_empty()>
            {error.location.map(|place| view! { <code>{place.to_string()}</code>": " })}
            {with_code_spans(&error.cause)}
            {stop}
        </p>
        <p class="remedy">{with_code_spans(&error.remedy)}</p>
    }
}

#[component]
fn UnsavedEditsNotice(session: Session) -> impl IntoView {
    let name = move || Some(session.stash.read().last()?.design.summary.name.clone());
    view! {
        <div class="alert warning" id="unsaved-edits" hidden=move || name().is_none()>
            <div aria-live="polite"><h2>"Your edits of " {name} " are not saved"</h2></div>
            <button on:click=move |_| session.restore_stashed_edits()>"Go back to them"</button>
            <button class="quiet" on:click=move |_| drop(session.stash.write().pop())>"Discard them"</button>
        </div>
    }
}

#[component]
fn Warnings(session: Session) -> impl IntoView {
    let of_design = Memo::new(move |_| {
        let is_shown =
            session.failed_source.read().is_none() && session.screen.get() == Screen::Workbench;
        let design = session.design.get().filter(|_| is_shown);
        design
            .map(|it| it.summary.warnings.clone())
            .unwrap_or_default()
    });
    let of_start = Memo::new(move |_| {
        let start = session.start_file.get();
        let is_shown = || {
            session.screen.get() == Screen::Workbench && matches!(session.shown(), Shown::Start(_))
        };
        start
            .filter(|_| is_shown())
            .map(|it| it.warnings)
            .unwrap_or_default()
    });
    view! {
        <WarningList id="design-warnings" subject="The design" warnings=of_design.into() />
        <WarningList id="start-warnings" subject="The initial placement" warnings=of_start.into() />
        <WarningList id="warnings" subject="The result" warnings=session.warnings().into() />
    }
}

#[component]
fn WarningList(
    id: &'static str,
    subject: &'static str,
    warnings: Signal<Vec<String>>,
) -> impl IntoView {
    let items = move || {
        let texts = warnings.get().into_iter();
        texts
            .map(|text| view! { <li>{with_code_spans(&text)}</li> })
            .collect_view()
    };
    view! {
        <div class="alert warning listing" id=id hidden=move || warnings.read().is_empty()>
            <div aria-live="polite">
                <h2>{subject} " has " {move || numbers::counted(warnings.read().len(), "warning")}</h2>
                <ul tabindex="0">{items}</ul>
            </div>
        </div>
    }
}

/// Renders `text`, with the parts between backticks as code.
fn with_code_spans(text: &str) -> Vec<AnyView> {
    // An unmatched backtick is part of a name.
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
