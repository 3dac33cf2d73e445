//! The time and the memory that reading a netlist of a million instances takes.
//!
//! Each netlist is read in a process of its own, because a process's peak memory never falls.

mod support;

use std::env;
use std::fmt::Write;
use std::process::Command;
use std::time::Instant;

use macroplace_core::{ReadOptions, SourceFile, read_design};
use support::peak_megabytes;

const INSTANCES: usize = 1_000_000;
/// The name of each netlist, and how many instances of its one block it has.
const NETLISTS: [(&str, usize); 2] = [("flat", 1), ("hierarchical", 1_000)];
/// The inputs of each gate. With its output that is 3.5 pins on average, as in real designs.
const GATES: [&[&str]; 4] = [
    &["A"],
    &["A1", "A2"],
    &["A1", "A2", "A3"],
    &["A1", "A2", "B1", "B2"],
];

fn main() {
    let Some((name, blocks)) = NETLISTS
        .into_iter()
        .find(|it| env::args().any(|arg| arg == it.0))
    else {
        println!(
            "| Netlist | Verilog, MB | Instances | Pins | Seconds | Peak memory, MB |\n|---|--:|--:|--:|--:|--:|"
        );
        for (name, _) in NETLISTS {
            let status = Command::new(env::current_exe().unwrap()).arg(name).status();
            assert!(status.unwrap().success());
        }
        return;
    };
    let verilog = netlist(blocks);
    let megabytes = verilog.len() as f64 / 1e6;
    let files = [
        SourceFile::new("top.v", verilog),
        SourceFile::new("gates.lef", library()),
    ];
    let mut options = ReadOptions::default();
    options.whitespace = Some(40.0);
    let start = Instant::now();
    let design = read_design(&files, &options).unwrap();
    let (seconds, summary) = (start.elapsed().as_secs_f64(), design.summary());
    let peak = peak_megabytes().map_or("unknown".to_owned(), |it| it.to_string());
    println!(
        "| {name} | {megabytes:.1} | {} | {} | {seconds:.1} | {peak} |",
        summary.cells, summary.pins
    );
}

fn library() -> String {
    let mut lef = "SITE core CLASS CORE ; SIZE 0.2 BY 1.4 ; END core\n".to_owned();
    for (index, inputs) in GATES.iter().enumerate() {
        _ = writeln!(lef, "MACRO GATE{index}_X1 CLASS CORE ; SIZE 1 BY 1.4 ;");
        for pin in inputs.iter().chain(&["ZN"]) {
            _ = writeln!(
                lef,
                "PIN {pin} PORT LAYER m1 ; RECT 0 0 0.1 0.1 ; END END {pin}"
            );
        }
        _ = writeln!(lef, "END GATE{index}_X1");
    }
    lef
}

/// Laid out as Yosys does it. A single block is the top module itself, and more lie in ten groups.
fn netlist(blocks: usize) -> String {
    const PORTS: &str = "(d, q);\n  input [31:0] d;\n  output [31:0] q;\n";
    let gates = INSTANCES / blocks;
    let net = |index: usize| match index {
        0..32 => format!("d[{index}]"),
        _ if index >= gates => format!("q[{}]", index - gates),
        _ => format!("_{index:07}_"),
    };
    let mut text = format!("module block{PORTS}");
    (32..gates).for_each(|it| _ = writeln!(text, "  wire {};", net(it)));
    for gate in 0..gates {
        _ = writeln!(text, "  GATE{}_X1 _{:07}_ (", gate % 4, gate + INSTANCES);
        for (index, pin) in GATES[gate % 4].iter().enumerate() {
            _ = writeln!(
                text,
                "    .{pin}({}),",
                net((gate * 7919 + index * 104_729) % (gate + 32))
            );
        }
        _ = writeln!(text, "    .ZN({})\n  );", net(gate + 32));
    }
    text += "endmodule\n";
    for (module, inner, count) in [("group", "block", blocks / 10), ("top", "group", 10)]
        .into_iter()
        .filter(|_| blocks > 1)
    {
        _ = writeln!(text, "module {module}{PORTS}  wire [31:0] link0 = d;");
        for index in 0..count {
            let next = index + 1;
            _ = writeln!(
                text,
                "  wire [31:0] link{next};\n  {inner} \\gen_{inner}[{index}].u_{inner} (.d(link{index}), .q(link{next}));"
            );
        }
        _ = writeln!(text, "  assign q = link{count};\nendmodule");
    }
    text
}
