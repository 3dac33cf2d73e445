//! A netlist that is made a bus at a time, and written as the DEF of an empty floorplan.

use std::collections::BTreeMap;
use std::fmt::Write;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::library::{BUFFER, FLIP_FLOP, Gate, LOGIC, MUX, PITCHES, Ram, SITE};

/// The core in sites and rows, and the space around it in nanometres.
const CORE: [usize; 2] = [840, 90];
const BORDER: usize = 3200;
const DIE: [usize; 2] = [
    CORE[0] * SITE[0] + 2 * BORDER,
    CORE[1] * SITE[1] + 2 * BORDER,
];
const PIN_PITCH: usize = 1600;

/// The indices of some nets.
pub type Bus = Vec<usize>;

#[derive(Clone, Copy)]
pub enum Side {
    Left,
    Right,
    Bottom,
}

pub struct Netlist {
    components: Vec<String>,
    pins: Vec<String>,
    /// The name and the connections of each net. The first is the clock.
    nets: Vec<(String, Vec<String>)>,
    /// The buffered clock of each module that needs one.
    clocks: BTreeMap<String, usize>,
    random: Xoshiro256PlusPlus,
}

impl Netlist {
    pub fn new() -> Self {
        let mut netlist = Self {
            components: Vec::new(),
            pins: Vec::new(),
            nets: vec![("clk".to_owned(), Vec::new())],
            clocks: BTreeMap::new(),
            random: Xoshiro256PlusPlus::seed_from_u64(1),
        };
        netlist.port("clk", "INPUT", 0, Side::Bottom, 58);
        netlist
    }

    /// Nets that nothing drives yet.
    pub fn wires(&mut self, width: usize) -> Bus {
        let bus = self.nets.len()..self.nets.len() + width;
        self.nets
            .extend(bus.clone().map(|it| (format!("n{it}"), Vec::new())));
        bus.collect()
    }

    /// Puts `bus` on IO pins, from the `first` of the places along a `side`.
    pub fn ports(&mut self, name: &str, direction: &str, bus: &[usize], side: Side, first: usize) {
        for (bit, &net) in bus.iter().enumerate() {
            self.port(&format!("{name}[{bit}]"), direction, net, side, first + bit);
        }
    }

    fn port(&mut self, name: &str, direction: &str, net: usize, side: Side, place: usize) {
        let along = place * PIN_PITCH + PITCHES[1] / 2;
        let (layer, x, y) = match side {
            Side::Left => (3, 50, along),
            Side::Right => (3, DIE[0] - 50, along),
            Side::Bottom => (2, along, 50),
        };
        self.pins.push(format!(
            "{name} + NET {name} + DIRECTION {direction} + USE SIGNAL + LAYER M{layer} ( -50 -50 ) ( 50 50 ) + PLACED ( {x} {y} ) N"
        ));
        self.nets[net].0 = name.to_owned();
        self.connect("PIN", name, net);
    }

    fn connect(&mut self, owner: &str, pin: &str, net: usize) {
        self.nets[net].1.push(format!("( {owner} {pin} )"));
    }

    fn component(&mut self, module: &str, name: &str, master: &str) -> String {
        let name = format!("{module}/{name}")
            .replace('[', "\\[")
            .replace(']', "\\]");
        self.components.push(format!("{name} {master}"));
        name
    }

    fn gate_into(&mut self, module: &str, gate: Gate, inputs: &[usize], output: usize) {
        let name = self.component(module, &format!("g{}", self.components.len()), gate.name);
        for (pin, &net) in gate.inputs.iter().zip(inputs) {
            self.connect(&name, pin, net);
        }
        self.connect(&name, "Y", output);
    }

    fn gate(&mut self, module: &str, gate: Gate, inputs: &[usize]) -> usize {
        let output = self.wires(1)[0];
        self.gate_into(module, gate, inputs, output);
        output
    }

    fn clock(&mut self, module: &str) -> usize {
        let known = self.clocks.get(module).copied();
        let net = known.unwrap_or_else(|| self.gate(module, BUFFER, &[0]));
        *self.clocks.entry(module.to_owned()).or_insert(net)
    }

    /// Stores `from`, and drives `to` with it.
    pub fn register_into(&mut self, module: &str, from: &[usize], to: &[usize]) {
        let clock = self.clock(module);
        for (&input, &output) in from.iter().zip(to) {
            self.gate_into(module, FLIP_FLOP, &[input, clock], output);
        }
    }

