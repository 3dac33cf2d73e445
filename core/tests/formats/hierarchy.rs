//! The hierarchy in a design's drawing and in its picture.

use macroplace_core::PlacementFormat::Svg;
use macroplace_core::{
    Design, DrawnHierarchy, ReadOptions, SourceFile, read_design, read_placement, write_placement,
};
use proptest::prelude::*;

const LEF: &str = "SITE s SIZE 1 BY 2 ; END s
    MACRO c CLASS CORE ; SIZE 5 BY 2 ; PIN p END p END c
    MACRO m CLASS BLOCK ; SIZE 20 BY 20 ; PIN p END p END m";

/// A chip with these components and nets, and with `header` before them.
fn chip(header: &str, components: &[String], nets: &[&str], verilog: Option<&str>) -> Design {
    let section = |name: &str, entries: Vec<String>| {
        let list = String::from_iter(entries.iter().map(|it| format!("- {it} ;\n")));
        format!("{name} {} ;\n{list}END {name}", entries.len())
    };
    let nets = nets.iter().enumerate().map(|(index, owners)| {
        let pins = owners.split(' ').map(|it| format!(" ( {it} p )"));
        format!("n{index}{}", String::from_iter(pins))
    });
    let def = format!(
        "DESIGN top ; {header} UNITS DISTANCE MICRONS 100 ; DIEAREA ( 0 0 ) ( 90000 90000 ) ;\n{}\n{}\nEND DESIGN",
        section("COMPONENTS", components.to_vec()),
        section("NETS", nets.collect())
    );
    let mut files = vec![SourceFile::new("a.lef", LEF), SourceFile::new("a.def", def)];
    files.extend(verilog.map(|it| SourceFile::new("a.v", it)));
    read_design(&files, &ReadOptions::default()).unwrap()
}

/// Names that end in `ram` are macros, and the others cells.
fn components(names: &str) -> Vec<String> {
    let master = |name: &str| if name.ends_with("ram") { "m" } else { "c" };
    names
        .split_whitespace()
        .map(|it| format!("{it} {}", master(it)))
        .collect()
}

fn hierarchy(names: &str, nets: &[&str]) -> DrawnHierarchy {
    chip("", &components(names), nets, None)
        .drawing()
        .hierarchy
        .unwrap()
}

/// Each module as `parent>name`.
fn tree(hierarchy: &DrawnHierarchy) -> String {
    let modules = &hierarchy.modules;
    let edges = modules
        .iter()
        .filter_map(|it| Some(format!("{}>{}", modules[it.parent?].name, it.name)));
    Vec::from_iter(edges).join(" ")
}

fn groups(hierarchy: &DrawnHierarchy) -> Vec<&str> {
    hierarchy
        .groups
        .iter()
        .map(|&it| &*hierarchy.modules[it].name)
        .collect()
}

#[test]
fn names_give_the_tree_whatever_parts_their_levels() {
    for (header, names) in [
        ("", r"u/a\[0\]/ram u/a\[0\]/x u/b/ram y"),
        ("", r"u\/a\[0\]\/ram u/a[0]/x /u//b/ram y"),
        ("DIVIDERCHAR \"|\" ;", "u|a[0]|ram u|a[0]|x u|b|ram y"),
        ("", "u.a[0].ram u.a[0].x u.b.ram y"),
    ] {
        let drawing = chip(header, &components(names), &[], None).drawing();
        let hierarchy = drawing.hierarchy.unwrap();
        assert_eq!(tree(&hierarchy), "top>u u>a[0] u>b", "{names}");
        assert_eq!(
            (&hierarchy.macro_modules[..], &hierarchy.cell_modules[..]),
            (&[2, 3][..], &[2, 0][..])
        );
        assert_eq!(groups(&hierarchy), ["a[0]", "b"]);
        let u = &hierarchy.modules[1];
        assert_eq!((u.macros, u.cells, u.share), (2, 1, 810.0 / 820.0));
        assert!(
            drawing
                .macros
                .iter()
                .all(|it| !it.labels.concat().contains('\\'))
        );
    }
    assert_eq!(
        chip("", &components("ram x y"), &[], None)
            .drawing()
            .hierarchy,
        None
    );
}

