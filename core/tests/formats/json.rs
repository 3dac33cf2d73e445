//! Placement JSON, read and written.

use macroplace_core::{InputError, Orientation, Placement, SourceFile};
use proptest::prelude::*;

use crate::support::*;

fn parse(text: &str) -> Result<Placement, InputError> {
    Placement::from_json(&SourceFile::new("tiny.json", text))
}

#[test]
fn a_placement_is_written_with_one_macro_on_a_line() {
    let placement = parse(TINY_PLACED).unwrap();
    assert_eq!((placement.hpwl, placement.cost), (27.0, 27.5));
    assert_eq!((placement.macros[1].x, placement.macros[1].y), (50.0, 20.0));
    assert_eq!(placement.to_json(), TINY_PLACED);
}

#[test]
fn unknown_fields_and_key_order_do_not_matter() {
    let text = edited(
        TINY_PLACED,
        &[
            ("\"version\": 1,", "\"tool\": { \"version\": [7] },"),
            ("\"hpwl\"", "\"version\": 1, \"hpwl\""),
            ("\"x\": 50", "\"locked\": true, \"x\": 5e1"),
        ],
    );
    assert_eq!(parse(&text).unwrap(), parse(TINY_PLACED).unwrap());
}

#[test]
fn orientation_sequence_pair_and_run_may_be_left_out() {
    let (head, _) = TINY_PLACED.split_once(",\n  \"sequence_pair").unwrap();
    let text = head.replace(", \"orientation\": \"N\"", "") + "}";
    let placement = parse(&text).unwrap();
    assert_eq!(placement.macros[0].orientation, Orientation::N);
    assert_eq!((placement.sequence_pair, placement.run), (None, None));
}

#[test]
fn faults_have_a_place_a_cause_and_a_remedy() {
    for (from, to, start, remedy) in [
        (
            "{",
            " UCLA pl 1.0",
            "1:2: this is not placement JSON",
            "as macroplace writes",
        ),
        (
            "macroplace-placement",
            "other",
            "2:3: this is not a placement",
            "right file",
        ),
        (
            "\"version\": 1",
            "\"version\": 2",
            "3:3: the placement is of version 2",
            "Update",
        ),
        (
            "\"version\": 1",
            "\"version\": \"1\"",
            "3:3: the placement's \"version\" is",
            ": 1",
        ),
        (
            "\"hpwl\": 27,",
            "",
            "17:1: missing field `hpwl`",
            "A placement has macros",
        ),
        (
            "\"width\": 20, ",
            "",
            "10:74: missing field `width`",
            "name, x and y",
        ),
        (
            "\"tiny\",",
            "\"größe\" 1",
            "4:21: this is not valid JSON: expected `,`",
            "Correct",
        ),
        (
            "520 }",
            "520, }",
            "16:59: this is not valid JSON",
            "no comma",
        ),
        ("50", "NaN", "10:28: this is not valid JSON", "Correct"),
        (
            "50",
            "1e999",
            "10:32: this is not valid JSON: number out of range",
            "Correct",
        ),
        (
            "50",
            "\"50\"",
            "10:31: found string \"50\", expected a number",
            "x and y",
        ),
        (
            "\"N\"",
            "\"R90\"",
            "9:84: unknown orientation `R90`, expected one of `N`",
            "orientation",
        ),
        (
            "520 }\n}",
            "5",
            "16:55: the file ends in the middle of the placement",
            "cut off",
        ),
    ] {
        let result = parse(&edited(TINY_PLACED, &[(from, to)]));
        assert_refused(result, &format!("tiny.json:{start}"), remedy);
    }
}

#[test]
fn a_newer_version_is_named_whatever_else_it_changed() {
    let result = parse(r#"{ "macros": {}, "version": 3, "format": "macroplace-placement" }"#);
    assert_refused(
        result,
        "tiny.json:1:17: the placement is of version 3",
        "Update",
    );
}

#[test]
fn a_name_is_neither_empty_nor_a_terminal_command() {
    let result = parse(&edited(TINY_PLACED, &[("hold", r"\u001b[2J")]));
    let start = r#"the name "\u{1b}[2J" in tiny.json has a control character"#;
    assert_refused(result, start, "Remove");
    let result = parse(&edited(TINY_PLACED, &[("hold", "")]));
    assert_refused(result, r#"the name "" in tiny.json is empty"#, "Write");
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn what_is_written_reads_back(name in "[ -~é€𝄞]{1,12}", x in -1e9..1e9, cost: f64) {
        let mut placement = parse(TINY_PLACED).unwrap();
        (placement.macros[0].name, placement.macros[0].x, placement.cost) = (name, x, cost);
        prop_assert_eq!(parse(&placement.to_json()), Ok(placement));
    }
}
