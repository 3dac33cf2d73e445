//! Generated designs and settings that the unit tests share.

use proptest::test_runner::{Config, RngSeed};
use rand::RngExt;

use crate::design::{Design, Macro, MacroId, MacroKind, Net, Pad, PadId, Pin, Rules};
use crate::geometry::{Coord, Orientation, Orientations, Point, Rect, Size, Units};
use crate::random::{Random, RandomExt};
use crate::seqpair::PackingProblem;

/// Runs a property `cases` times, on the same inputs every time.
pub(crate) fn cases(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2022),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Macros of the given sizes and no nets, in an outline away from the origin.
pub(crate) fn design_of(outline: (Coord, Coord), sizes: &[(Coord, Coord)]) -> Design {
    let macros = sizes.iter().enumerate().map(|(index, &(x, y))| Macro {
        name: format!("m{index}"),
        master: "block".to_owned(),
        kind: MacroKind::Block,
        size: Size::new(x, y),
        master_corner: Point::default(),
        soft: None,
        parts: Vec::new(),
        rules: Rules::default(),
    });
    Design {
        name: "generated".to_owned(),
        units: Units { per_unit: 1 },
        outline: Rect::new(Point::new(-30, 17), Size::new(outline.0, outline.1)),
        macros: macros.collect(),
        cells: Vec::new(),
        cell_blockages: Vec::new(),
        partial_blockages: Vec::new(),
        rows: Vec::new(),
        rows_are_assumed: false,
        row_height: None,
        io_pins: Vec::new(),
        die: None,
        wire_layers: Vec::new(),
        areas: Default::default(),
        relations: Default::default(),
        warnings: Vec::new(),
        cell_pitch: 1,
        pads: Vec::new(),
        nets: Vec::new(),
        weight_scale: 1,
        blockages: Vec::new(),
        grid: None,
        alignment: None,
        orientations: Orientations::Fixed,
        def: None,
        hierarchy: Default::default(),
        leaves_def_core: false,
        power_nets_left_out: 0,
        input_layout: None,
        assumptions: Vec::new(),
    }
}

/// Macros that cover about `utilization` of a square outline, with nets of every kind: repeated,
/// on one macro, on pads alone, and with several pins on a macro.
pub(crate) fn random_design(macros: usize, utilization: f64, random: &mut Random) -> Design {
    let sizes: Vec<(Coord, Coord)> = (0..macros)
        .map(|_| (random.random_range(10..60), random.random_range(10..60)))
        .collect();
    let area: Coord = sizes.iter().map(|(x, y)| x * y).sum();
    let side = ((area as f64 / utilization).sqrt() as Coord).max(60);
    let mut design = design_of((side, side), &sizes);

    let pads = 2 + macros / 2;
    for index in 0..pads {
        let (along, across) = (random.random_range(0..=side), side * (index as Coord % 2));
        let offset = [Point::new(along, across), Point::new(across, along)][random.below(2)];
        design.pads.push(Pad {
            name: format!("p{index}"),
            position: design.outline.low + offset,
            terminal: None,
        });
    }
    for index in 0..3 * macros {
        let pins = (0..[0, 1, 2, 2, 2, 2, 3, 6][random.below(8)]).map(|_| {
            let owner = random.below(macros);
            let size = design.macros[owner].size;
            Pin {
                owner: MacroId(owner as u32),
                offset: size.map(|length| random.random_range(0..=length)),
            }
        });
        let pins = pins.collect();
        let ends = 0..[0, 0, 0, 1, 2][random.below(5)];
        let net = Net {
            name: format!("n{index}"),
            pins,
            cell_pins: Vec::new(),
            io_pins: Vec::new(),
            pads: ends.map(|_| PadId(random.below(pads) as u32)).collect(),
            weight: [0, 1, 1, 1, 1, 7][random.below(6)],
            is_power: false,
            max_length: None,
        };
        let copies = 1 + usize::from(random.below(6) == 0);
        design.nets.extend(vec![net; copies]);
    }
    design
}

/// The packing problem of a [`random_design`].
pub(crate) fn random_packing(
    macros: usize,
    utilization: f64,
    orientations: &[Orientation],
    random: &mut Random,
) -> PackingProblem {
    PackingProblem::new(
        &random_design(macros, utilization, random),
        Some(orientations),
    )
    .unwrap()
}
