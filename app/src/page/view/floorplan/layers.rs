//! The die, the macros, the pads and the IO pins. Shapes of one kind share one path, which costs
//! the browser far less than an element each.

use leptos::prelude::*;
use macroplace_app::Rect;

use crate::scene::rects::{outline_rect, rect_of};
use crate::scene::{MACRO_COLOURS, NetGeometry, Path, wedge};
use crate::view::floorplan_state::FloorplanState;

/// The side of a pad's square in pixels: normally, and with more than `MANY_PADS` pads.
const PAD: [i32; 2] = [6, 3];
const MANY_PADS: usize = 200;

pub fn boxes(plan: FloorplanState, rects: impl IntoIterator<Item = Rect>) -> String {
    let viewport = plan.viewport.get();
    Path::of_rects(rects.into_iter().map(|rect| viewport.rect(rect))).data()
}

/// The shapes of these macros at their current, animated poses.
pub fn macro_shapes(plan: FloorplanState, macros: &[usize]) -> String {
    if macros.is_empty() {
        return String::new();
    }
    let (poses, design) = (plan.poses.read(), plan.design.read_value());
    let (viewport, mut path) = (plan.viewport.get(), Path::default());
    for &index in macros {
        poses[index].trace(&design.drawing.macros[index], viewport, &mut path);
    }
    path.data()
}

#[component]
pub fn Die(plan: FloorplanState) -> impl IntoView {
    let outline = plan.with_drawing(outline_rect);
    let die = plan.with_drawing(|it| it.die.as_ref().map(rect_of));
    view! {
        <path class="die-edge" d=move || boxes(plan, die) />
        <path class="die" d=move || boxes(plan, [outline]) />
    }
}

#[component]
pub fn MacroShapes(plan: FloorplanState) -> impl IntoView {
    let all = Vec::from_iter(0..plan.colours.read_value().len());
    let (soft, hard) =
        plan.with_drawing(|it| all.iter().partition(|&&index| it.macros[index].soft));
    // The macros that stay bright while the others are dimmed.
    let bright = Memo::new(move |_| {
        let mut macros = plan.highlighted();
        let (nets_on, drawing) = (plan.nets_on.read_value(), &plan.design.read_value().drawing);
        let nets = macros
            .iter()
            .flat_map(|&it| &nets_on[it])
            .map(|&it| &drawing.nets[it]);
        let pins = nets
            .filter(|net| !NetGeometry::is_high_degree(net))
            .flat_map(|net| &net.pins);
        macros.extend(Vec::from_iter(pins.map(|pin| pin.owner)));
        macros.extend(plan.found.get());
        if plan.module.read().is_some() {
            macros.extend(&plan.selection.read().macros);
        }
        macros.sort_unstable();
        macros.dedup();
        macros
    });
    let locked =
        Memo::new(move |_| Vec::from_iter(all.iter().copied().filter(|&it| plan.is_locked(it))));
    let corners = move || {
        let (viewport, mut path) = (plan.viewport.get(), Path::default());
        let poses = plan.poses.read();
        let wedges = poses
            .iter()
            .filter_map(|it| wedge(viewport.rect(it.rect), it.orientation));
        wedges.for_each(|corners| path.triangle(corners));
        path.data()
    };
    view! {
        <g class="blocks">
            <g>{paths_by_colour(plan, Signal::stored(hard))}</g>
            <g class="soft">{paths_by_colour(plan, Signal::stored(soft))}</g>
        </g>
        <g class="bright">{paths_by_colour(plan, bright.into())}</g>
        <path class="locked" d=move || macro_shapes(plan, &locked.read()) />
        <path class="corners" d=corners />
    }
}

fn paths_by_colour(plan: FloorplanState, macros: Signal<Vec<usize>>) -> impl IntoView {
    let layer = move |colour| {
        let shapes = move || {
            let mut macros = macros.get();
            macros.retain(|&index| plan.colours.read_value()[index] == colour);
            macro_shapes(plan, &macros)
        };
        view! { <path class=format!("block colour-{colour}") d=shapes /> }
    };
    (0..MACRO_COLOURS).map(layer).collect_view()
}

#[component]
pub fn Pads(plan: FloorplanState) -> impl IntoView {
    let count = plan.with_drawing(|it| it.pads.len() + it.io_pins.len());
    let squares = move |centres: Vec<[f64; 2]>| {
        let viewport = plan.viewport.get();
        let side = PAD[usize::from(count as f64 > MANY_PADS as f64 * viewport.zoom())];
        let centres = centres.into_iter().map(|it| viewport.point(it));
        Path::of_rects(centres.map(|[x, y]| [x - side / 2, y - side / 2, side, side])).data()
    };
    let pads = move || plan.with_drawing(|it| it.pads.iter().map(|pad| [pad.x, pad.y]).collect());
    let io_pins = move || {
        let placed = plan.surroundings.get();
        placed
            .iter()
            .flat_map(|it| &it.pins)
            .map(|pin| [pin.x, pin.y])
            .collect()
    };
    view! {
        <path class="pads" d=move || squares(pads()) />
        <path class="io-pins" d=move || squares(io_pins()) />
    }
}
