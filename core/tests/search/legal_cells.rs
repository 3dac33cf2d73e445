//! Every result has its standard cells legal on rows, and `check` warns of those that are not.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use macroplace_core::{ChipFlow, Event, Host, Method, Orientation, Orientations, Placement, Run};

use crate::case::{Case, assert_mentions};
use crate::support::{METHODS, Timeless, best_of, on_threads, options};

const LIBRARY: &str = "
MACRO c0 CLASS CORE ; SIZE 1 BY 2.5 ; SYMMETRY X Y ; PIN a PORT LAYER m2 ; RECT 0 0 0.2 0.4 ; END END a END c0
MACRO c1 CLASS CORE ; SIZE 2.3 BY 2.5 ; SYMMETRY X Y ; PIN a PORT LAYER m2 ; RECT 2 2 2.2 2.4 ; END END a END c1
MACRO c2 CLASS CORE ; SIZE 4 BY 2.5 ; SYMMETRY X ; PIN a PORT LAYER m2 ; RECT 0 1 0.2 1.4 ; END END a END c2
MACRO c3 CLASS CORE ; SIZE 3 BY 5 ; PIN a END a END c3
MACRO c4 CLASS CORE ; SIZE 2 BY 7.5 ; PIN a END a END c4
END LIBRARY";
const SIZES: [[f64; 2]; 5] = [[1.0, 2.5], [2.3, 2.5], [4.0, 2.5], [3.0, 5.0], [2.0, 7.5]];
const BLOCKAGE: [f64; 4] = [70.0, 41.0, 81.3, 52.0];

fn master(cell: usize) -> usize {
    match cell % 40 {
        0 => 3,
        20 => 4,
        _ => cell % 3,
    }
}

/// Two RAMs, a blockage and a mesh of `count` cells, on 40 rows of 150 from (5, 5) that alternate.
fn chip(count: usize) -> Case {
    let cells = String::from_iter((0..count).map(|it| format!("- g{it} c{} ;\n", master(it))));
    let net = |it: usize| {
        format!(
            "- n{it} ( g{it} a ) ( g{} a ) ( g{} a ) ;\n",
            (it + 1) % count,
            (it + 23) % count
        )
    };
    let blockage = "BLOCKAGES 1 ;\n- PLACEMENT RECT ( 70000 41000 ) ( 81300 52000 ) ;\nEND BLOCKAGES\nEND DESIGN";
    Case::new("unplaced-io-pins")
        .edited("END LIBRARY", LIBRARY)
        .edited("END COMPONENTS", &format!("{cells}END COMPONENTS"))
        .edited("( u1 d0 )", "( u1 d0 ) ( g1 a )")
        .edited(
            "END NETS",
            &format!("{}END NETS", String::from_iter((0..count).map(net))),
        )
        .edited("END DESIGN", blockage)
}

/// Checks the cells without the engine's checker, and then with it.
#[track_caller]
fn assert_legal(case: &Case, placement: &Placement, halo: f64) {
    let mut taken = vec![[false; 300]; 40];
    let macros = placement.macros.iter().map(|it| {
        [
            it.x - halo,
            it.y - halo,
            it.x + it.width + halo,
            it.y + it.height + halo,
        ]
    });
    let obstacles = Vec::from_iter(macros.chain([BLOCKAGE]));
    for (index, cell) in placement.cells.iter().enumerate() {
        let ([width, height], site, row) = (
            SIZES[master(index)],
            (cell.x - 5.0) / 0.5,
            (cell.y - 5.0) / 2.5,
        );
        assert_eq!([site.fract(), row.fract()], [0.0; 2], "g{index}");
        let is_upright = [Orientation::N, Orientation::FN].contains(&cell.orientation);
        assert_eq!(is_upright, row % 2.0 == 0.0, "g{index}");
        assert!(
            is_upright || master(index) != 3,
            "g{index} is on the wrong rails"
        );
        assert!(master(index) < 2 || [Orientation::N, Orientation::FS].contains(&cell.orientation));
        for row in &mut taken[row as usize..][..(height / 2.5) as usize] {
            let sites = &mut row[site as usize..][..(width / 0.5).ceil() as usize];
            assert!(!sites.contains(&true), "g{index} overlaps a cell");
            sites.fill(true);
        }
        let is_clear = |it: &[f64; 4]| {
            [
                it[0] - cell.x - width,
                it[1] - cell.y - height,
                cell.x - it[2],
                cell.y - it[3],
            ]
            .iter()
            .any(|&gap| gap > -1e-9)
        };
        assert!(obstacles.iter().all(is_clear), "g{index} is on an obstacle");
    }
    assert!(!placement.cells.is_empty() && !case.warnings(placement).contains("standard cells"));
}

#[test]
fn every_method_gives_legal_cells_of_one_and_several_rows() {
    let case = chip(600);
    for method in METHODS {
        assert_legal(&case, &case.place_with(&options(method, 5)), 2.5);
    }
}

#[test]
fn rows_that_are_nearly_full_cost_the_default_halo_and_overfull_ones_are_an_error() {
    // The cells take 96% of what the macros and the blockage leave.
    let full = chip(1750);
    assert_legal(&full, &full.place_with(&options(Method::Sa, 2)), 0.0);
    let mut run = Run::new(
        full.with(|it| it.halo = Some(6.0)).read(),
        &options(Method::Sa, 2),
    )
    .unwrap();
    let Some(Event::Failed(failure)) = run.step(&Timeless) else {
        panic!("the cells fit")
    };
    assert_mentions(
        &failure.message,
        "of the 1750 standard cells find no room in the rows of top. The cells need",
    );
}

