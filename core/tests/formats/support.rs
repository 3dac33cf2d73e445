//! A small design that the tests vary, and ways to look at what was read.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use macroplace_core::{
    Design, InputError, Orientation, Placement, PlacementFormat, ReadOptions, SourceFile,
    read_design, read_placement, write_placement,
};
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

/// A Bookshelf floorplan: two hard blocks, a soft one and two pads.
pub const PLAN: [(&str, &str); 4] = [
    (
        "plan.blocks",
        "UCSC blocks 1.0
# Sizes in microns
NumSoftRectangularBlocks : 1
NumHardRectilinearBlocks : 2
NumTerminals : 2
cpu hardrectilinear 4 (0, 0) (0, 30) (41, 30) (41, 0)
rom hardrectilinear 4 (0, 0) (0, 10) (20, 10) (20, 0)
glue softrectangular 400 0.25 4.0
west terminal
east terminal
",
    ),
    (
        "plan.nets",
        "UCLA nets 1.0
NumNets : 3
NumPins : 6
NetDegree : 2 clock
west B
cpu B
NetDegree : 2 bus
cpu O : %50.0 %-10.0
rom I : -10 2.5
NetDegree : 2
glue B : %25 %0
east B
",
    ),
    (
        "plan.pl",
        "UCLA pl 1.0
cpu 0 0
rom 50 0 : N
glue 50 20 DIMS = (40, 10) : N
west 0 15
east 100 25
",
    ),
    ("plan.wts", "UCLA wts 1.0\nclock 2.5\nN2 3\n"),
];

/// The course format.
pub const COURSE: [(&str, &str); 2] = [
    (
        "lab.block",
        "Outline: 100 80\nNumBlocks: 2\nNumTerminals: 1\n\na 40 30\nb 20 10\nin terminal 0 15\n",
    ),
    ("lab.nets", "NumNets: 1\nNetDegree: 3\na\nb\nin\n"),
];

/// Every kind of constraint, for [`TINY`].
pub const RULES: &str = r#"halo = 2
grid = { x = 5, y = 2.5 }

[[blockage]]
x = 90
y = 70
width = 20
height = 10

[macros.sum]
fixed = { x = 1, y = 0, orientation = "FN" }

[macros."h*"]
halo = 3
orientations = ["N", "FN"]
region = { x = 40, y = 0, width = 60, height = 50 }
"#;

/// Four equal memories of 20 × 10 and two other macros, in 100 × 80.
pub const BANKS: [(&str, &str); 2] = [
    (
        "banks.block",
        "Outline: 100 80\nNumBlocks: 6\nNumTerminals: 0\n\
         ram10 20 10\nram1 20 10\nram2 20 10\nram3 20 10\ncpu 30 20\nrom 10 10\n",
    ),
    ("banks.nets", "NumNets: 1\nNetDegree: 2\ncpu\nrom\n"),
];

/// [`BANKS`] under the constraints `rules`.
pub fn banks(rules: impl Into<Vec<u8>>) -> Result<Design, InputError> {
    let mut files = files_with(&BANKS, &[]);
    files.push(SourceFile::new("rules.toml", rules));
    read_design(&files, &ReadOptions::default())
}

/// `files`, with each edit made in the first of them that it matches.
#[track_caller]
pub fn files_with(files: &[(&str, &str)], edits: &[(&str, &str)]) -> Vec<SourceFile> {
    let mut texts: Vec<_> = files.iter().map(|(_, text)| text.to_string()).collect();
    for (from, to) in edits {
        let text = texts.iter_mut().find(|it| it.contains(from)).expect(from);
        *text = text.replacen(from, to, 1);
    }
    let named = files.iter().zip(texts);
    (named.map(|((name, _), text)| SourceFile::new(*name, text))).collect()
}

/// The design of `files` in an outline of 100 × 80.
pub fn read_in_outline(files: &[SourceFile]) -> Result<Design, InputError> {
    let mut options = ReadOptions::default();
    options.outline = Some([100.0, 80.0]);
    read_design(files, &options)
}

#[track_caller]
pub fn plan(edits: &[(&str, &str)]) -> Design {
    read_in_outline(&files_with(&PLAN, edits)).unwrap()
}

/// [`TINY`] under the constraints `rules`.
pub fn ruled(rules: impl Into<Vec<u8>>) -> Result<Design, InputError> {
    let files = [
        SourceFile::new("rules.toml", rules),
        SourceFile::new("tiny.yal", TINY),
    ];
    read_design(&files, &ReadOptions::default())
}

/// Reads a placement from a file whose name says nothing.
pub fn placement_of(design: &Design, bytes: impl Into<Vec<u8>>) -> Result<Placement, InputError> {
    read_placement(design, &SourceFile::new("placed", bytes))
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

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

/// The formats that `design` can be written in.
pub fn formats_of(design: &Design) -> Vec<PlacementFormat> {
    let formats = PlacementFormat::NAMES.iter().flat_map(|name| name.parse());
    let summary = design.summary();
    Vec::from_iter(
        formats.filter(|format: &PlacementFormat| {
            format.suits(&summary) && format.admit(design).is_ok()
        }),
    )
}

#[track_caller]
pub fn text_of(design: &Design, placement: &Placement, format: PlacementFormat) -> String {
    String::from_utf8(write_placement(design, placement, format).unwrap()).unwrap()
}

/// `text` saved in every way that must read like the original.
pub fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        ("UTF-8 with a mark", marked.clone().into()),
        ("UTF-16 LE with a mark", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16 BE with a mark", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 LE", utf16(text, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(text, u16::to_be_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("no last newline", text.trim_end().into()),
        ("DOS end of file", format!("{text}\x1a").into()),
        ("gzip", gzip(text)),
        ("gzip of UTF-16", gzip(utf16(&marked, u16::to_le_bytes))),
    ]
}
