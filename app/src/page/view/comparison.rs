//! Several runs against each other: their curves in one chart, and their best placements side by side.

use leptos::prelude::*;
use macroplace_core::Placement;

use super::chart::Chart;
use super::measure::size_of;
use super::thumbnail::thumbnail;
use crate::model::Route;
use crate::numbers;
use crate::scene::rects::box_of;
use crate::scene::{self, Abscissa, Pose, Race};
use crate::session::{Run, Session, Stage};

/// The style sheet has so many colours and dashes, so 20 curves differ in one or the other.
const COLOURS: usize = 5;
const DASHES: usize = 4;

fn series(index: usize) -> String {
    format!("series-{} dashes-{}", index % COLOURS, index % DASHES)
}

#[component]
pub fn Comparison(session: Session) -> impl IntoView {
    let (body, abscissa) = (NodeRef::new(), RwSignal::new(Abscissa::Evaluations));
    let size = size_of(body);
    let records = move || Vec::from_iter(session.compared.read().iter().map(Run::leisurely_record));
    let race = Memo::new(move |_| {
        Race::of(
            &Vec::from_iter(records().iter().map(|it| &**it)),
            abscissa.get(),
            size.get(),
        )
    });
    let axes = Memo::new(move |_| race.read().as_ref().map(|it| it.axes.svg.clone()));
    let curves = move || {
        let curves = race.get()?.curves.into_iter().enumerate();
        let curve = |(index, path): (_, scene::Path)| view! { <path class=format!("curve {}", series(index)) d=path.data() /> };
        Some(curves.map(curve).collect_view())
    };
    let least = Memo::new(move |_| {
        let costs = records()
            .into_iter()
            .filter_map(|it| Some(it.best.as_ref()?.cost));
        costs.min_by(f64::total_cmp)
    });
    let are_alike = Memo::new(move |_| {
        let subject = |run: &Run| {
            (
                run.info().design_name,
                run.info().evaluator,
                run.leisurely_record().cost_name(),
            )
        };
        let runs = session
            .compared
            .get()
            .into_iter()
            .filter(|it| it.leisurely_record().best.is_some());
        Vec::from_iter(runs)
            .windows(2)
            .all(|pair| subject(&pair[0]) == subject(&pair[1]))
    });
    let least = Signal::derive(move || least.get().filter(|_| are_alike.get()));
    let choice = move |own, title| {
        view! {
            <button aria-pressed=move || (abscissa.get() == own).to_string() on:click=move |_| abscissa.set(own)>{title}</button>
        }
    };
    let cards = move || {
        let runs = session.compared.get().into_iter().enumerate();
        runs.map(|(index, run)| view! { <Card session run index least /> })
            .collect_view()
    };
    let unit = move || match abscissa.get() {
        Abscissa::Evaluations => "best cost so far, by evaluations",
        Abscissa::Seconds => "best cost so far, by seconds",
    };
    view! {
        <div class="comparison">
            <section class="pane race" aria-labelledby="race-title">
                <header>
                    <h2 id="race-title">"Comparison"</h2>
                    <p>{unit}</p>
                    <div class="tabs" role="group" aria-label="Horizontal axis">
                        {choice(Abscissa::Evaluations, "By evaluations")}
                        {choice(Abscissa::Seconds, "By time")}
                    </div>
                    <button class="quiet" on:click=move |_| session.stage.set(Stage::Workbench)>"Close"</button>
                </header>
                <p class="note" hidden=are_alike>"These runs differ in their design or their objective, so their costs do not compare."</p>
                <Chart body axes label="The best cost so far of each run" empty="Each run becomes a curve here.">
                    <svg aria-hidden="true">{curves}</svg>
                </Chart>
            </section>
            <ul class="cards">{cards}</ul>
        </div>
    }
}

#[component]
fn Card(session: Session, run: Run, index: usize, least: Signal<Option<f64>>) -> impl IntoView {
    let address = Route::Run(run.id().unwrap_or_default()).to_string();
    let run = StoredValue::new(run);
    let best = Memo::new(move |_| run.read_value().leisurely_record().best.clone());
    let picture = move || {
        let best = best.get()?;
        Some(thumbnail(
            box_of(&best.outline),
            &Pose::all_in(&best),
            &tones(session, &best),
        ))
    };
    let standing = move || {
        let (cost, least) = (best.get()?.cost, least.get()?);
        let behind = (least > 0.0).then(|| numbers::change(cost / least - 1.0));
        if cost == least {
            Some("lowest".to_owned())
        } else {
            behind
        }
    };
    let progress = move || {
        let (info, record) = (run.read_value().info(), run.read_value().leisurely_record());
        let evaluations = numbers::counted(record.evaluations as usize, "evaluation");
        format!(
            "seed {}, {evaluations}, {}, {}",
            info.seed,
            numbers::duration(record.seconds),
            info.state
        )
    };
    view! {
        <li class="pane card">
            <header>
                <svg class="swatch" aria-hidden="true"><path class=format!("curve {}", series(index)) d="M0 5h28" /></svg>
                <a href=address>{move || run.read_value().info().title()}</a>
                <strong class="cost">{move || best.get().map(|best| numbers::grouped(best.cost))}</strong>
                <p class="standing-in-race">{standing}</p>
            </header>
            <div class="picture">{picture}</div>
            <footer>{progress}</footer>
        </li>
    }
}

/// Those of the workbench if the design is open there. Otherwise macros of one size share a colour.
fn tones(session: Session, placement: &Placement) -> Vec<usize> {
    let is_its =
        |name: &String, count| *name == placement.design && count == placement.macros.len();
    match session
        .design
        .get()
        .filter(|it| is_its(&it.summary.name, it.summary.macros))
    {
        Some(design) => scene::tones(design.drawing.macros.iter().map(|it| it.master.clone())),
        None => scene::tones(
            placement
                .macros
                .iter()
                .map(|it| (it.width * it.height).to_string()),
        ),
    }
}
