//! The layers of nets: those that pass the filter, and on top those of the macros in hand.

use leptos::prelude::*;

use super::visibility::Visibility;
use crate::scene::Wires;
use crate::view::plan::Plan;

/// More pins than this shrink to one pixel, or they would double the time that a frame takes.
const MOST_BOLD_PINS: usize = 1500;
/// While macros glide, so many nets stand for all.
const MOST_IN_MOTION: usize = 600;

#[component]
pub fn Nets(plan: Plan, shown: RwSignal<Visibility>) -> impl IntoView {
    let is_placed = Memo::new(move |_| plan.is_placed());
    let passing = Memo::new(move |_| {
        let nets = || plan.with_drawing(|drawing| shown.read().nets_of(drawing));
        if is_placed.get() { nets() } else { Vec::new() }
    });
    let is_gliding = Memo::new(move |_| *plan.poses.read() != *plan.goal.read());
    let drawn = Memo::new(move |_| {
        let nets = passing.read();
        let stride = if is_gliding.get() {
            nets.len().div_ceil(MOST_IN_MOTION)
        } else {
            1
        };
        Vec::from_iter(nets.iter().copied().step_by(stride.max(1)))
    });
    let lit = Memo::new(move |_| {
        let nets_on = plan.nets_on.read_value();
        let mut nets = Vec::from_iter(plan.lit().into_iter().flat_map(|it| nets_on[it].clone()));
        nets.sort_unstable();
        nets.dedup();
        nets
    });
    // The more nets there are, the fainter each is, so that the macros show through.
    let opacity = move || {
        (3.2 / (drawn.read().len() as f64).sqrt())
            .clamp(0.06, 0.5)
            .to_string()
    };
    let crowded = plan.design.read_value().summary.pins > MOST_BOLD_PINS;
    view! {
        <g
            class="nets"
            class:crowded=crowded
            class:dimming=move || shown.read().dims_huge_nets
            style=("--ink-share", opacity)
        >
            <Lines plan nets=drawn />
        </g>
        <g class="lit"><Lines plan nets=lit /></g>
    }
}

#[component]
fn Lines(plan: Plan, nets: Memo<Vec<usize>>) -> impl IntoView {
    let wires = Memo::new(move |_| {
        let (nets, viewport) = (nets.read(), plan.viewport.get());
        plan.with_wiring(&plan.poses.read(), |wiring| {
            Wires::trace(&nets, wiring, viewport)
        })
    });
    view! {
        <path class="huge" d=move || wires.read().huge.data() />
        <path class="plain" d=move || wires.read().plain.data() />
        <path class="ends" d=move || wires.read().ends.data() />
    }
}
