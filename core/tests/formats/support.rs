//! A small design that the tests vary, and ways to look at what was read.

use macroplace_core::{Design, InputError, Orientation, ReadOptions, SourceFile, read_design};
use proptest::test_runner::{Config, RngSeed};

/// A 40 × 30 and a 20 × 10 macro in 100 × 80. Tests of errors count on these lines and columns.
pub const TINY: &str = "\
MODULE adder;
TYPE GENERAL;
DIMENSIONS 0 0 40 0 40 30 0 30;
IOLIST;
a I 0 10 1 METAL2;
q O 40 25 1 METAL2;
ENDIOLIST;
ENDMODULE;
MODULE latch;
TYPE GENERAL;
DIMENSIONS 0 0 20 0 20 10 0 10;
IOLIST;
d I 3 1 1 METAL2;
ENDIOLIST;
ENDMODULE;
MODULE top;
TYPE PARENT;
DIMENSIONS 0 0 100 0 100 80 0 80;
IOLIST;
input PI 0 20 1 METAL2;
ENDIOLIST;
NETWORK;
sum adder input carry;
hold latch carry;
ENDNETWORK;
ENDMODULE;
";
pub const TINY_OUTLINE: &str = "DIMENSIONS 0 0 100 0 100 80 0 80;";
pub const TINY_PAD: &str = "input PI 0 20 1 METAL2;";

/// A legal placement of [`TINY`], as macroplace writes it.
pub const TINY_PLACED: &str = r#"{
  "format": "macroplace-placement",
  "version": 1,
  "design": "tiny",
  "outline": { "x": 0, "y": 0, "width": 100, "height": 80 },
  "hpwl": 27,
  "cost": 27.5,
  "macros": [
    { "name": "sum", "x": 0, "y": 0, "width": 40, "height": 30, "orientation": "N" },
    { "name": "hold", "x": 50, "y": 20, "width": 20, "height": 10, "orientation": "N" }
  ],
  "sequence_pair": [
    ["sum", "hold"],
    ["sum", "hold"]
  ],
  "run": { "method": "bo", "seed": 1, "evaluations": 520 }
}
"#;

/// `text` with the first match of each edit replaced.
#[track_caller]
pub fn edited(text: &str, edits: &[(&str, &str)]) -> String {
    edits.iter().fold(text.to_owned(), |text, (from, to)| {
        assert!(text.contains(from), "nothing matches {from}");
        text.replacen(from, to, 1)
    })
}

/// [`TINY`] with one more section in its parent, on line 26.
pub fn tiny_with_section(section: &str) -> String {
    edited(TINY, &[("ENDNETWORK;", &format!("ENDNETWORK;\n{section}"))])
}

pub fn read_with(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Design, InputError> {
    read_design(&[SourceFile::new("tiny.yal", bytes)], options)
}

pub fn read(bytes: impl Into<Vec<u8>>) -> Result<Design, InputError> {
    read_with(bytes, &ReadOptions::default())
}

#[track_caller]
pub fn tiny(edits: &[(&str, &str)]) -> Design {
    read(edited(TINY, edits)).unwrap()
}

/// Asserts the start of the message (place and cause) and a part of the remedy.
#[track_caller]
pub fn assert_refused<T>(result: Result<T, InputError>, start: &str, remedy: &str) {
    let Err(error) = result else {
        panic!("accepted, instead of: {start}");
    };
    assert!(error.to_string().starts_with(start), "{error}");
    assert!(error.remedy.contains(remedy), "{error}");
}

pub fn outline_of(design: &Design) -> [f64; 4] {
    let outline = design.summary().outline;
    [outline.x, outline.y, outline.width, outline.height]
}

pub fn pads_of(design: &Design) -> Vec<[f64; 2]> {
    let pads = design.drawing().pads;
    pads.iter().map(|pad| [pad.x, pad.y]).collect()
}

/// The offsets of the pins of `net` from their macros' corners, to six decimals.
pub fn pins_of(design: &Design, net: &str) -> Vec<[f64; 2]> {
    let drawing = design.drawing();
    let net = drawing.nets.iter().find(|it| it.name == net).unwrap();
    let offsets = net.pins.iter().map(|pin| {
        let owner = &drawing.macros[pin.owner];
        let offset = pin.position([0.0, 0.0, owner.width, owner.height], Orientation::N);
        offset.map(|value| (value * 1e6).round() / 1e6)
    });
    offsets.collect()
}

/// The same `cases` on every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
