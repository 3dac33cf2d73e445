//! Arrays, groups and dataflows that are written wrongly or cannot be met are refused with their place,
//! and those at the very limit are not. The memories are 20 × 10, and the outline is 100 × 80.

use macroplace_core::{Options, Run};

use crate::support::*;

const ARRAY: &str = "[[array]]\nmacros = 'ram*'\n";

#[test]
fn mistakes_are_named_where_they_are() {
    for (rules, start, remedy) in [
        (
            "[[array]]\nmacros = 'sram*'",
            "2:10: the pattern 'sram*' matches no macro",
            "such as ram10",
        ),
        (
            "[[group]]\nmacros = ['cpu', 'roms']",
            "2:18: 'roms' is not a macro",
            "Did you mean rom?",
        ),
        (
            "[[dataflow]]\npath = ['cpu', 'x*']",
            "2:16: the pattern 'x*' matches no macro",
            "such as",
        ),
        (
            "[[group]]\nmacros = []",
            "2:10: this group lists no macro",
            "List its macros",
        ),
        (
            "[[group]]\nmacros = [1]",
            "2:11: expected a name or a pattern in quotes",
            "macros = [",
        ),
        (
            "[[array]]\ncolumns = 2",
            "1:1: array has no macros",
            "macros = [",
        ),
        (
            "array = 'ram*'",
            "1:9: expected a table for array",
            "macros =",
        ),
        (
            "[[array]]\nmacros = 'ram*'\ncolums = 2",
            "3:1: ",
            "Did you mean columns?",
        ),
        (
            "[[array]]\nmacros = 'ram*'\ncolumns = 0",
            "3:11: columns cannot be 0",
            "whole number",
        ),
        (
            "[[array]]\nmacros = 'ram*'\ncolumns = 1.5",
            "3:11: columns cannot be 1.5",
            "whole number",
        ),
        (
            "[[array]]\nmacros = 'ram*'\ncolumns = '2'",
            "3:11: expected a whole number",
            "columns = 4",
        ),
        (
            "[[array]]\nmacros = 'ram*'\ncolumns = 5",
            "2:10: the array (ram*) cannot have 5 columns",
            "from 1 to 4",
        ),
        (
            "[[array]]\nmacros = 'ram*'\ngap = -1",
            "3:7: gap cannot be -1",
            "0 or more",
        ),
        (
            "[[dataflow]]\npath = 'cpu'",
            "2:8: the path of a dataflow has fewer than two stages",
            "in order",
        ),
        (
            "[[dataflow]]\npath = ['cpu', []]",
            "2:16: this stage of a dataflow lists no macro",
            "List",
        ),
        (
            "[[dataflow]]\npath = ['cpu', 'rom']\nweight = -1",
            "3:10: weight cannot be -1",
            "0 or more",
        ),
        (
            "[[dataflow]]\npath = ['cpu', 'rom']\nweight = 1e7",
            "2:8: a dataflow cannot have a weight",
            "from 0 to",
        ),
        (
            "[[array]]\nmacros = 'r*'",
            "2:10: the macros of the array (r*) are not equal: ram1 is 20 × 10, and rom is 10 × 10",
            "make it a group",
        ),
        (
            "[[array]]\nmacros = 'ram1*'\n[[array]]\nmacros = 'ram?'",
            "4:10: macro ram1 is in this array (ram?), and also in the array (ram1*) at rules.toml:2:10",
            "only one array",
        ),
    ] {
        assert_refused(banks(rules), &format!("rules.toml:{start}"), remedy);
    }
    let files = files_with(
        &[
            PLAN[0],
            PLAN[1],
            PLAN[2],
            ("rules.toml", "[[array]]\nmacros = ['glue', 'rom']"),
        ],
        &[],
    );
    assert_refused(
        read_in_outline(&files),
        "rules.toml:2:10: glue is a soft block",
        "hard macros",
    );
}

/// Asserts that the array's `rules` can be met with `limit` in place of `@`, and not with `beyond`.
#[track_caller]
fn assert_limit(rules: &str, [limit, beyond]: [&str; 2], cause: &str, remedy: &str) {
    let read = |value| banks(format!("{ARRAY}{}", rules.replace('@', value)));
    let design = read(limit).unwrap_or_else(|error| panic!("refused at the limit: {error}"));
    if let Err(error) = Run::new(design.into(), &Options::default()) {
        panic!("has no shape at the limit: {error}");
    }
    assert_refused(read(beyond), &format!("rules.toml:2:10: {cause}"), remedy);
}

