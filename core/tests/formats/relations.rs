//! Arrays, groups and dataflows: how they are read, built, drawn and checked.

use macroplace_core::{
    Design, DesignBuilder, Edge, Orientation, Placement, ReadOptions, ViolationKind,
};

use crate::support::*;

const ALL: &str = r#"channel = { x = 12, y = 6 }
[macros.cpu]
edge = "top"

[[array]]
macros = "ram*"
columns = 2
gap = { x = 2.5 }

[[Group]]
MACROS = ["rom", "cpu", "ro?"]

[[dataflow]]
path = ["cpu", ["rom", "ram3"], "ram1*"]
weight = 0.5
"#;
const SQUARE: [[f64; 2]; 4] = [[0.0, 0.0], [23.0, 0.0], [0.0, 11.0], [23.0, 11.0]];
const APART: [[f64; 2]; 2] = [[0.0, 60.0], [70.0, 60.0]];

/// The four memories, and then `cpu` and `rom`, at these corners.
fn placed(design: &Design, rams: [[f64; 2]; 4], others: [[f64; 2]; 2]) -> Placement {
    let macros = design
        .drawing()
        .macros
        .into_iter()
        .zip(rams.into_iter().chain(others));
    let lines = macros.map(|(it, [x, y])| format!("{} {x} {y} : N\n", it.name));
    placement_of(design, format!("UCLA pl 1.0\n{}", String::from_iter(lines))).unwrap()
}

fn violations(rules: &str, rams: [[f64; 2]; 4], others: [[f64; 2]; 2]) -> Vec<String> {
    let design = banks(rules).unwrap();
    design.check(&placed(&design, rams, others)).violations
}

#[test]
fn they_are_drawn_and_counted_as_they_are_written() {
    let design = banks(ALL).unwrap();
    let (drawing, summary) = (design.drawing(), design.summary());
    let (array, group, dataflow) = (
        &drawing.arrays[0],
        &drawing.groups[0],
        &drawing.dataflows[0],
    );
    assert_eq!(
        (&*array.name, &array.macros[..]),
        ("ram*", &[1, 2, 3, 0][..])
    );
    assert_eq!((array.columns, array.gap), (Some(2), Some([2.5, 0.0])));
    assert_eq!(
        (&*group.name, &group.macros[..]),
        ("rom, cpu, ro?", &[5, 4][..])
    );
    assert_eq!(dataflow.stages, [vec![4], vec![5, 3], vec![1, 0]]);
    assert_eq!((dataflow.weight, drawing.channel), (0.5, [12.0, 6.0]));
    assert_eq!(
        [4, 5].map(|it| drawing.macros[it].edge),
        [Some(Edge::Top), None]
    );
    assert_eq!(
        [
            summary.arrays,
            summary.groups,
            summary.dataflows,
            summary.macros_with_edge
        ],
        [1; 4]
    );
    assert_eq!(
        (summary.nets, summary.weighted_nets, drawing.nets.len()),
        (1, 0, 1)
    );
    for (saving, bytes) in savings(ALL) {
        assert_eq!(banks(bytes).expect(saving).drawing(), drawing, "{saving}");
    }
}

