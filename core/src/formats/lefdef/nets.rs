//! Links a DEF's signal nets to the pins of macros and cells, and to pads.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};

use super::def::{Def, Owner};
use super::instances::{Instance, Instances};
use crate::design::IoPinId;
use crate::design::builder::{Draft, Node, PinLocation};
use crate::error::Result;
use crate::geometry::PointF;
use crate::source::Span;

/// What a pin of the design is in the draft.
#[derive(Clone, Copy)]
enum DesignPin {
    Pad(Node),
    Unplaced(IoPinId),
    Power,
}

/// Looks up the components that the nets name. In a loop of its own, the cache misses overlap.
pub(super) fn find_owners(def: &mut Def, instances: &Instances) {
    for (owner, _) in &mut def.connections {
        // A component may be called `pin`.
        if let Owner::Named(name) = *owner
            && !["PIN", "*"].contains(&name.as_str())
            && let Some(index) = instances.index_of(name.as_str())
        {
            *owner = Owner::Component(index);
        }
    }
}

/// Adds the nets, whose owners [`find_owners`] has looked up.
pub(super) fn connect<'a>(
    def: &Def<'a>,
    instances: &Instances<'_, 'a>,
    draft: &mut Draft<'a>,
) -> Result<()> {
    let mut pins = add_pins(def, draft)?;
    let mut power_nets: HashSet<_> = def.power_nets.iter().map(|it| it.as_str()).collect();
    for net in &def.nets {
        if net.is_power || power_nets.contains(net.name.as_str()) {
            power_nets.insert(net.name.as_str());
            continue;
        }
        let index = draft.add_net(Some(net.name), net.weight, net.name)?;
        draft.nets[index]
            .cell_pins
            .reserve_exact(net.connections.len());
        for &(owner, pin) in &def.connections[net.connections.clone()] {
            let instance = match owner {
                Owner::Component(index) => Some(&instances.list[index]),
                Owner::Named(name) if name.is("PIN") => None,
                Owner::Named(name) if name.is("*") => {
                    let statement = "Connections to `*` are left out of signal nets";
                    draft.assumptions.note_case(statement, net.name);
                    continue;
                }
                Owner::Named(name) => Some(instances.find(name)?),
            };
            if let Some(instance) = instance {
                if let Some((node, offset)) = resolve_pin(instance, pin, def, draft)? {
                    draft.connect(index, node, offset, pin)?;
                }
                continue;
            }
            let key = def.pin_key(pin.as_str());
            if !pins.contains_key(&key) {
                draft.assumptions.note_case(
                    "Pins that the nets name, but PINS lacks, count as pins without a place",
                    pin,
                );
                pins.insert(
                    key.clone(),
                    (pin, DesignPin::Unplaced(draft.add_io_pin(pin)?)),
                );
            }
            match pins[&key].1 {
                DesignPin::Pad(pad) => draft.connect(index, pad, PointF::default(), pin)?,
                DesignPin::Unplaced(id) => draft.connect_io_pin(index, id),
                DesignPin::Power => {}
            }
        }
    }
    draft.power_nets_left_out = power_nets.len();
    Ok(())
}

/// Adds the entries of PINS, and gives each with the place of its name.
fn add_pins<'a>(
    def: &Def<'a>,
    draft: &mut Draft<'a>,
) -> Result<HashMap<Cow<'a, str>, (Span<'a>, DesignPin)>> {
    let mut pins = HashMap::new();
    for pin in &def.pins {
        let shapes = Vec::from_iter(
            pin.ports
                .iter()
                .map(|port| port.bounds.map(|it| def.to_microns(it))),
        );
        let added = match shapes.first() {
            _ if pin.is_power => DesignPin::Power,
            Some(first) => {
                DesignPin::Pad(draft.add_pad(pin.name, PinLocation::At(first.centre()), None)?)
            }
            None => DesignPin::Unplaced(draft.add_io_pin(pin.name)?),
        };
        if pin.has_shape && matches!(added, DesignPin::Unplaced(_)) {
            let statement = "IO pins that have a shape but no place get a new shape, on the layer of their edge";
            draft.assumptions.note_case(statement, pin.name);
        }
        draft.technology.pin_shapes.extend(shapes);
        if let Some((first, _)) = pins.insert(def.pin_key(pin.name.as_str()), (pin.name, added)) {
            let subject = format!("pin {}", pin.name);
            return Err(pin.name.repeats(first, &subject, "Rename or remove one."));
        }
    }
    Ok(pins)
}

/// The node and the offset of the pin called `name`. A pad cell that is not placed has none.
fn resolve_pin<'a>(
    instance: &Instance<'_, 'a>,
    name: Span,
    def: &Def,
    draft: &mut Draft<'a>,
) -> Result<Option<(Node, PointF)>> {
    let master = instance.master;
    let Some(pin) = master.pin(name.as_str(), def.delimiters.bus) else {
        let (instance, known) = (instance.name, master.pins.keys().map(AsRef::as_ref));
        let cause = format!("{instance} is a {}, which has no pin {name}", master.name);
        let remedy = "Correct the name, or give the LEF that the design was made with.";
        return Err(name.unknown(cause, known, remedy));
    };
    let offset = master.offset(pin);
    let node = match (instance.node, instance.placed) {
        (Some(node), _) => node,
        (None, Some((bounds, orientation))) => {
            let position = bounds.low + orientation.offset(offset, orientation.size(bounds.size()));
            draft.add_pad(instance.name, PinLocation::At(position), None)?
        }
        (None, None) => return Ok(None),
    };
    Ok(Some((node, offset)))
}
