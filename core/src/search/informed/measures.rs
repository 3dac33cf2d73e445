//! What can be measured of a placement for free, as terms for a model of what is costly to
//! measure: wirelength, congestion, narrow channels, crowding, and where blocks stand.

use super::Decoder;
use crate::geometry::{Axis, Coord, PerAxis, Point};
use crate::gp::{Described, TermPrior};
use crate::packing::{Arrangement, BlockId};
use crate::search::features::landmarks;
use crate::simd::{larger, smaller};

/// Beyond this many blocks, a few hundred costs say nothing about single pairs.
const MOST_PAIRED: usize = 64;
/// Beyond this many, comparing every two would take longer than all else.
const MOST_COMPARED: usize = 500;
/// The placements of a chip that are compared differ about this many times less than a floorplan's.
const CHIP_ZOOM: f32 = 20.0;
/// The widths below which a channel counts as narrow, and the distances within which blocks
/// crowd each other, in mean block sides.
const NARROW: [f32; 5] = [0.05, 0.1, 0.2, 0.4, 0.8];
const NEAR: [f32; 3] = [1.0, 2.0, 4.0];
/// The bins along a side of the finer of the two congestion maps.
const BINS: usize = 32;
/// How far a net reaches past its box, in those bins.
const BLUR: f32 = 0.4;

/// Terms of one kind share what is learnt about how many of them matter, and how much.
#[derive(Clone, Copy)]
enum Kind {
    Wirelength,
    Whole,
    Block,
    Pair,
}

impl Kind {
    fn prior(self) -> TermPrior {
        let (odds, least_typical) = match self {
            Self::Wirelength => (100.0, 1.0),
            Self::Whole => (1.0, 1.0),
            Self::Block => (0.2, 0.3),
            Self::Pair => (0.05, 0.3),
        };
        TermPrior {
            group: self as usize,
            odds,
            least_typical,
        }
    }
}

/// Describes placements to the model. Each term is scaled so that it is about 1 at most, or, for
/// those of the wires, about 1 at the shortest.
#[derive(Clone)]
pub(super) struct Measures {
    shortest: f32,
    /// The terms of the first placement. Others count from these, so that a weight is not held back
    /// by the constant that it would add.
    origin: Vec<f32>,
    /// How much smaller than on a floorplan the changes between placements are.
    pub zoom: f32,
}

impl Measures {
    /// Takes its scale from a placement with short wires. Those may be next to nothing, so every
    /// net counts as at least a block long.
    pub fn new(decoder: &Decoder, arrangement: &Arrangement, corners: &[Point]) -> Self {
        let weight: Coord = decoder.netlist.nets.iter().map(|net| net.weight).sum();
        let least = weight.max(1) as f32 * decoder.floor.mean_side() as f32;
        let mut measures = Self {
            origin: Vec::new(),
            shortest: least.max(decoder.netlist.length(&arrangement.shapes, corners) as f32),
            zoom: if decoder.ground.is_some() {
                CHIP_ZOOM
            } else {
                1.0
            },
        };
        measures.origin = measures.describe(decoder, arrangement, corners).terms;
        measures
    }

    pub fn describe(
        &self,
        decoder: &Decoder,
        arrangement: &Arrangement,
        corners: &[Point],
    ) -> Described {
        let mut described = Described::default();
        let floor = &*decoder.floor;
        let scale = 2.0 / floor.size().sum() as f32;
        for block in floor.movable_blocks() {
            let twice = corners[block] * 2 + floor.shape(block, &arrangement.shapes).size;
            described
                .points
                .extend([twice.x, twice.y].map(|sum| 0.5 * sum as f32 * scale));
        }
        let half_block = 0.5 / (floor.movable() as f32).sqrt();
        described
            .points
            .extend(landmarks(floor, arrangement).map(|landmark| landmark * half_block));
        self.measure(decoder, arrangement, corners, &mut |_, values| {
            described.terms.extend(values)
        });
        (described.terms.iter_mut().zip(&self.origin)).for_each(|(term, origin)| *term -= origin);
        described
    }

    /// The prior of each term, found by measuring any placement.
    pub fn priors(
        &self,
        decoder: &Decoder,
        arrangement: &Arrangement,
        corners: &[Point],
    ) -> Vec<TermPrior> {
        let mut priors = Vec::new();
        self.measure(decoder, arrangement, corners, &mut |kind, values| {
            priors.extend(values.iter().map(|_| kind.prior()));
        });
        priors
    }

