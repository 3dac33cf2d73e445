//! Designs of several files, constraints, and placements in every format.

use std::fs;

use crate::desk::Desk;
use crate::support::{DUO, PAIR};

/// A desk that also has [`DUO`] in the folder `lab`.
fn desk_with_duo() -> Desk {
    let desk = Desk::new();
    fs::create_dir(desk.path("lab")).unwrap();
    for (name, text) in DUO {
        desk.write(&format!("lab/{name}"), text);
    }
    desk
}

#[test]
fn bookshelf_files_are_found_beside_the_one_that_is_named() {
    let desk = desk_with_duo();
    let info = |file| desk.run(0, &format!("info lab/{file} --json")).json();
    let whole = info("duo.blocks");
    assert_eq!(
        (&whole["nets"], &whole["weighted_nets"]),
        (&3.into(), &1.into())
    );
    fs::rename(desk.path("lab/duo.pl"), desk.path("lab/duo.PL")).unwrap();
    assert_eq!(info("duo.nets"), whole);

    fs::remove_file(desk.path("lab/duo.nets")).unwrap();
    desk.refuses(
        "info lab/duo.blocks",
        "needs duo.nets (the nets), which is missing",
    );
}

#[test]
fn a_file_that_was_found_by_name_is_never_overwritten() {
    let desk = desk_with_duo();
    desk.refuses("place lab/duo.blocks -o lab/duo.pl", "it is an input");
    assert_eq!(desk.read("lab/duo.pl"), DUO[2].1);
}

#[test]
fn every_format_is_written_checked_and_started_from() {
    let desk = Desk::new();
    let formats = ["json", "pl", "yal", "svg", "csv", "pl.gz"];
    let outputs = formats.map(|it| format!("-o best.{it}"));
    let search = "place hub.yal --method sa-paper --orientations all";
    desk.run(
        0,
        &format!("{search} --evaluations 40 {}", outputs.join(" ")),
    );
    let hpwl = desk.json("best.json")["hpwl"].as_f64();
    for format in formats {
        let verdict = desk.run(
            0,
            &format!("check hub.yal --json --placement best.{format}"),
        );
        assert_eq!(verdict.json()["hpwl"].as_f64(), hpwl, "{format}");
        let again = desk.run(
            0,
            &format!("{search} --evaluations 1 --start best.{format}"),
        );
        assert!(again.json()["hpwl"].as_f64() <= hpwl, "{format}");
    }
}

#[test]
fn check_gives_the_cost_where_weights_make_it_differ() {
    let desk = desk_with_duo();
    desk.write("at.csv", "name,x,y\na,0,15\nb,50,15\n");
    let printed = desk.run(
        0,
        "check lab/duo.blocks --outline 100x40 --placement at.csv",
    );
    assert_eq!(printed.stdout, "duo: legal, HPWL 100, cost 120\n");
}

#[test]
fn constraints_are_shown_checked_and_refused() {
    let desk = Desk::new();
    desk.write("at.pl", "first 10 15\nsecond 35 15\n");
    desk.write(
        "rules",
        "halo = 3\ngrid = 5\n[macros.first]\nfixed = { x = 10, y = 15 }",
    );
    for files in ["pair.yal --constraints rules", "rules pair.yal"] {
        let shown = desk.run(0, &format!("info {files}")).stdout;
        assert!(shown.contains("2 (fixed: 1, with a halo: 2)") && shown.contains("5 × 5"));
        let verdict = desk
            .run(1, &format!("check {files} --placement at.pl"))
            .stdout;
        assert!(verdict.ends_with("first stands 5 from second, but their halos need 6\n"));
    }
    desk.refuses(
        "place pair.yal --constraints at.pl",
        "at.pl:1:7: the constraints are not valid",
    );
    desk.write("rules", "halo = 500");
    desk.refuses(
        "place pair.yal --constraints rules",
        "with halos of up to 500",
    );
}

#[test]
fn place_reports_a_critical_net_that_is_too_long() {
    let desk = Desk::new();
    let limits = "ENDNETWORK; CRITICALNETS; in 1; middle 1; out 1; ENDCRITICALNETS;";
    desk.write("tight.yal", PAIR.replace("ENDNETWORK;", limits));
    let told = desk.run(0, "place tight.yal").stderr;
    assert!(
        told.contains("warning: critical net") && told.contains("HPWL 60, cost 600"),
        "{told}"
    );
}

#[test]
fn power_nets_are_left_out_on_request() {
    let desk = Desk::new();
    desk.write("power.yal", PAIR.replace("in PB", "in PWR"));
    assert!(
        desk.run(0, "info power.yal")
            .stdout
            .contains("power nets   1")
    );
    assert_eq!(desk.run(0, "place power.yal").json()["hpwl"], 60);
    assert_eq!(
        desk.run(0, "place power.yal --no-power-nets").json()["hpwl"],
        0
    );
}
