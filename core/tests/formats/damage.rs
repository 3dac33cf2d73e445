//! Whatever happens to a file, reading it gives a sound design or a usable error, never a panic.

use std::sync::LazyLock;
use std::time::Duration;

use macroplace_core::{
    Design, Host, InputError, Placement, ReadOptions, RoutingOptions, SourceFile, read_design,
    write_placement,
};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::chip::{CHIP, MASTERS, ROWS, TOP, chip, read_edited};
use crate::support::*;
use crate::verilog_support::{NETLIST, PARTS, assert_reads_back};

/// Uses every section, both dialects and every kind of pad.
const VARIED: &str = "/* größe */ MODULE a ; TYPE STANDARD ; WIDTH 20.5 ; HEIGHT 16 ; IOLIST ;
    p I TOP 5 3 POLY ; f F 1 0 ; p I LEFT ; v PWR 2 2 CURRENT 1 VOLTAGE5 ; ENDIOLIST ; ENDMODULE ;
    MODULE b ; TYPE GENERAL ; DIMENSIONS -1 -1 9 -1 9 4 5 4 5 8 -1 8 ; ENDMODULE ;
    MODULE top ; TYPE PARENT ; DIMENSIONS 0 0 60 50 ; IOLIST ; s PI ; s PO RIGHT ; t PB 0 7 ;
    t GND BOTTOM 9 ; ENDIOLIST ; NETWORK ; u a s t ; w b ; ENDNETWORK ; PLACEMENT ; u 1 2 ;
    w 40 30 RFLY ROT90 ; ENDPLACEMENT ; CRITICALNETS ; s 90 ; ENDCRITICALNETS ; ENDMODULE ;";
const EXTREMES: [f64; 12] = [
    0.0,
    -1.0,
    0.1,
    15.0,
    300.0,
    1e-7,
    1e-12,
    5e-324,
    1073741824.0,
    -1073741824.0,
    1e18,
    1e308,
];

fn assert_usable(error: &InputError, bytes: &[u8]) {
    let message = error.to_string();
    assert!(
        !error.cause.is_empty() && error.remedy.ends_with('.'),
        "{message}"
    );
    assert!(!message.contains(char::is_control), "{message:?}");
    if let Some(place) = &error.location {
        let lines = bytes.split(|byte| b"\r\n".contains(byte)).count();
        assert!(
            (1..=lines).contains(&place.line) && place.column >= 1,
            "{message}"
        );
    }
}

fn assert_sound(design: &Design) {
    let (summary, drawing) = (design.summary(), design.drawing());
    // A chip's own files may fix things on top of each other.
    let is_within = summary.utilization > 0.0 && summary.utilization <= 1.0 + 1e-12;
    assert!(is_within || summary.cells > 0 && summary.utilization.is_finite());
    for it in &drawing.macros {
        let fits = |x, y| x <= summary.outline.width && y <= summary.outline.height;
        assert!(it.width > 0.0 && it.height > 0.0);
        assert!(fits(it.width, it.height) || fits(it.height, it.width) || it.fixed.is_some());
    }
    for pad in &drawing.pads {
        assert!(pad.x.abs().max(pad.y.abs()) <= f64::from(1 << 30));
    }
}

fn read_damaged_design(bytes: &[u8], options: &ReadOptions) {
    match read_with(bytes, options) {
        Ok(design) => assert_sound(&design),
        Err(error) => assert_usable(&error, bytes),
    }
}

struct Timeless;

impl Host for Timeless {
    fn elapsed(&self) -> Duration {
        Duration::ZERO
    }
}

fn read_damaged_placement(design: &Design, bytes: &[u8]) {
    match placement_of(design, bytes) {
        Ok(placement) => {
            let hpwl = design.check(&placement).hpwl;
            assert!(hpwl.is_none_or(f64::is_finite));
            if let Some(routing) = design.route(&placement, &RoutingOptions::default(), &Timeless) {
                assert!(routing.length.is_finite() && routing.overflow >= 0.0);
            }
            for format in formats_of(design) {
                let written = write_placement(design, &placement, format);
                assert_eq!(written.is_ok(), hpwl.is_some());
            }
        }
        Err(error) => assert_usable(&error, bytes),
    }
}

/// A floorplan's and a chip's own placements in every format.
static WRITTEN: LazyLock<Vec<(Design, String)>> = LazyLock::new(|| {
    let written = [(plan(&[]), PLAN[2].1), (chip(&[]), TOP)].map(|(design, own)| {
        let placement = placement_of(&design, own).unwrap();
        let write = |format| (design.clone(), text_of(&design, &placement, format));
        Vec::from_iter(formats_of(&design).into_iter().map(write))
    });
    written.concat()
});