    fn measure(
        &self,
        decoder: &Decoder,
        arrangement: &Arrangement,
        corners: &[Point],
        take: &mut impl FnMut(Kind, &[f32]),
    ) {
        let (floor, shapes) = (&*decoder.floor, &arrangement.shapes);
        match &decoder.ground {
            None => self.measure_wires(decoder, arrangement, corners, take),
            Some(ground) => {
                let length = decoder.netlist.length(shapes, corners) as f32 / self.shortest;
                take(Kind::Wirelength, &[self.zoom * length]);
                take(
                    Kind::Wirelength,
                    &ground
                        .upheaval(floor, shapes, corners)
                        .map(|term| self.zoom * term),
                );
            }
        }
        let side = floor.mean_side() as f32;
        let in_sides = |point: Point| point.map(|value| value as f32 / side);
        let body = |block: BlockId| {
            let body = floor.shape(block, &arrangement.shapes).body;
            let half = in_sides(body.size()) * 0.5;
            (in_sides(corners[block] + body.low) + half, half)
        };
        let bodies: Vec<_> = floor.blocks().map(body).collect();
        if bodies.len() <= MOST_COMPARED {
            measure_pairs(&bodies, floor.movable(), take);
        }
        measure_places(&bodies[..floor.movable()], in_sides(floor.size()), take);
    }

    /// Wirelength, long nets, and RUDY congestion (Spindler and Johannes 2007): each net spreads
    /// its length evenly over its box.
    fn measure_wires(
        &self,
        decoder: &Decoder,
        arrangement: &Arrangement,
        corners: &[Point],
        take: &mut impl FnMut(Kind, &[f32]),
    ) {
        let per_bin = decoder
            .floor
            .size()
            .map(|length| BINS as f32 / length as f32);
        // Even a net whose pins touch takes tracks, so each box is grown. That also keeps the map from
        // depending on just where the bins' edges fall.
        let stub = 2.0 * BLUR * (1.0 / per_bin.x + 1.0 / per_bin.y) / self.shortest;
        let mut demand = [[0.0_f32; BINS]; BINS];
        let (mut total, mut squares, mut weights) = (0.0, 0.0, 1e-9);
        for net in &decoder.netlist.nets {
            let span = net.span(&arrangement.shapes, corners);
            let length = span.half_perimeter() as f32 / self.shortest;
            total += net.weight as f32 * length;
            squares += net.weight as f32 * length * length;
            weights += net.weight as f32;
            let cover = PerAxis::from_fn(|axis| {
                cover(
                    span.low[axis] as f32 * per_bin[axis],
                    span.high[axis] as f32 * per_bin[axis],
                )
            });
            for (row, share) in demand
                .iter_mut()
                .zip(cover.y)
                .filter(|(_, share)| *share > 0.0)
            {
                let amount = net.weight as f32 * (length + stub) * share;
                row.iter_mut()
                    .zip(cover.x)
                    .for_each(|(bin, share)| *bin += amount * share);
            }
        }
        take(Kind::Wirelength, &[total]);
        take(Kind::Whole, &[0.5 * (squares * weights).sqrt()]);
        take(Kind::Whole, &hot_spots(demand.as_flattened()));
        let pooled = demand.chunks_exact(2).flat_map(|rows| {
            let pairs = rows[0].chunks_exact(2).zip(rows[1].chunks_exact(2));
            pairs.map(|(lower, upper)| lower[0] + lower[1] + upper[0] + upper[1])
        });
        take(Kind::Whole, &hot_spots(&pooled.collect::<Vec<_>>()));
    }
}

/// How uneven a map of demand is whose sum is about 1: its excess over a few multiples of its
/// mean, plain and squared, and its peak.
fn hot_spots(bins: &[f32]) -> [f32; 8] {
    let count = bins.len() as f32;
    let mean = bins.iter().sum::<f32>() / count;
    let mut sums = [0.0; 8];
    for &bin in bins {
        let [none, low, high] = [0.0, 1.5, 3.0].map(|level| larger(bin - level * mean, 0.0));
        let terms = [
            none * none,
            low * low,
            high * high,
            low,
            high,
            (none * count).powi(4),
        ];
        sums.iter_mut()
            .zip(terms)
            .for_each(|(sum, term)| *sum += term);
        sums[6] = larger(sums[6], bin);
    }
    let [none, low, high] = [0, 1, 2].map(|at| sums[at] * count);
    let (quartic, peak) = ((sums[5] / count).powf(0.25), sums[6] * count);
    [
        0.2 * none,
        0.5 * none.sqrt(),
        0.5 * low,
        high,
        sums[3],
        2.0 * sums[4],
        0.3 * quartic,
        0.1 * peak,
    ]
}

