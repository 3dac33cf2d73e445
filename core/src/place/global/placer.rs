//! Descent on smooth wirelength plus a growing penalty on the energy of the nodes' charges. The
//! wires first pull all together, and the penalty then spreads them until they nearly fit.

use rayon::prelude::*;

use super::blocks::{self, Macros, Setting};
use super::capacity::{close_partial_blockages, fixed_area, unusable_area};
use super::chip::Chip;
use super::convergence::Convergence;
use super::field::ElectricField;
use super::level::Level;
use super::nesterov::{Iterate, Momentum, Node, Step, descend};
use super::regions::obey_regions;
use super::wirelength::WaWirelength;
use super::{PlacerState, Vec2};
use crate::design::PlacedRect;
use crate::geometry::{Coord, Point};
use crate::host::Halt;

/// Before this many iterations, and while the wires shorten by this share in each, they may still be drawing
/// the cells in, and a low overflow means nothing.
const MIN_ITERATIONS: usize = 30;
const SETTLED_FALL: f64 = 0.003;
const MAX_ITERATIONS: usize = 2000;
/// The penalty grows by this share in an iteration, and not at all while the wires lengthen by the other.
const PENALTY_GROWTH: f32 = 0.026;
const REFERENCE_HPWL_RISE: f64 = 0.016;
/// Wires that lengthen by this share in one step show that the steps are too long.
const BURST_RISE: f64 = 0.06;
/// The wirelength is smoothed over this many bins at an overflow of 0.1, and over ten times as many
/// for each such further overflow.
const GAMMA: f32 = 0.6;
const OVERFLOW_PER_DECADE: f32 = 0.7;
/// Cells shake by about γ, so it is at most this share of the chip.
const MAX_GAMMA_SHARE: f32 = 0.08;
/// The longest step for a force of one on each pin, in γ.
const LONGEST_STEP: f32 = 10.0;
/// Blocks take this share of that step.
const BLOCK_STEP: f32 = 0.7;
/// Nodes that lie on each other repel more stiffly, by this power of their density. A step that ignored
/// that would scatter a pile of cells all over the chip.
const CROWDING_POWER: f32 = 0.85;
/// A level of clusters hands over to the next finer one at this overflow, or at so many penalty scales.
/// That comes sooner while macros move, since those settle by the pull of single cells.
const HANDOVER_OVERFLOW: f32 = 0.3;
const HANDOVER_PENALTY: f32 = 0.05;
const MIXED_SIZE_HANDOVER_PENALTY: f32 = 0.005;
/// The nodes that make a parallel task.
const NODES_PER_TASK: usize = 2048;

pub(crate) struct GlobalPlacer<'a> {
    chip: &'a Chip,
    level: &'a Level,

    nodes: Vec<Node>,
    wires: WaWirelength,
    /// The gradient of the wirelength, in parts that add up, and the wirelength itself.
    wirelength_gradients: Vec<Vec<Vec2>>,
    length: Option<f64>,
    /// The share by which that has risen in the last step, and lately in each.
    rise: f64,
    trend: f64,
    field: ElectricField<'a>,
    /// The mean density that the load lies in.
    crowding: f32,
    momentum: Momentum,

    iterates: Vec<Iterate>,
    state: PlacerState,
    /// The steps on this level.
    iterations: usize,
    /// Whether it was halted before its goal.
    pub is_halted: bool,
}

impl<'a> GlobalPlacer<'a> {
    /// Goes on from `state`, to ever finer levels, until the overflow is at most `goal` or lowering it
    /// costs more wire than it is worth.
    pub fn spread(
        chip: &'a Chip,
        mut state: PlacerState,
        mut setting: Setting,
        goal: f32,
        halt: Halt,
    ) -> Self {
        loop {
            let mut placer = Self::new(chip, state, setting);
            if placer.state.level == 0 {
                placer.spread_to(goal, f32::INFINITY, halt);
                return placer;
            }
            let handover = match setting.macros {
                Macros::Still(_) => HANDOVER_PENALTY,
                Macros::Moving(..) => MIXED_SIZE_HANDOVER_PENALTY,
            };
            placer.spread_to(goal.max(HANDOVER_OVERFLOW), handover, halt);
            if placer.is_halted || (HANDOVER_OVERFLOW < goal && placer.state.overflow <= goal) {
                return placer;
            }
            state = placer.state.refined(chip);
            if let Macros::Moving(_, corners) = &mut setting.macros {
                *corners = None;
            }
        }
    }

