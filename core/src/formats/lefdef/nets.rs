//! Links a DEF's signal nets to the pins of macros and cells, and to pads.

use std::collections::{HashMap, HashSet};

use super::def::Def;
use super::instances::{Instance, Instances, Role};
use crate::design::PadId;
use crate::error::InputError;
use crate::formats::draft::{Draft, DraftNet, DraftPad, Real, Site};
use crate::formats::source::Span;
use crate::formats::wording::{repeated, unescaped, with_guess};

pub(super) fn connect<'a>(
    def: &Def<'a>,
    instances: &Instances<'_, 'a>,
    draft: &mut Draft<'a>,
) -> Result<(), InputError> {
    let mut pins = HashMap::new();
    for pin in &def.pins {
        let position = pin.position.filter(|_| !pin.is_supply);
        let pad = position.map(|it| add_pad(draft, pin.name, it.map(|it| it / def.per_micron)));
        if pad.is_none() && !pin.is_supply {
            let statement = "Pins that are not placed are left out of their nets";
            draft.assumptions.note_case(statement, pin.name);
        }
        if let Some((first, _)) = pins.insert(unescaped(pin.name.as_str()), (pin.name, pad)) {
            let subject = format!("pin {}", pin.name);
            return Err(repeated(&subject, first, pin.name, "Rename or remove one."));
        }
    }
    let find_pad = |name: Span| match pins.get(&*unescaped(name.as_str())) {
        Some(&(_, pad)) => Ok(pad),
        None => {
            let remedy = "Correct the name, or add it to PINS.";
            Err(name.error(
                format!("{name} is not a pin of the design"),
                with_guess(name.as_str(), pins.keys().map(AsRef::as_ref), remedy),
            ))
        }
    };

    let mut supplies: HashSet<_> = def.supplies.iter().map(|it| it.as_str()).collect();
    for net in &def.nets {
        if net.is_supply || supplies.contains(net.name.as_str()) {
            supplies.insert(net.name.as_str());
            continue;
        }
        let mut drafted = DraftNet::new(Some(net.name));
        drafted.weight = net.weight;
        for &[owner, pin] in &def.ends[net.ends.clone()] {
            let instance = match owner.as_str() {
                "PIN" => None,
                "*" => {
                    let statement = "Connections to `*` are left out of signal nets";
                    draft.assumptions.note_case(statement, net.name);
                    continue;
                }
                // A component may be called `pin`.
                _ if owner.is("PIN") => instances.find(owner).ok(),
                _ => Some(instances.find(owner)?),
            };
            match instance {
                Some(instance) => attach(&mut drafted, instance, pin, draft)?,
                None => drafted.pads.extend(find_pad(pin)?),
            }
        }
        draft.nets.push(drafted);
    }
    draft.fabric.supply_nets = supplies.len();
    Ok(())
}

fn attach<'a>(
    net: &mut DraftNet<'a>,
    instance: &Instance<'_, 'a>,
    name: Span,
    draft: &mut Draft<'a>,
) -> Result<(), InputError> {
    let master = instance.master;
    let Some(pin) = master.pins.get(&*unescaped(name.as_str())) else {
        let remedy = "Correct the name, or give the LEF that the design was made with.";
        return Err(name.error(
            format!(
                "{} is a {}, which has no pin {name}",
                instance.name, master.name
            ),
            with_guess(name.as_str(), master.pins.keys().map(AsRef::as_ref), remedy),
        ));
    };
    let offset = master.offset(pin);
    match instance.role {
        Role::Macro(owner) => net.pins.push((owner, offset)),
        Role::Cell(owner) => net.cell_pins.push((owner, offset)),
        Role::Periphery(_) => net.pads.extend(instance.stands.map(|(bounds, turn)| {
            let position = bounds.low + turn.offset(offset, turn.size(bounds.size()));
            add_pad(draft, instance.name, position)
        })),
    }
    Ok(())
}

fn add_pad<'a>(draft: &mut Draft<'a>, name: Span<'a>, position: Real) -> PadId {
    draft.pads.push(DraftPad::new(name, Site::At(position)));
    PadId(draft.pads.len() as u32 - 1)
}