/// The share of an interval, grown by [`BLUR`], that falls into each bin.
fn cover(low: f32, high: f32) -> [f32; BINS] {
    let (middle, half) = (0.5 * (low + high), 0.5 * (high - low) + BLUR);
    std::array::from_fn(|bin| {
        let inside = smaller(middle + half, bin as f32 + 1.0) - larger(middle - half, bin as f32);
        larger(inside, 0.0) * (0.5 / half)
    })
}

/// A block's centre and half its size.
type Body = (PerAxis<f32>, PerAxis<f32>);

/// Narrow channels and crowding, in all and for single blocks and pairs of the first `movable`.
fn measure_pairs(bodies: &[Body], movable: usize, take: &mut impl FnMut(Kind, &[f32])) {
    let (mut narrow, mut slits, mut crowding) =
        ([0.0; NARROW.len()], [0.0; NARROW.len()], [0.0; NEAR.len()]);
    let mut own_crowding = vec![0.0; bodies.len()];
    for (index, &(centre, half)) in bodies.iter().enumerate() {
        for (other, &(other_centre, other_half)) in bodies[..index.min(movable)].iter().enumerate()
        {
            let apart = (centre - other_centre).map(f32::abs);
            let gaps = apart - half - other_half;
            let (gap, facing) = (gaps.x.max(gaps.y), -gaps.x.min(gaps.y));
            if facing > 0.0 && gap < NARROW[NARROW.len() - 1] {
                let along = if gaps.x > gaps.y { Axis::Y } else { Axis::X };
                let facing = facing.min(2.0 * half[along].min(other_half[along]));
                for ((narrow, slits), width) in narrow.iter_mut().zip(&mut slits).zip(NARROW) {
                    *narrow += facing * (1.0 - gap / width).max(0.0);
                    *slits += facing * f32::from(gap > 1e-3 && gap < width);
                }
            }
            let squared = apart.x * apart.x + apart.y * apart.y;
            let nearness = NEAR.map(|reach| 1.0 / (1.0 + squared / (reach * reach)));
            crowding
                .iter_mut()
                .zip(nearness)
                .for_each(|(sum, nearness)| *sum += nearness);
            own_crowding[index] += nearness[1];
            own_crowding[other] += nearness[1];
            if index < MOST_PAIRED.min(movable) {
                take(Kind::Pair, &[0.1 * nearness[2], 0.01 * (apart.x + apart.y)]);
            }
        }
    }
    let blocks = movable as f32;
    take(Kind::Whole, &narrow.map(|length| 0.5 * length / blocks));
    take(Kind::Whole, &slits.map(|length| 0.5 * length / blocks));
    take(
        Kind::Whole,
        &[0, 1, 2].map(|at| crowding[at] / blocks / (2.0 * NEAR[at])),
    );
    for crowding in &own_crowding[..movable] {
        take(Kind::Block, &[0.02 * crowding]);
    }
}

/// Where the blocks stand on a floor of `size`, each and on average. Weights cannot be negative,
/// so each term comes with its opposite.
fn measure_places(bodies: &[Body], size: PerAxis<f32>, take: &mut impl FnMut(Kind, &[f32])) {
    let mut means = [0.0; 4];
    for &(centre, half) in bodies {
        let to_edges = PerAxis::from_fn(|axis| {
            (centre[axis].min(size[axis] - centre[axis]) - half[axis]) / size[axis]
        });
        let place = [
            centre.x / size.x,
            centre.y / size.y,
            2.0 * to_edges.x.min(to_edges.y),
            to_edges.x + to_edges.y,
        ];
        for (mean, value) in means.iter_mut().zip(place) {
            *mean += value / bodies.len() as f32;
            take(Kind::Block, &[0.1 * value, -0.1 * value]);
        }
    }
    take(Kind::Whole, &means);
    take(Kind::Whole, &means.map(|mean| -mean));
}