/// Designs of several files, to damage one file at a time.
const SETS: &[&[(&str, &str)]] = &[
    &CHIP,
    &[CHIP[0], CHIP[1], CHIP[2], ("fixed.tcl", FIXING_TCL)],
    &[CHIP[0], CHIP[1], CHIP[2], ("config.json", FIXING_JSON)],
    &[
        CHIP[0],
        CHIP[1],
        CHIP[2],
        ("macro.cfg", "u/ram1 20 4.2 MX\n"),
    ],
    &[ROWS[0], ROWS[1], ROWS[2], ROWS[3], ("ic.shapes", SHAPES)],
    &ROWS,
    &PLAN,
    &COURSE,
    &[("tiny.yal", TINY), ("rules.toml", RULES)],
    &[PLAN[0], PLAN[1], PLAN[2], ("plan.toml", PLAN_RULES)],
    &[BANKS[0], BANKS[1], ("banks.toml", BANK_RULES)],
];
const FIXING_TCL: &str = "place_inst -name u/ram1 -origin { 21 8.2 } -orientation MX
catch { placeInstance {u/ram[0]} 4 4 R0 -fixed } ; place_inst g { 16 12 }
";
const FIXING_JSON: &str = r#"{ "pdk::a" : { "MACROS" : { "ram" : { "instances" : {
    "u/ram1" : { "location" : [ 20 , 4.2 ] , "orientation" : "FS" } , "u/ram[0]" : { } } } } } }"#;
const OUTLINE: &str = "LAYER OVERLAP ; POLYGON -1 -2 9 -2 9 0 3 0 3 4 -1 4 ;
    RECT ITERATE 4 0 5 1 DO 2 BY 1 STEP 2 0 ;";
const BLOCKAGES: &str = "BLOCKAGES 2 ; - LAYER m2 + COMPONENT g RECT ( 0 0 ) ( 900 9000 ) ;
    - LAYER m3 POLYGON ( 0 0 ) ( 9000 0 ) ( 9000 900 ) ( 900 900 ) ( 900 9000 ) ( 0 9000 ) ; END BLOCKAGES";
const SHAPES: &str = "shapes 1.0
NumNonRectangularNodes : 1
rock : 2
Shape_0 44 0 6 4
Shape_1 48 4 2 4
";
const PLAN_RULES: &str = "halo = 1
grid = 0.5
blockage = [ { x = 60 , y = 60 , width = 9 , height = 9 } ]
macros.glue.fixed = { x = 50 , y = 20 , width = 40 , height = 10 }
macros.rom.region = { x = 0 , y = 0 , width = 70 , height = 70 }
";
const BANK_RULES: &str = "channel = { x = 4 , y = 2 }
array = [ { macros = [ 'ram*' , 'ram1' ] , columns = 2 , gap = { x = 1.5 , y = 0 } } ]
group = [ { macros = [ 'cpu' , 'rom' ] } , { macros = 'r*' } ]
dataflow = [ { path = [ 'cpu' , [ 'rom' , 'ram1' ] , 'ram*' ] , weight = 2.5 } ]
macros.ram2.fixed = { x = 40 , y = 30 }
macros.cpu.edge = 'any'
";

/// The files of a design, and the bytes of the one that is damaged.
fn damaged_set() -> impl Strategy<Value = (Vec<SourceFile>, Vec<u8>)> {
    (select(SETS), any::<Index>()).prop_flat_map(|(set, index)| {
        let index = index.index(set.len());
        damaged(set[index].1).prop_map(move |bytes| {
            let mut files = files_with(set, &[]);
            files[index] = SourceFile::new(set[index].0, bytes.clone());
            (files, bytes)
        })
    })
}

#[test]
fn every_truncation_is_refused() {
    assert_sound(&read(VARIED).unwrap());
    for end in 0..VARIED.len() - " ;".len() {
        let bytes = &VARIED.as_bytes()[..end];
        assert_usable(&read(bytes).unwrap_err(), bytes);
    }
    for end in 0..TOP.trim_end().len() {
        let error = read_edited(&CHIP, &[(TOP, &TOP[..end])]).unwrap_err();
        assert_usable(&error, TOP.as_bytes());
    }
    for end in 0..TINY_PLACED.trim_end().len() {
        let bytes = &TINY_PLACED.as_bytes()[..end];
        let error = Placement::from_json(&SourceFile::new("tiny.json", bytes)).unwrap_err();
        assert_usable(&error, bytes);
    }
}

/// `text` with a few stretches of bytes replaced by others.
fn with_bytes_changed(text: &'static str) -> impl Strategy<Value = Vec<u8>> {
    let change = (
        any::<Index>(),
        0..4_usize,
        prop::collection::vec(any::<u8>(), 0..3),
    );
    prop::collection::vec(change, 1..4).prop_map(|changes| {
        let mut bytes = text.as_bytes().to_vec();
        for (at, length, new) in changes {
            let start = at.index(bytes.len() - length);
            bytes.splice(start..start + length, new);
        }
        bytes
    })
}

/// The words of `text`, and its line ends.
fn words_of(text: &str) -> impl Iterator<Item = &str> {
    (text.lines()).flat_map(|line| line.split_whitespace().chain(["\n"]))
}

