//! Nesterov steps on smooth wirelength plus a growing penalty on the energy of the bodies' charges.
//! The wires first pull all together, and the penalty then spreads them until they nearly fit.

use rayon::prelude::*;

use super::Pair;
use super::charges::{Charge, feel, stamp, stamp_rect};
use super::chip::{Body, Chip};
use super::wires::Wires;
use crate::design::Spot;
use crate::geometry::{Coord, Point, Rect};
use crate::halt::Halt;
use crate::packing::{BlockId, Shape};
use crate::random::{Draw, Random};
use crate::simd::{larger, smaller};

const BODIES_PER_TASK: usize = 8192;
const MOST_ITERATIONS: usize = 2000;
/// The placer gives up when the penalty has grown by this factor and the overflow has not fallen.
const FUTILE_GROWTH: f32 = 30.0;

/// Whether the blocks move with the cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mobility {
    CellsOnly,
    MixedSize,
}

/// A state that placers can go on from.
#[derive(Clone, Debug)]
pub(crate) struct Snapshot {
    centres: Vec<Pair>,
    /// The weight of the energy against the wirelength.
    penalty: f32,
    overflow: f32,
}

impl Snapshot {
    /// The cells in a heap around `focus`, a share of the outline, and the fillers anywhere.
    pub fn heap(chip: &Chip, focus: Pair, random: &mut Random) -> Self {
        let centres = chip.bodies.iter().enumerate().map(|(index, body)| {
            let share = Pair::from_fn(|axis| match index < chip.blocks.end {
                true => focus[axis] + tune!("NOISE", 0.01) as f32 * random.signed_unit(),
                false => random.unit() as f32,
            });
            Pair::from_fn(|axis| body.low[axis] + share[axis] * (body.high - body.low)[axis])
        });
        Self {
            centres: centres.collect(),
            penalty: tune!("L0", 0.002) as f32
                / chip.bins.extent().x.max(chip.bins.extent().y).powi(2),
            overflow: 1.0,
        }
    }

    /// The same with the penalty scaled by `factor`, so that the wires draw the cells in again.
    pub fn relaxed(mut self, factor: f32) -> Self {
        self.penalty *= factor;
        self
    }
}

pub(crate) struct Placer<'a> {
    chip: &'a Chip,
    mobility: Mobility,
    shapes: Vec<u8>,
    wires: Wires,
    bodies: Vec<Body>,
    charges: Vec<Charge>,
    /// Its centres are those where the gradient is taken, ahead of the `settled` ones.
    state: Snapshot,
    settled: Vec<Pair>,
    /// The last centres, and the scaled gradient there.
    last: Vec<(Pair, Pair)>,
    step: f32,
    momentum: f32,
    length: f64,
    pulls: Vec<Vec<Pair>>,
    pushes: Vec<Pair>,
    /// The charge of all that stands still, and the maps of what moves: fillers, and all else.
    ground: Vec<f32>,
    maps: [Vec<f32>; 2],
    field: Vec<f32>,
    slopes: Vec<[f32; 2]>,
    /// The charge of all that moves, except the fillers.
    load: f32,
    pub iterations: usize,
}

impl<'a> Placer<'a> {
    /// Goes on from `state` with the blocks in these `shapes`, and at these `corners` if any are
    /// given. They must be, if they are to stand still.
    pub fn new(
        chip: &'a Chip,
        state: Snapshot,
        (shapes, corners): (&[u8], Option<&[Point]>),
        mobility: Mobility,
    ) -> Self {
        let (bins, count) = (chip.bins, chip.bodies.len());
        let mut placer = Self {
            chip,
            mobility,
            shapes: shapes.to_vec(),
            wires: chip.wires.clone(),
            bodies: chip.bodies.clone(),
            charges: chip.charges.clone(),
            state,
            settled: Vec::new(),
            last: Vec::new(),
            step: 0.0,
            momentum: 1.0,
            length: 0.0,
            pulls: vec![vec![Pair::default(); chip.blocks.end + 1]; chip.wires.shares()],
            pushes: vec![Pair::default(); count],
            ground: chip.taken.clone(),
            maps: [bins.map(), bins.map()],
            field: vec![0.0; bins.columns * bins.rows],
            slopes: bins.map(),
            load: 0.0,
            iterations: 0,
        };
        for block in chip.floor.movable_blocks() {
            placer.set_up(block, corners.map(|corners| corners[block]));
        }
        (placer.ground.iter_mut()).for_each(|share| *share = chip.density * share.min(1.0));
        placer
            .wires
            .turn(&chip.wires, chip.blocks.clone(), |block, share| {
                let shape = chip.floor.shape(BlockId::new(block), shapes);
                let share = shape.orientation.offset(share, Pair::new(1.0, 1.0));
                let size = bins.length(shape.body.size());
                Pair::from_fn(|axis| (share[axis] - 0.5) * size[axis])
            });
        let amounts = placer.charges[..chip.blocks.end]
            .iter()
            .map(|it| f64::from(it.amount()));
        placer.load = amounts.sum::<f64>().max(1e-6) as f32;
        placer.settled.clone_from(&placer.state.centres);
        placer
    }

