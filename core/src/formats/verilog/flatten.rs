//! Expands the linked modules from the top one down, and merges connected bits into nets.

use hashbrown::HashSet;

use super::bit_sets::BitSets;
use super::body::{Body, Stray};
use super::link::Linked;
use super::names::Delimiters;
use super::netlist::{Instance, Name, Net, Netlist, Port};
use super::syntax::{Signal, Supply};
use crate::design::ModuleInstance;
use crate::design::builder::{Assumptions, limits};
use crate::error::{InputError, Result};
use crate::source::{Span, Text};

/// One of [`Netlist::modules`].
struct Scope<'l, 'm, 'a> {
    body: &'l Body<'m, 'a>,
    /// The number of its first bit among those of the whole design.
    first_bit: u32,
    /// What the names inside it begin with.
    prefix: Name,
}

struct Flattener<'l, 'm, 'a> {
    linked: &'l Linked<'m, 'a>,
    delimiters: Delimiters,
    netlist: Netlist<'a>,
    scopes: Vec<Scope<'l, 'm, 'a>>,
    sets: BitSets,
    /// Each connection of a master's pin: the bit, the instance and the pin.
    pins: Vec<[u32; 3]>,
    declared_supplies: Vec<(u32, Supply)>,
    /// The length of the names in [`Netlist::modules`].
    module_bytes: usize,
}

pub(super) fn flatten<'a>(
    linked: &Linked<'_, 'a>,
    delimiters: Delimiters,
    assumptions: &mut Assumptions,
) -> Result<Netlist<'a>> {
    let top = linked.bodies.last().expect("the top module is linked");
    let mut flattener = Flattener {
        linked,
        delimiters,
        netlist: Netlist {
            top: top.module.name,
            names: Text::default(),
            modules: Vec::new(),
            instances: Vec::new(),
            ports: Vec::new(),
            nets: Vec::new(),
            pins: Vec::new(),
            pin_names: Vec::new(),
        },
        scopes: Vec::new(),
        sets: BitSets::default(),
        pins: Vec::new(),
        declared_supplies: Vec::new(),
        module_bytes: 0,
    };
    let mut name = String::new();
    delimiters.push_name(top.module.name.as_str(), &mut name);
    flattener.expand(top, 0..0, name, None)?;
    for pin in &linked.master_pins {
        let push = |names: &mut String| delimiters.push_bit(&pin.name, pin.index, names);
        let name = flattener.add_name(0..0, top.module.name, push)?;
        flattener.netlist.pin_names.push(name);
    }
    flattener.add_nets(top, assumptions)?;
    Ok(flattener.netlist)
}

impl<'l, 'm, 'a> Flattener<'l, 'm, 'a> {
    /// Adds an instance of `body`, and gives the number of its first bit.
    fn expand(
        &mut self,
        body: &'l Body<'m, 'a>,
        prefix: Name,
        name: String,
        parent: Option<u32>,
    ) -> Result<u32> {
        let (module, first_bit) = (self.scopes.len() as u32, self.sets.len() as u32);
        let (linked, delimiters, module_name) =
            (self.linked, self.delimiters, body.module.name.as_str());
        self.module_bytes += name.len() + module_name.len();
        self.netlist.modules.push(ModuleInstance {
            name,
            module: module_name.to_owned(),
            parent,
        });
        self.scopes.push(Scope {
            body,
            first_bit,
            prefix: prefix.clone(),
        });
        self.sets.grow(body.bit_count);
        for &[a, b] in &body.joins {
            self.sets.join(first_bit + a, first_bit + b);
        }
        for (signal, bits) in body.signals() {
            if let Some(supply) = signal.supply {
                self.declared_supplies
                    .extend(bits.map(|bit| (first_bit + bit, supply)));
            }
        }
        for child in &body.children {
            let (place, pins) = (child.instance.name, &body.pins[child.pins.clone()]);
            let push =
                |names: &mut String| delimiters.push_instance(place.as_str(), child.index, names);
            let name = self.add_name(prefix.clone(), place, push)?;
            if let Some(inner) = child.body {
                let names = &mut self.netlist.names.content;
                let own_name = names[name.start + prefix.len()..].to_owned();
                names.push(delimiters.divider);
                let prefix = name.start..names.len();
                let inner_bit =
                    self.expand(&linked.bodies[inner], prefix, own_name, Some(module))?;
                for &[bit, target] in pins {
                    self.sets.join(first_bit + bit, inner_bit + target);
                }
                continue;
            }
            let (instance, master) = (self.netlist.instances.len() as u32, child.instance.master);
            self.netlist.instances.push(Instance {
                name,
                master,
                module,
            });
            for &[bit, pin] in pins {
                self.pins.push([first_bit + bit, instance, pin]);
            }
        }
        Ok(first_bit)
    }

