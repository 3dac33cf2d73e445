//! The line under the floorplan: the picked macro's name, size and position, or else the legend.

use leptos::prelude::*;

use super::plan::Plan;
use crate::numbers;

#[component]
pub fn Inspector(plan: Plan) -> impl IntoView {
    let summary = &plan.design.read_value().summary;
    let keys = [
        ("key-block", "macro", true),
        ("key-fixed", "fixed", summary.fixed_macros > 0),
        ("key-soft", "soft", summary.soft_macros > 0),
        ("key-corner", "orientation", true),
        ("key-halo", "halo", summary.macros_with_halo > 0),
        ("key-region", "region", summary.macros_with_region > 0),
        ("key-blockage", "blockage", summary.blockages > 0),
        ("key-pad", "pad", true),
        ("key-pin", "pin", true),
        ("key-net", "net", true),
    ];
    let keys = (keys.into_iter().filter(|&(.., is_drawn)| is_drawn))
        .map(|(class, name, _)| view! { <li class=class>{name}</li> });
    view! {
        <footer>
            <p id="inspector" aria-live="polite">
                {move || plan.picked.get().map(|index| describe(plan, index))}
            </p>
            <ul class="legend" class:covered=move || plan.picked.read().is_some()>
                {keys.collect_view()}
            </ul>
        </footer>
    }
}

fn describe(plan: Plan, index: usize) -> impl IntoView {
    let (design, wiring) = (plan.design.read_value(), plan.wiring.read_value());
    let instance = &design.drawing.macros[index];
    let mut geometry = match plan.best.read().as_ref().map(|best| &best.macros[index]) {
        Some(placed) => vec![
            numbers::size(placed.width, placed.height),
            format!("x {}", numbers::length(placed.x)),
            format!("y {}", numbers::length(placed.y)),
            format!("facing {}", placed.orientation),
        ],
        None => vec![numbers::size(instance.width, instance.height)],
    };
    geometry.extend(instance.fixed.is_some().then(|| "fixed".to_owned()));
    geometry.extend(instance.soft.then(|| "soft".to_owned()));
    geometry
        .extend((instance.halo > 0.0).then(|| format!("halo {}", numbers::length(instance.halo))));
    let nets = numbers::counted(wiring.nets_on(&design.drawing, index).count(), "net");
    view! {
        <strong>{instance.name.clone()}</strong>
        {geometry.into_iter().map(|fact| view! { <span>{fact}</span> }).collect_view()}
        <span>{nets}</span>
        <span class="master">{instance.master.clone()}</span>
    }
}
