//! The styles of a chip's floorplan: tidy macros stand in line and leave the IO pins open, and the search keeps them so.

use std::fmt::Write;
use std::sync::Arc;

use macroplace_core::{Design, Method, PlacedMacro, Placement, ReadOptions, SourceFile, Style};

use crate::support::{best_of, events, options, read};

const LEF: &str = "
SITE core CLASS CORE ; SIZE 0.5 BY 1 ; END core
MACRO gate CLASS CORE ; SIZE 2 BY 1 ; PIN a END a PIN z END z END gate
MACRO ram CLASS BLOCK ; SIZE 14 BY 20 ; SYMMETRY X Y ; PIN d PORT LAYER m ; RECT 0 2 1 3 ; END END d END ram";
const RAMS: usize = 14;
const PINS: [f64; 4] = [50.0, 55.0, 65.0, 70.0];

/// A chain of 600 gates in a core of 120, with RAMs along it. The first RAMs' gates go to IO pins on the left edge.
fn chip() -> Arc<Design> {
    let mut def = "DESIGN banks ; UNITS DISTANCE MICRONS 100 ; DIEAREA ( 0 0 ) ( 12000 12000 ) ;\n"
        .to_owned();
    for row in 0..120 {
        writeln!(
            def,
            "ROW r{row} core 0 {} N DO 240 BY 1 STEP 50 0 ;",
            100 * row
        )
        .unwrap();
    }
    let components = (0..600)
        .map(|it| format!("- g{it} gate ;\n"))
        .chain((0..RAMS).map(|it| format!("- m{it} ram ;\n")));
    let pins = PINS
        .iter()
        .enumerate()
        .map(|(it, y)| format!("- p{it} + NET n{it} + FIXED ( 0 {} ) N ;\n", 100.0 * y));
    let nets = (0..600).map(|it| {
        let pin = if it < PINS.len() {
            format!("( PIN p{it} )")
        } else {
            String::new()
        };
        format!(
            "- n{it} ( g{it} z ) ( g{} a ) ( m{} d ) {pin} ;\n",
            (it + 1) % 600,
            it * RAMS / 600
        )
    });
    let [components, pins, nets] = [
        String::from_iter(components),
        String::from_iter(pins),
        String::from_iter(nets),
    ];
    write!(def, "COMPONENTS {} ;\n{components}END COMPONENTS PINS 4 ;\n{pins}END PINS NETS 600 ;\n{nets}END NETS END DESIGN", 600 + RAMS).unwrap();
    read(
        &[SourceFile::new("a.lef", LEF), SourceFile::new("a.def", def)],
        &ReadOptions::default(),
    )
}

fn place_in(style: Style, method: Method, seed: u64) -> Placement {
    let (design, mut options) = (chip(), options(method, 14));
    (options.style, options.seed) = (Some(style), seed);
    let best = best_of(&events(&design, &options));
    assert!(design.check(&best).is_legal());
    best
}

/// The pairs of macros that are side by side or stacked, and out of line.
fn staggered(placement: &Placement) -> usize {
    let is_staggered = |a: &PlacedMacro, b: &PlacedMacro| {
        let (across, up) = ((a.x - b.x).abs(), (a.y - b.y).abs());
        (across < 21.0 && (0.01..10.0).contains(&up))
            || (up < 27.0 && (0.01..7.0).contains(&across))
    };
    let macros = &placement.macros;
    (0..RAMS)
        .map(|it| {
            macros[..it]
                .iter()
                .filter(|other| is_staggered(&macros[it], other))
                .count()
        })
        .sum()
}

#[test]
fn tidy_macros_stand_in_line_and_leave_the_pins_open() {
    assert!(staggered(&place_in(Style::Free, Method::Bo, 1)) > 0);
    for (method, seed) in [(Method::Bo, 1), (Method::Bo, 2), (Method::Sa, 3)] {
        let tidy = place_in(Style::Tidy, method, seed);
        assert_eq!(staggered(&tidy), 0, "{method} {seed}");
        let blocks = |it: &PlacedMacro| {
            it.x < 6.0 && PINS.iter().any(|y| (it.y..it.y + it.height).contains(y))
        };
        assert!(!tidy.macros.iter().any(blocks), "{method} {seed}");
    }
}

#[test]
fn the_periphery_leaves_the_middle_to_the_cells() {
    let best = place_in(Style::Periphery, Method::Bo, 1);
    let is_clear = |it: &PlacedMacro| {
        it.x > 70.0 || it.x + it.width < 50.0 || it.y > 70.0 || it.y + it.height < 50.0
    };
    assert!(best.macros.iter().all(is_clear), "{:?}", best.macros);
}