/// `text` with a few words dropped, or replaced by others of its own.
fn with_words_changed(text: &'static str) -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(any::<(Index, Option<Index>)>(), 1..4).prop_map(|changes| {
        let mut words: Vec<_> = words_of(text).collect();
        for (at, from) in changes {
            let new = from.map_or("", |from| *from.get(&words));
            *at.get_mut(&mut words) = new;
        }
        words.join(" ").into_bytes()
    })
}

/// `text` with a few numbers replaced by extreme ones, which gets past the parser.
fn with_numbers_changed(text: &'static str) -> impl Strategy<Value = Vec<u8>> {
    let change = (any::<Index>(), select(&EXTREMES[..]));
    prop::collection::vec(change, 1..5).prop_map(|changes| {
        let text = text
            .replace(',', " ,")
            .replace('(', "( ")
            .replace(')', " )");
        let mut words: Vec<_> = words_of(&text).map(str::to_owned).collect();
        let mut numbers: Vec<_> = words
            .iter_mut()
            .filter(|it| it.parse::<f64>().is_ok())
            .collect();
        for (at, value) in changes.into_iter().take(numbers.len()) {
            **at.get_mut(&mut numbers) = format!("{value:e}");
        }
        words.join(" ").into_bytes()
    })
}

fn damaged(text: &'static str) -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![
        with_bytes_changed(text),
        with_words_changed(text),
        with_numbers_changed(text)
    ]
}

fn options() -> impl Strategy<Value = ReadOptions> {
    let number = || select(&EXTREMES[..]);
    (0..4, number(), number(), any::<bool>()).prop_map(|(kind, a, b, scale_pads)| {
        let mut options = ReadOptions::default();
        options.scale_pads = scale_pads;
        match kind {
            0 => options.outline = Some([a, b]),
            1 => options.whitespace = Some(a),
            2 => (options.whitespace, options.aspect) = (Some(a), Some(b)),
            _ => {}
        }
        options
    })
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_damaged_design_is_read_or_refused(bytes in damaged(VARIED), options in options()) {
        read_damaged_design(&bytes, &ReadOptions::default());
        read_damaged_design(&bytes, &options);
    }

    #[test]
    fn a_damaged_file_among_several_is_read_or_refused(
        (files, bytes) in damaged_set(),
        options in options(),
    ) {
        let results = [ReadOptions::default(), options].map(|it| read_design(&files, &it));
        for result in results.into_iter().chain([read_in_outline(&files)]) {
            match result {
                Ok(design) => {
                    assert_sound(&design);
                    // Whatever it has become, a design's own positions can be judged and written.
                    for own in [TOP, ROWS[2].1] {
                        read_damaged_placement(&design, own.as_bytes());
                    }
                }
                // The place may be in one of the whole files, none of which is longer than this.
                Err(error) => assert_usable(&error, &[&bytes, TINY.as_bytes(), MASTERS.as_bytes()].concat()),
            }
        }
    }

    #[test]
    fn a_damaged_netlist_is_refused_or_written_as_the_same_design(
        bytes in damaged(NETLIST),
        options in options(),
    ) {
        let mut files = files_with(&PARTS, &[]);
        files[0] = SourceFile::new(PARTS[0].0, bytes.clone());
        match read_design(&files, &ReadOptions::default()) {
            Ok(design) => assert_reads_back(&design),
            Err(error) => assert_usable(&error, &[&bytes, MASTERS.as_bytes()].concat()),
        }
        files.remove(1);
        match read_design(&files, &options) {
            Ok(design) => assert_sound(&design),
            Err(error) => assert_usable(&error, &[&bytes, MASTERS.as_bytes()].concat()),
        }
    }

    #[test]
    fn a_damaged_outline_of_a_master_is_read_or_refused(bytes in damaged(OUTLINE)) {
        let obstructions = format!("OBS {}", String::from_utf8_lossy(&bytes));
        match read_edited(&CHIP, &[("OBS", &obstructions)]) {
            Ok(design) => assert_sound(&design),
            Err(error) => assert_usable(&error, &[&bytes, MASTERS.as_bytes()].concat()),
        }
    }

    #[test]
    fn damaged_routing_blockages_are_read_or_refused(bytes in damaged(BLOCKAGES)) {
        let section = format!("{} COMPONENTS 4", String::from_utf8_lossy(&bytes));
        match read_edited(&CHIP, &[("COMPONENTS 4", &section)]) {
            Ok(design) => read_damaged_placement(&design, TOP.as_bytes()),
            Err(error) => assert_usable(&error, &[&bytes, TOP.as_bytes()].concat()),
        }
    }

    #[test]
    fn a_damaged_placement_is_read_or_refused(
        (index, bytes) in (0..WRITTEN.len()).prop_flat_map(|it| (Just(it), damaged(&WRITTEN[it].1))),
    ) {
        read_damaged_placement(&WRITTEN[index].0, &bytes);
    }
}
