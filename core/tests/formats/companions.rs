//! Finding the other files of a Bookshelf design by name.

use macroplace_core::find_companions;

use crate::support::*;

/// What is found for `given` when every folder holds the files `beside`.
fn found(given: &[(&str, &str)], beside: &str) -> String {
    let list = |_: &str| beside.split(' ').map(str::to_owned).collect();
    find_companions(&files_with(given, &[]), list).join(" ")
}

#[test]
fn siblings_match_in_any_case_and_packed() {
    let beside = "n1.hardblocks n1.NETS.gz n1.Pl n10.wts n1.aux n1.pl.bak";
    let given = [("d/n1.hardblocks", PLAN[0].1)];
    assert_eq!(found(&given, beside), "d/n1.NETS.gz d/n1.Pl");
    assert_eq!(
        found(&[("n1.NETS.gz", PLAN[1].1)], beside),
        "n1.hardblocks n1.Pl"
    );
}

#[test]
fn the_exact_name_wins_and_a_given_file_is_not_looked_for() {
    let beside = "PLAN.nets plan.nets.gz plan.nets plan.pl";
    assert_eq!(
        found(&[PLAN[0], ("other.pl", PLAN[2].1)], beside),
        "plan.nets"
    );
}

#[test]
fn an_aux_file_says_which_to_take() {
    let aux = ("d/top.aux", "BlockPacking : a.blocks ../b.nets c.pl");
    let beside = "a.blocks b.nets c.pl.gz top.pl top.wts";
    assert_eq!(found(&[aux], beside), "d/a.blocks d/../b.nets d/c.pl.gz");
}

#[test]
fn a_course_file_takes_only_its_nets_and_yal_nothing() {
    let beside = "lab.block lab.nets lab.pl";
    assert_eq!(found(&COURSE[..1], beside), "lab.nets");
    assert_eq!(found(&[("lab.yal", TINY)], beside), "");
}
