//! The tab with the tree of modules, which is also the key to the floorplan's colours.

use std::collections::BTreeSet;
use std::iter::successors;

use leptos::attr::custom::custom_attribute;
use leptos::ev::KeyboardEvent;
use leptos::prelude::*;
use macroplace_core::DrawnHierarchy;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

use crate::numbers;
use crate::scene::hierarchy::{NEUTRAL, group_name, subtree};
use crate::view::floorplan_state::FloorplanState;

#[derive(Clone, Copy)]
pub struct ModuleTree {
    plan: FloorplanState,
    /// The modules whose parts are listed.
    open: RwSignal<BTreeSet<usize>>,
}

impl ModuleTree {
    /// A tree that is open down to the groups, if the design has a hierarchy.
    pub fn new(plan: FloorplanState) -> Option<Self> {
        let design = plan.design.read_value();
        let hierarchy = design.drawing.hierarchy.as_ref()?;
        let above_groups = hierarchy
            .groups
            .iter()
            .flat_map(|&it| ancestors(hierarchy, it));
        let open = RwSignal::new(above_groups.chain([0]).collect());
        Some(Self { plan, open })
    }

    fn read<T>(self, read: impl FnOnce(&DrawnHierarchy) -> T) -> T {
        (self.plan).with_drawing(|it| read(it.hierarchy.as_ref().expect("a tree has a hierarchy")))
    }

    fn rows(self) -> Vec<usize> {
        self.read(|hierarchy| {
            let next = |&row: &usize| match self.open.read().contains(&row) {
                true => Some(row + 1),
                false => Some(subtree(hierarchy, row).end),
            };
            let next = |row: &usize| next(row).filter(|&it| it < hierarchy.modules.len());
            successors(Some(0), next).collect()
        })
    }

    /// The selected module, or else the design.
    fn current(self) -> usize {
        self.plan.selection.read().module.unwrap_or(0)
    }

    fn has_parts(self, module: usize) -> bool {
        self.read(|it| {
            it.modules
                .get(module + 1)
                .is_some_and(|next| next.parent == Some(module))
        })
    }

    fn toggle(self, module: usize) {
        let mut open = self.open.write();
        if !open.remove(&module) {
            open.insert(module);
        }
    }

    fn select(self, module: usize) {
        self.plan.select_module(module);
        let row = document().get_element_by_id(&format!("module-{module}"));
        row.map(|it| it.unchecked_into::<HtmlElement>().focus());
    }

    fn press(self, event: &KeyboardEvent) {
        let (current, rows) = (self.current(), self.rows());
        let is_open = self.open.read().contains(&current);
        let next = match &*event.key() {
            "ArrowDown" => rows.iter().copied().find(|&it| it > current),
            "ArrowUp" => rows.iter().copied().rfind(|&it| it < current),
            "ArrowLeft" if !is_open => self.read(|it| it.modules[current].parent),
            "ArrowRight" if is_open => Some(current + 1),
            "ArrowLeft" | "ArrowRight" | "Enter" => {
                self.has_parts(current).then(|| self.toggle(current));
                None
            }
            "Home" | "Escape" => Some(0),
            "End" => rows.last().copied(),
            _ => return,
        };
        event.prevent_default();
        next.into_iter().for_each(|it| self.select(it));
    }
}

fn ancestors(hierarchy: &DrawnHierarchy, module: usize) -> impl Iterator<Item = usize> {
    successors(hierarchy.modules[module].parent, |&it| {
        hierarchy.modules[it].parent
    })
}

#[component]
pub fn Modules(tree: ModuleTree) -> impl IntoView {
    view! {
        <div class="tab">
            <div class="modules">
                <ul class="scrolling" role="tree" aria-label="Modules" on:keydown=move |event| tree.press(&event)>
                    <For each=move || tree.rows() key=|index| *index let:index><Row tree index /></For>
                </ul>
            </div>
            <p class="hint" id="module-facts" aria-live="polite">{move || facts(tree)}</p>
        </div>
    }
}

#[component]
fn Row(tree: ModuleTree, index: usize) -> impl IntoView {
    let (module, depth) = tree.read(|it| (it.modules[index].clone(), ancestors(it, index).count()));
    let has_parts = tree.has_parts(index);
    let is_current = Memo::new(move |_| tree.current() == index);
    view! {
        <li
            id=format!("module-{index}")
            class=format!("colour-{}", module.group.unwrap_or(NEUTRAL))
            style=("--depth", depth.to_string())
            role="treeitem"
            {..custom_attribute("aria-level", depth + 1)}
            aria-expanded=move || has_parts.then(|| tree.open.read().contains(&index).to_string())
            aria-selected=move || is_current.get().to_string()
            tabindex=move || if is_current.get() { "0" } else { "-1" }
            on:click=move |_| tree.select(index)
        >
            <i aria-hidden="true" on:click=move |_| _ = has_parts.then(|| tree.toggle(index))></i>
            <b></b>
            <span title=module.name.clone()><bdi>{module.name.clone()}</bdi></span>
            <small>{(module.macros > 0).then(|| numbers::counted(module.macros, "macro"))}</small>
            <small title="Its share of the area of all macros and cells">{format!("{:.1}%", 100.0 * module.share)}</small>
        </li>
    }
}

/// What the current module holds and, if it is a group, how many nets lead to which others.
fn facts(tree: ModuleTree) -> String {
    let group = tree.plan.selected_group();
    tree.read(|hierarchy| {
        let module = &hierarchy.modules[tree.current()];
        let [macros, cells] = [(module.macros, "macro"), (module.cells, "cell")]
            .map(|(count, noun)| numbers::counted(count, noun));
        let bundles = hierarchy.bundles.iter().filter_map(|bundle| {
            let own = bundle.groups.iter().position(|&it| Some(it) == group)?;
            let other = group_name(hierarchy, bundle.groups[1 - own]);
            Some(format!(
                "{} to {other}",
                numbers::counted(bundle.nets, "net")
            ))
        });
        match Vec::from_iter(bundles).join(", ") {
            none if none.is_empty() => format!("{macros} and {cells}."),
            bundles => format!("{macros} and {cells}, with {bundles}."),
        }
    })
}