    pub fn register(&mut self, module: &str, from: &[usize]) -> Bus {
        let to = self.wires(from.len());
        self.register_into(module, from, &to);
        to
    }

    /// `depth` levels of random gates as wide as `first`. Each mixes a bit with those near it.
    pub fn logic(&mut self, module: &str, first: &[usize], second: &[usize], depth: usize) -> Bus {
        let (mut last, mut before) = (first.to_vec(), second.to_vec());
        for _ in 0..depth {
            let next = (0..last.len()).map(|bit| {
                let gate = LOGIC[self.random.random_range(..LOGIC.len())];
                let near = (bit + self.random.random_range(1..4_usize)) % last.len();
                self.gate(
                    module,
                    gate,
                    &[last[bit], before[bit % before.len()], last[near]],
                )
            });
            let next = next.collect();
            before = std::mem::replace(&mut last, next);
            before.rotate_left(1);
        }
        last
    }

    /// One of the `choices`, which are equally wide. Each level of the tree takes a bit of `select`.
    pub fn mux(&mut self, module: &str, choices: &[Bus], select: &[usize]) -> Bus {
        if let [only] = choices {
            return only.clone();
        }
        let (low, high) = choices.split_at(choices.len() / 2);
        let [low, high] = [low, high].map(|half| self.mux(module, half, &select[1..]));
        let bits = low.into_iter().zip(high);
        bits.map(|(a, b)| self.gate(module, MUX, &[a, b, select[0]]))
            .collect()
    }

    /// Adds a memory, and gives what is read from it.
    pub fn ram(
        &mut self,
        module: &str,
        name: &str,
        ram: Ram,
        address: &[usize],
        data: &[usize],
    ) -> Bus {
        let (name, output) = (
            self.component(module, name, &ram.name()),
            self.wires(ram.bits),
        );
        let buses = [
            ("A", &address[..ram.address_bits]),
            ("D", &data[..ram.bits]),
            ("Q", &output),
        ];
        for (pin, bus) in buses {
            for (bit, &net) in bus.iter().enumerate() {
                self.connect(&name, &format!("{pin}[{bit}]"), net);
            }
        }
        let (enable, clock) = (self.gate(module, LOGIC[0], address), self.clock(module));
        self.connect(&name, "WE", enable);
        self.connect(&name, "CK", clock);
        output
    }

    pub fn def(&self) -> String {
        let ([width, height], [sites, rows]) = (DIE, CORE);
        let mut def = format!(
            "# A made-up processor for neural networks, after floorplanning. Its masters are in edge-npu.lef.\n\
             VERSION 5.8 ;\nDIVIDERCHAR \"/\" ;\nBUSBITCHARS \"[]\" ;\nDESIGN edge_npu ;\n\
             UNITS DISTANCE MICRONS 1000 ;\nDIEAREA ( 0 0 ) ( {width} {height} ) ;\n"
        );
        for row in 0..rows {
            let (y, orientation, step) = (BORDER + row * SITE[1], ["N", "FS"][row % 2], SITE[0]);
            _ = writeln!(
                def,
                "ROW ROW_{row} core {BORDER} {y} {orientation} DO {sites} BY 1 STEP {step} 0 ;"
            );
        }
        for (index, pitch) in PITCHES.into_iter().enumerate() {
            let (axis, length) = [("Y", height), ("X", width)][index % 2];
            let (count, layer) = (length / pitch, index + 1);
            _ = writeln!(
                def,
                "TRACKS {axis} 100 DO {count} STEP {pitch} LAYER M{layer} ;"
            );
        }
        let nets = self
            .nets
            .iter()
            .map(|(name, pins)| format!("{name} {}", pins.join(" ")));
        let nets = Vec::from_iter(nets);
        for (section, entries) in [
            ("COMPONENTS", &self.components),
            ("PINS", &self.pins),
            ("NETS", &nets),
        ] {
            _ = writeln!(def, "{section} {} ;", entries.len());
            entries
                .iter()
                .for_each(|entry| _ = writeln!(def, "  - {entry} ;"));
            _ = writeln!(def, "END {section}");
        }
        def + "END DESIGN\n"
    }
}
