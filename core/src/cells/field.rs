//! The electric field of all bodies, which pushes them from where they crowd to where there is room.

use rayon::prelude::*;

use super::charges::{Charge, feel, stamp};
use super::chip::Chip;
use super::{BODIES_PER_TASK, Pair};
use crate::simd::larger;

pub(super) struct Field {
    charges: Vec<Charge>,
    /// The charge of the bodies that are not fillers.
    load: f32,
    /// The charge in each bin of all that stands still, of the fillers, and of the other bodies.
    ground: Vec<f32>,
    maps: [Vec<f32>; 2],
    potential: Vec<f32>,
    slopes: Vec<[f32; 2]>,
    /// The gradient of the energy with respect to each body.
    pub pushes: Vec<Pair>,
}

impl Field {
    /// `taken` is the share of each bin that is under something which stands still.
    pub fn new(chip: &Chip, charges: Vec<Charge>, taken: &[f32]) -> Self {
        let amounts = charges[..chip.blocks.end]
            .iter()
            .map(|it| f64::from(it.amount()));
        Self {
            load: amounts.sum::<f64>().max(1e-6) as f32,
            ground: Vec::from_iter(taken.iter().map(|share| chip.density * share.min(1.0))),
            maps: [chip.bins.map(), chip.bins.map()],
            potential: vec![0.0; chip.bins.columns * chip.bins.rows],
            slopes: chip.bins.map(),
            pushes: vec![Pair::default(); charges.len()],
            charges,
        }
    }

    pub fn charges(&self) -> &[Charge] {
        &self.charges
    }

    /// Finds the pushes at `centres`, and gives the overflow: the share of the load that lies in
    /// bins beyond their target density.
    pub fn push(&mut self, chip: &Chip, centres: &[Pair]) -> f32 {
        let (bins, anchor) = (chip.bins, chip.blocks.end);
        let groups = [anchor + 1..centres.len(), 0..anchor];
        self.maps
            .par_iter_mut()
            .zip(groups)
            .for_each(|(map, group)| {
                map.fill(0.0);
                stamp(bins, map, &self.charges[group.clone()], &centres[group]);
            });

        let [fillers, loads] = self.maps.each_ref().map(|map| bins.rows_of(map));
        let rows = bins.rows_of(&self.ground).zip(loads).zip(fillers);
        let mut excess = vec![0.0; bins.columns];
        for (sums, ((ground, loads), fillers)) in
            self.potential.chunks_exact_mut(bins.columns).zip(rows)
        {
            for column in 0..bins.columns {
                let real = ground[column] + loads[column];
                excess[column] += larger(real - chip.density, 0.0);
                sums[column] = real + fillers[column];
            }
        }
        chip.poisson.solve(&mut self.potential, &mut self.slopes);

        let bodies = self
            .charges
            .par_chunks(BODIES_PER_TASK)
            .zip(centres.par_chunks(BODIES_PER_TASK));
        (bodies.zip(self.pushes.par_chunks_mut(BODIES_PER_TASK)))
            .for_each(|(bodies, pushes)| feel(bins, &self.slopes, bodies, pushes));
        excess.iter().sum::<f32>() / self.load
    }
}
