//! From a candidate to positions: the shortest wires for its arrangement, spread as its
//! parameters say.

use std::sync::Arc;

use super::chip_moves::{ChipStart, move_among_sites, move_on_chip};
use super::{Candidate, DecoderParams};
use crate::config::{RunConfig, Solver, Style};
use crate::geometry::{Axis, Coord, Point, Rect};
use crate::host::Halt;
use crate::place::ChipFlow;
use crate::random::{Random, RandomExt};
use crate::seqpair::{Netlist, NetworkSolver, Packer, Solution, solve_lp};

/// The widest channel, and the widest padding around a single block, in mean block sides.
const MAX_CHANNEL: f64 = 1.0;
const MAX_PADDING: f64 = 1.5;

#[derive(Clone)]
pub(crate) struct Decoder {
    pub config: Arc<RunConfig>,
    pub netlist: Arc<Netlist>,
    /// The corners of the user's start.
    anchors: Option<Vec<Point>>,
    pub(super) chip_start: Option<Arc<ChipStart>>,
    /// Made when first needed, which candidates with their own positions never do.
    solver: Option<NetworkSolver>,
    packer: Packer,
}

impl Decoder {
    pub fn new(config: &Arc<RunConfig>) -> Self {
        Self {
            anchors: (config.start.as_ref()).map(|layout| config.packing.poses(layout).1),
            ..Self::of(config, config.netlist().clone())
        }
    }

    /// For the neighbourhood of `candidate`, which is the result of `flow`.
    pub(super) fn around(config: &Arc<RunConfig>, candidate: Candidate, flow: &ChipFlow) -> Self {
        let netlist = Netlist::among_cells(
            &config.design,
            &config.packing,
            &flow.placed.cells,
            &flow.placed.io_pins,
        );
        Self {
            chip_start: Some(Arc::new(ChipStart::new(candidate, flow))),
            ..Self::of(config, Arc::new(netlist))
        }
    }

    fn of(config: &Arc<RunConfig>, netlist: Arc<Netlist>) -> Self {
        Self {
            config: config.clone(),
            netlist,
            anchors: None,
            chip_start: None,
            solver: None,
            packer: Packer::default(),
        }
    }

    /// Changes a parameter or makes a move, which may not fit. Tells whether it made a move.
    pub fn mutate(&self, candidate: &mut Candidate, random: &mut Random) -> bool {
        let (packing, has_positions) = (&self.config.packing, candidate.params.has_positions());
        if has_positions && self.config.style() != Style::Free {
            move_among_sites(packing, candidate, random);
            return true;
        }
        // A chip's start has room for its cells already, so the parameters have less to add.
        let odds = if has_positions { 5 } else { 2 };
        // A black box searches sequence pairs alone.
        let moves = !self.config.is_expensive() || random.below(odds) > 0;
        match moves {
            true if has_positions => move_on_chip(packing, candidate, random),
            true => candidate.make_move(packing, random),
            false => (candidate.params).perturb(packing.movable(), self.anchors.is_some(), random),
        }
        moves
    }

    /// Each block's corner, unless the candidate does not fit or this is halted.
    pub fn decode(&mut self, candidate: &Candidate, halt: Halt) -> Option<Vec<Point>> {
        let config = &*self.config;
        if config.options.solver == Solver::Lp && !config.is_expensive() {
            return Some(
                solve_lp(&config.design, &config.packing, &candidate.arrangement)?.corners,
            );
        }
        let compact = self.compact(candidate, Coord::MAX, halt)?;
        let is_plain = candidate.params == DecoderParams::default();
        Some(if is_plain {
            compact.corners
        } else {
            self.spread(candidate, &compact)
        })
    }

    /// The candidate's own positions or else the shortest wires, if its arrangement fits and the
    /// wires are no longer than `limit`.
    pub fn compact(&mut self, candidate: &Candidate, limit: Coord, halt: Halt) -> Option<Solution> {
        let (packing, arrangement) = (&self.config.packing, &candidate.arrangement);
        self.packer.fits(packing, arrangement).then_some(())?;
        if candidate.params.has_positions() {
            let corners = candidate.params.positions();
            let length = self.netlist.length(&arrangement.shapes, &corners);
            return (length <= limit).then_some(Solution { corners, length });
        }
        let solver =
            (self.solver).get_or_insert_with(|| NetworkSolver::new(packing, &self.netlist));
        solver.length_up_to(arrangement, limit, halt)?;
        let solution = solver.solution(arrangement);
        if !self.netlist.reaches_edges() {
            return Some(solution);
        }
        let tied = solver
            .near(&arrangement.shapes, &solution.corners)
            .solve(arrangement, halt);
        tied.filter(|it| it.length <= limit)
    }

    /// The corners of `candidate`, given the `compact` solution of its arrangement.
    pub fn spread(&mut self, candidate: &Candidate, compact: &Solution) -> Vec<Point> {
        let (
            packing,
            Candidate {
                arrangement,
                params,
            },
        ) = (&*self.config.packing, candidate);
        // Squaring gives finer steps near zero, where the wires are still short.
        let share = |param: u8| (f64::from(param) / 255.0).powi(2);
        let toward = |at: &mut Coord, goal: f64, share: f64| {
            *at += ((goal - *at as f64) * share).round() as Coord
        };
        let size = |block| packing.shape(block, &arrangement.shapes).size;

        let mut targets = compact.corners.clone();
        for (target, start) in targets.iter_mut().zip(self.anchors.iter().flatten()) {
            for axis in Axis::BOTH {
                toward(
                    &mut target[axis],
                    start[axis] as f64,
                    f64::from(params.anchor_weight) / 255.0,
                );
            }
        }
        let boxes = packing
            .movable_blocks()
            .map(|block| Rect::new(targets[block], size(block)));
        let cluster = boxes.reduce(Rect::union).unwrap_or_default();
        for (block, axis) in packing
            .movable_blocks()
            .flat_map(|block| Axis::BOTH.map(|axis| (block, axis)))
        {
            let (target, length) = (&mut targets[block][axis], size(block)[axis]);
            let (room, slack) = (packing.size()[axis] - length, cluster.size()[axis] - length);
            let across = if slack > 0 {
                (*target - cluster.low[axis]) as f64 / slack as f64
            } else {
                0.5
            };
            toward(
                target,
                across * room as f64,
                share(params.stretch[axis as usize]),
            );
            toward(target, across.round() * room as f64, share(params.edge));
        }

        let side = packing.mean_side();
        let mut margins = vec![Point::default(); packing.len()];
        for (index, margin) in margins[..packing.movable()].iter_mut().enumerate() {
            let padding = MAX_PADDING * share(params.padding.get(index).copied().unwrap_or(0));
            let width = side * (0.5 * MAX_CHANNEL * share(params.channel) + padding);
            *margin = Point::from_fn(|_| width as Coord);
        }
        self.packer
            .project(packing, arrangement, &targets, &mut margins)
    }
}
