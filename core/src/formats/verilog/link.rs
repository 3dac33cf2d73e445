//! Links each module that the top one uses, once. This finds recursion and the flattened size
//! before anything is flattened.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::Context;
use super::body::{BitCount, Body};
use super::connect::Connector;
use super::flaw::SYNTHESIZE;
use super::interface::{Interface, InterfacePort, MasterPin, Masters};
use super::modules::Modules;
use super::syntax::{Instance, Module, Term};
use crate::design::builder::{Assumptions, limits, short_list};
use crate::error::{InputError, Result};
use crate::source::{Names, Span};

const GIVE_ITS_LEF: &str = "Give the LEF file or the Verilog file that defines it.";

pub(super) struct Linked<'m, 'a> {
    /// Each after those that it instantiates, so the top module's is the last.
    pub bodies: Vec<Body<'m, 'a>>,
    pub master_pins: Vec<MasterPin>,
    pub masters: &'m Masters<'m>,
}

/// What a module holds when it is flattened.
#[derive(Clone, Copy, Default)]
struct Size {
    depth: usize,
    modules: usize,
    leaves: usize,
    pins: usize,
    /// Its bits and the connections between them.
    bits: usize,
}

struct Linker<'l, 'm, 'a> {
    modules: &'m Modules<'a>,
    linked: Linked<'m, 'a>,
    /// By the name of a module or a master: its ports, and the index of a module's body.
    known: HashMap<&'a str, (Interface<'a>, Option<usize>)>,
    sizes: Vec<Size>,
    /// The modules that are being linked, from the top one down.
    path: Vec<Span<'a>>,
    bit_count: BitCount,
    assumptions: &'l mut Assumptions,
}

pub(super) fn link<'m, 'a>(
    modules: &'m Modules<'a>,
    top: usize,
    context: &Context<'m>,
    assumptions: &mut Assumptions,
) -> Result<Linked<'m, 'a>> {
    let mut linker = Linker {
        modules,
        linked: Linked {
            bodies: Vec::new(),
            master_pins: Vec::new(),
            masters: context.masters,
        },
        known: HashMap::new(),
        sizes: Vec::new(),
        path: Vec::new(),
        bit_count: BitCount::default(),
        assumptions,
    };
    linker.link_module(&modules.list[top])?;
    for module in modules.list.iter().filter(|it| it.flaw.is_some()) {
        if !context.masters.contains_key(module.name.as_str()) {
            let statement =
                "Modules that are not netlists are skipped, since the design does not use them";
            linker.assumptions.note_case(statement, module.name);
        }
    }
    Ok(linker.linked)
}