#[test]
fn verilog_gives_its_own_tree() {
    let verilog =
        r"module top; bank \a/b (); bank d (); endmodule module bank; m ram (); endmodule";
    let hierarchy = chip("", &[], &[], Some(verilog))
        .drawing()
        .hierarchy
        .unwrap();
    assert_eq!(tree(&hierarchy), "top>a/b top>d");
}

#[test]
fn an_array_is_one_group_unless_its_members_can_all_have_a_colour() {
    let banks = |count| String::from_iter((0..count).map(|it| format!("l2_bank{it}/ram ")));
    let many = hierarchy(&(banks(12) + "cpu/ram io/x"), &[]);
    assert_eq!(groups(&many), ["l2_bank*", "cpu"]);
    assert!(tree(&many).contains("l2_bank*>l2_bank9 l2_bank*>l2_bank10"));
    assert_eq!(
        [
            many.group_of_macro(11),
            many.group_of_macro(12),
            many.group_of_cell(0)
        ],
        [Some(0), Some(1), None]
    );
    let few = hierarchy(&(banks(3) + "cpu/ram"), &[]);
    assert_eq!(groups(&few), ["l2_bank0", "l2_bank1", "l2_bank2", "cpu"]);
    let twins = hierarchy("t0/a/ram t0/b/ram t1/a/ram t1/b/ram", &[]);
    assert_eq!(groups(&twins), ["t0", "t1"]);
}

#[test]
fn a_large_group_is_split_where_it_has_several_large_parts() {
    let wrapped = hierarchy("u/only/a/ram u/only/b/ram v/only/ram", &[]);
    assert_eq!(groups(&wrapped), ["a", "b", "v"]);
}

#[test]
fn bundles_count_the_nets_between_groups_but_not_those_that_reach_everything() {
    let nets = [
        "a/ram b/ram",
        "b/x a/ram c/ram",
        "b/ram b/x",
        "a/ram x",
        "a/ram b/ram c/ram d/ram e/ram",
    ];
    let hierarchy = hierarchy("a/ram b/ram c/ram d/ram e/ram b/x x", &nets);
    let names = groups(&hierarchy);
    let bundles = Vec::from_iter(
        hierarchy
            .bundles
            .iter()
            .map(|it| (it.groups.map(|group| names[group]), it.nets)),
    );
    assert_eq!(bundles, [(["b", "a"], 2), (["b", "c"], 1), (["a", "c"], 1)]);
}

#[test]
fn the_picture_has_the_colours_of_the_groups_and_labels_without_escapes() {
    let design = chip(
        "",
        &components(r"cache/way\[0\]/ram cache/way\[1\]/ram"),
        &[],
        None,
    );
    let placed = "name,x,y\ncache/way\\[0\\]/ram,0,0\ncache/way\\[1\\]/ram,50,50\n";
    let placement = read_placement(&design, &SourceFile::new("a.csv", placed)).unwrap();
    let svg = write_placement(&design, &placement, Svg).unwrap();
    let read = read_placement(&design, &SourceFile::new("a.svg", svg.clone())).unwrap();
    assert_eq!(read.macros, placement.macros);
    let svg = String::from_utf8(svg).unwrap();
    for part in [
        "<title>cache/way[1]/ram</title>",
        ">0</text>",
        ">1</text>",
        "#a6cee9",
        "#f5d999",
    ] {
        assert!(svg.contains(part), "{part} in {svg}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_names_give_a_sound_tree_and_labels(names in prop::collection::btree_set(r"([abé12./]|\\\[){0,7}(ram|x)", 1..40)) {
        let names = Vec::from_iter(names).join(" ");
        let drawing = chip("", &components(&names), &[], None).drawing();
        for instance in &drawing.macros {
            prop_assert_eq!(instance.plain_name(), instance.name.replace('\\', ""));
            prop_assert!(instance.labels.is_sorted_by(|a, b| a.len() > b.len() && !b.is_empty()));
        }
        if let Some(hierarchy) = drawing.hierarchy {
            prop_assert!(hierarchy.groups.len() != 1 && hierarchy.groups.len() <= DrawnHierarchy::MAX_GROUPS);
            let mut macros = vec![0; hierarchy.modules.len()];
            for &home in &hierarchy.macro_modules {
                std::iter::successors(Some(home), |&it| hierarchy.modules[it].parent).for_each(|it| macros[it] += 1);
            }
            prop_assert_eq!(macros, Vec::from_iter(hierarchy.modules.iter().map(|it| it.macros)));
        }
    }
}
