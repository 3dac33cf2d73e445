//! The tab for the selected macros or blockage. It has a field or a button for everything that the
//! pointer can do to them.

use std::collections::BTreeSet;

use leptos::prelude::*;
use macroplace_app::Rect;

use crate::edit::{mirrored, rotated};
use crate::model::finite;
use crate::numbers;
use crate::scene::rects::rounded;
use crate::scene::{NetGeometry, Pose};
use crate::view::floorplan_state::{FloorplanState, Tool};

/// Only this many of the longest nets are listed.
const MAX_LISTED: usize = 100;

#[component]
pub fn Selected(plan: FloorplanState) -> impl IntoView {
    let macros = Memo::new(move |_| plan.selection.get().macros);
    let blockage = Signal::derive(move || plan.selected_blockage());
    let has_blockage = Memo::new(move |_| blockage.read().is_some());
    let body = move || {
        match macros.get() {
        _ if has_blockage.get() => view! {
            <h3>"Blockage"</h3>
            <BoxFields owner="Blockage" sides=4 rect=blockage set=Callback::new(move |it| plan.set_blockage(Some(it))) />
            <div class="buttons"><button on:click=move |_| plan.remove()>"Remove the blockage"</button></div>
        }
        .into_any(),
        macros if macros.is_empty() => view! {
            <p class="empty">"Click a macro to see its position, its nets and its share of the wirelength."</p>
        }
        .into_any(),
        macros => view! { <Macros plan macros /> }.into_any(),
    }
    };
    view! { <div class="tab"><div id="inspector" class="scrolling">{body}</div></div> }
}

#[component]
fn Macros(plan: FloorplanState, macros: Vec<usize>) -> impl IntoView {
    let (first, is_one) = (macros[0], macros.len() == 1);
    let nets = BTreeSet::from_iter(
        macros
            .iter()
            .flat_map(|&it| plan.nets_on.read_value()[it].clone()),
    );
    let instance = plan.with_drawing(|drawing| drawing.macros[first].clone());
    let title = if is_one {
        instance.plain_name().to_owned()
    } else {
        numbers::counted(macros.len(), "macro")
    };
    let all_locked = Memo::new(move |_| macros.iter().all(|&index| plan.is_locked(index)));
    let pose = move || (is_one && plan.is_placed()).then(|| plan.target.read()[first]);
    let facts = move || {
        let [.., width, height] =
            pose().map_or([0.0, 0.0, instance.width, instance.height], |it| it.rect);
        let violations = plan.violations.get().unwrap_or_default();
        let facts = [
            Some(instance.master.clone()),
            Some(numbers::size(width, height)),
            pose().map(|it| format!("orientation {}", it.orientation)),
            instance.soft.then(|| "soft".to_owned()),
            (instance.halo > 0.0).then(|| format!("halo {}", numbers::sides(instance.halo_sides))),
            all_locked.get().then(|| "locked".to_owned()),
            violations
                .misplaced
                .iter()
                .find(|it| it.0 == first)
                .map(|it| it.1.to_owned()),
        ];
        is_one.then(|| Vec::from_iter(facts.into_iter().flatten()).join(" · "))
    };
    let place = Callback::new(move |rect| plan.change_poses(|pose| Pose { rect, ..pose }));
    let region = Signal::derive(move || plan.constraints.read().macros[first].region);
    let free_orientation = move |_| {
        let macros = plan.selection.get().macros;
        (plan.session).edit_constraints(|constraints| {
            macros
                .iter()
                .for_each(|&it| constraints.macros[it].orientation = None)
        });
    };
    view! {
        <h3>{title}</h3>
        <p class="hint" id="macro-facts">{facts}</p>
        <BoxFields owner="Macro" sides=2 rect=Signal::derive(move || pose().map(|it| it.rect)) set=place />
        <div class="buttons">
            <button title="Rotate by 90° clockwise (R)" disabled=all_locked on:click=move |_| plan.change_poses(rotated)>"Rotate"</button>
            <button title="Mirror left to right (M)" disabled=all_locked on:click=move |_| plan.change_poses(mirrored)>"Mirror"</button>
            <button title="Lock or unlock (L)" on:click=move |_| plan.toggle_lock()>
                {move || if all_locked.get() { "Unlock" } else { "Lock" }}
            </button>
            <button hidden=move || region.read().is_some() on:click=move |_| plan.select_tool(Tool::Region)>"Add a region"</button>
            <button hidden=move || region.read().is_none() on:click=move |_| plan.set_region(None)>"Remove the region"</button>
            <button
                title="Runs keep the orientation that you have set, until you press this"
                hidden=move || plan.constraints.read().macros[first].orientation.is_none()
                on:click=free_orientation
            >
                "Let runs rotate it"
            </button>
        </div>
        <BoxFields owner="Region" sides=4 rect=region set=Callback::new(move |it| plan.set_region(Some(it))) />
        <NetTable plan nets />
    }
}