    fn new(chip: &'a Chip, mut state: PlacerState, setting: Setting) -> Self {
        let (design, packing, level) = (&*chip.design, &*chip.packing, &chip.levels[state.level]);
        let (mut nodes, mut charges, bins) =
            (level.nodes.clone(), level.charges.clone(), level.bins);
        let mut closed = match setting.macros {
            Macros::Still(layout) => {
                let obstacles = chip.detailed.obstacles(layout, true);
                unusable_area(&chip.detailed.rows, bins, &obstacles, chip.mean_cell_width)
            }
            Macros::Moving(shapes, corners) => {
                for (block, index) in packing.movable_blocks().zip(level.blocks.clone()) {
                    let block = blocks::block_node(chip, bins, block, shapes, corners);
                    ([nodes[index].low, nodes[index].high], charges[index]) =
                        (block.limits, block.charge);
                    state.centres[index] = block.centre.unwrap_or(state.centres[index]);
                }
                fixed_area(design, bins, &|index, it| packing.halo(index, it))
            }
        };
        for (charge, &factor) in charges
            .iter_mut()
            .zip(setting.inflation)
            .filter(|_| state.level == 0)
        {
            *charge = charge.scaled(factor);
        }
        for (centre, node) in state.centres.iter_mut().zip(&nodes) {
            *centre = node.within(*centre);
        }
        let wires = level.wires.resolved(|terminal, weight| {
            let end = blocks::locate(chip, level, chip.terminals[terminal], setting)?;
            nodes[end.0 as usize].pins += weight;
            Some(end)
        });
        close_partial_blockages(design, bins, chip.density, &mut closed);
        Self {
            wirelength_gradients: vec![vec![Vec2::default(); level.anchor() + 1]; wires.shares()],
            length: None,
            rise: 0.0,
            trend: 0.0,
            field: ElectricField::new(level, charges, &closed, chip.density),
            crowding: 1.0,
            momentum: Momentum::new(),
            iterates: state.centres.iter().copied().map(Iterate::at).collect(),
            iterations: 0,
            is_halted: false,
            chip,
            level,
            nodes,
            wires,
            state,
        }
    }

    /// Steps on this level, until the overflow is at most `goal` or the penalty is `max_penalty` scales.
    fn spread_to(&mut self, goal: f32, max_penalty: f32, halt: Halt) {
        let mut convergence = Convergence::default();
        loop {
            let length = self.measure();
            let penalty = self.state.penalty / self.level.penalty_scale;
            let is_there = self.iterations >= MIN_ITERATIONS
                && self.trend > -SETTLED_FALL
                && (self.state.overflow <= goal || penalty > max_penalty);
            self.is_halted = !is_there && halt();
            if self.is_halted {
                return;
            }
            // While the penalty is small, the wires may still shorten at the overflow's expense.
            let is_stuck = penalty > 1.0 && !convergence.note(&self.state, length);
            if is_there || is_stuck || self.iterations == MAX_ITERATIONS {
                if let Some(better) = convergence.better_than(&self.state, length) {
                    self.state = better;
                }
                return;
            }
            self.advance();
        }
    }

    /// γ: the length, in bins, over which the wirelength is smoothed.
    fn gamma(&self) -> f32 {
        let extent = self.level.bins.extent();
        let gamma =
            GAMMA * libm::exp10f((self.state.overflow.min(1.0) - 0.1) / OVERFLOW_PER_DECADE);
        gamma.min(MAX_GAMMA_SHARE * extent.x.max(extent.y))
    }

