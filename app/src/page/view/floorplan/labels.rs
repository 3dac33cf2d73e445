//! The macros' names. They are drawn on a canvas, because the browser lays out SVG text again after
//! any change on the page, which takes longer than the rest of a frame.

use std::f64::consts::FRAC_PI_2;

use gloo_events::EventListener;
use leptos::html::Canvas;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

use crate::scene::Label;
use crate::scene::rects::{centre, overlap};
use crate::view::floorplan_state::FloorplanState;

#[component]
pub fn Labels(plan: FloorplanState) -> impl IntoView {
    let (canvas, theme) = (NodeRef::<Canvas>::new(), Trigger::new());
    if let Ok(Some(query)) = window().match_media("(prefers-color-scheme: dark)") {
        StoredValue::new_local(EventListener::new(&query, "change", move |_| {
            theme.notify()
        }));
    }
    let text_style = Memo::new(move |_| {
        theme.track();
        let style = window().get_computed_style(&canvas.get()?.into()).ok()??;
        Some(["color", "font-family"].map(|it| style.get_property_value(it).unwrap_or_default()))
    });
    Effect::new(move |_| paint(&canvas.get()?, plan, text_style.read().as_ref()?));
    view! { <canvas class="labels" node_ref=canvas aria-hidden="true"></canvas> }
}

/// Each name is centred on the visible part of its macro, so that it shows at any zoom.
fn labels(plan: FloorplanState) -> Vec<(Label, [f64; 2])> {
    let (viewport, poses, design) = (
        plan.viewport.get(),
        plan.poses.read(),
        plan.design.read_value(),
    );
    let labels = poses
        .iter()
        .zip(&design.drawing.macros)
        .filter_map(|(pose, instance)| {
            let parts = pose
                .parts(instance)
                .filter_map(|it| overlap(it, viewport.visible_rect()));
            let seen = parts.max_by(|a, b| (a[2] * a[3]).total_cmp(&(b[2] * b[3])))?;
            let label = Label::first_fitting(
                &instance.labels,
                seen[2] * viewport.scale,
                seen[3] * viewport.scale,
            );
            (!label.text.is_empty()).then(|| (label, viewport.exact(centre(seen)).map(f64::round)))
        });
    labels.collect()
}

fn paint(
    canvas: &HtmlCanvasElement,
    plan: FloorplanState,
    [colour, family]: &[String; 2],
) -> Option<()> {
    let (labels, ratio) = (labels(plan), window().device_pixel_ratio());
    let [width, height] = plan
        .viewport
        .get()
        .pixels
        .map(|it| (it * ratio).round() as u32);
    if [canvas.width(), canvas.height()] != [width, height] {
        canvas.set_width(width);
        canvas.set_height(height);
    }
    let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    context.reset();
    context.scale(ratio, ratio).ok()?;
    context.set_fill_style_str(colour);
    context.set_text_align("center");
    context.set_text_baseline("middle");
    // Changing the font or the rotation is slow, so labels are grouped by both.
    for rotated in [false, true] {
        for size in Label::SIZES {
            context.set_font(&format!("{size}px {family}"));
            let is_due = |it: &Label| it.rotated == rotated && it.font_size == f64::from(size);
            for (label, [x, y]) in labels.iter().filter(|(label, _)| is_due(label)) {
                let [x, y] = if rotated { [-y, *x] } else { [*x, *y] };
                context.fill_text(&label.text, x, y + 1.0).ok()?;
            }
        }
        context.rotate(-FRAC_PI_2).ok()?;
    }
    Some(())
}
