//! The first screen: what the tool does, and an example to try.

use leptos::prelude::*;

use crate::session::Session;
use crate::source::{EXAMPLES, Example};

const ILLUSTRATION_COLOURS: usize = 6;
const STEPS: [(&str, &str); 3] = [
    (
        "Open a design",
        "Drop its files on this page: LEF with DEF or Verilog, YAL, Bookshelf or .block, and any constraints.",
    ),
    (
        "Watch and edit",
        "Click a macro to see its nets. Move and lock macros, draw blockages, and continue the search.",
    ),
    (
        "Compare and export",
        "Every run is stored under History. Download any placement, or the command that repeats it.",
    ),
];

#[component]
pub fn Welcome(session: Session) -> impl IntoView {
    let steps = STEPS.map(|(title, text)| view! { <li><strong>{title}</strong>{text}</li> });
    let examples = [
        (2, false),
        (3, false),
        (4, false),
        (2, false),
        (3, true),
        (4, true),
    ]
    .into_iter()
    .zip(EXAMPLES)
    .map(|((cuts, has_cells), example): (_, Example)| {
        view! {
            <button class="example" on:click=move |_| session.open_example(example)>
                <Illustration cuts has_cells />
                <strong>{example.name}</strong>
                <span>{example.about}</span>
            </button>
        }
    });
    view! {
        <section class="welcome">
            <h2>"Place a chip's macros for short wires"</h2>
            <p class="lead">
                "macroplace searches for the arrangement of macros inside a fixed outline that "
                "needs the least wire. Bayesian optimization picks what to try next, and every "
                "placement that it shows is legal."
            </p>
            <ol class="steps">{steps}</ol>
            <h3>"Or try an example"</h3>
            <div class="examples">{examples.collect_view()}</div>
        </section>
    }
}

/// A decorative floorplan. More `cuts` give more blocks.
#[component]
fn Illustration(cuts: u32, has_cells: bool) -> impl IntoView {
    let mut blocks = vec![[0.0, 0.0, 200.0, 100.0]];
    for round in 0..2 * cuts - 1 {
        let halves = blocks
            .iter()
            .zip(round..)
            .flat_map(|(&[x, y, w, h], turn)| {
                let share = [0.42, 0.6, 0.5, 0.35, 0.64][turn as usize % 5];
                if w > h {
                    [[x, y, w * share, h], [x + w * share, y, w - w * share, h]]
                } else {
                    [[x, y, w, h * share], [x, y + h * share, w, h - h * share]]
                }
            });
        blocks = halves.collect();
    }
    let blocks = blocks.into_iter().enumerate().map(|(index, [x, y, w, h])| {
        let colour = index * 12 / (1 << (2 * cuts - 1)) % ILLUSTRATION_COLOURS;
        let is_cell_area = has_cells && (3..13).contains(&(index * 16 / (1 << (2 * cuts - 1))));
        let class = if is_cell_area {
            "cell-area".to_owned()
        } else {
            format!("block colour-{colour}")
        };
        view! {
            <rect class=class x=x + 1.0 y=y + 1.0 width=w - 2.0 height=h - 2.0 />
        }
    });
    view! { <svg viewBox="0 0 200 100" aria-hidden="true">{blocks.collect_view()}</svg> }
}
