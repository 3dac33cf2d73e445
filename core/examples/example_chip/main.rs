//! Writes the page's example `edge-npu` into a folder. The chip is made up: its buses run as those
//! of a real one would, but its gates compute nothing.
//!
//!     cargo run -p macroplace-core --example example_chip public/examples

mod library;
mod netlist;

use std::path::Path;
use std::{env, fs, io};

use library::{LARGE_RAM, MEDIUM_RAM, SMALL_RAM};
use netlist::{Bus, Netlist, Side};

const WORD: usize = 16;
const ADDRESS: usize = 8;

fn main() -> io::Result<()> {
    let folder = env::args().nth(1).unwrap_or_else(|| ".".to_owned());
    for (name, text) in files() {
        fs::write(Path::new(&folder).join(name), text)?;
    }
    Ok(())
}

fn files() -> [(&'static str, String); 2] {
    [
        ("edge-npu.def", chip().def()),
        ("edge-npu.lef", library::lef()),
    ]
}

/// A camera feeds the array of tiles. That, a processor and a link share a cache over a crossbar.
fn chip() -> Netlist {
    let mut netlist = Netlist::new();
    let chip = &mut netlist;
    let [to_cpu, to_npu, to_link, command] = [WORD, WORD, WORD, ADDRESS].map(|it| chip.wires(it));
    let pixels = camera(chip);
    let requests = [
        cpu(chip, &to_cpu, &command),
        npu(chip, &pixels, &to_npu, &command),
        link(chip, &to_link),
    ];
    let grant = chip.logic("xbar/arbiter", &requests[0][..ADDRESS], &requests[1], 3);
    let address = chip.register("xbar/arbiter", &grant);
    let data = chip.mux("xbar/switch", &requests, &address);
    let answer = l2(chip, &address, &data);
    for port in [to_cpu, to_npu, to_link] {
        chip.register_into("xbar/switch", &answer, &port);
    }
    netlist
}

fn camera(chip: &mut Netlist) -> Bus {
    let input = chip.wires(WORD);
    chip.ports("pixel", "INPUT", &input, Side::Left, 62);
    let pixels = chip.register("camera/sync", &input);
    let column = counter(chip, "camera/sync", &pixels);
    let lines = [0, 1].map(|line| {
        chip.ram(
            "camera/lines",
            &format!("line[{line}]"),
            MEDIUM_RAM,
            &column,
            &pixels,
        )
    });
    let filtered = chip.logic("camera/filter", &lines[0], &lines[1], 8);
    chip.register("camera/filter", &filtered)
}

fn cpu(chip: &mut Netlist, refill: &[usize], command: &[usize]) -> Bus {
    let result = chip.wires(WORD);
    let counter = counter(chip, "cpu/fetch", &result);
    let instruction = cache(chip, "cpu/icache", &counter, refill);
    let decoded = chip.logic("cpu/decode", &instruction, &counter, 6);
    let decoded = chip.register("cpu/decode", &decoded);
    let registers = [0; 3].map(|_| chip.register("cpu/regfile", &result));
    let operand = chip.mux("cpu/regfile", &registers, &decoded);
    let sum = chip.logic("cpu/alu", &operand, &decoded, 10);
    let loaded = cache(chip, "cpu/dcache", &sum, refill);
    let written = chip.mux("cpu/lsu", &[sum.clone(), loaded], &decoded[4..]);
    chip.register_into("cpu/lsu", &written, &result);
    chip.register_into("cpu/lsu", &sum, command);
    let gpio = chip.register("cpu/gpio", &result[..ADDRESS]);
    chip.ports("gpio", "OUTPUT", &gpio, Side::Bottom, 20);
    result
}

fn cache(chip: &mut Netlist, module: &str, address: &[usize], refill: &[usize]) -> Bus {
    let [(first, hit), (second, other_hit)] = [0, 1].map(|way| {
        let way = format!("{module}/way[{way}]");
        let tag = chip.ram(&way, "tags", SMALL_RAM, address, refill);
        let mut hit = chip.logic(&way, &tag, address, 1);
        while hit.len() > 1 {
            let (low, high) = hit.split_at(hit.len() / 2);
            hit = chip.logic(&way, low, high, 1);
        }
        (chip.ram(&way, "data", MEDIUM_RAM, address, refill), hit)
    });
    let select = chip.logic(module, &hit, &other_hit, 1);
    chip.mux(module, &[first, second], &select)
}

/// Each tile hands its sums on to the next.
fn npu(chip: &mut Netlist, pixels: &[usize], weights: &[usize], command: &[usize]) -> Bus {
    let address = counter(chip, "npu/sequencer", command);
    (0..4).fold(pixels.to_vec(), |input, tile| {
        let tile = format!("npu/tile[{tile}]");
        let [low, high] = [0, 1].map(|half| {
            chip.ram(
                &tile,
                &format!("weights[{half}]"),
                SMALL_RAM,
                &address,
                &weights[8 * half..],
            )
        });
        let stored = chip.ram(&tile, "activations", MEDIUM_RAM, &address, &input);
        let mac = format!("{tile}/mac");
        let product = chip.logic(&mac, &stored, &[low, high].concat(), 12);
        chip.register(&mac, &product)
    })
}

fn link(chip: &mut Netlist, answer: &[usize]) -> Bus {
    let input = chip.wires(WORD);
    chip.ports("rx", "INPUT", &input, Side::Right, 10);
    let [sent, received] = [("link/tx", answer), ("link/rx", &input)].map(|(module, data)| {
        let pointer = counter(chip, module, data);
        let queued = chip.ram(module, "fifo", MEDIUM_RAM, &pointer, data);
        let checked = chip.logic(module, &queued, data, 5);
        chip.register(module, &checked)
    });
    chip.ports("tx", "OUTPUT", &sent, Side::Right, 28);
    received
}

fn l2(chip: &mut Netlist, address: &[usize], data: &[usize]) -> Bus {
    let banks = [0, 1, 2, 3].map(|bank| {
        let bank = format!("l2/bank[{bank}]");
        let (address, data) = (chip.register(&bank, address), chip.register(&bank, data));
        let rams = [0, 1, 2, 3]
            .map(|ram| chip.ram(&bank, &format!("ram[{ram}]"), LARGE_RAM, &address, &data));
        chip.mux(&bank, &rams, &address)
    });
    let word = chip.mux("l2/control", &banks, &address[2..]);
    chip.logic("l2/control", &word, address, 3)
}

/// An address that steps on, as `control` says.
fn counter(chip: &mut Netlist, module: &str, control: &[usize]) -> Bus {
    let count = chip.wires(ADDRESS);
    let next = chip.logic(module, &count, control, 2);
    chip.register_into(module, &next, &count);
    count
}

#[test]
fn the_page_has_the_files_that_this_writes() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../public/examples");
    for (name, text) in files() {
        assert!(
            fs::read_to_string(folder.join(name)).unwrap() == text,
            "{name}"
        );
    }
}
