//! From a candidate to positions: the shortest wires for its arrangement, spread as its knobs say.

use std::sync::Arc;

use super::Candidate;
use super::chip::{Ground, rearrange};
use crate::design::Design;
use crate::geometry::{Axis, Coord, Point, Rect};
use crate::halt::Halt;
use crate::packing::{Floor, Move, Packer};
use crate::random::{Draw, Random};
use crate::search::Base;
use crate::wirelength::{Netlist, NetworkSolver, Solution};

/// The widest channel, and the widest room around a single block, in mean block sides.
const WIDEST_CHANNEL: f64 = 1.0;
const WIDEST_BERTH: f64 = 1.5;

#[derive(Clone)]
pub(crate) struct Decoder {
    pub floor: Arc<Floor>,
    pub netlist: Arc<Netlist>,
    /// The corners of the user's start.
    start: Option<Vec<Point>>,
    /// What is known of a chip's cells.
    pub(super) ground: Option<Arc<Ground>>,
    /// Made when first needed, which candidates with sites never do.
    solver: Option<NetworkSolver>,
    packer: Packer,
}

impl Decoder {
    pub fn new(design: &Design, floor: Arc<Floor>, start: Option<Vec<Point>>) -> Self {
        Self::of(Netlist::new(design, &floor), floor, start)
    }

    /// For the neighbourhood of a chip's `base`.
    pub fn around(design: &Design, floor: Arc<Floor>, base: &Base) -> Self {
        let netlist = Netlist::among_cells(design, &floor, &base.finished.cells);
        Self {
            ground: Some(Arc::new(Ground::new(design.outline, base))),
            ..Self::of(netlist, floor, None)
        }
    }

    fn of(netlist: Netlist, floor: Arc<Floor>, start: Option<Vec<Point>>) -> Self {
        Self {
            netlist: Arc::new(netlist),
            ground: None,
            solver: None,
            packer: Packer::default(),
            floor,
            start,
        }
    }

    pub fn has_start(&self) -> bool {
        self.start.is_some()
    }

    /// Turns a knob or makes a move, which may not fit. Returns whether it made a move.
    pub fn mutate(&self, candidate: &mut Candidate, random: &mut Random) -> bool {
        let has_sites = candidate.knobs.has_sites();
        // A chip's base has room for its cells already, so its knobs have less to add.
        let moves = random.below(if has_sites { 5 } else { 2 }) > 0;
        let Candidate { arrangement, knobs } = candidate;
        match moves {
            true if has_sites => rearrange(&self.floor, candidate, random),
            true => _ = Move::random(&self.floor, arrangement, random).apply(arrangement),
            false => knobs.turn(self.floor.movable(), self.has_start(), random),
        }
        moves
    }

    /// Each block's corner, unless the candidate does not fit or this is halted.
    pub fn decode(&mut self, candidate: &Candidate, halt: Halt) -> Option<Vec<Point>> {
        let compact = self.compact(candidate, Coord::MAX, halt)?;
        Some(self.spread(candidate, &compact))
    }

    /// The candidate's sites or else the shortest wires, if its arrangement fits and the wires are
    /// no longer than `limit`.
    pub fn compact(&mut self, candidate: &Candidate, limit: Coord, halt: Halt) -> Option<Solution> {
        let Candidate { arrangement, knobs } = candidate;
        self.packer.fits(&self.floor, arrangement).then_some(())?;
        if knobs.has_sites() {
            let corners = knobs.sites();
            let length = self.netlist.length(&arrangement.shapes, &corners);
            return (length <= limit).then_some(Solution { corners, length });
        }
        let solver =
            (self.solver).get_or_insert_with(|| NetworkSolver::new(&self.floor, &self.netlist));
        solver.length_up_to(arrangement, limit, halt)?;
        Some(solver.solution(arrangement))
    }

    /// The corners of `candidate`, given the `compact` solution of its arrangement.
    pub fn spread(&mut self, candidate: &Candidate, compact: &Solution) -> Vec<Point> {
        let (floor, Candidate { arrangement, knobs }) = (&*self.floor, candidate);
        // Squaring gives finer steps near zero, where the wires are still short.
        let share = |knob: u8| (f64::from(knob) / 255.0).powi(2);
        let toward = |at: &mut Coord, goal: f64, share: f64| {
            *at += ((goal - *at as f64) * share).round() as Coord
        };
        let size = |block| floor.shape(block, &arrangement.shapes).size;

        let mut wishes = compact.corners.clone();
        for (wish, start) in wishes.iter_mut().zip(self.start.iter().flatten()) {
            for axis in Axis::BOTH {
                toward(
                    &mut wish[axis],
                    start[axis] as f64,
                    f64::from(knobs.loyalty) / 255.0,
                );
            }
        }
        let boxes = floor
            .movable_blocks()
            .map(|block| Rect::new(wishes[block], size(block)));
        let cluster = boxes.reduce(Rect::union).unwrap_or_default();
        for (block, axis) in floor
            .movable_blocks()
            .flat_map(|block| Axis::BOTH.map(|axis| (block, axis)))
        {
            let (wish, length) = (&mut wishes[block][axis], size(block)[axis]);
            let (room, play) = (floor.size()[axis] - length, cluster.size()[axis] - length);
            let across = if play > 0 {
                (*wish - cluster.low[axis]) as f64 / play as f64
            } else {
                0.5
            };
            toward(
                wish,
                across * room as f64,
                share(knobs.stretch[axis as usize]),
            );
            toward(wish, across.round() * room as f64, share(knobs.edge));
        }

        let side = floor.mean_side();
        let mut margins = vec![Point::default(); floor.len()];
        for (index, margin) in margins[..floor.movable()].iter_mut().enumerate() {
            let berth = WIDEST_BERTH * share(knobs.berths.get(index).copied().unwrap_or(0));
            let width = side * (0.5 * WIDEST_CHANNEL * share(knobs.channel) + berth);
            *margin = Point::from_fn(|_| width as Coord);
        }
        self.packer
            .settle(floor, arrangement, &wishes, &mut margins)
    }
}
