//! Each way that YAL can be wrong: its place, its cause and its remedy.

use macroplace_core::{ReadOptions, SourceFile, read_design};

use crate::support::*;

#[track_caller]
fn refused(from: &str, to: &str, start: &str, remedy: &str) {
    let result = read(edited(TINY, &[(from, to)]));
    assert_refused(result, &format!("tiny.yal:{start}"), remedy);
}

#[test]
fn a_truncated_file() {
    for (last, start) in [
        (
            "MODULE adder",
            "1:13: the file ends in the middle of module adder",
        ),
        (
            "q O 4",
            "6:6: the file ends in the middle of the IOLIST of module adder",
        ),
        (
            "ENDMODULE;\nMOD",
            "9:4: the file ends in the middle of a module's first line",
        ),
        (
            "ENDMODULE;\nMODULE",
            "9:7: the file ends in the middle of a module's first line",
        ),
        (
            "input carry;\n",
            "23:23: the file ends in the middle of the NETWORK of module top",
        ),
        ("ENDMODULE;\n", "8:11: no module has `TYPE PARENT`"),
    ] {
        let text = &TINY[..TINY.find(last).unwrap() + last.len()];
        assert_refused(read(text), &format!("tiny.yal:{start}"), "cut off");
    }
}

#[test]
fn a_file_that_is_not_yal() {
    let start = "tiny.yal:2:2: this is not YAL: it starts with `VERSION`";
    assert_refused(read("\n VERSION 5.8 ;"), start, "MODULE name;");
    let start = "tiny.yal:1:12: the file has no module";
    assert_refused(read("/* to do */\n"), start, "MODULE name;");
    let none = read_design(&[], &ReadOptions::default());
    assert_refused(none, "no design file was given", "YAL");
}

#[test]
fn an_unknown_module() {
    let start = "24:6: instance hold is of the unknown module";
    refused(
        "hold latch",
        "hold lacth",
        start,
        "Did you mean latch? Add the library",
    );
    refused("hold latch", "hold LATCH", start, "Did you mean latch?");
    let far = read(edited(TINY, &[("hold latch", "hold sram")])).unwrap_err();
    assert_eq!(
        far.remedy,
        "Add the library file that defines it, or correct the name."
    );
    refused(
        "hold latch",
        "hold top",
        "24:6: instance hold is of module top",
        "TYPE",
    );
}

#[test]
fn more_signals_than_pins() {
    let start = "24:18: instance hold has 2 signals, but module latch has only 1 pin.";
    refused(
        "latch carry",
        "latch carry spare",
        start,
        "Remove the extra signals",
    );
    refused(
        "input carry;",
        "input carry",
        "24:1: instance sum has 5 signals",
        "missing `;`",
    );
}

#[test]
fn names_and_statements_given_twice() {
    let start = "24:1: instance sum is given twice, first at tiny.yal:23:1";
    refused("hold", "sum", start, "name of its own");
    let start = "9:8: module adder is given twice, first at tiny.yal:1:8";
    refused("MODULE latch", "MODULE adder", start, "Rename");
    let start = "2:15: TYPE is given twice, first at tiny.yal:2:1";
    refused("GENERAL;", "GENERAL; TYPE PAD;", start, "Remove one");

    let files = ["a.yal", "b.yal"].map(|name| SourceFile::new(name, TINY));
    let start = "b.yal:1:8: module adder is given twice, first at a.yal:1:8";
    assert_refused(
        read_design(&files, &ReadOptions::default()),
        start,
        "only once",
    );
}

#[test]
fn parents() {
    refused(
        "PARENT",
        "GENERAL",
        "26:11: no module has `TYPE PARENT`",
        "library",
    );
    let start = "16:8: top is a second parent, after adder at tiny.yal:1:8";
    refused("GENERAL", "PARENT", start, "one design at a time");
    let instances = "sum adder input carry;\nhold latch carry;";
    refused(
        instances,
        "",
        "16:8: the parent top has no instances",
        "NETWORK",
    );
}

#[test]
fn things_left_open() {
    refused("q O", "q /* O", "6:3: this comment is never closed", "*/");
    let start = "7:1: the IOLIST of module adder is not closed";
    refused("ENDIOLIST;\n", "", start, "`ENDIOLIST;`");
    let start = "26:1: the NETWORK of module top is not closed";
    refused(
        "latch carry;",
        "latch carry",
        start,
        "`;` after the last entry",
    );
    refused(
        "ENDMODULE;\n",
        "",
        "8:1: module adder is not closed",
        "`ENDMODULE;`",
    );
}

#[test]
fn a_missing_semicolon() {
    for (statement, start) in [
        ("MODULE adder;", "2:1: expected `;`, but found `TYPE`"),
        ("GENERAL;", "3:1: expected `;`, but found `DIMENSIONS`"),
        ("0 30;", "4:1: expected a finite number, but found `IOLIST`"),
        ("IOLIST;", "5:1: expected `;`, but found `a`"),
        ("METAL2;", "6:1: expected `;`, but found `q`"),
        ("ENDIOLIST;", "8:1: expected `;`, but found `ENDMODULE`"),
        ("ENDMODULE;", "9:1: expected `;`, but found `MODULE`"),
    ] {
        refused(statement, statement.trim_end_matches(';'), start, "`;`");
    }
    refused(
        "0 10 1 METAL2;",
        "0 10",
        "6:3: expected `;`, but found `O`",
        "`;`",
    );
}