    fn set_up(&mut self, block: BlockId, corner: Option<Point>) {
        let Chip { bins, floor, .. } = self.chip;
        let (index, shape) = (self.chip.blocks.start + block.index(), self.shape(block));
        let body_at =
            |corner| Rect::new(floor.origin() + corner + shape.body.low, shape.body.size());
        let halo =
            (floor.macro_of(block)).map_or(0, |id| self.chip.design.macros[id.index()].rules.halo);
        let body = &mut self.bodies[index];
        if let Some(corner) = corner {
            self.state.centres[index] = bins.centre(body_at(corner));
        }
        match corner.filter(|_| self.mobility == Mobility::CellsOnly) {
            Some(corner) => {
                stamp_rect(*bins, &mut self.ground, body_at(corner).grown(halo), 1.0);
                (body.low, body.high) = (self.state.centres[index], self.state.centres[index]);
            }
            None => {
                let size = bins.length(shape.body.grown(halo).size());
                self.charges[index] = Charge::new(*bins, size, self.chip.density);
                [body.low, body.high] =
                    [shape.corners.low, shape.corners.high].map(|it| bins.centre(body_at(it)));
            }
        }
    }

    fn shape(&self, block: BlockId) -> Shape {
        *self.chip.floor.shape(block, &self.shapes)
    }

    /// Steps until the overflow is at most `goal` or falls no more. Tells whether it was not halted.
    pub fn spread_to(&mut self, goal: f32, halt: Halt) -> bool {
        let mut best: Option<Snapshot> = None;
        for _ in 0..MOST_ITERATIONS {
            self.measure();
            let Snapshot {
                overflow, penalty, ..
            } = self.state;
            // Cells that the wires are still drawing in have not found their level.
            if overflow <= goal && self.iterations >= tune!("MINIT", 30) as usize {
                return true;
            }
            if halt() {
                return false;
            }
            match &best {
                Some(old) if overflow > 0.98 * old.overflow || overflow.is_nan() => {
                    if penalty > FUTILE_GROWTH * old.penalty {
                        break;
                    }
                }
                _ if penalty > tune!("LBEST", 0.02) as f32 => best = Some(self.state.clone()),
                _ => {}
            }
            self.advance();
        }
        if let Some(best) = best {
            self.state = best;
        }
        true
    }

    /// The length, in bins, over which the wirelength is smoothed. It shrinks with the overflow.
    fn softness(&self) -> f32 {
        let overflow = self.state.overflow.clamp(0.0, 1.0);
        tune!("G0", 0.8) as f32 * libm::exp10f(tune!("GK", 2.2) as f32 * (overflow - 0.1))
    }

    /// The wires' pulls, the field's pushes and the overflow at the current centres.
    fn measure(&mut self) {
        let (chip, softness, centres) = (self.chip, self.softness(), &self.state.centres);
        let (bins, pinned) = (chip.bins, chip.blocks.end);
        let pull = || self.wires.pull(centres, softness, &mut self.pulls);
        let push = || {
            let groups = [0..pinned, pinned + 1..centres.len()];
            self.maps
                .par_iter_mut()
                .zip(groups)
                .for_each(|(map, group)| {
                    map.fill(0.0);
                    stamp(bins, map, &self.charges[group.clone()], &centres[group]);
                });
            let [real, fillers] = self.maps.each_ref().map(|map| bins.rows_of(map));
            let rows = bins.rows_of(&self.ground).zip(real).zip(fillers);
            let mut excess = vec![0.0; bins.columns];
            for (sums, ((ground, real), fillers)) in
                self.field.chunks_exact_mut(bins.columns).zip(rows)
            {
                let parts = ground.iter().zip(real).zip(fillers);
                for ((sum, excess), ((ground, real), filler)) in
                    sums.iter_mut().zip(&mut excess).zip(parts)
                {
                    *excess += larger(ground + real - chip.density, 0.0);
                    *sum = ground + real + filler;
                }
            }
            chip.poisson.solve(&mut self.field, &mut self.slopes);
            let tasks = (self
                .charges
                .par_chunks(BODIES_PER_TASK)
                .zip(centres.par_chunks(BODIES_PER_TASK)))
            .zip(self.pushes.par_chunks_mut(BODIES_PER_TASK));
            tasks.for_each(|(bodies, pushes)| feel(bins, &self.slopes, bodies, pushes));
            excess.iter().sum::<f32>() / self.load
        };
        let (length, overflow) = rayon::join(pull, push);
        let rise = if self.length > 0.0 {
            length / self.length - 1.0
        } else {
            0.0
        };
        // The penalty grows only as fast as the wires can follow.
        let pace = (1.0 - rise / tune!("RISE", 0.01)).clamp(tune!("PMIN", -0.2), 1.0) as f32;
        self.state.penalty *= 1.0 + tune!("GROW", 0.05) as f32 * pace;
        (self.length, self.state.overflow) = (length, overflow);
        if tune!("TRACE", 0) > 0.0 && self.iterations % tune!("TRACE", 0) as usize == 0 {
            eprintln!(
                "it {} len {:.0} ovf {:.3} pen {:.2e} step {:.3}",
                self.iterations,
                length * bins.side / chip.design.units.per_unit as f64,
                overflow,
                self.state.penalty,
                self.step
            );
        }
    }

