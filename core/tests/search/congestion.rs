//! Runs on a chip with routing layers: the fast estimate follows the router, congested cells are spread, and
//! the result is routed.

use std::fmt::Write;
use std::sync::Arc;

use macroplace_core::{Design, Method, Placement, ReadOptions, RoutingOptions, Run, SourceFile};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::support::{Timeless, best_of, events, on_threads, options, read};

const LEF: &str = "
LAYER m1 TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 0.2 ; END m1
LAYER m2 TYPE ROUTING ; DIRECTION VERTICAL ; PITCH 0.2 ; END m2
LAYER m3 TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 0.2 ; END m3
SITE core CLASS CORE ; SIZE 0.5 BY 2 ; END core
MACRO gate CLASS CORE ; SIZE 2 BY 2 ; PIN a END a PIN b END b PIN c END c PIN z END z END gate";

/// 900 gates on a hidden grid, each with three inputs from gates near it. They fill a quarter of the core.
fn chip() -> Arc<Design> {
    let (mut random, mut sinks) = (
        Xoshiro256PlusPlus::seed_from_u64(1),
        vec![String::new(); 900],
    );
    let mut def =
        "DESIGN mesh ; UNITS DISTANCE MICRONS 100 ; DIEAREA ( 0 0 ) ( 12000 12000 ) ;\n".to_owned();
    for row in 0..60 {
        writeln!(
            def,
            "ROW r{row} core 0 {} N DO 240 BY 1 STEP 50 0 ;",
            200 * row
        )
        .unwrap();
    }
    def += "COMPONENTS 900 ;\n";
    for gate in 0..900_i32 {
        writeln!(def, "- g{gate} gate ;").unwrap();
        for pin in ["a", "b", "c"] {
            let [x, y] =
                [gate % 30, gate / 30].map(|it| (it + random.random_range(-3..=3)).clamp(0, 29));
            write!(sinks[(x + 30 * y) as usize], " ( g{gate} {pin} )").unwrap();
        }
    }
    def += "END COMPONENTS NETS 900 ;\n";
    for (gate, sinks) in sinks.iter().enumerate() {
        writeln!(def, "- n{gate} ( g{gate} z ){sinks} ;").unwrap();
    }
    def += "END NETS END DESIGN";
    read(
        &[SourceFile::new("a.lef", LEF), SourceFile::new("a.def", def)],
        &ReadOptions::default(),
    )
}

fn place_with_capacity(design: &Arc<Design>, capacity: Option<f64>) -> Placement {
    let mut options = options(Method::Bo, 1);
    options.routing_capacity = capacity;
    best_of(&events(design, &options))
}

fn route(design: &Design, placement: &Placement, capacity: f64) -> macroplace_core::Routing {
    let options = RoutingOptions::default().with_capacity(capacity).unwrap();
    design.route(placement, &options, &Timeless).unwrap()
}

#[test]
fn a_result_has_the_routers_figures_and_an_estimate_near_the_routers_map() {
    let design = chip();
    let best = place_with_capacity(&design, None);
    let routing = route(&design, &best, 1.0);
    assert_eq!(best.metrics["routed_length"], routing.length);
    assert_eq!(best.metrics["routing_overflow"], routing.overflow);
    let estimated: f32 = design.cell_maps(&best).unwrap().congestion.iter().sum();
    let ratio = estimated / routing.maps.congestion.iter().sum::<f32>();
    assert!((0.8..1.25).contains(&ratio), "{ratio}");
}

#[test]
fn cells_are_spread_where_the_tracks_are_too_few() {
    let design = chip();
    let [dense, spread] = [None, Some(0.35)].map(|it| place_with_capacity(&design, it));
    let [before, after] = [&dense, &spread].map(|it| route(&design, it, 0.35).overflow);
    assert!(
        before > 100.0 && after < 0.7 * before,
        "{before} and {after}"
    );
    assert_eq!(spread.metrics["routing_overflow"], after);
    assert_eq!(
        spread,
        on_threads(1, || place_with_capacity(&design, Some(0.35)))
    );
}

#[test]
fn a_capacity_that_is_no_share_is_refused() {
    for capacity in [0.0, 1.5, f64::NAN] {
        let mut options = options(Method::Bo, 1);
        options.routing_capacity = Some(capacity);
        let error = Run::new(chip(), &options).err().unwrap();
        assert!(error.to_string().contains("the routing capacity cannot be"));
    }
}
