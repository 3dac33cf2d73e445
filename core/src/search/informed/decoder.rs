//! From a candidate to positions: the shortest wires for its arrangement, spread as its knobs say.

use std::sync::Arc;

use super::Candidate;
use crate::geometry::{Axis, Coord, Point, Rect};
use crate::halt::Halt;
use crate::packing::{Arrangement, Floor, Packer};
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
    solver: NetworkSolver,
    packer: Packer,
}

impl Decoder {
    pub fn new(floor: Arc<Floor>, netlist: Arc<Netlist>, start: Option<Vec<Point>>) -> Self {
        Self {
            solver: NetworkSolver::new(&floor, &netlist),
            packer: Packer::default(),
            floor,
            netlist,
            start,
        }
    }

    pub fn has_start(&self) -> bool {
        self.start.is_some()
    }

    /// Each block's corner, unless the candidate does not fit or this is halted.
    pub fn decode(&mut self, candidate: &Candidate, halt: Halt) -> Option<Vec<Point>> {
        let compact = self.compact(&candidate.arrangement, Coord::MAX, halt)?;
        Some(self.spread(candidate, &compact))
    }

    /// The shortest wires, if the arrangement fits and they are no longer than `limit`.
    pub fn compact(
        &mut self,
        arrangement: &Arrangement,
        limit: Coord,
        halt: Halt,
    ) -> Option<Solution> {
        self.packer.fits(&self.floor, arrangement).then_some(())?;
        self.solver.length_up_to(arrangement, limit, halt)?;
        Some(self.solver.solution(arrangement))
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