#[test]
fn the_builder_has_them_too() {
    let mut builder = DesignBuilder::new("banks");
    for name in ["ram10", "ram1", "ram2", "ram3"] {
        builder.add_macro(name, [20.0, 10.0]);
    }
    let built = (builder
        .add_macro("cpu", [30.0, 20.0])
        .add_macro("rom", [10.0, 10.0]))
    .add_pad("clock", [0.0, 0.0])
    .outline([0.0, 0.0, 100.0, 80.0])
    .channel([12.0, 6.0])
    .edge("cpu", Edge::Top)
    .add_array(["ram1", "ram2", "ram3", "ram10"], Some(2), Some([2.5, 0.0]))
    .add_group(["rom", "cpu"])
    .add_dataflow(
        [vec!["cpu"], vec!["rom", "ram3"], vec!["ram1", "ram10"]],
        0.5,
    )
    .build(&ReadOptions::default());
    let [built, read] = [built, banks(ALL)].map(|it| {
        let it = it.unwrap().drawing();
        let array = it
            .arrays
            .into_iter()
            .map(|it| (it.macros, it.columns, it.gap))
            .next();
        (
            array,
            it.groups[0].macros.clone(),
            it.dataflows,
            it.channel,
            it.macros[4].edge,
        )
    });
    assert_eq!(built, read);

    let changed = |change: fn(&mut DesignBuilder) -> &mut DesignBuilder| {
        change(&mut builder.clone()).build(&ReadOptions::default())
    };
    assert_refused(
        changed(|it| it.add_group(["cpu", "clock"])),
        "clock is not a macro",
        "Only macros",
    );
    assert_refused(
        changed(|it| it.add_group([""; 0])),
        "this group lists no macro",
        "List",
    );
    assert_refused(
        changed(|it| it.add_array(["cpu"], Some(0), None)),
        "the array (cpu) cannot have 0 columns",
        "from 1",
    );
    assert_refused(
        changed(|it| it.add_array(["cpu"], None, Some([-1.0, 0.0]))),
        "the gap of an array cannot be",
        "from 0",
    );
    assert_refused(
        changed(|it| it.channel([f64::NAN, 0.0])),
        "the channel cannot be",
        "from 0",
    );
    assert_refused(
        changed(|it| it.add_dataflow([["cpu"], ["rom"]], f64::NAN)),
        "a dataflow cannot have a weight of NaN",
        "from 0",
    );
    assert_refused(
        changed(|it| it.add_array(["ram1", "ram2"], None, None)),
        "macro ram1 is in this array (ram1, ram2), and also",
        "only one",
    );
}

#[test]
fn an_array_may_have_its_macros_in_any_slot_and_mirrored_but_not_turned() {
    let design = banks("halo = 5\n[[array]]\nmacros = 'ram*'\ngap = { x = 3, y = 1 }").unwrap();
    let mut placement = placed(&design, [3, 0, 2, 1].map(|it| SQUARE[it]), APART);
    placement.macros[1].orientation = Orientation::FN;
    placement.macros[2].orientation = Orientation::S;
    assert_eq!(design.violations(&placement), []);
    let turned = &mut placement.macros[0];
    (turned.orientation, turned.width, turned.height) = (Orientation::E, 10.0, 20.0);
    assert_eq!(
        design.check(&placement).violations,
        [
            "ram10 is turned against ram1, but the macros of their array (ram*) must all lie the same way"
        ]
    );
}

#[test]
fn an_array_is_evenly_spaced_and_has_its_columns_and_its_gap() {
    let with =
        |keys: &str, rams| violations(&format!("[[array]]\nmacros = 'ram*'\n{keys}"), rams, APART);
    let row = |xs: [f64; 4]| xs.map(|x| [x, 0.0]);
    assert_eq!(with("", SQUARE), [""; 0]);
    assert_eq!(with("columns = 4", row([1.0, 26.0, 51.0, 76.0])), [""; 0]);
    assert_eq!(
        with(
            "columns = 3\ngap = 0",
            [[0.0, 10.0], [20.0, 10.0], [40.0, 10.0], [20.0, 0.0]]
        ),
        [""; 0]
    );
    assert_eq!(
        with("", row([1.0, 26.0, 51.0, 76.5])),
        ["ram3 at (76.5, 0) is out of line with the columns and rows of its array (ram*)"]
    );
    assert_eq!(
        with(
            "gap = { x = 3, y = 1 }",
            [SQUARE[0], SQUARE[1], [0.0, 11.25], SQUARE[3]]
        ),
        ["ram2 at (0, 11.25) is out of line with the columns and rows of its array (ram*)"]
    );
    let start = "ram1 and the rest of its array (ram*) stand in";
    assert_eq!(
        with("columns = 4", SQUARE),
        [format!(
            "{start} 2 columns and 2 rows, but must stand in 4 columns and 1 row"
        )]
    );
    assert_eq!(
        with("", [0.0, 1.0, 2.0, 3.0].map(|it| [20.0 * it, 10.0 * it])),
        [format!(
            "{start} 4 columns and 4 rows, but must stand in 4 columns and 1 row"
        )]
    );
    assert_eq!(
        with("gap = 3", SQUARE),
        [format!(
            "{start} rows that are 1 apart, but the gap must be 3"
        )]
    );
}

