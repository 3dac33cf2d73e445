//! The pane with the latest candidates, as thumbnails with their costs.

use std::sync::Arc;

use leptos::prelude::*;
use macroplace_core::Evaluation;

use crate::model::Record;
use crate::numbers;
use crate::scene::{self, Path, TONES, Viewport, outline_box};
use crate::session::{CurrentRun, OpenDesign};

/// Of a larger batch, only this many of the best are shown.
const MOST_SHOWN: usize = 10;
/// A thumbnail's own units, fine enough for any screen.
const CANVAS: [f64; 2] = [1000.0, 800.0];

#[component]
pub fn Candidates(design: Arc<OpenDesign>, run: CurrentRun) -> impl IntoView {
    let shown = Memo::new(move |_| shortlist(&run.leisurely_record()));
    let note = move || match run.leisurely_record().candidates.len() {
        0 | 1 => String::new(),
        count if count > MOST_SHOWN => format!("the best {MOST_SHOWN} of {count}"),
        _ => "cheapest first".to_owned(),
    };
    let tones = scene::tones(&design.drawing);
    let outline = outline_box(&design.drawing);
    let thumbnails = move || {
        let shown = shown.read();
        let thumbnails = shown.iter();
        let thumbnails = thumbnails.map(|(one, is_best)| thumbnail(one, *is_best, outline, &tones));
        thumbnails.collect_view()
    };
    view! {
        <section class="pane candidates" aria-labelledby="candidates-title">
            <header>
                <h2 id="candidates-title">"Latest evaluations"</h2>
                <p>{note}</p>
            </header>
            <ul class="thumbnails">{thumbnails}</ul>
            <p class="empty" hidden=move || !shown.read().is_empty()>
                "The latest candidates show here."
            </p>
        </section>
    }
}

/// The candidates to show, cheapest first, each with whether it is the run's best.
fn shortlist(record: &Record) -> Vec<(Evaluation, bool)> {
    let mut candidates: Vec<_> = record.candidates.iter().collect();
    candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let best = record.improvements.last();
    let shown = candidates.into_iter().take(MOST_SHOWN).map(|candidate| {
        let is_best = best.is_some_and(|best| candidate.cost <= best.cost);
        (candidate.clone(), is_best)
    });
    shown.collect()
}

fn thumbnail(
    candidate: &Evaluation,
    is_best: bool,
    outline: [f64; 4],
    tones: &[usize],
) -> impl IntoView + use<> {
    let viewport = Viewport::fitting(outline, CANVAS, 10.0);
    let die = Path::of_rects([viewport.rect(outline)]);
    let mut by_tone = vec![Path::default(); TONES];
    for (&rect, &tone) in candidate.boxes.iter().zip(tones) {
        by_tone[tone].rect(viewport.rect(rect));
    }
    let blocks = (by_tone.iter().enumerate())
        .map(|(tone, path)| view! { <path class=format!("block tone-{tone}") d=path.data() /> });
    let standing = if is_best { ", the best so far" } else { "" };
    let name = format!("Evaluation {}{standing}", candidate.number);
    view! {
        <li class:best=is_best title=name>
            <svg viewBox=format!("0 0 {} {}", CANVAS[0], CANVAS[1]) role="img" aria-label=name.clone()>
                <path class="die" d=die.data() />
                {blocks.collect_view()}
            </svg>
            <span>{numbers::grouped(candidate.cost)}</span>
        </li>
    }
}
