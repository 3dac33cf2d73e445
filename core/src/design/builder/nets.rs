//! A draft's nets in database units, with whole weights, and which of them carry power.

use super::precision::Rounding;
use super::{Assumptions, Draft};
use crate::design::{CellPin, Design, Macro, MacroId, Net, Pin};
use crate::error::{InputError, Result};
use crate::geometry::{Coord, Point, PointF};

const WEIGHT_SCALES: [Coord; 4] = [1, 10, 100, 1000];
const MAX_WEIGHTED_LENGTH: f64 = (1_u64 << 56) as f64;
const POWER_PREFIXES: [&str; 6] = ["vdd", "vss", "vcc", "gnd", "pow", "pwr"];

/// Takes the nets out of `draft`, so that the design's can reuse their memory.
pub(super) fn convert(
    draft: &mut Draft,
    macros: &[Macro],
    rounding: Rounding,
    scale: Coord,
) -> Vec<Net> {
    let nets = std::mem::take(&mut draft.nets);
    let to_pin = |&(owner, offset): &(MacroId, PointF)| {
        let (instance, input) = (&macros[owner.index()], &draft.macros[owner.index()]);
        let scaled_offset = |axis| offset[axis] / input.size[axis] * instance.size[axis] as f64;
        let offset = match instance.soft {
            Some(_) => Point::from_fn(|axis| scaled_offset(axis).round() as Coord),
            None => rounding.point(offset),
        };
        Pin { owner, offset }
    };
    let to_cell_pin = |(owner, offset)| CellPin {
        owner,
        offset: rounding.point(offset),
    };
    let nets = nets.into_iter().enumerate().map(|(index, net)| {
        let name = net.label(index).into_owned();
        let mut pads = net.pads.iter().map(|pad| draft.pads[pad.index()].name);
        let is_power =
            net.is_power || is_power_name(&name) || pads.any(|it| is_power_name(it.as_str()));
        let mut cell_pins = Vec::from_iter(net.cell_pins.into_iter().map(to_cell_pin));
        cell_pins.shrink_to_fit();
        Net {
            pins: net.pins.iter().map(to_pin).collect(),
            cell_pins,
            pads: net.pads,
            io_pins: net.io_pins,
            weight: scaled(net.weight, scale),
            is_power,
            max_length: net.max_length.map(|length| rounding.length_limit(length)),
            name,
        }
    });
    nets.collect()
}

/// Whether `name` is like `VDD`, `vssa`, `gnd2` or `POW@1`, and unlike `vdd_ok` or `power`.
fn is_power_name(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let stem = name.trim_end_matches(|it: char| it.is_ascii_digit() || "@!_".contains(it));
    let mut domains = POWER_PREFIXES
        .iter()
        .filter_map(|prefix| stem.strip_prefix(prefix));
    domains.any(|domain| ["", "a", "d"].contains(&domain))
}

/// A positive weight stays positive, however small it is.
fn scaled(weight: f64, scale: Coord) -> Coord {
    ((weight * scale as f64).round() as Coord).max(Coord::from(weight > 0.0))
}

fn is_exact(weight: f64, scale: Coord) -> bool {
    (scaled(weight, scale) as f64 / scale as f64 - weight).abs() <= 1e-12 * weight
}

/// The least scale that makes all weights whole, or else the greatest that cannot overflow.
pub(super) fn weight_scale(draft: &mut Draft, rounding: Rounding) -> Result<Coord> {
    let nets = &draft.nets;
    let is_safe = |&scale: &Coord| {
        let total: f64 = nets.iter().map(|it| scaled(it.weight, scale) as f64).sum();
        total * rounding.max_net_length() <= MAX_WEIGHTED_LENGTH
    };
    let safe = || WEIGHT_SCALES.into_iter().take_while(is_safe);
    let exact = safe().find(|&scale| nets.iter().all(|net| is_exact(net.weight, scale)));
    let scale = exact.or_else(|| safe().last()).ok_or_else(|| {
        InputError::new(
            "the nets' weights add up to too much for a design of this size",
            "Divide them all by the same number.",
        )
    })?;
    let statement = format!("Weights are rounded to multiples of {}", 1.0 / scale as f64);
    for (index, net) in draft.nets.iter().enumerate() {
        if !is_exact(net.weight, scale) {
            draft.assumptions.note_case(&statement, net.label(index));
        }
    }
    Ok(scale)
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
