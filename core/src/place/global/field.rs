//! The electric field of all nodes, which pushes them from where they crowd to where there is room.

use rayon::prelude::*;

use super::Vec2;
use super::capacity::free_bins;
use super::charges::{Charge, add_density, density_gradient};
use super::level::Level;
use crate::simd::larger;

pub(super) struct ElectricField<'a> {
    level: &'a Level,
    charges: Vec<Charge>,
    density: f32,
    /// The charge of the nodes that are not fillers.
    load: f32,
    /// The charge in each bin of all that stands still, of the fillers, and of the other nodes.
    fixed_density: Vec<f32>,
    maps: [Vec<f32>; 2],
    potential: Vec<f32>,
    slopes: Vec<[f32; 2]>,
}

/// How far the nodes are from fitting.
#[derive(Clone, Copy)]
pub(super) struct Crowding {
    /// The share of the load that lies in bins beyond their target density.
    pub overflow: f32,
    /// The mean density that the load lies in.
    pub density: f32,
}

impl<'a> ElectricField<'a> {
    /// `closed` is the share of each bin that the nodes cannot use. The fillers get the charge that brings
    /// the rest to `density`: with more, the closed bins would be the emptiest, and attract cells.
    pub fn new(level: &'a Level, mut charges: Vec<Charge>, closed: &[f32], density: f64) -> Self {
        let bins = level.bins;
        let total = |charges: &[Charge]| {
            charges
                .iter()
                .map(|it| f64::from(it.amount()))
                .sum::<f64>()
                .max(1e-6)
        };
        let (load, free) = (total(&charges[..level.anchor()]), free_bins(bins, closed));
        let fillers = &mut charges[level.fillers()];
        let factor = ((density * free - load) / total(fillers)).max(0.0);
        fillers
            .iter_mut()
            .for_each(|it| *it = it.scaled(factor as f32));
        let density = density.max(load / free.max(1e-6)) as f32;
        Self {
            load: load as f32,
            fixed_density: Vec::from_iter(closed.iter().map(|share| density * share)),
            maps: [bins.map(), bins.map()],
            potential: vec![0.0; bins.columns * bins.rows],
            slopes: bins.map(),
            level,
            charges,
            density,
        }
    }

    /// The charge of the fillers over that of the rest.
    pub fn spare(&self) -> f64 {
        let fillers = self.charges[self.level.fillers()].iter();
        fillers.map(|it| f64::from(it.amount())).sum::<f64>() / f64::from(self.load)
    }

    pub fn charges(&self) -> &[Charge] {
        &self.charges
    }

    /// Finds the field of the nodes at `centres`.
    pub fn update(&mut self, centres: &[Vec2]) -> Crowding {
        let (level, bins) = (self.level, self.level.bins);
        let groups = [level.fillers(), 0..level.anchor()];
        self.maps
            .par_iter_mut()
            .zip(groups)
            .for_each(|(map, group)| {
                map.fill(0.0);
                add_density(bins, map, &self.charges[group.clone()], &centres[group]);
            });

        let [fillers, loads] = self.maps.each_ref().map(|map| bins.rows_of(map));
        let rows = bins.rows_of(&self.fixed_density).zip(loads).zip(fillers);
        let (mut excess, mut squares, density) = (
            vec![0.0; bins.columns],
            vec![0.0; bins.columns],
            self.density,
        );
        for (sums, ((fixed, loads), fillers)) in
            self.potential.chunks_exact_mut(bins.columns).zip(rows)
        {
            let given = fixed.iter().zip(loads).zip(fillers);
            for (((fixed, load), fillers), ((sum, excess), square)) in
                given.zip(sums.iter_mut().zip(&mut excess).zip(&mut squares))
            {
                *excess += larger(fixed + load - density, 0.0);
                *square += load * load;
                *sum = fixed + load + fillers;
            }
        }
        level.poisson.solve(&mut self.potential, &mut self.slopes);
        let [overflow, density] = [excess, squares].map(|it| it.iter().sum::<f32>() / self.load);
        Crowding { overflow, density }
    }

    /// The gradient of the energy times `penalty`, for the nodes from `first` on, which are at `centres`.
    pub fn gradients(&self, first: usize, centres: &[Vec2], penalty: f32) -> Vec<Vec2> {
        let mut gradients = vec![Vec2::default(); centres.len()];
        density_gradient(
            self.level.bins,
            (&self.slopes, penalty),
            (&self.charges[first..], centres),
            &mut gradients,
        );
        gradients
    }

    /// The density that the nodes spread to.
    pub fn density(&self) -> f32 {
        self.density
    }
}
