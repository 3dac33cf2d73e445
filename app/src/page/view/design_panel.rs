//! Choosing a design, and seeing how it was read.

use leptos::prelude::*;
use macroplace_core::Summary;

use super::files::FileChooser;
use super::outline_form::OutlineEditor;
use crate::numbers;
use crate::session::Session;
use crate::source::{EXAMPLES, Example, Source};

#[component]
pub fn DesignPanel(session: Session) -> impl IntoView {
    let example = move |example: Example| {
        let open = move |_| session.open(Source::from_example(example));
        view! { <button title=example.size on:click=open>{example.name}</button> }
    };
    let details = move || match (session.refused.get(), session.design.get()) {
        (Some(source), _) => view! { <Refused session source /> }.into_any(),
        (None, Some(design)) => view! { <Facts summary=design.summary.clone() /> }.into_any(),
        (None, None) => ().into_any(),
    };
    view! {
        <section class="panel" aria-labelledby="design-title">
            <h2 id="design-title">"Design"</h2>
            <FileChooser session />
            // Until a design is open, the first screen offers them.
            <Show when=move || session.design.read().is_some()>
                <div class="chips" role="group" aria-label="Examples">{EXAMPLES.map(example)}</div>
            </Show>
            {details}
            <OutlineEditor session />
        </section>
    }
}

#[component]
fn Facts(summary: Summary) -> impl IntoView {
    let count = |count: usize| numbers::grouped(count as f64);
    let mut facts = vec![
        ("Macros", count(summary.macros)),
        ("Nets", count(summary.nets)),
        ("Pins", count(summary.pins)),
        ("Pads", count(summary.pads)),
        (
            "Outline",
            numbers::size(summary.outline.width, summary.outline.height),
        ),
        (
            "Utilization",
            format!("{:.1}%", 100.0 * summary.utilization),
        ),
    ];
    if summary.cells > 0 {
        facts.push(("Standard cells among them", count(summary.cells)));
    }
    let facts = (facts.into_iter())
        .map(|(name, value)| view! { <div><dt>{name}</dt><dd>{value}</dd></div> });
    let assumptions = (!summary.assumptions.is_empty()).then(|| {
        let title = numbers::counted(summary.assumptions.len(), "assumption");
        let items = (summary.assumptions.into_iter()).map(|text| view! { <li>{text}</li> });
        view! {
            <details class="assumptions" open>
                <summary>{title}</summary>
                <ul tabindex="0">{items.collect_view()}</ul>
            </details>
        }
    });
    view! {
        <h3 class="design-name">{summary.name}</h3>
        <dl class="facts">{facts.collect_view()}</dl>
        {assumptions}
    }
}

#[component]
fn Refused(session: Session, source: Source) -> impl IntoView {
    let way_back = session.design.get_untracked().map(|design| {
        let name = design.summary.name.clone();
        view! { <button on:click=move |_| session.forget_refused()>"Back to " {name}</button> }
    });
    view! {
        <h3 class="design-name refused">{source.names()}</h3>
        <p class="hint">"Mend it and choose it again. If its macros do not fit, change the outline."</p>
        {way_back}
    }
}
