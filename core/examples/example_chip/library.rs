//! A made-up technology with its cells and memories, as LEF. Lengths are in nanometres.

use std::fmt::Write;

pub const SITE: [usize; 2] = [200, 1600];
/// The pitch of each layer. The lowest is horizontal, and the directions alternate.
pub const PITCHES: [usize; 5] = [200, 200, 200, 400, 400];

/// A standard cell, whose output is `Y`.
#[derive(Clone, Copy)]
pub struct Gate {
    pub name: &'static str,
    sites: usize,
    pub inputs: &'static [&'static str],
}

const fn gate(name: &'static str, sites: usize, inputs: &'static [&'static str]) -> Gate {
    Gate {
        name,
        sites,
        inputs,
    }
}

pub const BUFFER: Gate = gate("BUF", 5, &["A"]);
pub const MUX: Gate = gate("MUX2", 9, &["A", "B", "S"]);
pub const FLIP_FLOP: Gate = gate("DFF", 18, &["D", "CK"]);
pub const LOGIC: [Gate; 4] = [
    gate("NAND2", 4, &["A", "B"]),
    gate("NOR2", 4, &["A", "B"]),
    gate("XOR2", 8, &["A", "B"]),
    gate("AOI21", 6, &["A", "B", "C"]),
];

/// A memory with one port. Its data pins are on its left side, and the others at its bottom.
#[derive(Clone, Copy)]
pub struct Ram {
    pub address_bits: usize,
    pub bits: usize,
    size: [usize; 2],
}

const fn ram(address_bits: usize, bits: usize, size: [usize; 2]) -> Ram {
    Ram {
        address_bits,
        bits,
        size,
    }
}

pub const LARGE_RAM: Ram = ram(8, 16, [14_400, 19_200]);
pub const MEDIUM_RAM: Ram = ram(7, 16, [11_200, 16_000]);
pub const SMALL_RAM: Ram = ram(6, 8, [11_200, 8_000]);

impl Ram {
    pub fn name(self) -> String {
        format!("RAM_{}X{}", 1 << self.address_bits, self.bits)
    }
}

pub fn lef() -> String {
    let mut lef = "# A made-up technology, cell library and three memories, for edge-npu.def.\n\
        VERSION 5.8 ;\nBUSBITCHARS \"[]\" ;\nDIVIDERCHAR \"/\" ;\n\
        UNITS\n  DATABASE MICRONS 1000 ;\nEND UNITS\nMANUFACTURINGGRID 0.005 ;\n"
        .to_owned();
    for (index, pitch) in PITCHES.into_iter().enumerate() {
        let (layer, direction) = (index + 1, ["HORIZONTAL", "VERTICAL"][index % 2]);
        let [pitch, width] = [pitch, pitch / 2].map(microns);
        _ = writeln!(
            lef,
            "\nLAYER M{layer}\n  TYPE ROUTING ;\n  DIRECTION {direction} ;\n  PITCH {pitch} ;\n  WIDTH {width} ;\nEND M{layer}"
        );
    }
    let [width, height] = SITE.map(microns);
    _ = writeln!(
        lef,
        "\nSITE core\n  CLASS CORE ;\n  SYMMETRY Y ;\n  SIZE {width} BY {height} ;\nEND core"
    );
    lef.extend(
        [BUFFER, MUX, FLIP_FLOP]
            .into_iter()
            .chain(LOGIC)
            .map(gate_master),
    );
    lef.extend([LARGE_RAM, MEDIUM_RAM, SMALL_RAM].map(ram_master));
    lef + "\nEND LIBRARY\n"
}

fn gate_master(gate: Gate) -> String {
    let mut body = "  SITE core ;\n".to_owned();
    let inputs = gate
        .inputs
        .iter()
        .enumerate()
        .map(|(site, &name)| (name, "INPUT", site));
    for (name, direction, site) in inputs.chain([("Y", "OUTPUT", gate.sites - 1)]) {
        body += &pin(name, direction, 1, [site * SITE[0] + 50, 550, 100, 500]);
    }
    master(gate.name, "CORE", [gate.sites * SITE[0], SITE[1]], &body)
}

fn ram_master(ram: Ram) -> String {
    let mut body = String::new();
    for bit in 0..ram.bits {
        let y = 850 + 800 * bit;
        body += &pin(&format!("D[{bit}]"), "INPUT", 3, [0, y, 200, 100]);
        body += &pin(&format!("Q[{bit}]"), "OUTPUT", 3, [0, y + 400, 200, 100]);
    }
    let address = (0..ram.address_bits).map(|bit| format!("A[{bit}]"));
    for (index, name) in address.chain(["WE", "CK"].map(str::to_owned)).enumerate() {
        body += &pin(&name, "INPUT", 2, [850 + 800 * index, 0, 100, 200]);
    }
    let [width, height] = ram.size;
    let inside = rect([400, 400, width - 800, height - 800]);
    _ = writeln!(
        body,
        "  OBS LAYER M1 ; {inside} LAYER M2 ; {inside} LAYER M3 ; {inside} END"
    );
    master(&ram.name(), "BLOCK", ram.size, &body)
}

fn master(name: &str, class: &str, size: [usize; 2], body: &str) -> String {
    let [width, height] = size.map(microns);
    format!(
        "\nMACRO {name}\n  CLASS {class} ;\n  SIZE {width} BY {height} ;\n  SYMMETRY X Y ;\n{body}END {name}\n"
    )
}

fn pin(name: &str, direction: &str, layer: usize, shape: [usize; 4]) -> String {
    let shape = rect(shape);
    format!(
        "  PIN {name}\n    DIRECTION {direction} ;\n    PORT LAYER M{layer} ; {shape} END\n  END {name}\n"
    )
}

fn rect([x, y, width, height]: [usize; 4]) -> String {
    let [left, bottom, right, top] = [x, y, x + width, y + height].map(microns);
    format!("RECT {left} {bottom} {right} {top} ;")
}

fn microns(nanometres: usize) -> f64 {
    nanometres as f64 / 1000.0
}