#[test]
fn wrong_words() {
    let start = "3:1: `DIMENSION` is not a statement of a module";
    refused("DIMENSIONS", "DIMENSION", start, "Did you mean DIMENSIONS?");
    let start = "2:6: expected a module type, but found `MACRO`";
    refused("GENERAL", "MACRO", start, "GENERAL, STANDARD, PAD");
    refused(
        "TYPE GENERAL;",
        "",
        "1:8: module adder has no TYPE",
        "TYPE GENERAL",
    );
    refused(
        "a I",
        "a IN",
        "5:3: expected a pin type, but found `IN`",
        "PWR",
    );
    refused(
        "hold latch carry",
        "hold",
        "24:5: expected a module's name after `hold`",
        "instance",
    );
    refused(
        "MODULE latch",
        "latch",
        "9:1: expected MODULE, but found `latch`",
        "MODULE name;",
    );
    refused(
        "hold",
        "h\x1b[2J",
        "24:2: there is a control character, U+001B",
        "Remove",
    );
}

#[test]
fn wrong_numbers() {
    for word in ["NaN", "inf", "-infinity", "1e999", "1,5", "10um", "−3"] {
        let start = format!("5:7: expected a finite number, but found `{word}`");
        refused("I 0 10", &format!("I 0 {word}"), &start, "Write a number");
    }
    refused(
        "METAL2;",
        "METAL2 VOLTAGEhigh;",
        "5:26: expected a finite number",
        "number",
    );
    refused(
        "METAL2;",
        "METAL2 CURRENT;",
        "5:26: expected a number after `CURRENT`",
        "CURRENT c",
    );
    refused("0 10 1", "0 10", "5:5: pin a has too few numbers", "x y");
    refused(
        "0 10 1",
        "0 10 1 1",
        "5:5: pin a has too many numbers",
        "x y",
    );
    refused(
        "100 80",
        "100 2e9",
        "18:26: 2e9 is beyond the limit of ±1073741824",
        "larger unit",
    );
}

#[test]
fn wrong_sizes() {
    for (shape, start) in [
        ("", "1:8: module adder has no size"),
        (
            "DIMENSIONS 0 0 40 0 40 0 0 0;",
            "3:1: module adder has no area: it is 40 × 0",
        ),
        (
            "WIDTH 0; HEIGHT 3;",
            "3:1: module adder has no area: it is 0 × 3",
        ),
        (
            "DIMENSIONS 0 0 40 0 40 30 0;",
            "3:1: DIMENSIONS has 7 numbers",
        ),
        ("DIMENSIONS 40 30;", "3:1: DIMENSIONS has 2 numbers"),
        (
            "HEIGHT 30;",
            "3:1: module adder has only one of WIDTH and HEIGHT",
        ),
        (
            "DIMENSIONS 0 0 4 3; WIDTH 4;",
            "3:21: module adder has both DIMENSIONS and WIDTH",
        ),
    ] {
        refused(
            "DIMENSIONS 0 0 40 0 40 30 0 30;",
            shape,
            start,
            "DIMENSIONS",
        );
    }
    refused(
        TINY_OUTLINE,
        "WIDTH -4;",
        "18:7: the length -4 is negative",
        "positive",
    );
}

#[test]
fn wrong_placements_and_critical_nets() {
    for (section, entries, start, remedy) in [
        (
            "PLACEMENT",
            "hodl 0 0",
            "1: PLACEMENT names hodl, which is not",
            "mean hold?",
        ),
        (
            "PLACEMENT",
            "sum 0 0; sum 1 1",
            "10: the position of sum is given twice",
            "Remove",
        ),
        (
            "PLACEMENT",
            "sum 0",
            "6: expected a y coordinate after `0`",
            "instance x y",
        ),
        (
            "PLACEMENT",
            "sum 0 0 ROT45",
            "9: expected `;`, but found `ROT45`",
            "ROT90",
        ),
        (
            "CRITICALNETS",
            "cary 9",
            "1: CRITICALNETS names cary, which is not",
            "mean carry?",
        ),
        (
            "CRITICALNETS",
            "carry 9; carry 8",
            "10: the maximum length of carry is",
            "Remove",
        ),
        (
            "CRITICALNETS",
            "carry -9",
            "7: the length -9 is negative",
            "positive",
        ),
    ] {
        let text = tiny_with_section(&format!("{section};\n{entries}; END{section};"));
        assert_refused(read(text), &format!("tiny.yal:27:{start}"), remedy);
    }
}

#[test]
fn columns_count_characters_and_long_words_are_cut() {
    refused("a I", "größe\tX", "5:7: expected a pin type", "PWR");
    let error = read("é".repeat(100_000)).unwrap_err();
    assert!(error.cause.ends_with(&format!("`{}…`", "é".repeat(80))));
}

#[test]
fn limits() {
    let with_latches = |count: usize| {
        let latches: String = (0..count)
            .map(|index| format!("u{index} latch n; "))
            .collect();
        edited(
            TINY,
            &[(TINY_OUTLINE, ""), ("hold", &format!("{latches}\nhold"))],
        )
    };
    assert_eq!(
        read(with_latches(99_998)).unwrap().summary().macros,
        100_000
    );
    let start = "tiny.yal:25:1: the design has more than 100000 macros";
    assert_refused(read(with_latches(99_999)), start, "in parts");

    // A small file can ask for many pins: each instance has every location of a repeated name.
    let locations = "d I 3 1;".repeat(2500);
    let text = edited(&with_latches(2000), &[("d I 3 1 1 METAL2;", &locations)]);
    assert_eq!(
        read(text).unwrap_err().cause,
        "the design has more than 5000000 pins, which is the limit"
    );

    let start = "tiny.yal:1:2000001: the design has more than 1000000 words in one statement";
    assert_refused(read("a ".repeat(1_000_001)), start, "right file");
    let huge = vec![b' '; SourceFile::MAX_BYTES + 1];
    assert_refused(
        read(huge),
        "tiny.yal is larger than the limit of 256 MiB",
        "split",
    );
}
