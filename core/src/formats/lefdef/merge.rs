//! Adds a Verilog netlist's instances, ports and nets to a DEF, which may have some of them already.

use std::mem;

use hashbrown::{HashMap, HashSet};

use super::component::Component;
use super::def::{Def, Net, Owner};
use super::instances::Instances;
use super::pin::Pin;
use crate::design::Hierarchy;
use crate::design::builder::{Assumptions, Node, limits};
use crate::error::Result;
use crate::formats::verilog::{Delimiters, Direction, Netlist};
use crate::source::{Span, Text};

/// A netlist whose nets have become the DEF's, in the same order.
pub(super) struct Merged<'a> {
    pub netlist: Netlist<'a>,
    /// How many components the DEF had before.
    pub own_components: usize,
    /// How many pins it had.
    pub own_pins: usize,
    /// For each of the netlist's instances, its index among the components.
    components: Vec<usize>,
    /// For each of its ports, its index among the pins.
    pub pins: Vec<usize>,
}

/// Finds the DEF's own entries by the netlist's names, each at most once.
struct Matcher<'a> {
    delimiters: Delimiters,
    /// By their plain names. `a\/b` and `a/b` have the same.
    unmatched: HashMap<String, Vec<(&'a str, usize)>>,
}

impl<'a> Matcher<'a> {
    fn new(names: impl Iterator<Item = Span<'a>>, delimiters: Delimiters) -> Self {
        let mut unmatched = HashMap::<_, Vec<_>>::new();
        for (index, name) in names.map(Span::as_str).enumerate() {
            unmatched
                .entry(delimiters.plain(name))
                .or_default()
                .push((name, index));
        }
        Self {
            delimiters,
            unmatched,
        }
    }

    fn take(&mut self, name: Span) -> Option<usize> {
        if self.unmatched.is_empty() {
            return None;
        }
        let entries = self
            .unmatched
            .get_mut(&self.delimiters.plain(name.as_str()))?;
        let exact = entries.iter().position(|it| it.0 == name.as_str());
        let position = exact.or(entries.len().checked_sub(1))?;
        Some(entries.swap_remove(position).1)
    }
}

impl<'a> Merged<'a> {
    pub fn new(
        mut netlist: Netlist<'a>,
        def: &mut Def<'a>,
        assumptions: &mut Assumptions,
    ) -> Result<Self> {
        let names = netlist.top.text.keep(mem::take(&mut netlist.names));
        let mut merged = Self {
            netlist,
            own_components: def.components.len(),
            own_pins: def.pins.len(),
            components: Vec::new(),
            pins: Vec::new(),
        };
        merged.add_components(names, def)?;
        merged.add_pins(names, def, assumptions);
        merged.replace_nets(names, def, assumptions)?;
        Ok(merged)
    }

    fn add_components(&mut self, names: &'a Text, def: &mut Def<'a>) -> Result<()> {
        let mut own = Matcher::new(def.components.iter().map(|it| it.name), def.delimiters);
        def.components.reserve(self.netlist.instances.len());
        for instance in &self.netlist.instances {
            let (name, master) = (names.span(instance.name.clone()), instance.master);
            let index = own.take(name).unwrap_or_else(|| {
                def.components.push(Component::unplaced(name, master));
                def.components.len() - 1
            });
            let stated = def.components[index].master;
            if stated.as_str() != master.as_str() {
                let cause = format!(
                    "{name} is a {master} here, but a {stated} at {}",
                    stated.location()
                );
                let remedy =
                    "Give the floorplan and the netlist of the same version of the design.";
                return Err(master.error(cause, remedy));
            }
            limits::CELLS.check(def.components.len(), master)?;
            self.components.push(index);
        }
        Ok(())
    }

    fn add_pins(&mut self, names: &'a Text, def: &mut Def<'a>, assumptions: &mut Assumptions) {
        let mut own = Matcher::new(def.pins.iter().map(|it| it.name), def.delimiters);
        for port in &self.netlist.ports {
            let name = names.span(port.name.clone());
            self.pins.push(own.take(name).unwrap_or_else(|| {
                def.pins.push(Pin::unplaced(name));
                def.pins.len() - 1
            }));
        }
        let matched: HashSet<_> = self.pins.iter().collect();
        for (index, pin) in def.pins.iter().enumerate() {
            if !pin.is_power && !matched.contains(&index) {
                let statement = "Pins of the DEF that are not ports in the Verilog are on no net";
                assumptions.note_case(statement, pin.name);
            }
        }
    }

