//! The nets between the hierarchy's groups: one line for each pair, from centre to centre.

use leptos::prelude::*;
use macroplace_core::DrawnBundle;

use crate::scene::Path;
use crate::scene::hierarchy::{GroupMoments, cell_rects, group_name, grouping};
use crate::view::floorplan_state::FloorplanState;

/// The width in pixels of the bundle with the most nets. The others are thinner in proportion.
const WIDEST: f64 = 11.0;
/// A bundle with less than this share of the nets of that one is left out.
const MIN_SHARE: f64 = 0.04;

#[component]
pub fn Bundles(plan: FloorplanState) -> impl IntoView {
    let design = plan.design.get_value();
    let hierarchy = grouping(&design.drawing)?;
    let of_cells = Memo::new(move |_| {
        let (design, placement) = (plan.design.read_value(), plan.cells.get()?);
        let (hierarchy, rects) = (
            grouping(&design.drawing)?,
            cell_rects(&design.drawing, &placement.cells),
        );
        Some(GroupMoments::default().with(rects, |it| hierarchy.group_of_cell(it)))
    });
    let moments = Memo::new(move |_| {
        let (design, poses) = (plan.design.read_value(), plan.poses.read());
        let (hierarchy, rects) = (grouping(&design.drawing)?, poses.iter().map(|it| it.rect));
        Some(
            of_cells
                .get()
                .unwrap_or_default()
                .with(rects, |it| hierarchy.group_of_macro(it)),
        )
    });
    let pixel = move |group| Some(plan.viewport.get().point(moments.get()?.centre(group)?));
    let selected = Memo::new(move |_| plan.selected_group());
    let most = hierarchy.bundles.first().map_or(1, |it| it.nets) as f64;
    let line = |&DrawnBundle { groups, nets, .. }| {
        let share = nets as f64 / most;
        let curve = move || Some(Path::bow(pixel(groups[0])?, pixel(groups[1])?).data());
        let is_own = move || selected.get().is_some_and(|it| groups.contains(&it));
        (share >= MIN_SHARE).then(|| {
            view! { <path class:own=is_own stroke-width=(WIDEST * share).max(1.0) d=curve /> }
        })
    };
    let hub = |group| {
        let place = move || pixel(group).map(|[x, y]| format!("translate({x} {y})"));
        view! {
            <g class=format!("hub colour-{group}") transform=place display=move || place().map_or("none", |_| "inline")>
                <circle r="6" />
                <text y="-11">{group_name(hierarchy, group)}</text>
            </g>
        }
    };
    Some(view! {
        <svg aria-hidden="true">
            <g class="bundles">
                {hierarchy.bundles.iter().map(line).collect_view()}
                {(0..hierarchy.groups.len()).map(hub).collect_view()}
            </g>
        </svg>
    })
}
