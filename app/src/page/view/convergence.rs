//! The pane with the convergence chart.

use leptos::prelude::*;

use super::measure::size_of;
use crate::scene::{Chart, Path};
use crate::session::CurrentRun;

#[component]
pub fn Convergence(run: CurrentRun) -> impl IntoView {
    let body = NodeRef::new();
    let size = size_of(body);
    let chart = Memo::new(move |_| {
        let live = run.phase().is_live();
        Chart::of(&run.leisurely_record(), live, size.get()).unwrap_or_default()
    });
    let dots = move || {
        let record = run.leisurely_record();
        if record.budget.is_none() && record.evaluations > 0 {
            "sampled evaluation"
        } else {
            "evaluation"
        }
    };
    let subject = move || {
        let record = run.leisurely_record();
        match &record.evaluator {
            Some(name) => format!("cost of {name}"),
            None => record.cost_name().to_owned(),
        }
    };
    view! {
        <section class="pane convergence" aria-labelledby="convergence-title">
            <header>
                <h2 id="convergence-title">"Convergence"</h2>
                <p>{subject} " by evaluation"</p>
            </header>
            <div class="canvas" node_ref=body>
                <svg aria-hidden="true">
                    <path class="dots" d=move || chart.read().dots.data() />
                    <path class="beyond" d=move || chart.read().beyond.data() />
                </svg>
                <div
                    class="plot"
                    role="img"
                    aria-label="The cost of each evaluation, and the best so far"
                    inner_html=move || chart.read().svg.clone()
                ></div>
                <p class="empty" hidden=move || !chart.read().svg.is_empty()>
                    "Each evaluation becomes a dot here."
                </p>
            </div>
            <footer>
                <ul class="legend">
                    <li class="key-best">"best so far"</li>
                    <li class="key-dot">{dots}</li>
                    <li class="key-beyond" hidden=move || chart.read().beyond == Path::default()>"off the scale"</li>
                </ul>
            </footer>
        </section>
    }
}