#[test]
fn an_array_fits_the_outline_and_its_region() {
    let upright = "[macros.'ram*']\norientations = ['N']";
    assert_limit(
        &format!("columns = 2\ngap = @\n{upright}"),
        ["60", "61"],
        "the array (ram*) does not fit the outline of 100 × 80: in 2 columns and 2 rows it is 101 × 81",
        "Change its columns",
    );
    assert_limit(
        &format!("columns = 4\n{upright}\nhalo = {{ right = @ }}"),
        ["6.5", "7"],
        "the array (ram*) does not fit the outline of 100 × 80: in 4 columns and 1 row it is 101 × 10",
        "halos smaller",
    );
    assert_limit(
        &format!("{upright}\nregion = {{ x = 5, y = 5, width = 39, height = @ }}"),
        ["40", "39"],
        "the array (ram*) does not fit the 39 × 39 at (5, 5) that regions leave its macros with any number of columns",
        "enlarge the region",
    );
}

#[test]
fn an_array_agrees_with_orientations_edges_and_the_grid() {
    assert_limit(
        "[macros.ram1]\norientations = ['@']\n[macros.ram3]\norientations = ['FS']",
        ["FN", "E"],
        "the macros of the array (ram*) must all lie the same way, but ram1 must be turned sideways and ram3 must not",
        "same width and height",
    );
    assert_limit(
        "columns = @\n[macros.'ram?']\nedge = 'top'",
        ["3", "2"],
        "the array (ram*) has 3 macros that must touch the top edge (ram1, ram2, ram3), but in 2 columns and 2 rows only 2 can",
        "change the columns",
    );
    let on_grid = |gap| banks(format!("grid = 5\n{ARRAY}gap = {gap}"));
    assert!(on_grid(5).is_ok());
    assert_refused(
        on_grid(3),
        "rules.toml:3:10: the array (ram*) has a pitch of 23 × 13 with its gap, which is off the grid of 5 × 5",
        "gap = { x = 5, y = 5 }",
    );
}

#[test]
fn an_array_passes_through_its_fixed_macros() {
    let fixed = "[macros]\nram1.fixed = { x = 0, y = 0 }\nram3.fixed = { x = @, y = 0 }";
    let cause = "the array (ram*) has no grid that passes through its fixed macros: ram1 at (0, 0), ram3 at";
    assert_limit(
        &format!("gap = 2\n{fixed}"),
        ["44", "45"],
        cause,
        "Fix only one",
    );
    assert_limit(
        &format!("gap = 2\ncolumns = 2\n{fixed}"),
        ["22", "44"],
        cause,
        "Fix only one",
    );
}

#[test]
fn macros_that_are_all_fixed_keep_their_array_and_their_group() {
    for (table, cause) in [
        (
            "[[array]]\ngap = 0",
            "the fixed macro ram1 and the rest of its array",
        ),
        ("[[group]]", "the fixed macro ram2 is cut off from ram1"),
    ] {
        let read = |x| {
            banks(format!(
                "macros.ram1.fixed = {{ x = 0, y = 0 }}\nmacros.ram2.fixed = {{ x = {x}, y = 0 }}\n{table}\nmacros = ['ram1', 'ram2']"
            ))
        };
        assert!(read(20).is_ok());
        let error = read(21).unwrap_err();
        assert!(
            error.cause.starts_with(cause) && error.remedy.contains("--free"),
            "{error}"
        );
    }
}

#[test]
fn what_has_no_shape_is_refused_when_a_run_begins() {
    let group = "[[group]]\nmacros = ['cpu', 'rom']\n";
    let no_way = "found no way to lay out the group (cpu, rom) in the outline of 100 × 80, given";
    for (rules, cause, remedy) in [
        (
            format!("{group}[macros]\ncpu.edge = 'left'\nrom.edge = 'right'"),
            format!("{no_way} the edge of cpu, rom"),
            "Change one of those rules",
        ),
        (
            format!(
                "{group}[macros]\ncpu.fixed = {{ x = 0, y = 0 }}\nrom.region = {{ x = 31, y = 0, width = 50, height = 50 }}"
            ),
            format!("{no_way} the fixed place of cpu, and the region of rom"),
            "Change one of those rules",
        ),
        (
            format!("{ARRAY}columns = 4\n[[blockage]]\nx = 35\ny = 0\nwidth = 30\nheight = 80"),
            "found no place for the array (ram*) between the blockages".to_owned(),
            "Move or shrink those",
        ),
    ] {
        let run = Run::new(banks(rules).unwrap().into(), &Options::default());
        assert_refused(run, &format!("rules.toml:2:10: {cause}"), remedy);
    }
}
