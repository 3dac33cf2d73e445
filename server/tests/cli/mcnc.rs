//! The MCNC benchmarks through `place`, judged by a referee that shares no code with us.

use std::env;
use std::path::PathBuf;
use std::process::Command;

use crate::desk::{Desk, Printed};

#[test]
#[ignore = "needs MACROPLACE_BENCHMARKS"]
fn the_referee_confirms_both_methods_on_every_design() {
    let folder = env::var_os("MACROPLACE_BENCHMARKS").expect("MACROPLACE_BENCHMARKS is not set");
    let benchmarks = PathBuf::from(folder).canonicalize().unwrap();
    let desk = Desk::new();
    for name in ["apte", "xerox", "hp", "ami33", "ami49"] {
        let design = benchmarks.join(format!("mcnc/{name}.yal"));
        for method in ["bo-paper", "sa-paper"] {
            let line = format!("place --method {method} --evaluations 40 -o best.json");
            Printed::of(0, desk.command(&line).arg(&design));

            let mut referee = Command::new("python3");
            referee.arg(benchmarks.join("../referee.py"));
            let ruling = Printed::of(0, referee.arg(&design).arg(desk.path("best.json"))).json();
            assert_eq!(ruling["legal"], true, "{name}, {method}");
            let claimed = desk.json("best.json")["hpwl"].as_f64().unwrap();
            let measured = ruling["hpwl"].as_f64().unwrap();
            // The referee rounds to three decimals.
            assert!(
                (claimed - measured).abs() < 1e-3,
                "{name}, {method}: {claimed}, {measured}"
            );
        }
    }
}
