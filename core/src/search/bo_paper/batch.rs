//! Algorithms 1 and 2 of Oh et al. 2022: a batch that maximizes the determinant of the
//! acquisition-weighted posterior covariance, by local updates of all its points in parallel.

use nalgebra::{DMatrix, DVector};
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::acquisition::Rating;
use super::feasible_set::FeasibleSet;
use super::ranks_of;
use crate::gp::{Points, Posterior, Prediction, Whitener};
use crate::halt::Halt;
use crate::packing::{Arrangement, Floor};
use crate::random::{Draw, Random};
use crate::search::Acquisition;

/// The paper's "other stopping criteria": the most rounds of local updates.
const MOST_ROUNDS: usize = 6;
const PREDICTION_BLOCK: usize = 128;

pub(super) struct Chooser<'a> {
    pub floor: &'a Floor,
    pub posterior: &'a Posterior,
    pub acquisition: Acquisition,
    /// The best standardized cost so far.
    pub best_value: f64,
    pub halt: Halt<'a>,
}

/// Arrangements as the model sees them.
struct Believed {
    points: Points,
    belief: Prediction,
}

impl Chooser<'_> {
    /// Algorithm 1. Gives `None` if the feasible set is empty or the choice is halted.
    pub fn choose(
        &self,
        count: usize,
        feasible: &mut FeasibleSet,
        random: &mut Random,
    ) -> Option<Vec<Arrangement>> {
        let beliefs = self.beliefs(feasible.members())?;
        let rating = Rating::new(self.acquisition, self.best_value, &beliefs);
        let ratings = beliefs
            .iter()
            .map(|&(mean, deviation)| rating.of(mean, deviation));
        let mut rated: Vec<_> = feasible.take().into_iter().zip(ratings).collect();
        FeasibleSet::trim(&mut rated);

        let (optimum, rest) = rated.split_first()?;
        let chosen = [optimum].into_iter().chain(rest.sample(random, count - 1));
        let mut batch: Vec<_> = chosen.map(|(member, _)| member.clone()).collect();

        for _ in 0..MOST_ROUNDS {
            let current = self.believe(&batch);
            let updates: Option<Vec<_>> = (1..batch.len())
                .into_par_iter()
                .zip(random.forks(batch.len() - 1))
                .map(|(slot, mut random)| {
                    (!(self.halt)()).then(|| {
                        let mut options =
                            feasible.neighbours(self.floor, &batch[slot], &mut random);
                        options.push(batch[slot].clone());
                        self.update(slot, options, &current, rating)
                    })
                })
                .collect();
            let mut converged = true;
            for (slot, (best, options)) in (1..).zip(updates?) {
                // Two points may pick the same neighbour at once; the later one then stays.
                if !batch.contains(&options[best].0) {
                    batch[slot] = options[best].0.clone();
                    converged = false;
                }
                rated.extend(options);
            }
            FeasibleSet::trim(&mut rated);
            if converged {
                break;
            }
        }
        feasible.admit(rated);
        Some(batch)
    }

    /// The mean and deviation of each arrangement.
    fn beliefs(&self, arrangements: &[Arrangement]) -> Option<Vec<(f64, f64)>> {
        let blocks: Option<Vec<_>> = (arrangements.par_chunks(PREDICTION_BLOCK))
            .map(|block| {
                let belief = (!(self.halt)()).then(|| self.believe(block).belief)?;
                let both = belief.means.iter().zip(&belief.variances);
                Some(Vec::from_iter(
                    both.map(|(&mean, variance)| (mean, variance.sqrt())),
                ))
            })
            .collect();
        Some(blocks?.concat())
    }

    fn believe(&self, arrangements: &[Arrangement]) -> Believed {
        let points = ranks_of(self.floor, arrangements);
        Believed {
            belief: self.posterior.predict(&points),
            points,
        }
    }

    fn covariance(&self, rows: &Believed, columns: &Believed) -> DMatrix<f64> {
        let (rows, columns) = (
            (&rows.points, &rows.belief),
            (&columns.points, &columns.belief),
        );
        self.posterior.covariance(rows, columns)
    }

    /// Algorithm 2: which of `options` is best in place of point `slot` of the batch, and each
    /// option with its rating.
    fn update(
        &self,
        slot: usize,
        options: Vec<Arrangement>,
        batch: &Believed,
        rating: Rating,
    ) -> (usize, Vec<(Arrangement, f64)>) {
        let believed = self.believe(&options);
        let Prediction {
            means, variances, ..
        } = &believed.belief;
        let ratings = means.zip_map(variances, |mean, variance| rating.of(mean, variance.sqrt()));
        let weights = ratings.map(|value| rating.weight(value).powi(2));
        let gains = self.novelty(slot, &believed, batch).component_mul(&weights);
        (
            gains.argmax().0,
            options.into_iter().zip(ratings.iter().copied()).collect(),
        )
    }

    /// The variance of each option given the points of the batch other than `slot`. With those
    /// fixed, the determinant is a constant times this and ρ².
    fn novelty(&self, slot: usize, options: &Believed, batch: &Believed) -> DVector<f64> {
        let others = self
            .covariance(batch, batch)
            .remove_row(slot)
            .remove_column(slot);
        let mut whitener = Whitener::new();
        whitener.extend(&others, 1e-9);
        let cross = self.covariance(batch, options).remove_row(slot);
        let explained = whitener.whiten(cross.as_view());
        &options.belief.variances - explained.map(|entry| entry * entry).row_sum_tr()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Orientation;
    use crate::halt::NEVER;
    use crate::random::seeded;
    use crate::testing::random_design;

    #[test]
    fn novelty_is_the_ratio_of_the_papers_determinants() {
        let mut random = seeded(3);
        let floor = Floor::new(&random_design(6, 0.2, &mut random), &[Orientation::N]).unwrap();
        let mut draw =
            |count| Vec::from_iter((0..count).map(|_| Arrangement::random(&floor, &mut random)));
        let (known, mut batch, options) = (draw(8), draw(4), draw(5));
        let values = [0.3, -1.0, 0.8, 1.4, -0.2, 0.0, -1.5, 0.6];
        let posterior = Posterior::new(vec![0.05; 12], 1e-3, &ranks_of(&floor, &known), &values);
        let chooser = Chooser {
            floor: &floor,
            posterior: &posterior,
            acquisition: Acquisition::Est,
            best_value: -1.5,
            halt: NEVER,
        };
        let determinant = |points: &[Arrangement]| {
            let believed = chooser.believe(points);
            chooser.covariance(&believed, &believed).determinant()
        };

        let novelty = chooser.novelty(2, &chooser.believe(&options), &chooser.believe(&batch));
        batch.remove(2);
        for (option, novelty) in options.into_iter().zip(&novelty) {
            let ratio = determinant(&[batch.clone(), vec![option]].concat()) / determinant(&batch);
            assert!((novelty / ratio - 1.0).abs() < 1e-4);
        }
    }
}
