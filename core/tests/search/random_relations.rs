//! Arrays, groups and dataflows among all other rules: each placement of each method is legal, or the run
//! says why there is none.

use std::cell::Cell;
use std::fmt::Write;

use macroplace_core::{
    Design, Orientations, Placement, ReadOptions, SourceFile, legalize, read_design,
};
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::case::Case;
use crate::relation_support::*;
use crate::support::*;

fn cases(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(14),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Constraints on the macros `ram*` and `dsp*`, and what they promise.
#[derive(Clone, Debug)]
struct Rules {
    text: String,
    halo: f64,
    grid: Option<u32>,
    columns: Option<usize>,
    gap: Option<[f64; 2]>,
}

prop_compose! {
    /// Their lengths are multiples of `unit`.
    fn rules(unit: f64)(
        (halo, margin, channel) in (0..4u32, weighted(0.3, 0..6u32), weighted(0.4, [0..14u32, 0..9u32])),
        (grid, columns, gap) in (weighted(0.2, 1..4u32), weighted(0.5, 1..7usize), weighted(0.5, [0..7u32, 0..4u32])),
        is_array_grouped in proptest::bool::weighted(0.3),
        own in proptest::collection::btree_map(select(vec!["ram1", "ram4", "dsp0", "dsp2", "pll"]), own_rule(), 0..3),
        blockage in weighted(0.3, [0..130u32, 0..100u32]),
    ) -> Rules {
        let length = |it: u32| f64::from(it) * unit;
        let (halo, gap) = (length(halo), gap.map(|it| it.map(length)));
        let mut text = format!("halo = {halo}\nmargin = {}\n", length(margin.unwrap_or(0)));
        let mut line = |line: Option<String>| line.into_iter().for_each(|it| writeln!(text, "{it}").unwrap());
        line(channel.map(|[x, y]| format!("channel = {{ x = {}, y = {} }}", length(x), length(y))));
        line(grid.map(|it| format!("grid = {it}")));
        line(blockage.map(|[x, y]| format!("blockage = {{ x = {x}, y = {y}, width = 20, height = 15 }}")));
        own.iter().for_each(|(name, rule)| line(Some(format!("macros.{name}.{rule}"))));
        line(Some("[[dataflow]]\npath = ['pll', 'dsp*', 'ram*']\nweight = 2.5\n[[group]]\nmacros = 'dsp*'".into()));
        line(is_array_grouped.then(|| "[[group]]\nmacros = ['ram*', 'dsp1']".into()));
        line(Some("[[array]]\nmacros = 'ram*'".into()));
        line(columns.map(|it| format!("columns = {it}")));
        line(gap.map(|[x, y]| format!("gap = {{ x = {x}, y = {y} }}")));
        Rules { text, halo, grid, columns, gap }
    }
}

fn own_rule() -> impl Strategy<Value = String> {
    prop_oneof![
        select(vec!["left", "right", "bottom", "top", "any"])
            .prop_map(|it| format!("edge = '{it}'")),
        select(vec!["'FN'", "'S', 'E'"]).prop_map(|it| format!("orientations = [{it}]")),
        (2..16, 2..13).prop_map(|(x, y)| format!("fixed = {{ x = {}, y = {} }}", 6 * x, 6 * y)),
        (0..70, 0..50)
            .prop_map(|(x, y)| format!("region = {{ x = {x}, y = {y}, width = 80, height = 70 }}")),
    ]
}

impl Rules {
    #[track_caller]
    fn assert_kept(&self, design: &Design, placement: &Placement) {
        assert_eq!(design.check(placement).violations, [""; 0]);
        let ([columns, _], gaps) = grid_of(&named(placement, "ram"));
        assert_eq!(columns, self.columns.unwrap_or(columns));
        for (axis, gap) in gaps.into_iter().enumerate() {
            let is_right = |it: f64| {
                self.gap.map_or(it >= 2.0 * self.halo - 1e-9, |gap| {
                    (it - gap[axis]).abs() < 1e-9
                })
            };
            assert!(gap.is_none_or(is_right), "{gaps:?}");
        }
        let slack = self.grid.map_or(0.0, |it| f64::from(it) - 0.001);
        assert!(is_one_block(
            &named(placement, "dsp"),
            [0.0, slack].map(|it| it + 2.0 * self.halo)
        ));
    }
}

/// Runs every method under random rules, and counts the runs that have a result.
fn results(count: u32, unit: f64, read: impl Fn(&str) -> Result<Design, String>) -> u32 {
    let (results, ways) = (
        Cell::new(0),
        [Orientations::Fixed, Orientations::Flip, Orientations::All],
    );
    proptest!(cases(count), |(rules in rules(unit), method in select(&METHODS[..]), way in select(ways.to_vec()), moved in 0..6usize)| {
        let mut options = options(method, 8);
        options.orientations = Some(way);
        let run = read(&rules.text).map(Into::into).and_then(|design| Ok((evaluated(&design, &options, 2)?, design)));
        match run {
            Ok((mut placements, design)) => {
                placements.iter().for_each(|it| rules.assert_kept(&design, it));
                let mut edited = placements.remove(0);
                edited.macros[moved].x += 17.0;
                rules.assert_kept(&design, &legalize(&design, &edited, &Timeless).unwrap());
                results.set(results.get() + 1);
            }
            Err(message) => prop_assert!(!message.contains("fault in macroplace"), "{message}"),
        }
    });
    results.get()
}

#[test]
fn they_hold_among_macros_alone() {
    let read = |rules: &str| {
        let files = [banks_file(), SourceFile::new("rules.toml", rules)];
        read_design(&files, &ReadOptions::default()).map_err(|it| it.to_string())
    };
    let results = results(60, 1.0, read);
    assert!(results > 45, "only {results} had a result");
}

#[test]
fn they_hold_on_a_chip_with_tracks() {
    let master = |name: &str, size: &str| {
        format!(
            "MACRO {name} CLASS BLOCK ; SIZE {size} ; SYMMETRY X Y R90 ;
             PIN a PORT LAYER m3 ; RECT 0 1.1 0.2 1.3 ; END END a
             PIN b PORT LAYER m2 ; RECT 2.1 0 2.3 0.2 ; END END b END {name}\n"
        )
    };
    let library = master("bank", "12.105 BY 8.35")
        + &master("wide", "21.3 BY 6.01")
        + &master("tall", "7.77 BY 14");
    let names = [
        "ram0", "dsp0", "ram1", "dsp1", "ram2", "dsp2", "ram3", "pll", "ram4", "ram5",
    ];
    let components = names.map(|name| match name {
        "dsp0" => "- dsp0 wide ;\n".to_owned(),
        _ if name.starts_with("ram") => format!("- {name} bank ;\n"),
        _ => format!("- {name} tall ;\n"),
    });
    let nets = names
        .windows(2)
        .map(|it| format!("- {} ( {0} a ) ( {} b ) ;\n", it[0], it[1]));
    let def = format!(
        "VERSION 5.8 ;\nDESIGN top ;\nUNITS DISTANCE MICRONS 1000 ;\nDIEAREA ( 0 0 ) ( 150000 120000 ) ;
         ROW r unit 0 0 N DO 300 BY 48 STEP 500 2500 ;
         TRACKS X 250 DO 300 STEP 500 LAYER m2 ;\nTRACKS Y 250 DO 240 STEP 500 LAYER m3 ;
         COMPONENTS 10 ;\n{}END COMPONENTS\nNETS 9 ;\n{}END NETS\nEND DESIGN\n",
        components.concat(),
        String::from_iter(nets)
    );
    let case = Case::new("narrow-channel")
        .edited("END LIBRARY", &(library + "END LIBRARY"))
        .with_def(def);
    let read = |rules: &str| match case.clone().constrained(rules).try_read() {
        Ok(design) => Ok(Design::clone(&design)),
        Err(error) => Err(error.to_string()),
    };
    let results = results(60, 0.835, read);
    assert!(results > 40, "only {results} had a result");
}

#[test]
fn a_derived_outline_has_room_for_them() {
    let sizes = proptest::collection::vec([4..40u32, 4..40u32], 3..9);
    proptest!(cases(60), |(sizes in sizes, rams in 2..14usize, columns in weighted(0.5, 1..14usize), gap in weighted(0.5, 0..9), halo in 0..3)| {
        let mut blocks = String::new();
        let names = (0..).map(|it| format!("{}{it}", ["dsp", "dsp", "other"][it % 3]));
        let rams = Vec::from_iter((0..rams).map(|it| (format!("ram{it}"), sizes[0])));
        for (name, [w, h]) in names.zip(sizes.iter().copied()).chain(rams.clone()) {
            writeln!(blocks, "{name} hardrectilinear 4 (0, 0) (0, {h}) ({w}, {h}) ({w}, 0)").unwrap();
        }
        let columns = columns.map_or(String::new(), |it| format!("columns = {}\n", it.min(rams.len())));
        let gap = gap.map_or(String::new(), |it| format!("gap = {it}"));
        let files = [
            ("a.blocks", format!("UCSC blocks 1.0\n{blocks}")),
            ("a.nets", "UCLA nets 1.0\nNetDegree : 2\nram0 B\ndsp0 B\n".to_owned()),
            ("a.toml", format!("halo = {halo}\n[[group]]\nmacros = 'dsp*'\n[[array]]\nmacros = 'ram*'\n{columns}{gap}")),
        ];
        let design = read(&files.map(|(name, text)| SourceFile::new(name, text)), &ReadOptions::default());
        place(&design, &options(METHODS[2], 1));
    });
}
