//! Constraints that provably cannot be met are refused with the numbers, and those at the very
//! limit are not. The outline is 100 × 80, `sum` is 40 × 30 and `hold` is 20 × 10.

use macroplace_core::{ReadOptions, read_design};

use crate::support::*;

/// Asserts that `rules` can be met with `limit` in place of `@`, and not with `beyond`.
#[track_caller]
fn assert_limit(rules: &str, [limit, beyond]: [&str; 2], message: &str) {
    if let Err(error) = ruled(rules.replace('@', limit)) {
        panic!("refused at the limit: {error}");
    }
    let error = ruled(rules.replace('@', beyond)).expect_err(message);
    let place = error.location.map(|it| format!("{}:{}", it.file, it.line));
    assert_eq!(
        format!("{}: {}", place.unwrap_or_default(), error.cause),
        message
    );
}

#[test]
fn a_fixed_macro_keeps_its_own_rules() {
    assert_limit(
        "halo = 5\nmacros.sum.fixed = { x = @, y = 0 }",
        ["60", "60.5"],
        "rules.toml:2: the fixed macro sum leaves the outline, which is 100 × 80 at (0, 0)",
    );
    assert_limit(
        "[macros.hold]\nregion = { x = 0, y = 0, width = 30, height = 30 }\nfixed = { x = @, y = 0 }",
        ["10", "11"],
        "rules.toml:3: the fixed macro hold leaves its region, which is 30 × 30 at (0, 0)",
    );
    assert_limit(
        "[macros.hold]\norientations = ['@']\nfixed = { x = 0, y = 0 }",
        ["N", "S"],
        "rules.toml:3: the fixed macro hold is in orientation N, but may only be in S",
    );
}

#[test]
fn fixed_macros_keep_off_each_other_but_not_off_blockages_or_the_grid() {
    let rules = "macros.sum.fixed = { x = 0, y = 0 }\nmacros.hold.fixed = { x = @, y = 0 }
        blockage = [{ x = 0, y = 0, width = 100, height = 80 }]\ngrid = 7";
    assert_limit(
        rules,
        ["40", "39"],
        "rules.toml:1: the fixed macro sum overlaps hold by 1 × 10",
    );
    assert_limit(
        &format!("{rules}\nhalo = 2"),
        ["44", "43"],
        "rules.toml:1: the fixed macro sum stands 3 from hold, but their halos need 4",
    );
}

#[test]
fn a_macro_fits_its_region_in_some_orientation() {
    let rules = "[macros.hold]\nregion = { x = 0, y = 0, width = @, height = 20 }";
    let start = "rules.toml:2: macro hold is 20 × 10, which does not fit";
    assert_limit(
        rules,
        ["10", "9"],
        &format!("{start} its region of 9 × 20 at (0, 0)"),
    );
    assert_limit(
        &format!("{rules}\norientations = ['N', 'S']"),
        ["20", "19"],
        &format!(
            "{start} its region of 19 × 20 at (0, 0), in the orientations that it may take (N, S)"
        ),
    );
    assert_limit(
        "[macros.hold]\nregion = { x = @, y = 0, width = 50, height = 50 }",
        ["90", "200"],
        &format!("{start} the outline's part of its region of 50 × 50 at (200, 0)"),
    );
}

#[test]
fn a_macro_fits_on_the_grid() {
    assert_limit(
        "grid = 7\nmacros.hold.region = { x = 1, y = 0, width = @, height = 10 }",
        ["26", "25"],
        "rules.toml:2: macro hold is 20 × 10, which fits its region of 25 × 10 at (1, 0) at no \
         point of the grid of 7 × 7",
    );
}

#[test]
fn a_macro_fits_between_the_obstacles() {
    assert_limit(
        "halo = 2\nblockage = [{ x = @, y = -9, width = 40, height = 99 }]",
        ["32", "31"],
        "tiny.yal:23: macro sum is 40 × 30, which with its halo of 2 finds no place between the \
         blockages in the outline of 100 × 80",
    );
    assert_limit(
        "grid = 10\nmacros.hold = { halo = @, fixed = { x = 40, y = 35 } }",
        ["10", "10.5"],
        "tiny.yal:23: macro sum is 40 × 30, which finds no place on the grid between the fixed \
         macros in the outline of 100 × 80",
    );
}

#[test]
fn the_outline_has_the_area() {
    assert_limit(
        "blockage = [{ x = 40, y = 0, width = 99, height = 99 }, { x = 0, y = @, width = 99, height = 99 }]",
        ["35", "34"],
        "tiny.yal:18: the macros to place in the outline of 100 × 80 need an area of 1400, but \
         only 1360 is free beside the blockages",
    );
    assert_limit(
        "halo = @",
        ["65", "66"],
        "tiny.yal:18: the macros to place in the outline of 100 × 80 need an area of 49448 with \
         halos of up to 66, but only 49184 is free, even with the halos over the edge",
    );
}

#[test]
fn a_region_has_the_area_for_all_that_must_stay_in_it() {
    assert_limit(
        "macros.sum.region = { x = 0, y = 0, width = 40, height = @ }
        macros.hold.region = { x = 0, y = 0, width = 20, height = 20 }",
        ["35", "34"],
        "rules.toml:1: the macros that must stay in 40 × 34 at (0, 0) (sum, hold) need an area of \
         1400, but only 1360 is free",
    );
}

#[test]
fn a_soft_block_takes_the_shape_of_a_tight_region() {
    let read = |width| {
        let rules =
            format!("macros.glue.region = {{ x = 0, y = 60, width = {width}, height = 12.5 }}");
        read_in_outline(&files_with(
            &[PLAN[0], PLAN[1], PLAN[2], ("rules", &rules)],
            &[],
        ))
    };
    let glue = &read(32.0).unwrap().drawing().macros[2];
    assert_eq!((glue.width, glue.height), (32.0, 12.5));
    let start =
        "rules:1:13: macro glue is a soft block with an area of 400 and an aspect from 0.25";
    assert_refused(read(31.9), start, "Enlarge");
}

#[test]
fn a_derived_outline_makes_room_for_halos() {
    let design = edited(TINY, &[(TINY_OUTLINE, "")]);
    let files = files_with(&[("a.yal", &design), ("rules", "halo = 100")], &[]);
    let [_, _, width, height] = outline_of(&read_design(&files, &ReadOptions::default()).unwrap());
    assert!(width.max(height) >= 240.0, "{width} × {height}");
}
