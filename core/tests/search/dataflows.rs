//! A dataflow draws its stages together, against the wires.

use macroplace_core::{Method, Placement, Solver};

use crate::relation_support::*;
use crate::support::*;

const FLOW: &str = "[[dataflow]]\npath = ['ram0', 'rom', 'cpu']\nweight = 20";

fn path_length(placement: &Placement) -> f64 {
    let centres = ["ram0", "rom", "cpu"].map(|name| {
        let it = named(placement, name)[0];
        [
            it.x + (it.width / 2.0).floor(),
            it.y + (it.height / 2.0).floor(),
        ]
    });
    let steps = centres
        .windows(2)
        .map(|it| (it[0][0] - it[1][0]).abs() + (it[0][1] - it[1][1]).abs());
    steps.sum()
}

#[test]
fn every_method_draws_the_stages_together() {
    for method in METHODS {
        let [plain, drawn] = ["", FLOW].map(|rules| place(&banks(rules), &options(method, 60)));
        assert!(path_length(&drawn) < path_length(&plain), "{method}");
        assert_eq!(
            drawn.cost,
            drawn.hpwl + 20.0 * path_length(&drawn),
            "{method}"
        );
        assert_eq!(banks("").check(&drawn).hpwl, Some(drawn.hpwl), "{method}");
    }
}

#[test]
fn both_solvers_find_the_same_cost_for_rigid_blocks_with_a_dataflow() {
    let design = banks(&format!(
        "[[array]]\nmacros = 'ram*'\n[[group]]\nmacros = 'dsp*'\n{FLOW}"
    ));
    let [network, lp] = [Solver::Network, Solver::Lp].map(|solver| {
        let mut options = options(Method::SaPaper, 20);
        options.solver = solver;
        Vec::from_iter(
            evaluated(&design, &options, 2)
                .unwrap()
                .iter()
                .map(|it| it.cost),
        )
    });
    assert_eq!(network, lp);
}
