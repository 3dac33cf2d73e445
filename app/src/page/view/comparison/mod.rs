//! Several runs against each other: their curves in one chart, and their best placements side by side.

mod card;

use leptos::ev::KeyboardEvent;
use leptos::prelude::*;

use super::chart::Chart;
use super::measure::size_of;
use crate::numbers;
use crate::scene::{Abscissa, Path, Race};
use crate::session::{Run, Session, Stage};
use card::{Card, series, swatch};

/// The presses of an arrow key that cross the chart.
const KEY_STEPS: f64 = 50.0;

#[component]
pub fn Comparison(session: Session) -> impl IntoView {
    let (body, abscissa) = (NodeRef::new(), RwSignal::new(Abscissa::Evaluations));
    let size = size_of(body);
    // The point of the horizontal axis that the cards show, unless they show each run's end.
    let moment = RwSignal::new(None::<f64>);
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
        let curve = |(index, path): (_, Path)| view! { <path class=format!("curve {}", series(index)) d=path.data() /> };
        Some(curves.map(curve).collect_view())
    };
    let step_of = Callback::new(move |run: Run| {
        abscissa.get().best_at(
            &run.leisurely_record(),
            moment.get().unwrap_or(f64::INFINITY),
        )
    });
    let least = Memo::new(move |_| {
        let steps = session
            .compared
            .get()
            .into_iter()
            .filter_map(|run| step_of.run(run));
        steps.map(|step| step.cost).min_by(f64::total_cmp)
    });
    let click =
        move |[column, _]: [f64; 2]| moment.set(race.get().map(|it| it.axes.abscissa(column)));
    let keys = move |event: KeyboardEvent| {
        let end = race.get().map_or(0.0, |it| it.axes.ranges[0].end);
        let shifted =
            |by: f64| (moment.get().unwrap_or(end) + by * end / KEY_STEPS).clamp(0.0, end);
        moment.set(match &*event.key() {
            "ArrowLeft" => Some(shifted(-1.0)),
            "ArrowRight" => Some(shifted(1.0)),
            "End" | "Escape" => None,
            _ => return,
        });
        event.prevent_default();
    };
    let needle = move || Some(race.read().as_ref()?.axes.needle(moment.get()?).data());
    let when = move || {
        moment.get().map(|point| match abscissa.get() {
            Abscissa::Evaluations => {
                format!("After {}", numbers::counted(point as usize, "evaluation"))
            }
            Abscissa::Seconds => format!("After {}", numbers::duration(point)),
        })
    };
    let legend = move || {
        let runs = session.compared.get().into_iter().enumerate();
        runs.map(|(index, run)| view! { <li>{swatch(index)}{move || run.info().title()}</li> })
            .collect_view()
    };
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
            <button aria-pressed=move || (abscissa.get() == own).to_string() on:click=move |_| { moment.set(None); abscissa.set(own) }>{title}</button>
        }
    };
    let cards = move || {
        let runs = session.compared.get().into_iter().enumerate();
        runs.map(|(index, run)| view! { <Card session run index least step_of /> })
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
                <Chart body axes click keys label="The best cost so far of each run. The arrow keys go back and forth in time." empty="Each run becomes a curve here.">
                    <svg aria-hidden="true">{curves}<path class="needle" d=needle /></svg>
                </Chart>
                <footer>
                    <ul class="legend">{legend}</ul>
                    <p id="moment" aria-live="polite">{move || when().unwrap_or_else(|| "Click the chart to look back".to_owned())}</p>
                    <button class="quiet" hidden=move || moment.read().is_none() on:click=move |_| moment.set(None)>"Show the ends"</button>
                </footer>
            </section>
            <ul class="cards">{cards}</ul>
        </div>
    }
}