#[test]
fn cells_flip_only_where_the_run_allows_it() {
    let (case, mut options) = (chip(300), options(Method::Sa, 2));
    let flipped = |it: Placement| {
        it.cells
            .iter()
            .filter(|it| [Orientation::FN, Orientation::S].contains(&it.orientation))
            .count()
    };
    assert!(flipped(case.place_with(&options)) > 20);
    options.orientations = Some(Orientations::Fixed);
    assert_eq!(flipped(case.place_with(&options)), 0);
}

#[test]
fn longer_refinement_gives_shorter_wires_at_any_thread_count() {
    // These are several windows.
    let design = chip(7000)
        .edited("SIZE 2.3 BY", "SIZE 0.5 BY")
        .edited("SIZE 4 BY", "SIZE 0.5 BY")
        .edited("SIZE 1 BY", "SIZE 0.5 BY")
        .edited("SIZE 3 BY 5", "SIZE 0.5 BY 5")
        .edited("SIZE 2 BY", "SIZE 0.5 BY")
        .read();
    let lengths = || {
        let mut flow = ChipFlow::new(design.clone(), &options(Method::Bo, 2)).unwrap();
        flow.place_mixed_size(&Timeless);
        flow.legalize_macros(&Timeless).unwrap();
        flow.place_cells(&Timeless);
        flow.legalize_cells().unwrap();
        [0, 10, 100].map(|sweeps| {
            flow.refine_cells(sweeps, &Timeless);
            assert!(
                !design
                    .check(&flow.placement())
                    .warnings
                    .concat()
                    .contains("standard cells")
            );
            flow.placement().hpwl
        })
    };
    let found = on_threads(1, lengths);
    assert!(found[0] > found[1] && found[1] > found[2], "{found:?}");
    assert_eq!(on_threads(3, lengths), found);
}

/// Requests a stop once it has been asked so many times.
struct StopAfter(AtomicUsize);

impl Host for StopAfter {
    fn elapsed(&self) -> Duration {
        Duration::ZERO
    }

    fn stop_requested(&self) -> bool {
        self.0
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| {
                left.checked_sub(1)
            })
            .is_err()
    }
}

#[test]
fn a_run_that_is_stopped_at_any_time_has_legal_cells() {
    let case = chip(600);
    for questions in [0, 20, 200, 2000, 20_000] {
        let (mut run, host) = (
            Run::new(case.read(), &options(Method::Sa, 3)).unwrap(),
            StopAfter(questions.into()),
        );
        assert_legal(
            &case,
            &best_of(&Vec::from_iter(std::iter::from_fn(|| run.step(&host)))),
            2.5,
        );
    }
}

#[test]
fn check_warns_of_each_way_in_which_a_cell_is_not_legal() {
    let case = chip(100);
    let legal = case.place_with(&options(Method::Sa, 2));
    let changes: [fn(&mut Placement); 5] = [
        |it| it.cells[1].x += 0.005,
        |it| it.cells[1].y = 200.0,
        |it| {
            it.cells[1].orientation = if it.cells[1].y % 5.0 == 0.0 {
                Orientation::FS
            } else {
                Orientation::N
            }
        },
        |it| it.cells[1] = it.cells[4],
        |it| (it.cells[1].x, it.cells[1].y, it.cells[1].orientation) = (72.0, 45.0, Orientation::N),
    ];
    for change in changes {
        let mut placement = legal.clone();
        change(&mut placement);
        assert_mentions(
            &case.warnings(&placement),
            "of the 100 standard cells are not legal",
        );
        assert_mentions(&case.warnings(&placement), "g1");
    }
}

#[test]
fn a_start_whose_cells_are_piled_up_gets_legal_ones() {
    let case = chip(600);
    let mut start = case.place_with(&options(Method::Sa, 2));
    start.cells = vec![start.cells[0]; 600];
    let mut brief = options(Method::Sa, 1);
    brief.start = Some(Box::new(start));
    assert_legal(&case, &case.place_with(&brief), 2.5);
}

#[test]
fn detailed_placement_also_moves_cells_of_several_rows() {
    let case = chip(600);
    let mut flow = ChipFlow::new(case.read(), &options(Method::Bo, 1)).unwrap();
    flow.place_mixed_size(&Timeless);
    flow.legalize_macros(&Timeless).unwrap();
    flow.place_cells(&Timeless);
    flow.legalize_cells().unwrap();
    // Two cells of two rows that are far apart in the mesh have changed places.
    let (good, mut options) = (flow.placement(), options(Method::Bo, 1));
    let (mut bad, places) = (
        good.clone(),
        [0, 280].map(|it| (good.cells[it].x, good.cells[it].y)),
    );
    [
        (bad.cells[280].x, bad.cells[280].y),
        (bad.cells[0].x, bad.cells[0].y),
    ] = places;
    options.start = Some(Box::new(bad));
    let best = case.place_with(&options);
    assert_legal(&case, &best, 2.5);
    assert_eq!(
        [0, 280].map(|it| (best.cells[it].x, best.cells[it].y)),
        places
    );
}