    /// One step, whose size comes from how the gradient changed (Barzilai and Borwein 1988).
    fn advance(&mut self) {
        let (penalty, is_first) = (self.state.penalty, self.last.is_empty());
        let stiffness =
            tune!("STIFF", 1.0) as f32 / self.softness().powf(tune!("STIFFP", 0.0) as f32);
        self.last.resize(self.bodies.len(), Default::default());
        let tasks = self.last.par_chunks_mut(BODIES_PER_TASK).enumerate();
        let sums = tasks.map(|(task, last)| {
            let mut sums = [0.0_f32; 3];
            for (index, last) in (task * BODIES_PER_TASK..).zip(last) {
                let (body, centre) = (self.bodies[index], self.state.centres[index]);
                let pulls = self.pulls.iter().filter_map(|part| part.get(index));
                let gradient = pulls.fold(self.pushes[index] * penalty, |sum, &pull| sum + pull);
                let curvature = stiffness * body.pins + penalty * self.charges[index].amount();
                let is_free = body.low != body.high;
                let gradient = gradient
                    * (f32::from(is_free) / larger(curvature, tune!("CMIN", 1e-20) as f32));
                let (moved, changed) = (centre - last.0, gradient - last.1);
                let dot = |a: Pair, b: Pair| a.x * b.x + a.y * b.y;
                sums = [
                    sums[0] + dot(moved, moved),
                    sums[1] + dot(moved, changed),
                    sums[2] + dot(changed, changed),
                ];
                *last = (centre, gradient);
            }
            sums.map(f64::from)
        });
        let sums: Vec<_> = sums.collect();
        let [moved, both, changed] =
            [0, 1, 2].map(|at| sums.iter().map(|sums| sums[at]).sum::<f64>());
        let lipschitz = (moved / changed).sqrt() as f32;
        self.step = match both > 0.0 {
            _ if is_first || !lipschitz.is_normal() => 0.1,
            _ if tune!("BB", 1) == 0.0 => lipschitz,
            true => (both / changed) as f32,
            false => lipschitz.min(self.step),
        }
        .min(tune!("SMAX", 1e9) as f32);

        let next = 0.5 * (1.0 + (4.0 * self.momentum * self.momentum + 1.0).sqrt());
        let (carry, step) = (
            ((self.momentum - 1.0) / next).min(tune!("CARRY", 1.0) as f32),
            self.step,
        );
        let bodies = (self.state.centres.par_iter_mut().zip(&mut self.settled))
            .zip(self.last.par_iter().zip(&self.bodies));
        bodies
            .with_min_len(BODIES_PER_TASK)
            .for_each(|((ahead, settled), (last, body))| {
                let within = |at: Pair| {
                    Pair::from_fn(|axis| smaller(larger(at[axis], body.low[axis]), body.high[axis]))
                };
                let stepped = within(*ahead - last.1 * step);
                (*ahead, *settled) = (within(stepped + (stepped - *settled) * carry), stepped);
            });
        (self.momentum, self.iterations) = (next, self.iterations + 1);
    }

    pub fn snapshot(&self) -> Snapshot {
        self.state.clone()
    }

    /// The share of what moves that does not fit its bin.
    pub fn overflow(&self) -> f64 {
        f64::from(self.state.overflow)
    }

    /// The corners of all blocks, which are within their limits and may overlap.
    pub fn corners(&self) -> Vec<Point> {
        let Chip {
            bins,
            floor,
            blocks,
            ..
        } = self.chip;
        let corner = |block: BlockId| {
            let Shape { body, corners, .. } = self.shape(block);
            let centre = self.state.centres[blocks.clone()].get(block.index());
            let wish =
                centre.map(|&centre| bins.corner(centre, body.size()) - floor.origin() - body.low);
            floor
                .snap(wish.unwrap_or(corners.low))
                .max(corners.low)
                .min(corners.high)
        };
        floor.blocks().map(corner).collect()
    }

    /// The spots of all the design's cells.
    pub fn cells(&self) -> Vec<Spot> {
        let Chip { bins, design, .. } = self.chip;
        let (mut centres, pitch) = (self.state.centres.iter(), design.cell_pitch);
        let spots = design.cells.iter().map(|cell| {
            let size = cell.orientation.size(cell.size);
            cell.spot_at(cell.fixed.unwrap_or_else(|| {
                let corner = bins.corner(centres.next().copied().unwrap_or_default(), size);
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
        spots.collect()
    }
}