impl<'m, 'a> Linker<'_, 'm, 'a> {
    /// Adds the body of `module`, and gives its ports.
    fn link_module(&mut self, module: &'m Module<'a>) -> Result<Interface<'a>> {
        if let Some(flaw) = &module.flaw {
            return Err(flaw.clone().into_error());
        }
        self.path.push(module.name);
        let mut names = Names::new("instance", "Rename or remove one.");
        names.reserve(module.instances.len());
        for instance in &module.instances {
            names.insert(instance.name, ())?;
            self.link_master(instance)?;
        }
        drop(names);
        self.path.pop();

        let mut body = Body::new(module)?;
        let interface = self.interface_of(&body)?;
        body.join_assigned(&mut self.bit_count, self.assumptions)?;
        for instance in &module.instances {
            let (interface, index) = &self.known[instance.master.as_str()];
            if index.is_some_and(|it| self.linked.bodies[it].module.is_parametric)
                && module.overridden.contains(instance.name.as_str())
            {
                let cause = format!(
                    "{} sets parameters of {}, whose widths depend on them",
                    instance.name, instance.master
                );
                return Err(instance.name.error(cause, SYNTHESIZE));
            }
            let connector = Connector {
                instance,
                interface,
                body: *index,
            };
            connector.add_to(&mut body, &mut self.bit_count, self.assumptions)?;
        }
        self.sizes.push(self.size_of(&body)?);
        self.bit_count.add(body.children.len(), module.name)?;
        self.linked.bodies.push(body);
        Ok(interface)
    }

    /// Makes what `instance` is an instance of known. A LEF master goes before a module.
    fn link_master(&mut self, instance: &Instance<'a>) -> Result<()> {
        let name = instance.master;
        if self.known.contains_key(name.as_str()) {
            return Ok(());
        }
        let module = (self.modules.index_of(name.as_str())).map(|it| &self.modules.list[it]);
        let target = match (self.linked.masters.get(name.as_str()), module) {
            (Some(Err(flaw)), _) => return Err(InputError::clone(flaw)),
            (Some(Ok(pins)), _) => {
                if module.is_some_and(|it| it.flaw.is_none() && !it.instances.is_empty()) {
                    let statement =
                        "Modules that are also LEF masters are placed whole, not flattened";
                    self.assumptions.note_case(statement, name);
                }
                (
                    Interface::of_master(pins, module, &mut self.linked.master_pins),
                    None,
                )
            }
            (None, Some(module)) if !(module.is_black_box && module.instances.is_empty()) => {
                self.refuse_recursion(name)?;
                limits::DEPTH.check(self.path.len(), instance.name)?;
                if module.is_stub() {
                    let statement = "Modules that are empty and in no LEF are left out, so give the LEF of any that is a macro or a cell";
                    self.assumptions.note_case(statement, name);
                }
                (
                    self.link_module(module)?,
                    Some(self.linked.bodies.len() - 1),
                )
            }
            (None, _) => return Err(self.missing(instance, module.is_some())),
        };
        self.known.insert(name.as_str(), target);
        Ok(())
    }

    fn refuse_recursion(&self, name: Span) -> Result<()> {
        let Some(start) = self.path.iter().position(|it| it.as_str() == name.as_str()) else {
            return Ok(());
        };
        let through = match &self.path[start + 1..] {
            [] => String::new(),
            others => format!(", by way of {}", short_list(others.iter())),
        };
        let remedy = "Remove this instance, or give the LEF of the master that it stands for.";
        Err(name.error(format!("module {name} contains itself{through}"), remedy))
    }

    /// Names the other missing masters too, so that the user can find all missing files at once.
    fn missing(&self, instance: &Instance, is_black_box: bool) -> InputError {
        let Instance { name, master, .. } = *instance;
        if is_black_box {
            let cause =
                format!("{name} is of the black box {master}, which is in no LEF that was given");
            return master.error(cause, "Give the LEF file that defines it.");
        }
        // Yosys begins the names of its generic gates with `$`.
        if master.as_str().starts_with('$') {
            let cause = format!("{name} is a {master}, which is not mapped to a cell of a library");
            return master.error(cause, SYNTHESIZE);
        }
        let masters = self.linked.masters;
        let used = self
            .modules
            .list
            .iter()
            .filter(|it| !masters.contains_key(it.name.as_str()));
        let used = used
            .flat_map(|it| &it.instances)
            .map(|it| (it.master.as_str(), it.master));
        let is_other = |it: &str| {
            it != master.as_str()
                && !masters.contains_key(it)
                && self.modules.index_of(it).is_none()
        };
        let others = BTreeMap::from_iter(used.filter(|it| is_other(it.0)));
        let remedy = match others.is_empty() {
            true => GIVE_ITS_LEF.to_owned(),
            false => format!(
                "{GIVE_ITS_LEF} Also missing: {}.",
                short_list(others.values())
            ),
        };
        let cause = format!(
            "{name} is a {master}, which is neither a module nor a master in the files that were given"
        );
        master.unknown(
            cause,
            masters
                .keys()
                .copied()
                .chain(self.modules.names().map(|it| it as &str)),
            &remedy,
        )
    }

    fn interface_of(&mut self, body: &Body) -> Result<Interface<'a>> {
        let (module, mut interface) = (body.module, Interface::default());
        for port in &module.ports {
            for term in module.terms_of(&port.expression) {
                if let Term::Signal(index) | Term::Select(index, ..) = *term
                    && let signal = &module.signals[index as usize]
                    && signal.direction.is_none()
                {
                    let cause = format!("port {} of {} has no direction", signal.name, module.name);
                    return Err(signal
                        .name
                        .error(cause, "Declare it as an input, an output or an inout."));
                }
            }
            let bits = body.bits(&port.expression, module.name, &mut self.bit_count)?;
            let targets = bits
                .iter()
                .enumerate()
                .filter_map(|(position, &bit)| Some((position, bit?)));
            interface.add(
                port.name.map(Span::as_str),
                InterfacePort {
                    width: bits.len(),
                    targets: targets.collect(),
                },
            );
        }
        interface.order = Some((0..module.ports.len()).map(Ok).collect());
        Ok(interface)
    }

    /// Checks the limits at each child, so no sum can overflow.
    fn size_of(&self, body: &Body) -> Result<Size> {
        let bits = body.bit_count + body.joins.len() + body.strays.len();
        let mut size = Size {
            bits,
            ..Size::default()
        };
        for child in &body.children {
            match child.body.map(|it| self.sizes[it]) {
                Some(inner) => {
                    size.depth = size.depth.max(inner.depth + 1);
                    size.modules += inner.modules + 1;
                    size.leaves += inner.leaves;
                    size.pins += inner.pins;
                    size.bits += inner.bits + child.pins.len();
                }
                None => {
                    size.leaves += 1;
                    size.pins += child.pins.len();
                }
            }
            let place = child.instance.name;
            limits::DEPTH.check(size.depth, place)?;
            limits::CELLS.check(size.leaves, place)?;
            limits::MODULES.check(size.modules, place)?;
            limits::BITS.check(size.pins, place)?;
            limits::BITS.check(size.bits, place)?;
        }
        Ok(size)
    }
}
