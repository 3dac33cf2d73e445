//! One run in a comparison: its best placement at the chosen point, and its gap to the lowest cost.

use leptos::prelude::*;
use macroplace_app::DesignFile;
use macroplace_core::{Placement, Summary};

use crate::model::{Route, Sample, file_name};
use crate::numbers;
use crate::scene::rects::{centre, inflated, rect_of};
use crate::scene::{self, Label, Pose, Viewport};
use crate::session::{Run, Session};
use crate::view::files::download;
use crate::view::measure::size_of;
use crate::view::thumbnail::{BORDER_SHARE, thumbnail};

/// The style sheet's numbers of colours and dash patterns. Together they give 20 distinct curves.
const COLOURS: usize = 5;
const DASHES: usize = 4;

pub fn series(index: usize) -> String {
    format!("series-{} dashes-{}", index % COLOURS, index % DASHES)
}

pub fn swatch(index: usize) -> impl IntoView {
    view! { <svg class="swatch" aria-hidden="true"><path class=format!("curve {}", series(index)) d="M0 5h28" /></svg> }
}

#[component]
pub fn Card(
    session: Session,
    run: Run,
    index: usize,
    lowest: Signal<Option<f64>>,
    /// Returns which of a run's improvements to show.
    step_of: Callback<Run, Option<Sample>>,
) -> impl IntoView {
    let address = Route::Run(run.id().unwrap_or_default()).to_string();
    let run = StoredValue::new(run);
    let best = Memo::new(move |_| run.read_value().throttled_record().best.clone());
    let step = Memo::new(move |_| step_of.run(run.get_value()));
    let snapshot = Memo::new(move |_| {
        let (number, record) = (step.get()?.number, run.read_value().throttled_record());
        Some(record.snapshots.nearest(number)?.1.clone())
    });
    let title = move || run.read_value().info().title();
    let is_shown = move || *session.run.read() == *run.read_value();
    let canvas = NodeRef::new();
    let size = size_of(canvas);
    let picture = move || {
        let (best, poses) = (best.get()?, Pose::all_at(&snapshot.get()?));
        let (colours, labels) = looks(session, &best);
        let blocks = thumbnail(rect_of(&best.outline), &poses, &colours, &[]);
        Some((blocks, names(&best, &labels, &poses, size.get())))
    };
    let gap_to_best = move || {
        let (cost, lowest) = (step.get()?.cost, lowest.get()?);
        let behind = (lowest > 0.0).then(|| numbers::change(cost / lowest - 1.0));
        if cost == lowest {
            Some("lowest".to_owned())
        } else {
            behind
        }
    };
    let progress = move || {
        let (info, record) = (run.read_value().info(), run.read_value().throttled_record());
        let evaluations = numbers::counted(record.evaluations as usize, "evaluation");
        format!(
            "{}, seed {}, {evaluations}, {}, {}",
            info.method,
            info.seed,
            numbers::duration(record.seconds),
            info.state
        )
    };
    let save = move |_| {
        if let Some(best) = run.read_value().record().result() {
            let name = file_name(&best.design, "placement.json");
            let bytes = best.to_json().into_bytes();
            download(&DesignFile { name, bytes });
        }
    };
    view! {
        <li class="pane card" aria-current=move || is_shown().to_string()>
            <header>
                {swatch(index)}
                <a href=address title=title>{title}</a>
                <strong class="cost">{move || step.get().map(|step| numbers::grouped(step.cost))}</strong>
                <p class="gap-to-best">{gap_to_best}</p>
            </header>
            <div class="picture" node_ref=canvas>{picture}</div>
            <footer>
                <span>{progress}</span>
                <small hidden=move || !is_shown()>"shown in the top bar"</small>
                <button class="quiet" title="Download its best placement as JSON" disabled=move || best.read().is_none() on:click=save>
                    "Save the best"
                </button>
            </footer>
        </li>
    }
}

/// The colours and the labels of the macros. They are the floorplan's if this design is open.
/// Otherwise macros of equal area share a colour.
fn looks(session: Session, placement: &Placement) -> (Vec<usize>, Vec<Vec<String>>) {
    let is_its = |it: &Summary| it.name == placement.design && it.macros == placement.macros.len();
    match session.design.get().filter(|it| is_its(&it.summary)) {
        Some(design) => (
            scene::macro_colours(&design.drawing),
            design
                .drawing
                .macros
                .iter()
                .map(|it| it.labels.clone())
                .collect(),
        ),
        None => (
            scene::colours(
                placement
                    .macros
                    .iter()
                    .map(|it| (it.width * it.height).to_string()),
            ),
            placement
                .macros
                .iter()
                .map(|it| vec![it.name.replace('\\', "")])
                .collect(),
        ),
    }
}

/// Labels for the macros whose names fit, in a thumbnail of the size `pixels`.
fn names(
    placement: &Placement,
    labels: &[Vec<String>],
    poses: &[Pose],
    pixels: [f64; 2],
) -> impl IntoView + use<> {
    let outline = rect_of(&placement.outline);
    let viewport = Viewport::fitting(
        inflated(outline, BORDER_SHARE * outline[2].max(outline[3])),
        pixels,
        0.0,
    );
    let texts = labels.iter().zip(poses).filter_map(|(labels, pose)| {
        let label = Label::first_fitting(
            labels,
            pose.rect[2] * viewport.scale,
            pose.rect[3] * viewport.scale,
        );
        let [x, y] = viewport.point(centre(pose.rect));
        let place = format!(
            "translate({x} {y})rotate({})",
            if label.rotated { -90 } else { 0 }
        );
        (!label.text.is_empty())
            .then(|| view! { <text transform=place font-size=label.font_size>{label.text}</text> })
    });
    view! { <svg class="names" aria-hidden="true">{texts.collect_view()}</svg> }
}