    /// A net keeps the weight and the use that the DEF gives one of its name.
    fn replace_nets(
        &self,
        names: &'a Text,
        def: &mut Def<'a>,
        assumptions: &mut Assumptions,
    ) -> Result<()> {
        let Netlist {
            nets,
            pins,
            pin_names,
            ports,
            top,
            ..
        } = &self.netlist;
        let own_nets = mem::take(&mut def.nets);
        if !own_nets.is_empty() {
            assumptions.note(
                "Both the DEF and the Verilog have nets, and only those of the Verilog are used",
            );
        }
        let mut own = Matcher::new(own_nets.iter().map(|it| it.name), def.delimiters);
        let power_nets: HashSet<_> = def.power_nets.iter().map(|it| it.as_str()).collect();
        let mut by_net = Vec::from_iter(ports.iter().zip(&self.pins));
        by_net.sort_by_key(|(port, _)| port.net);
        let (mut rest, keyword) = (&by_net[..], names.keep(Text::from("PIN")).whole());
        def.connections = Vec::with_capacity(pins.len() + ports.len());
        def.nets.reserve(nets.len());
        let mut signal_pins = 0;
        for (index, net) in nets.iter().enumerate() {
            let (name, first) = (names.span(net.name.clone()), def.connections.len());
            let stated = own.take(name).map(|it| &own_nets[it]);
            let on_net;
            (on_net, rest) = rest.split_at(rest.iter().take_while(|it| it.0.net == index).count());
            let is_power = net.supply.is_some()
                || stated.is_some_and(|it| it.is_power)
                || power_nets.contains(name.as_str())
                || on_net.iter().any(|&(_, &pin)| def.pins[pin].is_power);
            for &(port, &pin) in on_net {
                // An output that is tied to a supply is still a signal.
                def.pins[pin].is_power |=
                    is_power && pin >= self.own_pins && port.direction != Direction::Output;
                def.connections
                    .push((Owner::Named(keyword), def.pins[pin].name));
            }
            def.connections
                .extend(pins[net.pins.clone()].iter().map(|&[instance, pin]| {
                    let owner = Owner::Component(self.components[instance as usize]);
                    (owner, names.span(pin_names[pin as usize].clone()))
                }));
            let connections = first..def.connections.len();
            signal_pins += if is_power { 0 } else { connections.len() };
            def.nets.push(Net {
                name,
                connections,
                weight: stated.map_or(1.0, |it| it.weight),
                is_power,
            });
        }
        limits::PINS.check(signal_pins, *top)
    }

    /// Drops all that only writing needs, since linking a large design takes much memory.
    pub fn into_homes(self) -> Homes<'a> {
        let mut nodes = vec![None; self.own_components + self.components.len()];
        for (instance, &component) in self.netlist.instances.iter().zip(&self.components) {
            nodes[component] = Some(instance.module);
        }
        let hierarchy = Hierarchy {
            nodes: self.netlist.modules,
            ..Hierarchy::default()
        };
        Homes {
            top: self.netlist.top,
            hierarchy,
            nodes,
        }
    }
}

/// Where in the netlist's hierarchy the components lie.
pub(super) struct Homes<'a> {
    pub top: Span<'a>,
    hierarchy: Hierarchy,
    /// For each component, its node, unless the netlist lacks it.
    nodes: Vec<Option<u32>>,
}

impl Homes<'_> {
    /// What only the DEF has lies in the top module. That is usual only for fixed cells, such as taps.
    pub fn into_hierarchy(
        mut self,
        instances: &Instances,
        assumptions: &mut Assumptions,
    ) -> Hierarchy {
        for (instance, node) in instances.list.iter().zip(self.nodes) {
            let (nodes, is_expected) = match instance.node {
                Some(Node::Macro(_)) => (&mut self.hierarchy.macro_nodes, false),
                Some(Node::Cell(_)) => (&mut self.hierarchy.cell_nodes, instance.is_fixed),
                _ => continue,
            };
            nodes.push(node.unwrap_or(0));
            if node.is_none() && !is_expected {
                let statement =
                    "Components of the DEF that are not in the Verilog are kept, on no net";
                assumptions.note_case(statement, instance.name);
            }
        }
        self.hierarchy
    }
}