    fn add_name(
        &mut self,
        prefix: Name,
        place: Span,
        push: impl FnOnce(&mut String),
    ) -> Result<Name> {
        let names = &mut self.netlist.names.content;
        let start = names.len();
        names.extend_from_within(prefix);
        push(names);
        limits::NAMES.check((names.len() + self.module_bytes).div_ceil(1 << 20), place)?;
        Ok(start..names.len())
    }

    /// The scope that has `bit`, and the signal there with its index.
    fn locate(&self, bit: u32) -> (&Scope<'l, 'm, 'a>, &'m Signal<'a>, Option<i32>) {
        let scope = &self.scopes[self.scopes.partition_point(|it| it.first_bit <= bit) - 1];
        let (signal, index) = scope.body.signal_of(bit - scope.first_bit);
        (scope, signal, index)
    }

    fn add_bit_name(&mut self, bit: u32) -> Result<Name> {
        let ((scope, &Signal { name, .. }, index), delimiters) =
            (self.locate(bit), self.delimiters);
        self.add_name(scope.prefix.clone(), name, |names| {
            delimiters.push_bit(name.as_str(), index, names)
        })
    }

    fn add_nets(&mut self, top: &Body, assumptions: &mut Assumptions) -> Result<()> {
        let supplies = self.supplies()?;
        let mut ports = Vec::new();
        for (signal, bits) in top.signals() {
            if let Some(direction) = signal.direction {
                limits::PINS.check(ports.len() + bits.len(), signal.name)?;
                ports.extend(bits.map(|bit| (bit, self.sets.root(bit), direction)));
            }
        }
        let mut pins = std::mem::take(&mut self.pins);
        for pin in &mut pins {
            pin[0] = self.sets.root(pin[0]);
        }
        pins.sort_unstable();
        let at_ports: HashSet<_> = ports.iter().map(|&(_, root, _)| root).collect();
        let mut roots = Vec::from_iter(pins.chunk_by(|a, b| a[0] == b[0]).map(|net| net[0][0]));
        roots.extend(&at_ports);
        roots.sort();
        roots.dedup();

        let (mut rest, mut kept) = (&pins[..], Vec::new());
        for root in roots {
            let own;
            (own, rest) = rest.split_at(rest.iter().take_while(|pin| pin[0] == root).count());
            let supply = supplies[root as usize];
            // Tools give each unused output a wire of its own.
            if own.len() == 1 && supply.is_none() && !at_ports.contains(&root) {
                let (_, signal, _) = self.locate(root);
                if !signal.is_declared {
                    let statement = "Wires that are not declared and reach only one pin are left out, so check their spelling";
                    assumptions.note_case(statement, signal.name);
                }
                continue;
            }
            let (name, first) = (self.add_bit_name(root)?, self.netlist.pins.len());
            self.netlist
                .pins
                .extend(own.iter().map(|&[_, instance, pin]| [instance, pin]));
            self.netlist.nets.push(Net {
                name,
                pins: first..first + own.len(),
                supply,
            });
            kept.push(root);
            limits::NETS.check(kept.len(), top.module.name)?;
        }
        for (bit, root, direction) in ports {
            let (name, net) = (
                self.add_bit_name(bit)?,
                kept.partition_point(|&it| it < root),
            );
            self.netlist.ports.push(Port {
                name,
                direction,
                net,
            });
        }
        Ok(())
    }

    /// The supply at the root of each power net. A LEF often lacks the well pins that a netlist
    /// connects to such a net, but no other pin may be missing.
    fn supplies(&mut self) -> Result<Vec<Option<Supply>>> {
        let mut supplies = vec![None; self.sets.len()];
        let supply_of = |pin: u32| self.linked.master_pins[pin as usize].supply;
        let of_pins = self
            .pins
            .iter()
            .filter_map(|&[bit, _, pin]| Some((bit, supply_of(pin)?)));
        for (bit, supply) in of_pins.chain(self.declared_supplies.iter().copied()) {
            supplies[self.sets.root(bit) as usize] = Some(supply);
        }
        for scope in &self.scopes {
            for stray in &scope.body.strays {
                if supplies[self.sets.root(scope.first_bit + stray.bit) as usize].is_none() {
                    return Err(self.no_such_pin(stray));
                }
            }
        }
        Ok(supplies)
    }

    fn no_such_pin(&self, &Stray { instance, port, .. }: &Stray) -> InputError {
        let (name, master) = (instance.name, instance.master);
        let pins = self.linked.masters[master.as_str()].iter().flatten();
        let buses = pins.map(|(pin, _)| pin.rsplit_once('[').map_or(*pin, |it| it.0));
        let cause = format!("{name} is a {master}, which has no pin {port}");
        port.unknown(
            cause,
            buses,
            "Correct the name, or give the LEF that the design was made with.",
        )
    }
}
