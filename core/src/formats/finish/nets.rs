//! A draft's nets in database units, with whole weights, and which of them carry power.

use super::grid::Grid;
use crate::design::{CellPin, Design, Macro, MacroId, Net, Pin};
use crate::error::InputError;
use crate::formats::draft::{Draft, DraftNet, Real};
use crate::formats::wording::Assumptions;
use crate::geometry::{Coord, Point};

const WEIGHT_SCALES: [Coord; 4] = [1, 10, 100, 1000];
const MOST_WEIGHTED_LENGTH: f64 = (1_u64 << 56) as f64;
const SUPPLIES: [&str; 6] = ["vdd", "vss", "vcc", "gnd", "pow", "pwr"];

pub(super) fn convert(draft: &Draft, macros: &[Macro], grid: Grid, scale: Coord) -> Vec<Net> {
    let to_pin = |&(owner, offset): &(MacroId, Real)| {
        let (instance, drafted) = (&macros[owner.index()], &draft.macros[owner.index()]);
        let stretched = |axis| offset[axis] / drafted.size[axis] * instance.size[axis] as f64;
        let offset = match instance.soft {
            Some(_) => Point::from_fn(|axis| stretched(axis).round() as Coord),
            None => grid.point(offset),
        };
        Pin { owner, offset }
    };
    let to_cell_pin = |&(owner, offset)| CellPin {
        owner,
        offset: grid.point(offset),
    };
    let nets = draft.nets.iter().enumerate().map(|(index, net)| {
        let name = net.label(index).into_owned();
        let mut pads = net.pads.iter().map(|pad| draft.pads[pad.index()].name);
        Net {
            pins: net.pins.iter().map(to_pin).collect(),
            cell_pins: net.cell_pins.iter().map(to_cell_pin).collect(),
            pads: net.pads.clone(),
            weight: scaled(net.weight, scale),
            is_power: net.is_power || is_supply(&name) || pads.any(|it| is_supply(it.as_str())),
            max_length: net.max_length.map(|length| grid.length_limit(length)),
            name,
        }
    });
    nets.collect()
}

/// Whether `name` is like `VDD`, `vssa`, `gnd2` or `POW@1`, and unlike `vdd_ok` or `power`.
fn is_supply(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let stem = name.trim_end_matches(|it: char| it.is_ascii_digit() || "@!_".contains(it));
    let mut domains = SUPPLIES
        .iter()
        .filter_map(|supply| stem.strip_prefix(supply));
    domains.any(|domain| ["", "a", "d"].contains(&domain))
}

/// A weight above 0 stays so, however small.
fn scaled(weight: f64, scale: Coord) -> Coord {
    ((weight * scale as f64).round() as Coord).max(Coord::from(weight > 0.0))
}

fn is_exact(weight: f64, scale: Coord) -> bool {
    (scaled(weight, scale) as f64 / scale as f64 - weight).abs() <= 1e-12 * weight
}

/// The least scale that makes all weights whole, or else the greatest that cannot overflow.
pub(super) fn weight_scale(nets: &[DraftNet], grid: Grid) -> Result<Coord, InputError> {
    let is_safe = |&scale: &Coord| {
        let total: f64 = nets.iter().map(|it| scaled(it.weight, scale) as f64).sum();
        total * grid.longest_net() <= MOST_WEIGHTED_LENGTH
    };
    let safe = || WEIGHT_SCALES.into_iter().take_while(is_safe);
    let exact = safe().find(|&scale| nets.iter().all(|net| is_exact(net.weight, scale)));
    exact.or_else(|| safe().last()).ok_or_else(|| {
        InputError::new(
            "the nets' weights add up to too much for a design of this size",
            "Divide them all by the same number.",
        )
    })
}

pub(super) fn note_rounded_weights(draft: &mut Draft, scale: Coord) {
    let statement = format!("Weights are rounded to multiples of {}", 1.0 / scale as f64);
    for (index, net) in draft.nets.iter().enumerate() {
        if !is_exact(net.weight, scale) {
            draft.assumptions.note_case(&statement, net.label(index));
        }
    }
}

pub(super) fn leave_out_power(design: &mut Design, assumptions: &mut Assumptions) {
    for net in design.nets.extract_if(.., |net| net.is_power) {
        assumptions.note_case("Power nets are left out", net.name);
        design.power_nets_left_out += 1;
    }
    if design.power_nets_left_out == 0 {
        assumptions.note("No net has the pins or the name of a power net, so none is left out");
    }
}
