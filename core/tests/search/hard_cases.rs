//! Cases that other placers have failed on, with every method.

use std::sync::Arc;

use macroplace_core::{Design, Event, Method, Orientations, Placement, ReadOptions, Run};

use crate::support::*;

fn plain(outline: (u32, u32), macros: &[(&str, u32, u32)], wired: bool) -> Arc<Design> {
    read(&[chain(outline, macros, wired)], &ReadOptions::default())
}

fn with_every_method(design: &Arc<Design>, orientations: Orientations) -> [Placement; 5] {
    METHODS.map(|method| {
        let mut options = options(method, 40);
        options.orientations = Some(orientations);
        place(design, &options)
    })
}

fn corners(placement: &Placement) -> Vec<(f64, f64)> {
    placement
        .macros
        .iter()
        .map(|placed| (placed.x, placed.y))
        .collect()
}

#[test]
fn seventy_macros_lost_in_a_vast_outline() {
    let names: Vec<_> = (0..70).map(|index| format!("m{index}")).collect();
    let macros: Vec<_> = names.iter().map(|name| (name.as_str(), 15, 14)).collect();
    let design = plain((990, 990), &macros, true);
    assert!((design.summary().utilization - 0.015).abs() < 1e-4);
    let [.., shortest] = with_every_method(&design, Orientations::Fixed);
    assert!(shortest.hpwl < 70.0 * 29.0, "the chain has stayed together");
}

#[test]
fn five_rotatable_blocks_in_a_small_outline() {
    let macros = ["a", "b", "c", "d", "e"].map(|name| (name, 5, 7));
    for placement in with_every_method(&plain((17, 18), &macros, true), Orientations::All) {
        assert_eq!(placement.macros.len(), 5);
    }
}

#[test]
fn two_identical_blocks() {
    let design = plain((30, 30), &[("a", 10, 10), ("b", 10, 10)], true);
    for placement in with_every_method(&design, Orientations::Fixed) {
        assert_eq!(
            (placement.hpwl, corners(&placement)),
            (0.0, vec![(0.0, 0.0), (10.0, 10.0)])
        );
    }
}

#[test]
fn a_single_macro() {
    for (outline, orientations) in [
        ((30, 30), Orientations::All),
        ((10, 8), Orientations::Fixed),
    ] {
        for placement in with_every_method(&plain(outline, &[("a", 10, 8)], true), orientations) {
            assert_eq!(
                (placement.hpwl, corners(&placement)),
                (0.0, vec![(0.0, 0.0)])
            );
        }
    }
}

#[test]
fn no_nets() {
    let design = plain(
        (30, 30),
        &[("a", 10, 8), ("b", 9, 9), ("c", 4, 20), ("d", 7, 7)],
        false,
    );
    for placement in with_every_method(&design, Orientations::All) {
        assert_eq!(placement.hpwl, 0.0);
    }
}

#[test]
fn every_macro_fixed() {
    let rules = "[macros.a]\nfixed = { x = 3, y = 4 }\n[macros.b]\nfixed = { x = 15, y = 20 }";
    let design = constrained(chain((30, 30), &[("a", 10, 8), ("b", 9, 9)], true), rules);
    for placement in with_every_method(&design, Orientations::All) {
        assert_eq!(
            (placement.hpwl, corners(&placement)),
            (17.0, vec![(3.0, 4.0), (15.0, 20.0)])
        );
    }
}

#[test]
fn a_fixed_macro_without_pins_is_still_in_the_way() {
    let text = "MODULE wired; TYPE GENERAL; DIMENSIONS 0 0 10 0 10 10 0 10; IOLIST; i I 0 0; ENDIOLIST; ENDMODULE;
        MODULE bare; TYPE GENERAL; DIMENSIONS 0 0 12 0 12 7 0 7; ENDMODULE;
        MODULE top; TYPE PARENT; DIMENSIONS 0 0 30 0 30 30 0 30; IOLIST; n PI 0 0; ENDIOLIST;
        NETWORK; a wired n; rock bare; ENDNETWORK; ENDMODULE;";
    let file = macroplace_core::SourceFile::new("rock.yal", text);
    let design = constrained(file, "[macros.rock]\nfixed = { x = 0, y = 0 }");
    for placement in with_every_method(&design, Orientations::Fixed) {
        assert_eq!(corners(&placement), [(0.0, 7.0), (0.0, 0.0)]);
    }
}

#[test]
fn hierarchical_names() {
    let macros = [
        ("u0/mem[3]", 10, 8),
        ("u0/mem[4]", 10, 8),
        ("u0/mem3", 5, 5),
    ];
    let rules = "[macros.\"u0/mem[3]\"]\nfixed = { x = 20, y = 22 }";
    for placement in with_every_method(
        &constrained(chain((30, 30), &macros, true), rules),
        Orientations::Fixed,
    ) {
        let first = &placement.macros[0];
        assert_eq!(
            (first.name.as_str(), first.x, first.y),
            ("u0/mem[3]", 20.0, 22.0)
        );
    }
}

#[test]
fn snapping_pushes_no_macro_over_the_edge_or_into_its_neighbour() {
    // Unsnapped they would abut at 10 and 20. The nearest grid line to 10 is inside the first
    // macro, and only 0, 14 and 28 leave the last one in the outline.
    let macros = [("a", 10, 5), ("b", 10, 5), ("c", 10, 5)];
    let design = constrained(chain((38, 6), &macros, true), "grid = { x = 7, y = 7 }");
    for placement in with_every_method(&design, Orientations::Fixed) {
        assert_eq!(corners(&placement), [(0.0, 0.0), (14.0, 0.0), (28.0, 0.0)]);
    }
}

#[test]
fn a_miss_names_the_outline_that_would_have_fitted() {
    let macros = [("a", 6, 6), ("b", 6, 6)];
    for method in METHODS {
        let events = events(&plain((11, 8), &macros, true), &options(method, 10));
        let [Event::Failed(failure)] = &events[..] else {
            panic!("{method} reported {events:?}");
        };
        assert!(
            failure.message.contains("needs an outline of 12x8"),
            "{}",
            failure.message
        );
    }
}

#[test]
fn a_macro_that_fits_only_turned_needs_permission_to_turn() {
    let design = plain((30, 80), &[("wide", 40, 30)], true);
    let error = Run::new(design.clone(), &options(Method::Bo, 10))
        .err()
        .unwrap();
    assert!(error.cause.contains("wide is 40 × 30") && error.remedy.contains("--orientations all"));
    for placement in with_every_method(&design, Orientations::All) {
        assert_eq!(placement.macros[0].width, 30.0);
    }
}