/// Fields for the first `sides` of x, y, width and height. They are hidden while `rect` is `None`.
#[component]
fn BoxFields(
    owner: &'static str,
    sides: usize,
    rect: Signal<Option<Rect>>,
    set: Callback<Rect>,
) -> impl IntoView {
    let fields = ["x", "y", "width", "height"]
        .into_iter()
        .take(sides)
        .enumerate();
    let fields = fields.map(|(side, name)| {
        let text = move || {
            rect.get()
                .map(|rect| rounded(rect[side]).to_string())
                .unwrap_or_default()
        };
        let take = move |typed: String| {
            let value =
                finite(&typed).filter(|&value| value.abs() < 1e12 && (side < 2 || value > 0.0));
            let (mut rect, value) = rect.get().zip(value)?;
            rect[side] = value;
            set.run(rect);
            Some(())
        };
        let remedy = if side < 2 {
            "Type a plain number, such as 1200.5."
        } else {
            "Type a plain number above 0."
        };
        let id = format!("{owner}-{name}");
        view! {
            <label for=id.clone()><span class="visually-hidden">{owner} " "</span>{name}</label>
            <input
                id=id
                type="text"
                inputmode="decimal"
                autocomplete="off"
                prop:value=text
                on:change:target=move |event| {
                    let field = event.target();
                    field.set_custom_validity(take(field.value()).map_or(remedy, |()| ""));
                    // Replace invalid text with the current value.
                    field.set_value(&text());
                    field.report_validity();
                }
            />
        }
    });
    view! {
        <div class="box-fields" role="group" aria-label=owner hidden=move || rect.read().is_none()>
            {fields.collect_view()}
        </div>
    }
}

#[component]
fn NetTable(plan: FloorplanState, nets: BTreeSet<usize>) -> impl IntoView {
    let count = numbers::counted(nets.len(), "net");
    let lengths = Memo::new(move |_| {
        let mut lengths = plan.with_net_geometry(&plan.target.read(), |net_geometry| {
            Vec::from_iter(
                nets.iter()
                    .map(|&it| (it, net_geometry.length(&net_geometry.drawing.nets[it]))),
            )
        });
        lengths.sort_by(|a, b| b.1.total_cmp(&a.1));
        lengths
    });
    let share = move || {
        let own: f64 = lengths.read().iter().map(|&(_, length)| length).sum();
        let all = plan.with_net_geometry(&plan.target.read(), |net_geometry| net_geometry.hpwl());
        let words = || {
            format!(
                ", {} long: {:.1}% of the wirelength",
                numbers::grouped(own),
                100.0 * own / all
            )
        };
        (plan.is_placed() && all > 0.0).then(words)
    };
    let rows = move || {
        let (design, lengths) = (plan.design.read_value(), lengths.read());
        let rows = lengths.iter().take(MAX_LISTED).map(|&(index, length)| {
            let (net, length) = (&design.drawing.nets[index], plan.is_placed().then(|| numbers::grouped(length)));
            view! { <tr><th scope="row">{net.name.clone()}</th><td>{NetGeometry::degree(net)}</td><td>{length}</td></tr> }
        });
        rows.collect_view()
    };
    view! {
        <p id="share"><strong>{count}</strong>{share}</p>
        <table>
            <thead><tr><th scope="col">"Longest nets"</th><th scope="col">"Pins"</th><th scope="col">"Length"</th></tr></thead>
            <tbody>{rows}</tbody>
        </table>
    }
}
