//! Placements in every format: what is written, that it reads back, and other tools' files.

use macroplace_core::PlacementFormat::{self, Csv, Pl, Svg, Yal};
use macroplace_core::{Design, Orientation, Placement, write_placement};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use crate::support::*;

fn written(design: &Design, placed: &str, format: PlacementFormat) -> String {
    text_of(design, &placement_of(design, placed).unwrap(), format)
}

fn assert_reads_back(design: &Design, placement: &Placement) {
    let verdict = design.check(placement);
    assert!(verdict.hpwl.is_some(), "{verdict:?}");
    for format in formats_of(design) {
        let text = text_of(design, placement, format);
        let read = placement_of(design, &*text).unwrap();
        assert_eq!(read.macros, placement.macros, "{text}");
        assert_eq!(
            (Some(read.hpwl), Some(read.cost)),
            (verdict.hpwl, verdict.cost),
            "{text}"
        );
    }
    // The YAL is also a design of its own.
    let text = text_of(design, placement, Yal);
    let again = read(&*text).unwrap();
    let hpwl = placement_of(&again, &*text).unwrap().hpwl;
    assert!(
        (hpwl - placement.hpwl).abs() < 1e-9,
        "{hpwl}, {placement:?}, {text}"
    );
}

#[test]
fn a_pl_has_the_soft_shapes_the_fixed_marks_and_the_pads() {
    let design = plan(&[("rom 50 0 : N", "rom 50 0 /FIXED")]);
    let text = written(&design, PLAN[2].1, Pl);
    let expected = "UCLA pl 1.0\n\ncpu 0 0 : N\nrom 50 0 : N /FIXED\n\
        glue 50 20 DIMS = (40, 10) : N\nwest 0 15 : N\neast 100 25 : N\n";
    assert_eq!(text.replace('\t', " "), expected);
    assert_eq!(plan(&[(PLAN[2].1, &text)]), design);
}

#[test]
fn a_written_placement_section_suits_the_first_file() {
    let limit = "CRITICALNETS; carry 90; ENDCRITICALNETS;";
    let shifted = [("0 0 20 0 20 10 0 10", "-2 1 18 11")];
    let design = read(edited(&tiny_with_section(limit), &shifted)).unwrap();
    let text = written(&design, "sum 0 0\nhold 50 20 : FE", Yal);
    assert_eq!(read(&*text).unwrap().summary(), design.summary());
    let section =
        "PLACEMENT;\n    sum 0 0 RFLNONE ROT0;\n    hold 61 38 RFLY ROT90;\n  ENDPLACEMENT;";
    assert!(text.contains(section), "{text}");

    let parent = format!("MODULE top; TYPE PARENT; {section} ENDMODULE;");
    let hold = &placement_of(&design, parent).unwrap().macros[1];
    assert_eq!((hold.x, hold.y, hold.width), (50.0, 20.0, 10.0));
}

#[test]
fn names_stay_text() {
    let design = tiny(&[("sum", "=1+2,\"x\""), ("hold", "<script>&'")]);
    let placed = "=1+2,\"x\" 0 0\n<script>&' 50 20.5";
    let expected = r#"name,x,y,width,height,orientation
"'=1+2,""x""",0,0,40,30,"N"
"<script>&'",50,20.5,20,10,"N"
"#;
    assert_eq!(written(&design, placed, Csv), expected);
    let svg = written(&design, placed, Svg);
    assert!(!svg.contains("<script") && !svg.contains("\"x\""), "{svg}");
    assert!(
        svg.contains("<title>&lt;script&gt;&amp;&apos;</title>"),
        "{svg}"
    );
}

#[test]
fn other_tools_need_give_only_names_and_positions() {
    let design = tiny(&[]);
    for text in [
        r#"{"macros": [{"name": "sum", "x": 0, "y": 0}, {"name": "hold", "x": 50.5, "y": 20, "orientation": "fw"}]}"#,
        r#"{"version": 1.0, "hpwl": null, "run": 7, "macros": [{"name": "sum", "x": 0, "y": 0, "width": 40},
            {"name": "hold", "x": 50.5, "y": 20, "orientation": "FW"}]}"#,
        "input 0 20\nsum 0 0\nhold 50.5 20 : FW",
        "sep=;\nY; X ;Name;note;Orientation\n0;0;sum;;\n;;;;\n20;50,5;hold;\"a;b\";fw\n",
        "\tname\tx\ty\torientation\n1\tsum\t0\t0\n2\thold\t5.05e1\t20\tFW",
    ] {
        let placement = placement_of(&design, text).unwrap();
        let hold = &placement.macros[1];
        assert_eq!(
            (hold.x, hold.width, hold.orientation),
            (50.5, 10.0, Orientation::FW),
            "{text}"
        );
        let verdict = design.check(&placement);
        assert!(verdict.is_legal() && verdict.warnings.is_empty(), "{text}");
        assert_eq!((placement.hpwl, placement.cost), (23.5, 23.5), "{text}");
    }
}

#[test]
fn a_claimed_size_is_not_rounded() {
    let design = tiny(&[]);
    for width in ["20.4", "19.99999"] {
        let placement = placement_of(
            &design,
            format!("name,x,y,width\nsum,0,0,\nhold,50,0,{width}"),
        );
        let fault = format!("hold is given as {width} × 10, but in orientation N it is 20 × 10");
        assert_eq!(design.check(&placement.unwrap()).violations, [fault]);
    }
}

