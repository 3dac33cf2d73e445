//! The frame that every chart shares.

use leptos::html::Div;
use leptos::prelude::*;

/// `axes` is plotters' SVG, or nothing while there is nothing to chart. The children go on top.
#[component]
pub fn Chart(
    body: NodeRef<Div>,
    #[prop(into)] axes: Signal<Option<String>>,
    label: &'static str,
    #[prop(into)] empty: Signal<&'static str>,
    children: Children,
) -> impl IntoView {
    view! {
        <div class="canvas chart" node_ref=body role="application" aria-label=label>
            <div class="plot" aria-hidden="true" inner_html=move || axes.get().unwrap_or_default()></div>
            {children()}
            <p class="empty" hidden=move || axes.read().is_some()>{move || empty.get()}</p>
        </div>
    }
}
