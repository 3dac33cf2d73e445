//! Arrays, groups and dataflows in the terminal.

use crate::test_dir::TestDir;

fn dir_with(rules: &str) -> TestDir {
    let dir = TestDir::new();
    dir.write("rules.toml", rules);
    dir
}

#[test]
fn they_are_counted_obeyed_and_checked() {
    let dir = dir_with(
        "[[array]]\nmacros = '*'\ncolumns = 1\ngap = 4\n[[group]]\nmacros = '*'\n\
         [[dataflow]]\npath = ['first', 'second']\nweight = 2\n[macros.first]\nedge = 'top'",
    );
    let info = dir.run(0, "info pair.yal rules.toml").stdout;
    for row in [
        "2 (on an edge: 1)",
        "arrays       1",
        "groups       1",
        "dataflows    1",
    ] {
        assert!(info.contains(row), "{info}");
    }
    dir.run(0, "place pair.yal rules.toml -o stacked.json");
    let stacked = dir.json("stacked.json");
    assert_eq!(
        [&stacked["macros"][0]["y"], &stacked["macros"][1]["y"]],
        [30, 16]
    );
    let report = dir
        .run(
            0,
            "check pair.yal rules.toml --placement stacked.json --json",
        )
        .json();
    assert_eq!([&report["hpwl"], &report["cost"]], [130.0, 158.0]);

    dir.run(0, "place pair.yal -o free.json");
    let printed = dir
        .run(1, "check pair.yal rules.toml --placement free.json")
        .stdout;
    let violation = "first and the rest of its array (*) stand in 2 columns and 1 row, but must stand in 1 column and 2 rows";
    assert!(printed.contains(violation), "{printed}");
}

#[test]
fn those_that_cannot_be_met_are_bad_input() {
    dir_with("[[array]]\nmacros = '*'\ngap = 90").refuses(
        "place pair.yal rules.toml",
        "rules.toml:2:10: the array (*) does not fit the outline of 100 × 40 with any number of columns",
    );
    dir_with("[[group]]\nmacros = '*'\n[macros]\nfirst.edge = 'left'\nsecond.edge = 'right'")
        .refuses(
            "place pair.yal rules.toml",
            "rules.toml:2:10: found no way to lay out the group (*)",
        );
}
