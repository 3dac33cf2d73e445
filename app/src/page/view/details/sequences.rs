//! The sequence pair of the shown placement, and each macro's relation to the selected one.

use std::collections::BTreeMap;

use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;

use crate::session::Task;
use crate::view::floorplan_state::{FloorplanState, Item};

/// How long a placement must stay shown before its sequence pair is requested.
const DEBOUNCE_MILLISECONDS: u32 = 30;

#[component]
pub fn Sequences(plan: FloorplanState) -> impl IntoView {
    let pair = shown_pair(plan);
    // For each macro, on which side of the selected one it lies.
    let sides = Memo::new(move |_| {
        let (own, pair) = (*plan.selection.read().macros.last()?, pair.get()?);
        let mut precedes = vec![[false; 2]; plan.target.read_untracked().len()];
        for (which, sequence) in pair.iter().enumerate() {
            let before = sequence.iter().take_while(|&&other| other != own);
            before.for_each(|&other| precedes[other][which] = true);
        }
        let sides = precedes
            .into_iter()
            .enumerate()
            .map(|(other, precedes)| match precedes {
                _ if other == own => "own",
                [true, true] => "left",
                [false, false] => "right",
                [true, false] => "below",
                [false, true] => "above",
            });
        pair[0].contains(&own).then(|| Vec::from_iter(sides))
    });
    let tag = move |index: usize| {
        view! {
            <li
                class=format!("colour-{}", plan.colours.read_value()[index])
                data-side=move || sides.read().as_ref().map(|sides| sides[index])
                on:pointerenter=move |_| plan.hovered.set(Some(Item::Macro(index)))
                on:pointerleave=move |_| _ = plan.hovered.try_set(None)
                on:click=move |_| plan.select_macros(vec![index])
            >
                {plan.with_drawing(|it| it.macros[index].plain_name().to_owned())}
            </li>
        }
    };
    let sequence = move |which: usize, title: &'static str| {
        let macros = move || {
            pair.get()
                .map(|pair| pair[which].clone())
                .unwrap_or_default()
        };
        view! { <h3>{title}</h3><ol><For each=macros key=|index| *index children=tag /></ol> }
    };
    view! {
        <div class="tab">
            <div class="sequences scrolling" tabindex="0" hidden=move || pair.read().is_none()>
                {sequence(0, "First")}
                {sequence(1, "Second")}
                <p class="hint">
                    "Macro A is left of B if it comes before B in both sequences, and below B if it does so "
                    "only in the first. Select a macro, and arrows show where the others lie."
                </p>
            </div>
            <p class="empty" hidden=move || pair.read().is_some()>
                "The placement's sequence pair will appear here."
            </p>
        </div>
    }
}

/// The sequence pair of the shown placement, as macro indices.
fn shown_pair(plan: FloorplanState) -> ReadSignal<Option<[Vec<usize>; 2]>> {
    let (pair, set_pair) = signal(None);
    Effect::new(move |_| {
        let (shown, design) = (plan.shown.get(), plan.design.get_value());
        Task::spawn(async move {
            TimeoutFuture::new(DEBOUNCE_MILLISECONDS).await;
            let placement = shown.placement(&design).await.ok().flatten();
            let indices: BTreeMap<_, _> = design
                .drawing
                .macros
                .iter()
                .map(|it| &it.name)
                .zip(0..)
                .collect();
            let resolve = |names: Vec<String>| {
                names
                    .iter()
                    .flat_map(|it| indices.get(it).copied())
                    .collect()
            };
            set_pair.try_set(
                placement
                    .and_then(|it| it.sequence_pair)
                    .map(|pair| pair.map(resolve)),
            );
        })
    });
    pair
}
