//! Designs of any size, the same every time.

use std::fmt::Write;

use macroplace_core::{ReadOptions, SourceFile};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// A YAL file, and the options that give it an outline with `whitespace` percent to spare. Each
/// macro has four pins, and most nets join macros that are near each other on a hidden grid.
pub fn design(macros: usize, whitespace: f64) -> (SourceFile, ReadOptions) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(macros as u64);
    let (mut modules, mut network) = (String::new(), String::new());
    let row = macros.isqrt();
    for index in 0..macros {
        let [w, h] = [0; 2].map(|_| 2 * random.random_range(10..50));
        let (x, y) = (w / 2, h / 2);
        write!(
            modules,
            "MODULE b{index}; TYPE GENERAL; DIMENSIONS 0 0 {w} 0 {w} {h} 0 {h};\n\
             IOLIST; a B {w} {y}; b B 0 {y}; c B {x} 0; d B {x} {h}; ENDIOLIST; ENDMODULE;\n"
        )
        .unwrap();
        let reach = if random.random_ratio(1, 20) {
            macros
        } else {
            3
        };
        let others = [1, row, random.random_range(1..=reach) + row];
        let [b, c, d] = others.map(|step| (index + step) % macros);
        writeln!(network, "m{index} b{index} n{index} n{b} n{c} n{d};").unwrap();
    }
    let text = format!(
        "{modules}MODULE top; TYPE PARENT; IOLIST; n0 PB LEFT; ENDIOLIST;\n\
         NETWORK;\n{network}ENDNETWORK; ENDMODULE;\n"
    );
    let mut options = ReadOptions::default();
    options.whitespace = Some(whitespace);
    (SourceFile::new("generated.yal", text), options)
}