    /// Finds the wires' gradient, the field and the overflow at the current centres, and raises the penalty.
    /// Gives the length of the wires.
    fn measure(&mut self) -> f64 {
        let (gamma, centres) = (self.gamma(), &self.state.centres);
        let parts = &mut self.wirelength_gradients;
        let (crowding, length) = rayon::join(
            || self.field.update(centres),
            || self.wires.wirelength_gradient(centres, gamma, parts),
        );
        let last = self.length.replace(length).filter(|&last| last > 0.0);
        let rise = last.map_or(0.0, |last| length / last - 1.0);
        (self.rise, self.trend) = (rise, self.trend + 0.1 * (rise - self.trend));
        self.state.penalty *=
            1.0 + PENALTY_GROWTH * (1.0 - rise / REFERENCE_HPWL_RISE).clamp(-0.2, 1.0) as f32;
        (self.state.overflow, self.crowding) = (crowding.overflow, crowding.density);
        length
    }

    fn advance(&mut self) {
        let (penalty, density) = (self.state.penalty, self.field.density());
        let reach = LONGEST_STEP * self.gamma();
        let of_fillers = Step {
            per_pin: reach.recip(),
            per_charge: penalty * density,
            carry: self.momentum.advance(),
            brakes: self.rise > BURST_RISE,
        };
        let stiffness = libm::powf((self.crowding / density).max(1.0), CROWDING_POWER);
        let of_clusters = Step {
            per_charge: of_fillers.per_charge * stiffness,
            ..of_fillers
        };
        let of_blocks = Step {
            per_pin: of_clusters.per_pin / BLOCK_STEP,
            ..of_clusters
        };
        let (mut centres, mut iterates) = (&mut self.state.centres[..], &mut self.iterates[..]);
        let mut tasks = Vec::new();
        let blocks = &self.level.blocks;
        for (nodes, step) in [
            (0..blocks.start, of_clusters),
            (blocks.clone(), of_blocks),
            (blocks.end..self.nodes.len(), of_fillers),
        ] {
            for first in nodes.clone().step_by(NODES_PER_TASK) {
                let count = NODES_PER_TASK.min(nodes.end - first);
                let moved = centres
                    .split_off_mut(..count)
                    .zip(iterates.split_off_mut(..count));
                tasks.extend(moved.map(|moved| (first, step, moved)));
            }
        }
        tasks
            .into_par_iter()
            .for_each(|(first, step, (centres, iterates))| {
                let mut gradients = self.field.gradients(first, centres, penalty);
                for part in self
                    .wirelength_gradients
                    .iter()
                    .filter_map(|it| it.get(first..))
                {
                    gradients
                        .iter_mut()
                        .zip(part)
                        .for_each(|(sum, &part)| *sum = *sum + part);
                }
                let nodes = (&self.nodes[first..], &self.field.charges()[first..]);
                descend(step, nodes, &gradients, (centres, iterates));
            });
        self.iterations += 1;
    }

    pub fn state(&self) -> PlacerState {
        self.state.clone()
    }

    /// The share of what moves that does not fit its bin.
    pub fn overflow(&self) -> f64 {
        f64::from(self.state.overflow)
    }

    /// The shapes and the corners of all blocks, which are within their limits and may overlap.
    pub fn poses(&self, shapes: &[u8]) -> (Vec<u8>, Vec<Point>) {
        let centres = &self.state.centres[self.level.blocks.clone()];
        blocks::poses(self.chip, self.level.bins, shapes, centres)
    }

    /// The area that the cells could grow by, as a share of their own, if they filled all that is open.
    pub fn spare_area(&self) -> f64 {
        self.field.spare()
    }

    /// The rectangles of all the design's cells.
    pub fn cells(&self) -> Vec<PlacedRect> {
        let (bins, design) = (self.level.bins, &*self.chip.design);
        let mut centres = self
            .level
            .of_cell
            .iter()
            .map(|&node| self.state.centres[node as usize]);
        let pitch = design.cell_pitch;
        let placed = design.cells.iter().map(|cell| {
            let size = cell.orientation.size(cell.size);
            cell.placed_at(cell.fixed.unwrap_or_else(|| {
                let corner = bins.corner(centres.next().unwrap_or_default(), size);
                let down = |point: Point| point.map(|at: Coord| at - at.rem_euclid(pitch));
                let least = down(design.outline.low.map(|at| at + pitch - 1));
                down(
                    corner
                        .map(|at| at + pitch / 2)
                        .min(design.outline.high - size),
                )
                .max(least)
            }))
        });
        let mut cells = Vec::from_iter(placed);
        obey_regions(design, &mut cells);
        cells
    }
}
