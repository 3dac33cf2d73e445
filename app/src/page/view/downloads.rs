//! Saving the best placement: one button for JSON, and a menu for the other formats.

use leptos::prelude::*;
use macroplace_core::PlacementFormat;

use super::files::download;
use crate::session::Session;

#[component]
pub fn Downloads(session: Session) -> impl IntoView {
    let save = move |format: PlacementFormat| {
        session.export(format, move |name, bytes| {
            download(name, format.media_type(), bytes)
        });
    };
    let no_result = move || !session.run.has_result();
    let formats = PlacementFormat::NAMES.iter().flat_map(|name| name.parse());
    let others = formats.filter(|&format| format != PlacementFormat::Json).map(|format| {
        view! {
            <button popovertarget="formats" popovertargetaction="hide" on:click=move |_| save(format)>
                <code>{format!(".{format}")}</code>
                <span>{about(format)}</span>
            </button>
        }
    });
    view! {
        <div class="split">
            <button disabled=no_result on:click=move |_| save(PlacementFormat::Json)>"Download JSON"</button>
            <button class="more" aria-label="Other formats" title="Other formats" popovertarget="formats" disabled=no_result></button>
        </div>
        <div id="formats" class="menu" popover="auto">{others.collect_view()}</div>
    }
}

fn about(format: PlacementFormat) -> &'static str {
    match format {
        PlacementFormat::Pl => "Bookshelf positions",
        PlacementFormat::Yal => "The design, with a PLACEMENT",
        PlacementFormat::Svg => "A picture",
        PlacementFormat::Csv => "A table of the macros",
        _ => "",
    }
}
