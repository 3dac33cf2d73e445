//! Each way that a Bookshelf design can be wrong: its place, its cause and its remedy.

use macroplace_core::SourceFile;

use crate::support::*;

#[test]
fn a_fault_in_a_file() {
    for (from, to, start, remedy) in [
        (
            "rom hardrectilinear",
            "rom hardrectilinaer",
            "blocks:7:5: `hardrectilinaer` is not",
            "Did you mean hardrectilinear?",
        ),
        (
            "NumTerminals",
            "NumTerminal",
            "blocks:5:1: `NumTerminal` is not",
            "Did you mean NumTerminals?",
        ),
        (
            " (20, 0)",
            "",
            "blocks:7:21: block rom lists 3 corners",
            "at least 4",
        ),
        (
            "(20, 0)",
            "(20, 0,5)",
            "blocks:7:55: the line of rom ends",
            "(40, 0)",
        ),
        (
            "(0, 10) (20, 10)",
            "(0, 0) (20, 0)",
            "blocks:7:1: block rom has no area",
            "positive",
        ),
        (
            "(0, 10)",
            "(0, 2e9)",
            "blocks:7:34: 2e9 is beyond the limit",
            "larger unit",
        ),
        (
            "400",
            "0",
            "blocks:8:22: block glue cannot have an area of 0",
            "positive",
        ),
        (
            "0.25",
            "0",
            "blocks:8:26: block glue cannot have an aspect of 0",
            "from 0.001 to 1000",
        ),
        (
            "0.25",
            "0,25",
            "blocks:8:31: expected the end of the line",
            "point before any decimals",
        ),
        (
            "east terminal",
            "rom terminal",
            "blocks:10:1: the name rom is given twice",
            "its own",
        ),
        (
            "east terminal",
            "e\u{1b}t terminal",
            "blocks:10:2: there is a control character",
            "Remove",
        ),
        (
            "cpu B",
            "cpv B",
            "nets:6:1: cpv is neither a block nor a terminal",
            "Did you mean cpu?",
        ),
        (
            "NetDegree : 2 clock",
            "",
            "nets:5:1: `west` stands before the first net",
            "NetDegree",
        ),
        ("%-10.0", "%x", "nets:8:16: expected a finite number", "1e3"),
        (" %-10.0", "", "nets:8:14: the line of cpu ends", "y-offset"),
        (
            "0 : N",
            "0 : Q",
            "pl:3:12: expected the end of the line, but found `Q`",
            "orientation",
        ),
        (
            "west 0 15",
            "east 0 15",
            "pl:6:1: the position of east is given twice",
            "Remove",
        ),
        (
            "UCLA pl 1.0\ncpu 0 0",
            "cpu 0",
            "pl:1:6: the line of cpu ends",
            "name x y",
        ),
        (
            "0 : N",
            "0 DIMS = (9, 9) /FIXED",
            "pl:3:1: the fixed macro rom is given as 9 × 9",
            "size",
        ),
        (
            "clock 2.5",
            "clok 2.5",
            "wts:2:1: clok has a weight, but is not a net",
            "N0, N1",
        ),
        (
            "clock 2.5",
            "clock -1",
            "wts:2:7: net clock cannot have a weight of -1",
            "from 0",
        ),
    ] {
        let result = read_in_outline(&files_with(&PLAN, &[(from, to)]));
        assert_refused(result, &format!("plan.{start}"), remedy);
    }
}

#[test]
fn a_missing_file_is_named() {
    let aux = (
        "top.aux",
        "BlockPacking : plan.blocks plan.nets plan.pl heavy.wts",
    );
    let [blocks, nets, pl, _] = PLAN;
    for (files, start) in [
        (
            &[blocks, pl][..],
            "plan.blocks needs plan.nets (the nets), which is missing",
        ),
        (
            &[blocks, nets],
            "plan.blocks needs plan.pl (the pads' positions), which is",
        ),
        (
            &[blocks],
            "plan.blocks needs plan.nets (the nets) and plan.pl (the pads' positions), which are",
        ),
        (&[pl, nets], "plan.nets needs plan.blocks (the blocks)"),
        (
            &[COURSE[0]],
            "lab.block needs lab.nets (the nets), which is",
        ),
        (
            &[blocks, nets, pl, aux],
            "top.aux needs heavy.wts (the nets' weights)",
        ),
    ] {
        assert_refused(read_in_outline(&files_with(files, &[])), start, "too");
    }
}

#[test]
fn a_file_that_does_not_belong_is_named() {
    for (name, text, start, remedy) in [
        (
            "b.nets",
            PLAN[1].1,
            "both plan.nets and b.nets are .nets files",
            "one design",
        ),
        (
            "a.yal",
            TINY,
            "a.yal is YAL, but plan.blocks is a Bookshelf file",
            "one design",
        ),
        (
            "a",
            TINY_PLACED,
            "a:1:1: this looks like a placement",
            "--start",
        ),
        (
            "a",
            "UCLA nodes 1.0",
            "plan.blocks is of a floorplan, but a is of a design with rows",
            "one design",
        ),
        (
            "a",
            "RowBasedPlacement : a.nodes a.nets",
            "a needs a.nodes (the nodes), which is missing",
            "Give it too",
        ),
        (
            "a.aux",
            "a.blocks",
            "a.aux:1:1: this .aux file lists no design",
            "BlockPacking",
        ),
        (
            "a.def",
            "VERSION 5.8 ;",
            "plan.blocks is a Bookshelf file, but a.def is LEF or DEF",
            "one design",
        ),
        (
            "a.v",
            "wire clock;",
            "a.v:1:1: this is in no format that macroplace reads",
            "YAL",
        ),
    ] {
        let mut files = files_with(&PLAN, &[]);
        files.push(SourceFile::new(name, text));
        assert_refused(read_in_outline(&files), start, remedy);
    }
}

#[test]
fn weights_that_could_overflow_are_refused() {
    let nets = "NetDegree : 1 heavy\na\n".repeat(9);
    let files = [COURSE[0], ("lab.nets", &nets), ("lab.wts", "heavy 1e6")];
    let result = read_in_outline(&files_with(&files, &[("0 15", "0 1e9")]));
    assert_refused(result, "the nets' weights add up to too much", "Divide");
}
