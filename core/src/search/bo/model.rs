//! The model of the cost: distances between sketched positions as the terms of a [`Hybrid`], and
//! the positions themselves as its points.

use super::terms::{Terms, weighted_sum};
use crate::gp::{Described, Hybrid, Sample, Tangent};
use crate::packing::{Arrangement, Floor};
use crate::random::Random;
use crate::search::Recipe;
use crate::search::features::landmarks;
use crate::search::sketch::Sketch;
use crate::simd::Lanes;

/// The kernel's distance when every block moves by the outline's side along one axis.
const KERNEL_DISTANCE: f64 = 1.5;

pub(super) struct Model {
    terms: Terms,
    pub hybrid: Hybrid,
}

impl Model {
    /// A model for values whose spread is about 1.
    pub fn new(floor: &Floor, recipe: &Recipe, random: &mut Random) -> Self {
        let terms = Terms::new(floor, recipe.most_blocks_with_terms);
        let blocks = floor.movable() as f64;
        let features = 2 * (floor.movable() + floor.reshapable().len());
        let kernel = vec![(KERNEL_DISTANCE / blocks) as f32; features];
        Self {
            hybrid: Hybrid::new(terms.priors(), 3.0 / blocks, kernel, recipe.nugget, random),
            terms,
        }
    }

    pub fn describe(&self, floor: &Floor, arrangements: &[Arrangement]) -> Described {
        let (mut sketch, mut described) = (Sketch::new(floor), Described::default());
        for arrangement in arrangements {
            sketch.draw(floor, arrangement);
            write_point(floor, arrangement, &sketch, &mut described.points);
            described.terms.extend(self.terms.values(&sketch));
        }
        described
    }

    /// The cost according to `sample`, for arrangements near `centre`.
    pub fn surrogate<'a>(
        &'a self,
        floor: &'a Floor,
        sample: &Sample,
        centre: &Arrangement,
    ) -> Surrogate<'a> {
        let (mut sketch, mut point) = (Sketch::new(floor), Vec::new());
        sketch.draw(floor, centre);
        write_point(floor, centre, &sketch, &mut point);
        let (factors, reach) = (
            self.hybrid.factors(sample),
            sketch.outline.x.max(sketch.outline.y),
        );
        Surrogate {
            floor,
            terms: &self.terms,
            weights: self.terms.spread(sample.weights.as_slice()),
            tangent: Tangent::new(self.hybrid.kernel(), factors.as_slice(), &point, reach),
            sketch,
            point,
        }
    }
}

/// One guess at the cost function, cheap enough to anneal on. It does not allocate.
pub(super) struct Surrogate<'a> {
    floor: &'a Floor,
    terms: &'a Terms,
    weights: Vec<Lanes>,
    tangent: Tangent,
    sketch: Sketch,
    point: Vec<f32>,
}

impl Surrogate<'_> {
    /// The value up to a constant, if the arrangement fits.
    pub fn value(&mut self, arrangement: &Arrangement) -> Option<f64> {
        self.sketch.draw(self.floor, arrangement).then(|| {
            self.point.clear();
            write_point(self.floor, arrangement, &self.sketch, &mut self.point);
            let distances = weighted_sum(self.terms, &self.weights, &self.sketch);
            f64::from(distances + self.tangent.at(&self.point))
        })
    }
}

fn write_point(floor: &Floor, arrangement: &Arrangement, sketch: &Sketch, point: &mut Vec<f32>) {
    for centres in [&sketch.centres.x, &sketch.centres.y] {
        point.extend_from_slice(&centres.as_flattened()[..floor.movable()]);
    }
    let half_block = 0.5 / (floor.movable() as f32).sqrt();
    point.extend(landmarks(floor, arrangement).map(|landmark| landmark * half_block));
}
