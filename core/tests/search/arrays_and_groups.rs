//! Arrays and groups in every way that the engine makes a placement.

use macroplace_core::{
    AskContext, Candidate, Failure, Method, Observation, Optimizer, Orientation, Orientations,
    Placement, Proposal, ReadOptions, Report, Run, SourceFile, Study, legalize,
};

use crate::case::{Case, assert_mentions};
use crate::generated_chip::chip;
use crate::relation_support::*;
use crate::support::*;

const BOTH: &str = "halo = 1\n[[group]]\nmacros = 'dsp*'\n[[array]]\nmacros = 'ram*'\ncolumns = 3\ngap = { x = 4, y = 0 }\n";

#[track_caller]
fn assert_both(placement: &Placement) {
    assert_eq!(
        grid_of(&named(placement, "ram")),
        ([3, 2], [Some(4.0), Some(0.0)])
    );
    assert!(is_one_block(&named(placement, "dsp"), [2.0; 2]));
}

/// A legal placement under [`BOTH`], in forms that the engine would not come by.
fn by_hand() -> Placement {
    let mut placement = place(&banks(BOTH), &options(Method::Sa, 1));
    let corners = [
        [16, 0],
        [0, 40],
        [32, 8],
        [100, 0],
        [0, 8],
        [23, 51],
        [32, 0],
        [140, 40],
        [16, 8],
        [31, 67],
        [100, 100],
        [0, 0],
    ];
    for (placed, [x, y]) in placement.macros.iter_mut().zip(corners) {
        (placed.x, placed.y) = (x.into(), y.into());
    }
    placement.macros[2].orientation = Orientation::FS;
    assert_eq!(banks(BOTH).violations(&placement), []);
    placement
}

#[test]
fn searched_columns_fill_their_grid_unless_only_another_fits() {
    let six = ["a", "b", "c", "d", "e", "f"].map(|name| (name, 10, 10));
    let grid = |outline, macros: &[_]| {
        let design = constrained(chain(outline, macros, true), "[[array]]\nmacros = '*'");
        grid_of(&named(&place(&design, &options(Method::Shortest, 1)), "")).0
    };
    assert_eq!(grid((29, 60), &six[..]).iter().product::<usize>(), 6);
    assert_eq!(grid((60, 19), &six[..]), [6, 1]);
    assert_eq!(grid((30, 20), &six[..5]), [3, 2]);
    let eight = [&six[..], &[("g", 10, 10), ("h", 10, 10)]].concat();
    assert_eq!(grid((90, 90), &eight).iter().product::<usize>(), 8);
    assert_eq!(grid((39, 39), &eight), [3, 3]);
}

#[test]
fn the_slots_follow_the_wires() {
    let shuffled = ["m3", "m0", "m4", "m1", "m5", "m2"].map(|name| (name, 10, 10));
    let design = constrained(
        chain((80, 30), &shuffled, true),
        "[[array]]\nmacros = 'm*'\ncolumns = 6",
    );
    // Side by side in the order of the chain, each of the five wires is as long as a macro is high.
    assert_eq!(place(&design, &options(Method::Shortest, 1)).hpwl, 50.0);
}

#[test]
fn a_fixed_macro_holds_its_array_or_its_group() {
    let fixed = "[macros]\nram4.fixed = { x = 70, y = 50 }\nram0.fixed = { x = 102, y = 42 }\ndsp1.fixed = { x = 0, y = 0 }";
    for method in METHODS {
        assert_both(&place(
            &banks(&format!("{BOTH}{fixed}")),
            &options(method, 12),
        ));
    }
    let design = banks(&format!("[[array]]\nmacros = 'ram*'\ncolumns = 3\n{fixed}"));
    let best = place(&design, &options(Method::Sa, 5));
    assert_eq!(grid_of(&named(&best, "ram")).1, [Some(4.0), Some(0.0)]);
}

