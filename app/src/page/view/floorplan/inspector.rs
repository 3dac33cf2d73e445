//! The line under the floorplan: the picked macro's name, size and position, or else the legend.

use leptos::prelude::*;

use super::plan::Plan;
use crate::numbers;

#[component]
pub fn Inspector(plan: Plan) -> impl IntoView {
    view! {
        <footer>
            <p id="inspector" aria-live="polite">
                {move || plan.picked.get().map(|index| describe(plan, index))}
            </p>
            <ul class="legend" hidden=move || plan.picked.read().is_some()>
                <li class="key-block">"macro"</li>
                <li class="key-pad">"pad"</li>
                <li class="key-pin">"pin"</li>
                <li class="key-net">"net"</li>
                <li class="tip">"Point at a macro for its nets"</li>
            </ul>
        </footer>
    }
}

fn describe(plan: Plan, index: usize) -> impl IntoView {
    let (design, wiring) = (plan.design.read_value(), plan.wiring.read_value());
    let instance = &design.drawing.macros[index];
    let geometry = match plan.best.read().as_ref().map(|best| &best.macros[index]) {
        Some(placed) => vec![
            numbers::size(placed.width, placed.height),
            format!("x {}", numbers::length(placed.x)),
            format!("y {}", numbers::length(placed.y)),
            format!("facing {}", placed.orientation),
        ],
        None => vec![numbers::size(instance.width, instance.height)],
    };
    let nets = numbers::counted(wiring.nets_on(&design.drawing, index).count(), "net");
    view! {
        <strong>{instance.name.clone()}</strong>
        {geometry.into_iter().map(|fact| view! { <span>{fact}</span> }).collect_view()}
        <span>{nets}</span>
        <span class="master">{instance.master.clone()}</span>
    }
}
