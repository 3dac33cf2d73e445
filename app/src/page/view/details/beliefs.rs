//! What the model believed of each candidate, against what was then measured.

use leptos::prelude::*;

use crate::model::Accuracy;
use crate::numbers;
use crate::scene::{BeliefChart, Path};
use crate::session::{Cursor, Subject};
use crate::view::chart::Chart;
use crate::view::measure::size_of;
use crate::view::plan::Plan;

#[component]
pub fn Beliefs(plan: Plan) -> impl IntoView {
    let (session, body) = (plan.session, NodeRef::new());
    let (size, record) = (size_of(body), move || session.run.read().leisurely_record());
    let chart = Memo::new(move |_| BeliefChart::of(&record().forecasts, size.get()));
    let axes = Memo::new(move |_| chart.read().as_ref().map(|it| it.axes.svg.clone()));
    let layer = move |pick: fn(&BeliefChart) -> &Path| {
        move || chart.read().as_ref().map(|it| pick(it).data())
    };
    let on_show = Memo::new(move |_| match *plan.subject.read() {
        Subject::Earlier(number, _) => record()
            .forecasts
            .iter()
            .find(|it| it.number == number)
            .copied(),
        _ => None,
    });
    let marker = move || {
        let (forecast, axes) = (on_show.get()?, chart.get()?.axes);
        let [x, y] = axes.pixel(BeliefChart::point(&forecast));
        let interval = Path::through(BeliefChart::interval(&axes, forecast)).data();
        Some(view! { <path class="marker" d=interval /><circle class="marker" cx=x cy=y r="5" /> })
    };
    let click = move |pixel| {
        let dot = chart
            .get()
            .and_then(|it| it.dot_at(&record().forecasts, pixel));
        dot.into_iter()
            .for_each(|number| session.seek(Cursor::At(number)));
    };
    let verdict = move || match on_show.get() {
        Some(it) => {
            let [predicted, reach, measured] =
                [it.predicted, 2.0 * it.deviation, it.measured].map(numbers::grouped);
            Some(format!(
                "Predicted {predicted} ± {reach}, measured {measured}"
            ))
        }
        None => Accuracy::of(&record().forecasts).map(|Accuracy { covered, miss }| {
            format!(
                "{:.0}% lay within their bars. Median miss {}",
                100.0 * covered,
                numbers::brief(miss)
            )
        }),
    };
    let empty = Signal::derive(move || match record().evaluations {
        0 => {
            "What Bayesian optimization expects of each candidate shows here, against what it then measures."
        }
        _ => "No predictions: only bo and bo-paper have a model, and they first try some starts.",
    });
    view! {
        <div class="tab beliefs">
            <p class="hint" hidden=move || axes.read().is_none()>"Predicted cost ± 2σ (up) against measured (across)"</p>
            <Chart body axes empty label="Predicted against measured cost" click>
                <svg aria-hidden="true">
                    <path class="needle" d=layer(|it| &it.diagonal) />
                    <path class="intervals" d=layer(|it| &it.intervals) />
                    <path class="dots" d=layer(|it| &it.dots) />
                </svg>
                <svg class="cursor" aria-hidden="true">{marker}</svg>
            </Chart>
            <p class="hint" id="accuracy">{verdict}</p>
        </div>
    }
}
