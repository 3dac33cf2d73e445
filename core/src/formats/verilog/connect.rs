//! Connects the ports of one instance to the bits of the module that it lies in.

use hashbrown::HashSet;

use super::body::{Bit, BitCount, Body, Child, Stray, WIDTHS_DIFFER};
use super::interface::{Interface, InterfacePort, Slot};
use super::syntax::{BitRange, Instance};
use crate::design::builder::{Assumptions, limits};
use crate::error::{InputError, Result};
use crate::source::Span;

/// An instance with what it is an instance of.
pub(super) struct Connector<'i, 'm, 'a> {
    pub instance: &'m Instance<'a>,
    pub interface: &'i Interface<'a>,
    /// The index of its module's body, unless it is of a LEF master.
    pub body: Option<usize>,
}

impl<'i, 'm, 'a> Connector<'i, 'm, 'a> {
    /// Adds the instance, or all of its array, to the children of `parent`.
    pub fn add_to(
        &self,
        parent: &mut Body<'m, 'a>,
        count: &mut BitCount,
        assumptions: &mut Assumptions,
    ) -> Result<()> {
        let Self { instance, body, .. } = *self;
        let copies = instance.range.map_or(1, BitRange::width);
        limits::CELLS.check(parent.children.len().saturating_add(copies), instance.name)?;
        let connections = self.connections(parent, count)?;
        for (port, bits, place) in &connections {
            if bits.len() != port.width && Some(bits.len()) != port.width.checked_mul(copies) {
                if copies > 1 {
                    return Err(self.uneven_array(*place, port.width, bits.len()));
                }
                let (name, width) = (instance.name, port.width);
                assumptions.note_case(
                    WIDTHS_DIFFER,
                    format_args!("{} bits for {width} at {place} of {name}", bits.len()),
                );
            }
            // The bits themselves are counted already.
            count.add(
                port.targets
                    .len()
                    .saturating_mul(copies)
                    .saturating_sub(bits.len()),
                *place,
            )?;
        }
        for copy in 0..copies {
            let first = parent.pins.len();
            for (port, bits, _) in &connections {
                // The instances of an array either share a connection or each take their part.
                let start = if bits.len() > port.width {
                    copy * port.width
                } else {
                    0
                };
                let connect = |&(position, target): &(usize, u32)| {
                    Some([(*bits.get(start + position)?)?, target])
                };
                parent.pins.extend(port.targets.iter().filter_map(connect));
            }
            let (index, pins) = (
                instance.range.map(|it| it.index(copy)),
                first..parent.pins.len(),
            );
            parent.children.push(Child {
                instance,
                index,
                body,
                pins,
            });
        }
        Ok(())
    }

    /// Each port that is connected to more than constants, with its bits and its place.
    fn connections(
        &self,
        parent: &mut Body<'m, 'a>,
        count: &mut BitCount,
    ) -> Result<Vec<(&'i InterfacePort, Vec<Bit>, Span<'a>)>> {
        let Self {
            instance,
            interface,
            ..
        } = *self;
        let written = &parent.module.connections[instance.connections.clone()];
        let is_named = written.iter().any(|it| it.port.is_some());
        let (mut connections, mut seen) = (
            Vec::with_capacity(written.len()),
            HashSet::with_capacity(written.len()),
        );
        for (position, connection) in written.iter().enumerate() {
            let place = connection.port.unwrap_or(instance.name);
            let slot = match connection.port {
                Some(name) => interface.slot(name),
                None if connection.expression.is_empty() => continue,
                None if is_named => {
                    let cause = format!("{place} connects some ports by name and some by position");
                    return Err(place.error(cause, "Name them all, as in `.A(net)`."));
                }
                None => self.port_at(position)?,
            };
            if slot.is_ok_and(|it| !seen.insert(it)) {
                let cause = format!("port {place} of {} is connected twice", instance.name);
                return Err(place.error(cause, "Remove one of the two."));
            }
            let bits = parent.bits(&connection.expression, place, count)?;
            match (slot, bits.iter().find_map(|&it| it)) {
                (Err(_), _) if self.body.is_some() => {
                    let cause = format!(
                        "{} is a {}, which has no port {place}",
                        instance.name, instance.master
                    );
                    return Err(place.unknown(
                        cause,
                        interface.by_name.keys().map(String::as_str),
                        "Correct the name.",
                    ));
                }
                (_, None) => {}
                (Err(port), Some(bit)) => parent.strays.push(Stray {
                    instance,
                    port,
                    bit,
                }),
                (Ok(index), Some(_)) => connections.push((&interface.ports[index], bits, place)),
            }
        }
        Ok(connections)
    }

    fn port_at(&self, position: usize) -> Result<Slot<'a>> {
        let Instance { name, master, .. } = *self.instance;
        let Some(order) = &self.interface.order else {
            let cause = format!(
                "{name} connects its ports by position, but LEF does not give the order of the pins of {master}"
            );
            let remedy = format!(
                "Name the ports, as in `.A(net)`, or give a Verilog file that declares the module {master}."
            );
            return Err(name.error(cause, remedy));
        };
        order.get(position).copied().ok_or_else(|| {
            let cause = format!(
                "{name} has more connections than the {} ports of {master}",
                order.len()
            );
            name.error(
                cause,
                "Remove the others, or name the ports, as in `.A(net)`.",
            )
        })
    }

    fn uneven_array(&self, place: Span, width: usize, found: usize) -> InputError {
        let cause = format!(
            "the array {} connects {found} bits to a port of {width}",
            self.instance.name
        );
        place.error(
            cause,
            format!("Connect {width} for all instances to share, or {width} for each."),
        )
    }
}
