//! The layers for standard cells. They are images of a few thousand bins, so panning and zooming
//! cost the same for any number of cells. Individual cells are drawn when zoomed in.

use std::sync::Arc;

use leptos::html::Canvas;
use leptos::prelude::*;
use macroplace_core::{CellMaps, Drawing};
use wasm_bindgen::{Clamped, JsCast};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData};

use crate::scene::hierarchy::{NEUTRAL, cell_rects, grouping, subtree};
use crate::scene::rects::{outline_rect, overlap};
use crate::scene::{HeatMapKind, MACRO_COLOURS, Path, Tint};
use crate::session::Task;
use crate::view::floorplan_state::FloorplanState;

/// With more visible cells than this, they are too small to tell apart.
const MAX_DRAWN: usize = 2500;

pub type Maps = Signal<Option<Arc<CellMaps>>>;

/// The maps of the shown cells. The old maps stay until the engine has computed the new ones.
pub fn maps(plan: FloorplanState) -> Maps {
    let (maps, set_maps) = signal(None);
    Effect::new(move |_| {
        let (cells, design) = (plan.cells.get(), plan.design.get_value());
        Task::spawn(async move {
            let maps = match cells {
                Some(placement) => design.maps(&placement).await,
                None => None,
            };
            set_maps.try_set(maps.map(Arc::new));
        })
    });
    maps.into()
}

#[component]
pub fn HeatMap(
    plan: FloorplanState,
    maps: Maps,
    heat: HeatMapKind,
    #[prop(optional)] is_faint: Signal<bool>,
) -> impl IntoView {
    let canvas = NodeRef::<Canvas>::new();
    Effect::new(move |_| {
        let maps = maps.get()?;
        let tints = (heat == HeatMapKind::Density).then(|| bin_tints(plan, &maps));
        paint(
            &canvas.get()?,
            &maps,
            &heat.picture(&maps, &tints.flatten().unwrap_or_default()),
        )
    });
    let place = move || {
        let (viewport, maps) = (plan.viewport.get(), maps.get());
        let (columns, rows) = maps.map_or((1, 1), |maps| (maps.columns, maps.rows));
        let [x, y, width, height] = plan.with_drawing(outline_rect);
        let [left, top] = viewport.exact([x, y + height]);
        let [across, down] =
            [width / columns as f64, height / rows as f64].map(|it| it * viewport.scale);
        format!("matrix({across}, 0, 0, {down}, {left}, {top})")
    };
    let class = match heat {
        HeatMapKind::Density => "heat density",
        HeatMapKind::Congestion => "heat congestion",
    };
    view! {
        <canvas class=class class:faint=is_faint node_ref=canvas hidden=move || maps.read().is_none() style:transform=place></canvas>
    }
}

/// The cells' density, and the cells themselves once they are few enough to tell apart.
#[component]
pub fn Cells(plan: FloorplanState, maps: Maps) -> impl IntoView {
    let paths = Memo::new(move |_| visible_cells(plan));
    let layer = move |colour: usize| {
        let data = move || paths.read().as_ref().map(|it| it[colour].data());
        let fill = (colour < MACRO_COLOURS).then(|| format!(" filled colour-{colour}"));
        view! { <path class=format!("cells{}", fill.unwrap_or_default()) d=data /> }
    };
    let is_grouped = plan.with_drawing(|it| grouping(it).is_some());
    view! {
        <HeatMap plan maps heat=HeatMapKind::Density is_faint=Signal::derive(move || is_grouped && paths.read().is_some()) />
        <svg aria-hidden="true">{(0..=MACRO_COLOURS).map(layer).collect_view()}</svg>
    }
}

fn paint(canvas: &HtmlCanvasElement, maps: &CellMaps, picture: &[u8]) -> Option<()> {
    canvas.set_width(maps.columns as u32);
    canvas.set_height(maps.rows as u32);
    let image = ImageData::new_with_u8_clamped_array(Clamped(picture), canvas.width()).ok()?;
    let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    context.put_image_data(&image, 0.0, 0.0).ok()
}

/// The tint of each cell by its index, while this module is `selected`.
fn tints(drawing: &Drawing, selected: Option<usize>) -> impl Fn(usize) -> Tint {
    let bright = drawing.hierarchy.as_ref().zip(selected);
    let bright = bright.map(|(hierarchy, module)| (hierarchy, subtree(hierarchy, module)));
    let groups = grouping(drawing);
    move |cell| Tint {
        colour: groups.map(|it| it.group_of_cell(cell).unwrap_or(NEUTRAL)),
        is_dimmed: (bright.as_ref())
            .is_some_and(|(it, modules)| !modules.contains(&it.cell_modules[cell])),
    }
}

fn bin_tints(plan: FloorplanState, maps: &CellMaps) -> Option<Vec<Tint>> {
    let (placement, design) = (plan.cells.get()?, plan.design.read_value());
    let drawing = &design.drawing;
    let tints = (0..).map(tints(drawing, plan.module.get()));
    let cells = cell_rects(drawing, &placement.cells).zip(tints);
    (drawing.hierarchy.is_some()).then(|| Tint::of_bins(maps, outline_rect(drawing), cells))
}

/// A path for each colour, and a last one for the cells that are only outlined.
fn visible_cells(plan: FloorplanState) -> Option<Vec<Path>> {
    let (placement, viewport) = (plan.cells.get()?, plan.viewport.get());
    let (design, visible_rect) = (plan.design.read_value(), viewport.visible_rect());
    let rects = cell_rects(&design.drawing, &placement.cells).enumerate();
    let seen = rects.filter(|it| overlap(it.1, visible_rect).is_some());
    let seen = Some(Vec::from_iter(seen.take(MAX_DRAWN))).filter(|it| it.len() < MAX_DRAWN)?;
    let (tint_of, mut paths) = (
        tints(&design.drawing, plan.module.get()),
        vec![Path::default(); MACRO_COLOURS + 1],
    );
    for (cell, rect) in seen {
        let Tint { colour, is_dimmed } = tint_of(cell);
        paths[colour.filter(|_| !is_dimmed).unwrap_or(MACRO_COLOURS)].rect(viewport.rect(rect));
    }
    Some(paths)
}