#[test]
fn a_legal_start_is_kept_and_its_forms_are_searched() {
    let (design, start) = (banks(BOTH), by_hand());
    let cost = design.check(&start).cost.unwrap();
    for method in METHODS {
        let mut options = options(method, 10);
        (options.start, options.orientations) =
            (Some(Box::new(start.clone())), Some(Orientations::Flip));
        let first = &evaluated(&design, &options, 1).unwrap()[0];
        let offset = |it: &Placement| {
            [2, 4, 11].map(|index| {
                (
                    it.macros[index].x - it.macros[0].x,
                    it.macros[index].orientation,
                )
            })
        };
        assert_eq!(offset(first), offset(&start), "{method}");
        assert!(place(&design, &options).cost <= cost, "{method}");
    }
}

#[test]
fn a_start_that_breaks_them_is_mended() {
    let start = place(&banks(""), &options(Method::Shortest, 1));
    assert!(!banks(BOTH).check(&start).is_legal());
    for method in METHODS {
        let mut options = options(method, 10);
        options.start = Some(Box::new(start.clone()));
        evaluated(&banks(BOTH), &options, 2)
            .unwrap()
            .iter()
            .for_each(assert_both);
    }
    assert_both(&legalize(&banks(BOTH), &start, &Timeless).unwrap());
}

#[test]
fn legalizing_puts_a_stray_macro_back_and_leaves_the_rest() {
    let (design, legal) = (banks(BOTH), by_hand());
    let mended = |edit: fn(&mut Placement)| {
        let mut edited = legal.clone();
        edit(&mut edited);
        legalize(&design, &edited, &Timeless).unwrap().macros
    };
    assert_eq!(mended(|it| it.macros[8].y += 3.0), legal.macros);
    assert_eq!(mended(|it| it.macros[9].y += 3.0), legal.macros);
    let turned = mended(|it| {
        let ram = &mut it.macros[8];
        (ram.orientation, ram.width, ram.height) = (Orientation::E, 8.0, 12.0);
    });
    assert_eq!(turned, legal.macros);
}

#[test]
fn they_hold_for_an_outside_evaluator_an_own_optimizer_and_a_replayed_run() {
    struct Walk(Option<Candidate>, u64);
    impl Optimizer for Walk {
        fn ask(&mut self, context: &AskContext) -> Result<Vec<Proposal>, Failure> {
            self.1 += 1;
            let next = match &self.0 {
                None => context.candidate_near(&place(&banks(""), &options(Method::Sa, 1)))?,
                Some(last) => context.neighbour(last, self.1).unwrap(),
            };
            Ok(vec![Proposal::new(self.0.insert(next).clone())])
        }

        fn tell(&mut self, _: Observation) {}
    }
    let studies = BLACK_BOXES.map(|method| Study::new(banks(BOTH), &options(method, 24)));
    let own = Study::with_optimizer(banks(BOTH), &options(Method::Auto, 24), Walk(None, 0));
    for mut study in studies.into_iter().chain([own]).map(Result::unwrap) {
        for _ in 0..6 {
            for trial in study.ask(4, &Timeless).unwrap() {
                assert_both(&trial.placement);
                study
                    .tell(
                        trial.number,
                        Report::cost(trial.placement.macros[0].x),
                        &Timeless,
                    )
                    .unwrap();
            }
        }
    }
    for method in METHODS {
        let (options, whole) = (
            options(method, 30),
            events(&banks(BOTH), &options(method, 30)),
        );
        let mut run = Run::new(banks(BOTH), &options).unwrap();
        run.replay(&stored(&whole[0]), &Timeless).unwrap();
        assert_eq!(run.step(&Timeless).as_ref(), whole.get(1), "{method}");
    }
}