#[test]
fn faults_have_a_place_a_cause_and_a_remedy() {
    let design = tiny(&[]);
    let svg = written(&design, TINY_PLACED, Svg);
    for (text, start, remedy) in [
        (
            PLAN[1].1,
            "1:1: this is not a placement in any format",
            "JSON, DEF",
        ),
        (
            TINY,
            "16:8: the parent top has no PLACEMENT section",
            "-o FILE.yal",
        ),
        (
            "UCLA pl 1.0\ninput 0 20",
            "2:11: the file places no macro",
            "right file",
        ),
        (
            "{\"macros\": [{\"name\": \"sum\", \"x\": 1}]}",
            "1:35: missing field `y`",
            "x and y",
        ),
        ("name,x,y\n\nsum,1", "3:1: macro sum has no y", "number"),
        (
            "name,x,y\nsum,\"1,5\",2",
            "2:1: the x of macro sum cannot be `1,5`",
            "number",
        ),
        ("name,x,y\n,1,2", "2:1: a macro has no name", "name"),
        (
            "name,x,y,orientation\nsum,1,2,up",
            "2:1: the orientation of macro sum",
            "N, S, FN",
        ),
        (
            "<svg><g data-name='layer'/></svg>",
            "1:1: this picture does not say",
            "data-",
        ),
        ("<svg>\n</g>", "2:1: this is not valid SVG", "again"),
        (
            &svg[..svg.find("<g id=\"nets").unwrap()],
            "11:5: the file ends in the middle",
            "cut off",
        ),
    ] {
        assert_refused(
            placement_of(&design, text),
            &format!("placed:{start}"),
            remedy,
        );
    }
    let partial = placement_of(&design, "sum 0 0").unwrap();
    let start = "the placement is not of tiny: hold is not placed";
    assert_refused(
        write_placement(&design, &partial, Csv),
        start,
        "each of its macros",
    );
}

/// Names that are syntax in some format, and what the writers would respell those as.
const AWKWARD: [&str; 22] = [
    "#a",
    "%23a",
    "=b",
    "'=b",
    "-1",
    "@c",
    "u0/mem[3]",
    "<d>&amp",
    "\"e\"",
    "f,g",
    "(h):i",
    "1e3",
    "größe",
    "\u{ffff}",
    "UCLA",
    "name",
    "{",
    "input",
    "i;j",
    "i%3Bj",
    "k/*l",
    "EndNetwork",
];
const ORIENTATIONS: [&str; 8] = ["N", "S", "E", "W", "FN", "FS", "FE", "FW"];

/// JSON that puts each of `names` somewhere, in some orientation.
fn scattered(names: Vec<&'static str>) -> impl Strategy<Value = (Vec<&'static str>, String)> {
    let pose = (-999..99_999, -999..99_999, select(&ORIENTATIONS[..]));
    prop::collection::vec(pose, names.len()).prop_map(move |poses| {
        let macros = names.iter().zip(poses).map(|(name, (x, y, orientation))| {
            let [x, y] = [x, y].map(|it| f64::from(it) / 1000.0);
            serde_json::json!({"name": name, "x": x, "y": y, "orientation": orientation})
        });
        let json = serde_json::json!({"macros": Vec::from_iter(macros)});
        (names.clone(), json.to_string())
    })
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn a_yal_design_s_placement_reads_back(
        (names, placed) in subsequence(&AWKWARD[..18], 1..18).prop_flat_map(scattered),
    ) {
        let instances = names.iter().map(|name| format!("{name} adder {name} carry;"));
        let network = ("sum adder input carry;\nhold latch carry;", &*String::from_iter(instances));
        let shifted = ("0 0 40 0 40 30 0 30", "-0.7 3.1 4.2 9");
        let design = tiny(&[network, shifted]);
        assert_reads_back(&design, &placement_of(&design, placed).unwrap());
    }

    #[test]
    fn a_floorplan_s_placement_reads_back_with_its_soft_shapes(
        (names, placed) in subsequence(&AWKWARD[1..], 2..20).prop_flat_map(scattered),
        width in 5000..20_000,
    ) {
        let blocks = names[1..].iter().map(|name| format!("{name} 7 5\n"));
        let soft = format!("NumTerminals: 1\n{} softrectangular 99 0.2 5\n", names[0]);
        let blocks = soft + &String::from_iter(blocks) + "pad terminal 0 3";
        let nets = names.iter().map(|name| format!("NetDegree: 2\npad\n{name} : %12.5 -1\n"));
        let files = [("a b.block", &*blocks), ("nets", &String::from_iter(nets))];
        let design = read_in_outline(&files_with(&files, &[])).unwrap();

        let mut placement = placement_of(&design, placed).unwrap();
        let shaped = &mut placement.macros[0];
        (shaped.width, shaped.height) = (f64::from(width) / 1000.0, f64::from(99_000_000 / width + 1) / 1000.0);
        let verdict = design.check(&placement);
        (placement.hpwl, placement.cost) = (verdict.hpwl.unwrap(), verdict.cost.unwrap());
        assert_reads_back(&design, &placement);
    }
}

#[test]
fn a_point_that_may_mark_thousands_is_not_guessed() {
    let design = tiny(&[]);
    let read = |row: &str| placement_of(&design, format!("name;x;y\nsum;0;0\nhold;{row}\n"));
    for row in ["1.094;20", "1.094,5;20", "50,5;-2.000"] {
        let error = read(row).unwrap_err();
        assert!(
            error.cause.ends_with("may mark decimals or thousands"),
            "{error}"
        );
    }
    for (row, x) in [
        ("1.094;20.5", 1.094),
        ("0.125;20", 0.125),
        ("1,094;20", 1.094),
    ] {
        assert_eq!(read(row).unwrap().macros[1].x, x);
    }
}
