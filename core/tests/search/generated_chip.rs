//! Chips of any size, the same every time.

use std::fmt::Write;

use macroplace_core::SourceFile;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const ROW: usize = 10;

/// A Bookshelf placement whose cells fill 40% of the core and its macros 20%. The cells are joined
/// to their neighbours on a hidden square grid, with a pad at each corner, and each macro to one
/// stretch of it.
pub fn chip(cells: usize, macros: usize) -> Vec<SourceFile> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(cells as u64);
    let (across, rows) = (cells.isqrt(), (cells * 5 / 2).isqrt());
    let (side, half_macro) = (rows * ROW, (cells * 25 / 2 / macros.max(1)).isqrt());
    let [mut nodes, mut nets, mut pl, mut scl] =
        ["nodes", "nets", "pl", "scl"].map(|kind| format!("UCLA {kind} 1.0\n"));
    let mut node = |name: String, (width, height), at: Option<(usize, usize)>| {
        let terminal = at.map_or("", |_| "terminal");
        writeln!(nodes, "{name} {width} {height} {terminal}").unwrap();
        let (x, y) = at.unwrap_or_default();
        writeln!(pl, "{name} {x} {y} : N").unwrap();
    };
    let mut net = |ends: &[String]| {
        writeln!(nets, "NetDegree : {}\n{}", ends.len(), ends.join("\n")).unwrap()
    };
    let on_cell = |index: usize| format!("c{index} B");

    for index in 0..cells {
        node(
            format!("c{index}"),
            (random.random_range(6..=14), ROW),
            None,
        );
        let right = Some(index + 1).filter(|next| next % across > 0);
        for other in [right, Some(index + across)].into_iter().flatten() {
            if other < cells {
                net(&[on_cell(index), on_cell(other)]);
            }
        }
    }
    for index in 0..macros {
        node(format!("m{index}"), (2 * half_macro, 2 * half_macro), None);
        let first = random.random_range(0..cells - 8);
        for pin in 0..8 {
            net(&[
                on_cell(first + pin),
                format!("m{index} B : {half_macro} {pin}"),
            ]);
        }
    }
    for (pad, (x, y)) in [(0, 0), (1, 0), (0, 1), (1, 1)].into_iter().enumerate() {
        node(format!("p{pad}"), (0, 0), Some((x * side, y * side)));
        net(&[
            on_cell((across - 1) * (x + y * across)),
            format!("p{pad} B"),
        ]);
    }
    for row in 0..rows {
        writeln!(
            scl,
            "CoreRow Horizontal\nCoordinate : {}\nHeight : {ROW}\nSitewidth : 1\nSitespacing : 1\n\
             SubrowOrigin : 0 NumSites : {side}\nEnd",
            row * ROW
        )
        .unwrap();
    }
    let files = [("nodes", nodes), ("nets", nets), ("pl", pl), ("scl", scl)];
    Vec::from(files.map(|(kind, text)| SourceFile::new(format!("grid.{kind}"), text)))
}
