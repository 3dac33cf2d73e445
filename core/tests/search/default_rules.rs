//! Default rules: the search obeys them where the macros fit, and neither it nor `check` ever refuses
//! for one.

use macroplace_core::{Event, Method, Run};

use crate::case::{Case, assert_mentions, moved, overlaps};
use crate::support::{METHODS, Timeless, options};

#[test]
fn the_default_halo_is_given_up_where_it_does_not_fit() {
    let case = Case::new("no-fit-advice-breaks-def");
    let best = case.place();
    assert_eq!(best.hpwl, 2.4);
    assert_mentions(
        &case.warnings(&best),
        "t0 stands 0 from t1, but their halos need 5 by default",
    );
    for method in METHODS {
        case.place_with(&options(method, 25));
    }
}

#[test]
fn a_stated_halo_is_not_given_up_and_no_outline_is_advised_for_a_def() {
    let case = Case::new("no-fit-advice-breaks-def").with(|it| it.halo = Some(0.5));
    let message = case.try_read().map_or_else(
        |error| error.to_string(),
        |design| match Run::new(design, &options(Method::Auto, 30))
            .unwrap()
            .step(&Timeless)
        {
            Some(Event::Failed(failure)) => failure.message,
            other => panic!("{other:?}"),
        },
    );
    assert_mentions(&message, "halos");
    assert_mentions(&message, "Make the floorplan again");
}

#[test]
fn macros_keep_out_of_soft_and_partial_blockages_if_they_can() {
    let soft = Case::of("soft-blockage", &["t.def", "t.lef"]);
    for case in [soft.clone(), soft.clone().edited("SOFT", "PARTIAL 40")] {
        let area = case.read().drawing().areas[0].bounds;
        let best = case.place();
        let bounds = [area.x, area.y, area.x + area.width, area.y + area.height];
        assert!(!best.macros.iter().any(|it| overlaps(it, bounds)));
        let inside = moved(&best, 0, [area.x, area.y]);
        assert_mentions(
            &case.warnings(&inside),
            "overlaps the soft or partial blockage",
        );
    }
    let everywhere = soft.edited(
        "END BLOCKAGES",
        "- PLACEMENT + SOFT RECT ( 0 0 ) ( 900000 900000 ) ;\nEND BLOCKAGES",
    );
    assert_mentions(
        &everywhere.warnings(&everywhere.place()),
        "gives up this default rule",
    );
}

#[test]
fn a_partial_blockage_limits_the_density_of_cells() {
    let cells = String::from_iter((0..400).map(|it| format!("- c{it} buf ;\n")));
    let nets = String::from_iter((0..400).map(|it| format!("- n{it} ( c{it} a ) ( PIN p0 ) ;\n")));
    let plain = Case::new("macros-on-taps")
        .edited("END LIBRARY", "MACRO buf CLASS CORE ; SIZE 2 BY 2.5 ; PIN a END a END buf\nEND LIBRARY")
        .edited("- u0 ram ;\n- u1 ram ;", &format!("- u0 ram + FIXED ( 110000 10000 ) N ;\n- u1 ram + FIXED ( 110000 60000 ) N ;\n{cells}"))
        .edited("END NETS", &format!("{nets}END NETS"));
    let blockage = "BLOCKAGES 1 ;\n- PLACEMENT + PARTIAL 25 RECT ( 5000 30000 ) ( 35000 70000 ) ;\nEND BLOCKAGES\nEND DESIGN";
    let density = |case: Case| {
        // So many nets to one pin are congested, which would spread the cells too.
        let mut options = options(Method::Bo, 1);
        options.congestion_weight = 0.0;
        let cells = case.place_with(&options).cells;
        cells
            .iter()
            .filter(|it| it.x < 34.0 && (29.0..69.0).contains(&it.y))
            .count() as f64
            * 5.0
            / 1200.0
    };
    let (limited, free) = (
        density(plain.clone().edited("END DESIGN", blockage)),
        density(plain),
    );
    assert!(limited < 0.4 && free > 0.7, "{limited} and {free}");
}

#[test]
fn macros_stay_on_rows_that_form_an_l() {
    let case = Case::new("macro-outside-rows");
    let best = case.place();
    assert!(
        !best
            .macros
            .iter()
            .any(|it| overlaps(it, [0.0, 50.0, 85.0, 110.0]))
    );
    assert_mentions(
        &case.warnings(&moved(&best, 0, [10.0, 70.0])),
        "u0 overlaps the area without rows",
    );
}

#[test]
fn a_guide_is_followed_if_its_members_fit() {
    let case = Case::new("def-fence-ignored").edited("FENCE", "GUIDE");
    let best = case.place();
    assert!(best.macros[0].x >= 95.0);
    let astray = moved(&moved(&best, 0, [10.0, 10.0]), 1, [100.0, 10.0]);
    assert_mentions(&case.warnings(&astray), "u0 leaves the guide low_power");
    let small = case.edited("( 155000 105000 ) + TYPE", "( 120000 105000 ) + TYPE");
    assert_mentions(&small.warnings(&small.place()), "leaves the guide");
}

#[test]
fn macros_keep_off_tap_cells_or_else_those_become_unplaced() {
    let case = Case::new("macros-on-taps");
    let best = case.place_with(&options(Method::Bo, 12));
    let taps = (0..40).map(|it| {
        [
            20.0 + 40.0 * f64::from(it / 10),
            5.0 + 10.0 * f64::from(it % 10),
        ]
    });
    let covered = taps
        .filter(|&[x, y]| {
            best.macros
                .iter()
                .any(|it| overlaps(it, [x, y, x + 0.5, y + 2.5]))
        })
        .count();
    assert_mentions(
        &case.warnings(&best),
        &format!("macros overlap {covered} of the design's fixed cells without nets"),
    );
    assert_eq!(
        case.written_def(&best).matches("tap + UNPLACED ;").count(),
        covered
    );

    let sparse = case.edited("+ FIXED ( 60000", "+ FIXED ( 20500");
    let best = sparse.place_with(&options(Method::Bo, 12));
    assert!(!sparse.warnings(&best).contains("fixed cells"));
    assert!(!sparse.written_def(&best).contains("UNPLACED"));
}

#[test]
fn equal_macros_abut_whatever_the_offset_of_their_pins() {
    for files in [
        ["top.def", "centred.lef"],
        ["top.def", "lib.lef"],
        ["tight.def", "lib.lef"],
    ] {
        let case = Case::of("track-offset-opens-gaps", &files).with(|it| it.halo = Some(0.0));
        let best = case.place();
        assert_eq!(
            (best.hpwl, case.warnings(&best).as_str()),
            (2.4, ""),
            "{files:?}"
        );
    }
}