#[test]
fn they_hold_among_standard_cells() {
    let mut files = chip(400, 7);
    let rules = "[[array]]\nmacros = ['m0', 'm2', 'm4', 'm6']\ngap = { x = 6, y = 8 }\n[[group]]\nmacros = ['m1', 'm3']
        [[dataflow]]\npath = ['m5', 'm0']\nweight = 30\n[macros.m5]\nedge = 'right'";
    files.push(SourceFile::new("rules.toml", rules));
    let design = read(&files, &ReadOptions::default());
    for method in METHODS {
        let best = best_of(&events(&design, &options(method, 4)));
        let verdict = design.check(&best);
        assert_eq!(
            (verdict.violations.len(), verdict.hpwl),
            (0, Some(best.hpwl)),
            "{method}"
        );
        assert!(
            best.cost >= verdict.cost.unwrap() && verdict.cost > verdict.hpwl,
            "{method}"
        );
        let (_, [x, y]) = grid_of(&[0, 2, 4, 6].map(|it| &best.macros[it]));
        assert_eq!((x.unwrap_or(6.0), y.unwrap_or(8.0)), (6.0, 8.0), "{method}");
    }
}

#[test]
fn an_array_stays_on_the_tracks_unless_its_gap_forbids_that() {
    let case = Case::new("narrow-channel").edited(
        "m3 ; RECT 0.000 11.150 0.200",
        "m2 ; RECT 0.150 11.150 0.350",
    );
    let array = |keys: &str| {
        case.clone()
            .constrained(&format!("halo = 1.1\n[[array]]\nmacros = 'u*'\n{keys}"))
    };
    let (free, stated) = (array(""), array("columns = 2\ngap = 0.25"));
    assert_eq!(free.warnings(&free.place()), "");
    assert_eq!(grid_of(&named(&free.place(), "u")).1, [Some(2.5), None]);
    assert_eq!(grid_of(&named(&stated.place(), "u")).1, [Some(0.25), None]);
    assert_mentions(
        &stated.notes(),
        "u* (they would stay on with `gap = { x = 0.5, y = 0.5 }`)",
    );
    assert_mentions(
        &array("gap = 0.003").refusal(),
        "off the manufacturing grid of 0.005",
    );
}

#[test]
fn a_group_touches_on_the_sides_that_keep_it_on_the_tracks() {
    // The pins are on horizontal tracks, which one macro on top of the other would miss.
    let case = Case::new("narrow-channel")
        .edited(
            "60000 ) ;",
            "110000 ) ;\nROW high unit 5000 55000 N DO 300 BY 20 STEP 500 2500 ;",
        )
        .constrained("halo = 1.1\n[[group]]\nmacros = 'u*'");
    let design = case.read();
    for placement in evaluated(&design, &options(Method::SaPaper, 30), 3).unwrap() {
        assert!(is_one_block(&named(&placement, "u"), [2.2; 2]));
        assert_eq!(design.check(&placement).warnings, [""; 0]);
    }
}

#[test]
fn a_stated_gap_is_no_narrow_channel() {
    let case = Case::new("narrow-channel").constrained("[[array]]\nmacros = 'u*'\ngap = 2");
    assert_eq!(case.warnings(&case.place()), "");
}

#[test]
fn a_group_abuts_at_the_default_halos_even_with_a_channel() {
    let case = Case::new("narrow-channel").constrained("channel = 12\n[[group]]\nmacros = 'u*'");
    assert!(is_one_block(&named(&case.place(), "u"), [5.0; 2]));
}

#[test]
fn macros_abut_if_there_is_no_room_for_channels() {
    let macros = [("a", 20, 30), ("b", 25, 14), ("c", 25, 16), ("d", 10, 30)];
    let design = constrained(chain((60, 32), &macros, true), "channel = 8");
    for method in METHODS {
        assert!(is_one_block(
            &named(&place(&design, &options(method, 10)), ""),
            [0.0; 2]
        ));
    }
}

#[test]
fn a_miss_names_the_arrays_and_the_groups() {
    let macros = [
        ("a0", 10, 10),
        ("a1", 10, 10),
        ("a2", 10, 10),
        ("b", 10, 10),
    ];
    let design = constrained(chain((20, 20), &macros, true), "[[array]]\nmacros = 'a*'");
    let message = evaluated(&design, &options(Method::Sa, 1), 1).unwrap_err();
    assert_mentions(&message, "split the array (a*) at rules.toml:2:10");
}
