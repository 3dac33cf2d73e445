//! Which layers and which nets the floorplan shows, and the menu for that.

use leptos::prelude::*;
use macroplace_core::Drawing;

use crate::model::{Field, NameFilter, finite};
use crate::numbers;
use crate::scene::hierarchy::grouping;
use crate::scene::{MAX_NORMAL_DEGREE, NetGeometry};
use crate::view::fields::{NumberField, TextField};
use crate::view::floorplan_state::FloorplanState;
use crate::view::icons::{self, IconButton};

/// Which map of congestion is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Congestion {
    /// By RUDY, as the cost has it.
    Estimated,
    Routed,
}

#[derive(Clone)]
pub struct Visibility {
    pub names: bool,
    /// The drawing's areas, such as fences.
    pub areas: bool,
    pub cells: bool,
    pub congestion: Option<Congestion>,
    pub bundles: bool,
    nets: bool,
    /// Off by default, because there are so many nets to cells that they hide the density map.
    cell_nets: bool,
    pub dims_high_degree_nets: bool,
    net_name: String,
    max_degree: String,
}

impl Default for Visibility {
    fn default() -> Self {
        Self {
            names: true,
            areas: true,
            cells: true,
            congestion: None,
            bundles: true,
            nets: true,
            cell_nets: false,
            dims_high_degree_nets: true,
            net_name: String::new(),
            max_degree: String::new(),
        }
    }
}

impl Visibility {
    fn max_degree(&self) -> Field<f64> {
        match self.max_degree.trim() {
            "" => Ok(f64::INFINITY),
            text => finite(text).ok_or("Enter a number."),
        }
    }

    /// The indices of the nets to draw.
    pub fn nets_of(&self, drawing: &Drawing) -> Vec<usize> {
        let (filter, most) = (NameFilter::new(&self.net_name), self.max_degree().ok());
        let passing = drawing.nets.iter().enumerate().filter(|(_, net)| {
            self.nets
                && (self.cell_nets || net.cell_pins.is_empty())
                && most.is_none_or(|most| NetGeometry::degree(net) as f64 <= most)
                && filter.passes(&net.name)
        });
        passing.map(|(index, _)| index).collect()
    }
}

#[component]
pub fn VisibilityMenu(
    plan: FloorplanState,
    visibility: RwSignal<Visibility>,
    /// The settings of the maps of congestion.
    children: Children,
) -> impl IntoView {
    let switch = move |label: String, field: fn(&mut Visibility) -> &mut bool| {
        view! {
            <label class="check">
                <input
                    type="checkbox"
                    prop:checked=move || *field(&mut visibility.get())
                    on:change:target=move |event| *field(&mut visibility.write()) = event.target().checked()
                />
                {label}
            </label>
        }
    };
    let has_cells = plan.design.read_value().has_cells();
    let has_groups = plan.with_drawing(|it| grouping(it).is_some());
    let has_areas = plan.with_drawing(|it| !it.areas.is_empty());
    let count = move || {
        let (passing, all) =
            plan.with_drawing(|it| (visibility.read().nets_of(it).len(), it.nets.len()));
        let which = if has_cells { " on macros" } else { "" };
        format!(
            "{} of {}{which}",
            numbers::grouped(passing as f64),
            numbers::counted(all, "net")
        )
    };
    view! {
        <IconButton icon=icons::LAYERS label="Layers and nets" opens="layers" />
        <div id="layers" class="menu" popover="auto">
            {switch("Names".into(), |it| &mut it.names)}
            {has_areas.then(|| switch("Fences and keep-outs".into(), |it| &mut it.areas))}
            {has_cells.then(|| view! {
                {switch("Cell density".into(), |it| &mut it.cells)}
                {children()}
                <hr />
            })}
            {has_groups.then(|| switch("Bundles between groups".into(), |it| &mut it.bundles))}
            {switch("Nets".into(), |it| &mut it.nets)}
            {has_cells.then(|| switch("Nets from macros to cells".into(), |it| &mut it.cell_nets))}
            {switch(format!("Dim nets of over {MAX_NORMAL_DEGREE} pins"), |it| &mut it.dims_high_degree_nets)}
            <div class="fields">
                <TextField id="net-name" label="Net name" placeholder="any" form=visibility text=|it| &mut it.net_name />
                <NumberField id="max-degree" label="Max. pins" placeholder="any" form=visibility
                    text=|it| &mut it.max_degree check=Visibility::max_degree />
            </div>
            <p class="hint" id="nets-shown" aria-live="polite">{count}</p>
        </div>
    }
}
