//! The layers of the floorplan, from the bottom up.

use leptos::prelude::*;

use super::plan::Plan;
use crate::scene::{self, Label, Path, Wires, outline_box, wedge};

/// The side of a pad's square, in pixels.
const PAD: i32 = 6;
/// More pins than this shrink to one pixel, or they would double the time that a frame takes.
const MOST_BOLD_PINS: usize = 1500;

fn outline_of(rect: [i32; 4]) -> String {
    Path::of_rects([rect]).data()
}

#[component]
pub fn Die(plan: Plan) -> impl IntoView {
    let outline = outline_box(&plan.design.read_value().drawing);
    view! { <path class="die" d=move || outline_of(plan.viewport.get().rect(outline)) /> }
}

#[component]
pub fn Blocks(plan: Plan) -> impl IntoView {
    let design = plan.design.get_value();
    let tones = scene::tones(&design.drawing);
    let linked = Memo::new(move |_| {
        let (picked, design) = (plan.picked.get()?, plan.design.read_value());
        Some((plan.wiring.read_value()).neighbours(&design.drawing, picked))
    });
    let blocks = tones.into_iter().enumerate().map(|(index, tone)| {
        let instance = &design.drawing.macros[index];
        view! {
            <path
                class=format!("block tone-{tone}")
                class:fixed=instance.fixed.is_some()
                class:soft=instance.soft
                class:picked=move || plan.picked.get() == Some(index)
                class:linked=move || linked.read().as_ref().is_some_and(|linked| linked[index])
                d=move || outline_of(plan.pixels_of(index))
                on:mouseenter=move |_| plan.picked.set(Some(index))
                on:mouseleave=move |_| plan.picked.set(None)
            />
        }
    });
    view! { <g class="blocks">{blocks.collect_view()}</g> }
}

/// The marks that show how each macro is turned and mirrored.
#[component]
pub fn Corners(plan: Plan) -> impl IntoView {
    let marks = move || {
        let (viewport, mut path) = (plan.viewport.get(), Path::default());
        for pose in plan.poses.read().iter() {
            if let Some(corners) = wedge(viewport.rect(pose.rect), pose.orientation) {
                path.triangle(corners);
            }
        }
        path.data()
    };
    view! { <path class="corners" d=marks /> }
}

#[component]
pub fn Nets(plan: Plan) -> impl IntoView {
    let design = plan.design.get_value();
    // The more nets there are, the fainter each is, so that the macros show through.
    let opacity = (3.2 / (design.drawing.nets.len() as f64).sqrt()).clamp(0.06, 0.5);
    let crowded = design.summary.pins > MOST_BOLD_PINS;
    let wires = Memo::new(move |_| {
        let (drawing, viewport) = (&design.drawing, plan.viewport.get());
        Wires::trace(&drawing.nets, drawing, &plan.poses.read(), viewport)
    });
    view! {
        <g class="nets" class:crowded=crowded style=("--ink-share", opacity.to_string())>
            <Lines wires />
        </g>
    }
}

#[component]
pub fn Pads(plan: Plan) -> impl IntoView {
    let design = plan.design.get_value();
    let pads = design.drawing.pads.iter().map(|pad| {
        let position = [pad.x, pad.y];
        let square = move || {
            let [x, y] = plan.viewport.get().point(position);
            outline_of([x - PAD / 2, y - PAD / 2, PAD, PAD])
        };
        let name = leptos::svg::title().child(pad.name.clone());
        view! { <path d=square>{name}</path> }
    });
    view! { <g class="pads">{pads.collect_view()}</g> }
}

/// The picked macro's nets, and its border above those of its neighbours.
#[component]
pub fn LitNets(plan: Plan) -> impl IntoView {
    let wires = Memo::new(move |_| {
        let Some(picked) = plan.picked.get() else {
            return Wires::default();
        };
        let (design, wiring) = (plan.design.read_value(), plan.wiring.read_value());
        let nets = wiring.nets_on(&design.drawing, picked);
        let viewport = plan.viewport.get();
        Wires::trace(nets, &design.drawing, &plan.poses.read(), viewport)
    });
    let border = move || Some(outline_of(plan.pixels_of(plan.picked.get()?)));
    view! { <g class="lit"><path class="border" d=border /><Lines wires /></g> }
}

#[component]
fn Lines(wires: Memo<Wires>) -> impl IntoView {
    view! {
        <path class="huge" d=move || wires.read().huge.data() />
        <path class="plain" d=move || wires.read().plain.data() />
        <path class="ends" d=move || wires.read().ends.data() />
    }
}

#[component]
pub fn Labels(plan: Plan) -> impl IntoView {
    let design = plan.design.get_value();
    let tones = scene::tones(&design.drawing);
    let labels = tones.into_iter().enumerate().map(|(index, tone)| {
        let name = design.drawing.macros[index].name.clone();
        let label = Memo::new(move |_| {
            let [_, _, width, height] = plan.poses.read()[index].rect;
            let scale = plan.viewport.get().scale;
            Label::fitting(&name, width * scale, height * scale)
        });
        let place = move || {
            let label = label.read();
            (!label.text.is_empty()).then(|| {
                let [left, top, width, height] = plan.pixels_of(index);
                let turn = if label.turned { " rotate(-90)" } else { "" };
                format!("translate({} {}){turn}", left + width / 2, top + height / 2)
            })
        };
        view! {
            <text class=format!("tone-{tone}") transform=place font-size=move || label.read().font_size>
                {move || label.read().text.clone()}
            </text>
        }
    });
    view! { <g class="labels">{labels.collect_view()}</g> }
}
