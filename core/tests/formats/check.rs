//! `Design::check`: wirelength and legality, against values worked out by hand.

use macroplace_core::{Orientation, PlacedMacro, Placement, SourceFile, Verdict};

use crate::support::*;

/// `sum` at (0, 0) and `hold` at (50, 20): net `input` is 10 long and `carry` 17.
fn placed() -> Placement {
    Placement::from_json(&SourceFile::new("tiny.json", TINY_PLACED)).unwrap()
}

fn check_with(change: impl FnOnce(&mut Vec<PlacedMacro>)) -> Verdict {
    let mut placement = placed();
    change(&mut placement.macros);
    tiny(&[]).check(&placement)
}

fn hold_at(x: f64, y: f64) -> Verdict {
    check_with(|macros| (macros[1].x, macros[1].y) = (x, y))
}

#[test]
fn a_legal_placement_is_measured_in_any_order() {
    for verdict in [check_with(|_| ()), check_with(|macros| macros.reverse())] {
        assert!(verdict.is_legal() && verdict.warnings.is_empty());
        assert_eq!(verdict.hpwl, Some(27.0));
    }
}

#[test]
fn touching_is_legal() {
    for (x, y) in [(40.0, 0.0), (0.0, 30.0), (40.0, 30.0), (80.0, 70.0)] {
        assert!(hold_at(x, y).is_legal(), "({x}, {y})");
    }
}

#[test]
fn an_overlap_is_given_with_its_size() {
    assert_eq!(
        hold_at(39.0, 25.0).violations,
        ["sum overlaps hold by 1 × 5"]
    );
    assert_eq!(
        hold_at(5.0, 5.0).violations,
        ["sum overlaps hold by 20 × 10"]
    );
    assert_eq!(hold_at(39.0, 25.0).hpwl, Some(13.0));
}

#[test]
fn a_macro_may_not_cross_any_edge() {
    for (x, y) in [(-1.0, 40.0), (81.0, 40.0), (50.0, -1.0), (50.0, 71.0)] {
        let expected = ["hold leaves the outline, which is 100 × 80 at (0, 0)"];
        assert_eq!(hold_at(x, y).violations, expected);
    }
    for x in [1e300, f64::NEG_INFINITY, f64::NAN] {
        assert_eq!(
            hold_at(x, 0.0).violations,
            ["hold is far outside the outline"]
        );
    }
}

#[test]
fn decimals_finer_than_the_design_s_count() {
    assert_eq!(
        hold_at(39.999, 0.0).violations,
        ["sum overlaps hold by 0.001 × 10"]
    );
    assert!(!hold_at(80.001, 0.0).is_legal());
    assert_eq!(hold_at(50.25, 20.125).hpwl, Some(27.125));
    assert!(hold_at(40.0 - 1e-12, 0.0).is_legal());
}

#[test]
fn a_placement_of_other_macros_is_not_measured() {
    let fault = |change: fn(&mut Vec<PlacedMacro>)| {
        let verdict = check_with(change);
        assert_eq!(verdict.hpwl, None);
        verdict.violations
    };
    assert_eq!(fault(|macros| macros.truncate(1)), ["hold is not placed"]);
    assert_eq!(
        fault(|macros| macros.push(macros[0].clone())),
        ["sum is placed more than once"]
    );
    assert_eq!(
        fault(|macros| macros[1].name = "Hold".into()),
        ["hold is not placed", "Hold is not a macro of tiny"]
    );
    assert_eq!(
        fault(|macros| macros[1].width = 21.0),
        ["hold is given as 21 × 10, but in orientation N it is 20 × 10"]
    );
    assert_eq!(
        fault(|macros| macros[1].orientation = Orientation::E),
        ["hold is given as 20 × 10, but in orientation E it is 10 × 20"]
    );
}

#[test]
fn pins_follow_all_eight_orientations() {
    use Orientation::*;
    // The latch's pin is at (3, 1) of 20 × 10. One latch position tells x + y, the other x − y.
    for (orientation, size, (x, y)) in [
        (N, (20.0, 10.0), (3.0, 1.0)),
        (S, (20.0, 10.0), (17.0, 9.0)),
        (FN, (20.0, 10.0), (17.0, 1.0)),
        (FS, (20.0, 10.0), (3.0, 9.0)),
        (E, (10.0, 20.0), (1.0, 17.0)),
        (W, (10.0, 20.0), (9.0, 3.0)),
        (FE, (10.0, 20.0), (9.0, 17.0)),
        (FW, (10.0, 20.0), (1.0, 3.0)),
    ] {
        for (bottom, hpwl) in [(25.0, 20.0 + x + y), (0.0, 45.0 + x - y)] {
            let verdict = check_with(|macros| {
                let hold = &mut macros[1];
                (hold.y, hold.orientation) = (bottom, orientation);
                (hold.width, hold.height) = size;
            });
            assert!(verdict.is_legal(), "{orientation}");
            assert_eq!(verdict.hpwl, Some(hpwl), "{orientation}");
        }
    }
}

#[test]
fn a_wrong_claim_is_a_warning() {
    let verdict = hold_at(51.0, 20.0);
    assert!(verdict.is_legal());
    assert_eq!(
        verdict.warnings,
        ["the placement claims an HPWL of 27, but it measures 28"]
    );
}

#[test]
fn a_critical_net_over_its_limit_is_a_warning() {
    let check = |limit: &str| {
        let text = tiny_with_section(&format!("CRITICALNETS; carry {limit}; ENDCRITICALNETS;"));
        read(text).unwrap().check(&placed())
    };
    assert!(check("17").warnings.is_empty() && check("1e300").warnings.is_empty());
    assert!(check("16.5").is_legal());
    assert_eq!(
        check("16.5").warnings,
        ["critical net carry is 17 long, over its limit of 16.5"]
    );
}

#[test]
fn a_pile_lists_only_its_first_overlaps() {
    let names: Vec<_> = (0..20).map(|index| format!("u{index}")).collect();
    let design = tiny(&[("hold", &(names.join(" latch n; ") + " latch n; hold"))]);
    let mut placement = placed();
    for name in names {
        let mut copy = placement.macros[1].clone();
        copy.name = name;
        placement.macros.push(copy);
    }
    let violations = design.check(&placement).violations;
    assert_eq!(violations.len(), 101);
    assert_eq!(violations[100], "more macros overlap, which are not listed");
}
