//! Tells the user of nets and macros that connect nothing, which usually means a misspelt name or
//! a missing file.

use std::collections::HashSet;

use super::{Assumptions, Draft, DraftNet};
use crate::design::{Design, Net};
use crate::source::{closest, shortened};

/// The pairs of names that are compared, at most. A real chip has thousands of unused outputs.
const MAX_COMPARISONS: usize = 250_000;
/// A name with fewer letters is one letter away from too many others.
const MIN_LETTERS: usize = 3;

pub(super) fn report(design: &Design, one_pin_nets: &[String], assumptions: &mut Assumptions) {
    for net in one_pin_nets {
        assumptions.note_case("Nets with only one pin connect nothing", net);
    }
    report_unconnected_macros(design, assumptions);
}

/// The nets that have only one pin, as their note lists them.
pub(super) fn one_pin_nets(Draft { nets, def, .. }: &Draft) -> Vec<String> {
    // Tools write a chip's netlist, so its similar names are no typing errors.
    let comparisons = def.as_ref().map_or(MAX_COMPARISONS, |_| 0);
    let has_one_pin = |net: &DraftNet| {
        let locations = net.pins.len() + net.cell_pins.len() + net.pads.len() + net.io_pins.len();
        locations == 1 + net.further_locations && !net.is_power
    };
    let mut single = Vec::from_iter((0..nets.len()).filter(|&it| has_one_pin(&nets[it])));
    // A design gets the same note in whatever order its files list the nets.
    single.sort_by_key(|&it| nets[it].name.map(|name| name.as_str()));
    let examined = single.iter().take(comparisons / nets.len().max(1));
    let label = |index: usize| shortened(&nets[index].label(index), 80);

    // A note names only its first cases, so those that look misspelt go first.
    let (mut cases, mut told) = (Vec::new(), HashSet::new());
    for &index in examined {
        let name = nets[index].name.map(|it| it.as_str());
        if let Some(similar) = name.and_then(|it| similar_name(it, nets)) {
            cases.push(format!("{} (perhaps {similar}?)", label(index)));
            told.insert(index);
        }
    }
    cases.extend(
        single
            .into_iter()
            .filter(|it| !told.contains(it))
            .map(label),
    );
    cases
}

/// The net that `name` may be a misspelling of. Names with other digits, as the bits of a bus have,
/// are meant to differ.
fn similar_name<'a>(name: &str, nets: &[DraftNet<'a>]) -> Option<&'a str> {
    let digits = |name| str::bytes(name).filter(u8::is_ascii_digit);
    let names = nets.iter().filter_map(|net| Some(net.name?.as_str()));
    let others = names.filter(|&it| it != name && digits(it).eq(digits(name)));
    let max_edits =
        usize::from(name.chars().filter(|it| it.is_alphabetic()).count() >= MIN_LETTERS);
    let edits = |other: &str| strsim::osa_distance(&other.to_lowercase(), &name.to_lowercase());
    closest(name, others).filter(|it| edits(it) <= max_edits)
}

fn report_unconnected_macros(design: &Design, assumptions: &mut Assumptions) {
    let mut is_connected = vec![false; design.macros.len()];
    for net in design.cost_nets().filter(|it| pulls(it)) {
        for pin in &net.pins {
            is_connected[pin.owner.index()] = true;
        }
    }
    let movable =
        || (design.macros.iter().zip(&is_connected)).filter(|it| it.0.rules.fixed.is_none());
    let remedy = match design.def {
        Some(_) => "If the DEF is only a floorplan, give its Verilog netlist with it",
        None => "Check that its nets are complete",
    };
    if design.nets.is_empty() {
        let cause = "The design has no nets, so wirelength says nothing about a placement";
        assumptions.warn(&format!("{cause}. {remedy}"));
    } else if movable().next().is_some() && movable().all(|(_, &is_connected)| !is_connected) {
        let cause = "No net connects a movable macro to anything, so wirelength says nothing \
            about where the macros go";
        assumptions.warn(&format!("{cause}. {remedy}"));
    } else {
        for (instance, _) in movable().filter(|&(_, &is_connected)| !is_connected) {
            let statement =
                "Macros that no net connects to anything are put wherever there is room";
            assumptions.note_case(statement, &instance.name);
        }
    }
}

/// Whether the cost of `net` depends on where its macros are.
fn pulls(net: &Net) -> bool {
    let joins_macros = net.pins.iter().any(|it| it.owner != net.pins[0].owner);
    net.weight > 0 && (joins_macros || net.pin_count() > net.pins.len())
}
