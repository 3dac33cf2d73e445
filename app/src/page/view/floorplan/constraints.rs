//! The layers that show a design's constraints, beneath its macros.

use leptos::prelude::*;

use super::plan::Plan;
use crate::scene::{Path, box_of};

fn boxes(plan: Plan, rects: impl IntoIterator<Item = [f64; 4]>) -> String {
    let viewport = plan.viewport.get();
    Path::of_rects(rects.into_iter().map(|rect| viewport.rect(rect))).data()
}

#[component]
pub fn Blockages(plan: Plan) -> impl IntoView {
    let shapes = move || {
        boxes(
            plan,
            plan.design
                .read_value()
                .drawing
                .blockages
                .iter()
                .map(box_of),
        )
    };
    view! {
        <pattern id="hatch" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
            <path d="M3 0v6" />
        </pattern>
        <path class="blockages" d=shapes />
    }
}

/// Every region, with that of the picked macro lit.
#[component]
pub fn Regions(plan: Plan) -> impl IntoView {
    let all = move || {
        boxes(
            plan,
            plan.design.read_value().drawing.regions.iter().map(box_of),
        )
    };
    let picked = move || {
        let drawing = &plan.design.read_value().drawing;
        let region = drawing.macros[plan.picked.get()?].region?;
        Some(boxes(plan, [box_of(&drawing.regions[region])]))
    };
    view! {
        <path class="regions" d=all />
        <path class="own-region" d=picked />
    }
}

#[component]
pub fn Halos(plan: Plan) -> impl IntoView {
    let shapes = move || {
        let (design, poses) = (plan.design.read_value(), plan.poses.read());
        let halos = design.drawing.macros.iter().map(|instance| instance.halo);
        let wearers = poses.iter().zip(halos).filter(|&(_, halo)| halo > 0.0);
        boxes(plan, wearers.map(|(pose, halo)| pose.grown(halo)))
    };
    view! { <path class="halos" d=shapes /> }
}
