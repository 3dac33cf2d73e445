//! The ports that an instance can connect to, whether it is of a module or of a LEF master.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::syntax::{BitRange, Module, Supply};
use crate::error::InputError;
use crate::source::Span;

/// For each LEF master, the name of each pin and whether it carries power, or else its flaw.
pub(in crate::formats) type Masters<'l> =
    HashMap<&'l str, Result<Vec<(&'l str, bool)>, &'l InputError>>;

#[derive(Default)]
pub(super) struct Interface<'a> {
    pub ports: Vec<InterfacePort>,
    pub by_name: HashMap<String, usize>,
    /// The ports for connections by position, if their order is known.
    pub order: Option<Vec<Slot<'a>>>,
}

/// The index of a port, or else the name of one that a stub has and its master lacks.
pub(super) type Slot<'a> = Result<usize, Span<'a>>;

pub(super) struct InterfacePort {
    pub width: usize,
    /// For each bit, how far it lies above the least significant one, and what it leads to: a bit
    /// of the module, or the index of a [`MasterPin`].
    pub targets: Vec<(usize, u32)>,
}

pub(super) struct MasterPin {
    pub name: String,
    /// Its index in the bus called `name`.
    pub index: Option<i32>,
    pub supply: Option<Supply>,
}

impl<'a> Interface<'a> {
    /// Gives the index of the new port.
    pub fn add(&mut self, name: Option<&str>, port: InterfacePort) -> usize {
        let index = self.ports.len();
        self.ports.push(port);
        if let Some(name) = name {
            self.by_name.entry(name.to_owned()).or_insert(index);
        }
        index
    }

    pub fn slot(&self, name: Span<'a>) -> Slot<'a> {
        self.by_name.get(name.as_str()).copied().ok_or(name)
    }

    /// Groups a master's `pins` into buses, and adds them to the `known` pins.
    ///
    /// LEF says neither which way a bus runs nor in which order the ports come, so both are taken
    /// from the master's `stub`. Without one, the highest index is the most significant.
    pub fn of_master(
        pins: &[(&str, bool)],
        stub: Option<&Module<'a>>,
        known: &mut Vec<MasterPin>,
    ) -> Self {
        let mut interface = Self::default();
        let mut buses: BTreeMap<&str, Vec<(i32, u32)>> = BTreeMap::new();
        for &(whole_name, is_power) in pins {
            let target = known.len() as u32;
            let bit = split_bit(whole_name);
            known.push(MasterPin {
                name: bit.map_or(whole_name, |it| it.0).to_owned(),
                index: bit.map(|it| it.1),
                supply: is_power.then(|| Supply::named(whole_name)),
            });
            // A netlist may connect a single bit too, as in `.\A[3] (net)`.
            interface.add(
                Some(whole_name),
                InterfacePort {
                    width: 1,
                    targets: vec![(0, target)],
                },
            );
            if let Some((bus, index)) = bit {
                buses.entry(bus).or_default().push((index, target));
            }
        }
        let signals = stub.iter().flat_map(|it| &it.signals);
        let declared: HashMap<_, _> = signals
            .filter_map(|it| Some((it.name.as_str(), it.range?)))
            .collect();
        for (name, bits) in buses {
            let indices = || bits.iter().map(|it| it.0);
            let [low, high] = [indices().min(), indices().max()].map(Option::unwrap_or_default);
            let is_exact = |range: BitRange| {
                stub.is_some_and(|it| !it.is_parametric)
                    && range.position(low).and(range.position(high)).is_some()
            };
            let range = match declared.get(name) {
                Some(&range) if is_exact(range) => range,
                Some(range) if range.msb < range.lsb => BitRange {
                    msb: low,
                    lsb: high,
                },
                _ => BitRange {
                    msb: high,
                    lsb: low,
                },
            };
            let targets = bits
                .iter()
                .filter_map(|&(index, target)| Some((range.position(index)?, target)));
            interface.add(
                Some(name),
                InterfacePort {
                    width: range.width(),
                    targets: targets.collect(),
                },
            );
        }
        let order = stub.and_then(|stub| {
            stub.ports
                .iter()
                .map(|it| Some(interface.slot(it.name?)))
                .collect()
        });
        Self { order, ..interface }
    }
}

/// The bus and the index of a name such as `A[3]`.
fn split_bit(name: &str) -> Option<(&str, i32)> {
    let (bus, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((bus, index.parse().ok()?))
}
