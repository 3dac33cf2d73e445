//! The public benchmarks through `place`, judged by a referee that shares no code with us.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::desk::{Desk, Printed};

fn benchmark(name: &str) -> PathBuf {
    let folder = env::var_os("MACROPLACE_BENCHMARKS").expect("MACROPLACE_BENCHMARKS is not set");
    Path::new(&folder).canonicalize().unwrap().join(name)
}

/// Asserts that the referee finds `placement` legal, with the wirelength that `best.json` claims.
fn assert_confirmed(desk: &Desk, design: &Path, placement: &str, flags: &[&str]) {
    let mut referee = Command::new("python3");
    referee.arg(benchmark("../referee.py")).arg(design);
    let ruling = Printed::of(0, referee.arg(desk.path(placement)).args(flags)).json();
    let claimed = desk.json("best.json")["hpwl"].as_f64().unwrap();
    let measured = ruling["hpwl"].as_f64().unwrap();
    assert_eq!(ruling["legal"], true, "{design:?}, {placement}");
    // The referee rounds to three decimals.
    assert!(
        (claimed - measured).abs() < 1e-3,
        "{design:?}, {placement}: {claimed}, {measured}"
    );
}

#[test]
#[ignore = "needs MACROPLACE_BENCHMARKS"]
fn the_referee_confirms_both_methods_on_every_mcnc_design() {
    let desk = Desk::new();
    for name in ["apte", "xerox", "hp", "ami33", "ami49"] {
        let design = benchmark(&format!("mcnc/{name}.yal"));
        for method in ["bo-paper", "sa-paper"] {
            let line = format!("place --method {method} --evaluations 40 -o best.json");
            Printed::of(0, desk.command(&line).arg(&design));
            assert_confirmed(&desk, &design, "best.json", &[]);
        }
    }
}

#[test]
#[ignore = "needs MACROPLACE_BENCHMARKS"]
fn the_referee_confirms_what_is_written_for_every_format_of_design() {
    let desk = Desk::new();
    for name in [
        "mcnc/apte.yal",
        "gsrc/n10.aux",
        "gsrc/n100.blocks",
        "gsrc/n100_soft.blocks",
        "gsrc-course/n100.hardblocks",
        "bookshelf-mcnc/ami33.blocks",
        "ntu/1.block",
        "ntu/ami33.block",
        "ntu/ami49.block",
    ] {
        let design = benchmark(name);
        let line = "place --method sa-paper --evaluations 2 --orientations all --whitespace 100 \
                    -o best.json -o best.pl -o best.yal -o best.svg -o best.csv";
        Printed::of(0, desk.command(line).arg(&design));
        let flags = ["--whitespace", "100"];
        assert_confirmed(&desk, &design, "best.json", &flags);
        assert_confirmed(&desk, &desk.path("best.yal"), "best.json", &[]);
        // The referee takes a soft block's shape only from JSON.
        if !name.contains("soft") {
            assert_confirmed(&desk, &design, "best.pl", &flags);
        }
        for format in ["pl", "yal", "svg", "csv"] {
            let line = format!("check --whitespace 100 --json --placement best.{format}");
            let verdict = Printed::of(0, desk.command(&line).arg(&design)).json();
            let claimed = desk.json("best.json")["hpwl"].as_f64();
            assert_eq!(verdict["hpwl"].as_f64(), claimed, "{name}, {format}");
        }
    }
}

#[test]
#[ignore = "needs MACROPLACE_BENCHMARKS"]
fn the_referee_confirms_the_written_def_and_that_fixed_macros_stay() {
    let desk = Desk::new();
    let lefs = ["NangateOpenCellLibrary", "fakeram45_64x7"]
        .map(|it| benchmark(&format!("nangate45/{it}.lef")));
    let flags = lefs.each_ref().map(|it| ["--lef", it.to_str().unwrap()]);
    for name in ["gcd_mem3", "gcd_mem5"] {
        let design = benchmark(&format!("nangate45/{name}.def"));
        let mut place = desk.command("place --evaluations 2 -o best.json -o best.def");
        Printed::of(0, place.arg(&design).args(&lefs));
        assert_confirmed(&desk, &design, "best.def", flags.as_flattened());
    }
}
