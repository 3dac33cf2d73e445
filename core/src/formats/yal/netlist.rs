//! Makes a draft of the parent module: its instances are the macros, its IOLIST the pads, and
//! equal signal names the nets.

use std::collections::HashMap;

use super::library::{Library, Master};
use super::placement;
use super::syntax::{CriticalNet, Duty, Instance, Module, Role};
use crate::design::{MacroId, MacroKind, PadId};
use crate::error::InputError;
use crate::formats::draft::{Draft, DraftMacro, DraftNet, DraftPad, DraftRules, Family};
use crate::formats::limits;
use crate::formats::source::Span;
use crate::formats::wording::{Assumptions, counted, repeated, with_guess};

/// How many times a critical net counts in the cost.
const CRITICAL_WEIGHT: f64 = 10.0;

/// Links `modules`, of which there is at least one.
pub(super) fn link<'a>(
    modules: &[Module<'a>],
    mut assumptions: Assumptions,
) -> Result<Draft<'a>, InputError> {
    let mut library = Library::new(modules)?;
    let parent = parent(modules)?;
    let contents = &parent.contents;
    check_instance_names(parent)?;

    let mut nets = Nets::default();
    let (mut macros, mut bounds) = (Vec::new(), Vec::new());
    for (index, instance) in (0..).zip(&contents.instances) {
        let master = library.master_of(instance, &mut assumptions)?;
        nets.connect(MacroId(index), instance, master)?;
        note_oddities(instance, master, &mut assumptions);
        bounds.push(master.bounds);
        macros.push(DraftMacro {
            name: instance.name,
            master: instance.module.as_str(),
            kind: master.kind,
            size: master.bounds.size(),
            drawn_at: master.bounds.low,
            soft: None,
            rules: DraftRules::default(),
        });
    }
    let mut pads = Vec::new();
    for (index, terminal) in (0..).zip(&contents.terminals) {
        let (name, site) = (terminal.name, terminal.site);
        let net = nets.grow(name, 1)?;
        net.pads.push(PadId(index));
        net.is_power |= terminal.duty == Duty::Power;
        pads.push(DraftPad { name, site });
    }
    nets.limit_lengths(&contents.critical_nets)?;
    let statement = format!("Critical nets count {CRITICAL_WEIGHT} times in the cost");
    for net in &contents.critical_nets {
        assumptions.note_case(&statement, net.signal);
    }

    if parent.shape.is_some_and(|shape| !shape.is_rectangle) {
        assumptions.note("The parent is not a rectangle, so its outline is its bounding box");
    }
    let stem = Some(parent.name.text.stem()).filter(|stem| !stem.is_empty());
    Ok(Draft {
        name: stem.unwrap_or(parent.name.as_str()),
        family: Family::Yal,
        outline: parent.shape.map(|shape| (shape.bounds, shape.place)),
        macros,
        pads,
        nets: nets.list,
        layout: placement::layout(contents, &bounds, &mut assumptions)?,
        blockages: Vec::new(),
        grid: None,
        assumptions,
    })
}

pub(super) fn parent<'m, 'a>(modules: &'m [Module<'a>]) -> Result<&'m Module<'a>, InputError> {
    let mut parents = modules.iter().filter(|module| module.role == Role::Parent);
    match (parents.next(), parents.next()) {
        (Some(parent), None) => Ok(parent),
        (Some(Module { name: first, .. }), Some(Module { name: second, .. })) => Err(second.error(
            format!(
                "{second} is a second parent, after {first} at {}",
                first.location()
            ),
            "Give one design at a time: only one module may have `TYPE PARENT`.",
        )),
        (None, _) => Err(modules[modules.len() - 1].name.text.end().error(
            "no module has `TYPE PARENT`, so there is nothing to place",
            "If this is a library, add the design's file. If it is the design, it may be cut off.",
        )),
    }
}

fn check_instance_names(parent: &Module) -> Result<(), InputError> {
    if parent.contents.instances.is_empty() {
        return Err(parent.name.error(
            format!("the parent {} has no instances to place", parent.name),
            "List them between `NETWORK;` and `ENDNETWORK;`.",
        ));
    }
    let mut seen = HashMap::new();
    for &Instance { name, .. } in &parent.contents.instances {
        if let Some(first) = seen.insert(name.as_str(), name) {
            let remedy = "Give each instance a name of its own.";
            return Err(repeated(&format!("instance {name}"), first, name, remedy));
        }
    }
    Ok(())
}

fn note_oddities(instance: &Instance, master: &Master, assumptions: &mut Assumptions) {
    let mut note = |statement| assumptions.note_case(statement, instance.name);
    match master.kind {
        MacroKind::Block => {}
        MacroKind::StandardCell => note("Standard cells are placed as macros"),
        MacroKind::PadDriver => note("Pad cells are placed as macros, anywhere in the outline"),
    }
    if instance.signals.len() < master.pins.len() {
        note("Instances with fewer signals than pins leave their last pins unconnected");
    }
}

/// The nets, in the order of their first mention.
#[derive(Default)]
struct Nets<'a> {
    list: Vec<DraftNet<'a>>,
    by_name: HashMap<&'a str, usize>,
    ends: usize,
}

impl<'a> Nets<'a> {
    /// The net of `signal`, which is about to get `ends` more pins or pads.
    fn grow(&mut self, signal: Span<'a>, ends: usize) -> Result<&mut DraftNet<'a>, InputError> {
        self.ends += ends;
        limits::PINS.admit(self.ends, signal)?;
        let index = *self.by_name.entry(signal.as_str()).or_insert_with(|| {
            self.list.push(DraftNet::new(Some(signal)));
            self.list.len() - 1
        });
        Ok(&mut self.list[index])
    }

    fn connect(
        &mut self,
        owner: MacroId,
        instance: &Instance<'a>,
        master: &Master,
    ) -> Result<(), InputError> {
        if let Some(surplus) = instance.signals.get(master.pins.len()) {
            return Err(surplus.error(
                format!(
                    "instance {} has {}, but module {} has only {}",
                    instance.name,
                    counted(instance.signals.len(), "signal"),
                    instance.module,
                    counted(master.pins.len(), "pin"),
                ),
                "Remove the extra signals, add pins to the module, or add a missing `;`. \
                 A repeated pin name counts once, and a feedthrough not at all.",
            ));
        }
        for (&signal, pin) in instance.signals.iter().zip(&master.pins) {
            let net = self.grow(signal, pin.offsets.len())?;
            net.is_power |= pin.is_power;
            net.pins
                .extend(pin.offsets.iter().map(|&offset| (owner, offset)));
        }
        Ok(())
    }

    fn limit_lengths(&mut self, critical_nets: &[CriticalNet]) -> Result<(), InputError> {
        let mut seen = HashMap::new();
        for &CriticalNet { signal, max_length } in critical_nets {
            let Some(&index) = self.by_name.get(signal.as_str()) else {
                let remedy = "Use a signal from NETWORK, or remove this entry.";
                return Err(signal.error(
                    format!("CRITICALNETS names {signal}, which is not a signal"),
                    with_guess(signal.as_str(), self.by_name.keys().copied(), remedy),
                ));
            };
            if let Some(first) = seen.insert(index, signal) {
                let subject = format!("the maximum length of {signal}");
                return Err(repeated(&subject, first, signal, "Remove one."));
            }
            self.list[index].max_length = Some(max_length);
            self.list[index].weight = CRITICAL_WEIGHT;
        }
        Ok(())
    }
}
