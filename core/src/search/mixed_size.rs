//! A chip's first placements. Macros mostly connect through cells, so both are placed together as
//! charges; the macros are then made legal, and the cells placed again around them.

use super::informed::{Candidate, Knobs};
use super::nearest::nearest_legal;
use super::polish::polish;
use crate::cells::{Chip, Mobility, Placer, Score, Snapshot};
use crate::design::Spot;
use crate::geometry::{PerAxis, Point};
use crate::halt::Halt;
use crate::packing::{Arrangement, NoFit};
use crate::random::{Draw, Random};
use crate::wirelength::Netlist;

/// The overflow at which cells count as placed.
const PLACED: f32 = 0.07;

/// Cells around legal macros, and the cost of it all.
pub(crate) struct Finished {
    pub cells: Vec<Spot>,
    pub score: Score,
    /// Whether the placer was left to finish.
    pub is_complete: bool,
}

/// A placement to begin a search from.
pub(crate) struct Base {
    pub candidate: Candidate,
    pub corners: Vec<Point>,
    pub finished: Finished,
    /// The cells while they could still flow. Every evaluation near this base begins here, the
    /// base's own too, so that none gains from those before it.
    pub fluid: Snapshot,
}

/// Places the cells from `fluid` on, around blocks that stand legally.
pub(crate) fn finish(
    chip: &Chip,
    fluid: &Snapshot,
    (shapes, corners): (&[u8], &[Point]),
    halt: Halt,
) -> Finished {
    let mut placer = Placer::new(
        chip,
        fluid.clone(),
        (shapes, Some(corners)),
        Mobility::CellsOnly,
    );
    let is_complete = placer.spread_to(tune!("PLACED", PLACED) as f32, halt);
    let cells = placer.cells();
    let score = chip.score(
        &chip.floor.layout(shapes, corners),
        &cells,
        placer.overflow(),
    );
    if tune!("LOG", 0) > 0.0 {
        eprintln!("  finish {} its {score:.3?}", placer.iterations);
    }
    Finished {
        score,
        cells,
        is_complete,
    }
}

impl Base {
    /// The legal placement nearest to these shapes and corners.
    pub fn near(
        chip: &Chip,
        poses: (&[u8], &[Point]),
        random: &mut Random,
        halt: Halt,
    ) -> Result<Self, NoFit> {
        let (arrangement, solution) = nearest_legal(&chip.floor, poses, random, halt)?;
        let heap = Snapshot::heap(chip, PerAxis::new(0.5, 0.5), random);
        let poses = (&arrangement.shapes[..], Some(&solution.corners[..]));
        let mut placer = Placer::new(chip, heap, poses, Mobility::CellsOnly);
        placer.spread_to(tune!("FLUID", 0.5) as f32, halt);
        Ok(Self::new(
            chip,
            placer.snapshot(),
            arrangement,
            solution.corners,
            halt,
        ))
    }

    /// A mixed-size placement. Those of different generators differ.
    pub fn mixed(chip: &Chip, random: &mut Random, halt: Halt) -> Result<Self, NoFit> {
        let floor = &*chip.floor;
        let log = |what: &str, placer: &Placer, shapes: &[u8], corners: &[Point]| {
            if tune!("LOG", 0) > 0.0 {
                eprintln!(
                    "  {what} {} its {:.3?}",
                    placer.iterations,
                    chip.score(
                        &floor.layout(shapes, corners),
                        &placer.cells(),
                        placer.overflow()
                    )
                );
            }
        };
        let focus = PerAxis::from_fn(|_| 0.5 + tune!("FOCUS", 0.2) as f32 * random.signed_unit());
        let mut state = Snapshot::heap(chip, focus, random);
        let (mut shapes, mut corners) = (vec![0; floor.len()], None::<Vec<Point>>);
        for round in 0..tune!("ROUNDS", 1) as usize {
            if round > 0 {
                state = state.relaxed(tune!("RELAXM", 0.03) as f32);
            }
            for (stage, goal) in [tune!("S1", 0.5), tune!("S2", 0.25), tune!("S3", 0.07)]
                .into_iter()
                .enumerate()
            {
                let mut placer = Placer::new(
                    chip,
                    state,
                    (&shapes, corners.as_deref()),
                    Mobility::MixedSize,
                );
                placer.spread_to(goal as f32, halt);
                let corners = corners.insert(placer.corners());
                log("mixed", &placer, &shapes, corners);
                if !halt() {
                    let netlist = Netlist::among_cells(&chip.design, floor, &placer.cells());
                    polish(floor, &netlist, (&mut shapes, corners), stage < 2);
                }
                log("polished", &placer, &shapes, corners);
                state = placer.snapshot();
            }
        }
        let targets = corners.unwrap_or_default();
        let (mut arrangement, solution) = nearest_legal(floor, (&shapes, &targets), random, halt)?;
        let mut corners = solution.corners;
        if tune!("LOG", 0) > 0.0 {
            eprintln!(
                "  displaced {:.3} sides",
                solution.length as f64 / floor.mean_side() / floor.movable() as f64
            );
        }
        let fluid = state.relaxed(tune!("RELAX", 0.03) as f32);
        let mut base = Self::new(chip, fluid, arrangement.clone(), corners.clone(), halt);
        for _ in 0..tune!("REPOLISH", 1) as usize {
            let netlist = Netlist::among_cells(&chip.design, floor, &base.finished.cells);
            polish(
                floor,
                &netlist,
                (&mut arrangement.shapes, &mut corners),
                false,
            );
            arrangement = Arrangement::of_corners(floor, &arrangement.shapes, &corners);
            let polished = Self::new(
                chip,
                base.fluid.clone(),
                arrangement.clone(),
                corners.clone(),
                halt,
            );
            if polished.finished.score.cost < base.finished.score.cost {
                base = polished;
            }
        }
        Ok(base)
    }

    fn new(
        chip: &Chip,
        fluid: Snapshot,
        arrangement: Arrangement,
        corners: Vec<Point>,
        halt: Halt,
    ) -> Self {
        Self {
            finished: finish(chip, &fluid, (&arrangement.shapes, &corners), halt),
            candidate: Candidate {
                arrangement,
                knobs: Knobs::at(&corners),
            },
            corners,
            fluid,
        }
    }
}