#[test]
fn a_gap_replaces_halos_and_channels_only_inside_its_array() {
    let array = "[[array]]\nmacros = 'ram*'";
    let gapped = |top: &str, others| {
        violations(
            &format!("{top}\n{array}\ngap = {{ x = 3, y = 1 }}"),
            SQUARE,
            others,
        )
    };
    assert_eq!(gapped("halo = 2", APART), [""; 0]);
    assert_eq!(gapped("channel = 8", APART), [""; 0]);
    let beside = [APART[0], [46.0, 0.0]];
    assert_eq!(
        gapped("halo = 2", beside)[0],
        "ram1 stands 3 from rom, but their halos need 4"
    );
    assert!(gapped("channel = 8", beside)[0].contains("leave a channel of 3"));
    assert!(
        violations(&format!("halo = 2\n{array}"), SQUARE, APART)[0].contains("their halos need 4")
    );
}

#[test]
fn a_channel_that_a_macro_fills_is_closed() {
    let rams = [[0.0, 0.0], [30.0, 0.0], [0.0, 30.0], [60.0, 30.0]];
    assert_eq!(
        violations("channel = { x = 12 }", rams, [APART[0], [20.0, 0.0]]),
        [""; 0]
    );
    assert_eq!(
        violations("channel = { x = 12 }", rams, [APART[0], [20.0, 1.0]]).len(),
        1
    );
}

#[test]
fn a_group_is_one_block_whose_halos_meet_along_a_side() {
    let rules = "halo = 0.5\n[[group]]\nmacros = ['cpu', 'rom', 'ram3']";
    let with = |cpu, rom| violations(rules, SQUARE, [cpu, rom]);
    let cut_off = |name, other| {
        [format!(
            "{name} is cut off from {other}, but the macros of their group (cpu, rom, ram3) must abut in one block"
        )]
    };
    assert_eq!(with([44.0, 15.0], [60.0, 36.0]), [""; 0]);
    assert_eq!(with([44.0, 15.0], [60.0, 36.1]), cut_off("rom", "ram3"));
    assert_eq!(with([44.0, 15.0], [75.0, 36.0]), cut_off("rom", "ram3"));
    assert_eq!(with([45.0, 15.0], [60.0, 36.0]), cut_off("ram3", "cpu"));

    // Two pairs are not one block, although each macro abuts another.
    let design = banks("[[group]]\nmacros = 'ram*'").unwrap();
    let pairs = placed(
        &design,
        [[0.0, 0.0], [20.0, 0.0], [0.0, 11.0], [20.0, 11.0]],
        APART,
    );
    let found = design.violations(&pairs);
    assert!(matches!(&found[..], [it] if matches!(it.kind, ViolationKind::CutOffFromGroup { .. })));
    let boxes = pairs
        .macros
        .iter()
        .map(|it| ([it.x, it.y, it.width, it.height], it.orientation));
    assert_eq!(design.checker().violations(boxes, 10), found);
}

#[test]
fn a_dataflow_counts_in_the_cost_and_not_in_the_hpwl() {
    let measure = |rules: &str| {
        let design = banks(rules).unwrap();
        let verdict = design.check(&placed(&design, SQUARE, APART));
        (verdict.hpwl.unwrap(), verdict.cost.unwrap())
    };
    assert_eq!(measure(""), (65.0, 65.0));
    // The centres are (15, 70) for cpu, (75, 65) for rom, and (10, 5) and (33, 5) for the two memories.
    let steps = (60.0 + 5.0) + (65.0 + 60.0);
    assert_eq!(
        measure("[[dataflow]]\npath = ['cpu', 'rom', 'ram1*']"),
        (65.0, 65.0 + steps)
    );
    assert_eq!(
        measure("[[dataflow]]\npath = ['cpu', 'rom', 'ram1*']\nweight = 0.25"),
        (65.0, 65.0 + steps / 4.0)
    );
}

#[test]
fn a_title_may_begin_with_one_of_their_names() {
    for title in ["Array of the top level", "Groups: none", "Dataflow"] {
        assert_eq!(
            banks(format!("{title}\nhalo = 2"))
                .unwrap()
                .summary()
                .macros_with_halo,
            6
        );
    }
}

#[test]
fn one_macro_alone_gets_a_note() {
    let summary = banks("[[array]]\nmacros = 'c*'\n[[group]]\nmacros = 'rom'")
        .unwrap()
        .summary();
    assert_eq!((summary.arrays, summary.groups), (0, 0));
    let note = "An array or a group of only one macro has no effect: c*, rom.".to_owned();
    assert!(summary.assumptions.contains(&note));
}
