//! The IO pins that a design leaves to be placed, as a DEF has them once they are.

use std::collections::HashMap;

use super::complete::extend_section;
use super::def::Def;
use crate::design::{Design, IoPinShape, PlacedPin};
use crate::error::Result;
use crate::formats::encoding::Edit;
use crate::geometry::{Point, PointF};

/// The edits that give the `pins` their shapes and places. Those that only the nets name get entries.
pub(super) fn edits(
    def: &Def,
    pins: &[IoPinShape],
    to_def_units: impl Fn(Point) -> PointF,
) -> Result<Vec<Edit>> {
    let entries = HashMap::<_, _>::from_iter(def.pins.iter().map(|it| (it.name.as_str(), it)));
    let (mut edits, mut undeclared) = (Vec::new(), HashMap::new());
    for pin in pins {
        let [centre, low, high] =
            [pin.rect.middle(), pin.rect.low, pin.rect.high].map(&to_def_units);
        let [low, high] = [low, high].map(|corner| corner - centre);
        let shape = pin.layer.map(|layer| {
            format!(
                " + LAYER {layer} ( {} {} ) ( {} {} )",
                low.x, low.y, high.x, high.y
            )
        });
        let options = format!(
            "{} + PLACED ( {} {} ) N",
            shape.unwrap_or_default(),
            centre.x,
            centre.y
        );
        match entries.get(pin.name) {
            Some(entry) => {
                edits.extend(
                    entry
                        .geometry
                        .iter()
                        .map(|old| (old.clone(), String::new())),
                );
                edits.push((entry.end.offset()..entry.end.offset(), options));
            }
            None => _ = undeclared.insert(pin.name, options),
        }
    }
    if !undeclared.is_empty() {
        add_entries(def, undeclared, &mut edits)?;
    }
    Ok(edits)
}

/// Adds the pins with these names and options to PINS, and that section if there is none.
fn add_entries(
    def: &Def,
    mut undeclared: HashMap<&str, String>,
    edits: &mut Vec<Edit>,
) -> Result<()> {
    let mut lines = Vec::new();
    for net in &def.nets {
        let connections = def.connections[net.connections.clone()].iter();
        for (_, pin) in connections.filter(|it| def.name_of(it.0).is("PIN")) {
            let (name, net) = (pin.as_str(), net.name.as_str());
            lines.extend(
                undeclared
                    .remove(name)
                    .map(|options| format!("- {name} + NET {net}{options} ;\n")),
            );
        }
    }
    extend_section(
        def,
        "PINS",
        def.pins.len() + lines.len(),
        lines.concat(),
        edits,
    )
}

/// The places that `def` gives the unplaced IO pins of `design`.
pub(super) fn read(design: &Design, def: &Def) -> Vec<PlacedPin> {
    let ports = def
        .pins
        .iter()
        .filter_map(|it| Some((def.pin_key(it.name.as_str()), it.ports.first()?)));
    let ports = HashMap::<_, _>::from_iter(ports);
    let placed = design.io_pins.iter().filter_map(|pin| {
        let port = ports.get(&def.pin_key(&pin.name))?;
        let PointF { x, y } = def.to_microns(port.bounds.centre());
        let layer = port.layer.map(|it| it.as_str().to_owned());
        Some(PlacedPin {
            name: pin.name.clone(),
            x,
            y,
            layer,
        })
    });
    placed.collect()
}
