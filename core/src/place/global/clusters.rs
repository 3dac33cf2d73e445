//! Coarsening by first-choice clustering (Karypis et al. 1999). Cells that belong together travel
//! slowly, since each step is sized for the short nets between them. As one cluster they travel fast.

use rayon::prelude::*;

use super::Vec2;
use super::nets::{Nets, TERMINAL};

/// Larger nets say little of which cells belong together.
const MAX_PINS: usize = 24;
/// A new cluster has at most this many times the mean area of the old ones.
const MAX_GROWTH: f32 = 6.0;

/// The movable cells, in clusters.
pub(super) struct Clusters {
    pub nets: Nets,
    /// In database units.
    pub areas: Vec<f32>,
    /// The region of each cluster's cells.
    pub regions: Vec<Option<usize>>,
    /// The cluster of each movable cell.
    pub of_cell: Vec<u32>,
}

impl Clusters {
    pub fn len(&self) -> usize {
        self.areas.len()
    }

    /// About a third as many clusters.
    pub fn coarsened(&self) -> Self {
        let (parents, count) = self.choose_parents();
        let (mut areas, mut regions) = (vec![0.0; count], vec![None; count]);
        for (index, &parent) in parents.iter().enumerate() {
            areas[parent as usize] += self.areas[index];
            regions[parent as usize] = self.regions[index];
        }
        Self {
            nets: contract(&self.nets, &parents),
            of_cell: self
                .of_cell
                .iter()
                .map(|&it| parents[it as usize])
                .collect(),
            areas,
            regions,
        }
    }

    /// Each cluster that is still alone joins the neighbour with the most connection for their area.
    /// Gives the number of each one's parent, and the count of those.
    fn choose_parents(&self) -> (Vec<u32>, usize) {
        let (first_nets, nets) = self.small_nets_by_cluster();
        let max_area = MAX_GROWTH * self.areas.iter().map(|&it| f64::from(it)).sum::<f64>() as f32
            / self.len() as f32;
        let (mut leaders, mut areas) = (Vec::from_iter(0..self.len() as u32), self.areas.clone());
        let (mut is_alone, mut scores, mut neighbours) =
            (vec![true; self.len()], vec![0.0; self.len()], Vec::new());
        let mut order = Vec::from_iter(0..self.len());
        order.par_sort_by(|&a, &b| areas[a].total_cmp(&areas[b]));
        for index in order {
            if !is_alone[index] {
                continue;
            }
            for &net in &nets[first_nets[index]..first_nets[index + 1]] {
                let (weight, ends) = self.nets.get(net as usize);
                let share = weight / (ends.len() - 1) as f32;
                for end in ends
                    .iter()
                    .filter(|end| end.0 < TERMINAL && end.0 as usize != index)
                {
                    let leader = leaders[end.0 as usize] as usize;
                    neighbours.extend((scores[leader] == 0.0).then_some(leader));
                    scores[leader] += share;
                }
            }
            let mut best = (0.0, None);
            for leader in neighbours.drain(..) {
                let area = areas[leader] + areas[index];
                let score = std::mem::take(&mut scores[leader]) / area;
                if score > best.0 && area <= max_area && self.regions[leader] == self.regions[index]
                {
                    best = (score, Some(leader));
                }
            }
            if let Some(leader) = best.1 {
                (leaders[index], is_alone[leader]) = (leader as u32, false);
                areas[leader] += areas[index];
            }
        }
        let (mut numbers, mut count) = (vec![u32::MAX; self.len()], 0);
        let parents = leaders.iter().map(|&leader| {
            let number = &mut numbers[leader as usize];
            if *number == u32::MAX {
                (*number, count) = (count, count + 1);
            }
            *number
        });
        (parents.collect(), count as usize)
    }

    /// Where each cluster's small nets begin, and the indices of those.
    fn small_nets_by_cluster(&self) -> (Vec<usize>, Vec<u32>) {
        let each_pin = |visit: &mut dyn FnMut(usize, u32)| {
            for ((_, ends), net) in self
                .nets
                .iter()
                .zip(0..)
                .filter(|it| it.0.1.len() <= MAX_PINS)
            {
                ends.iter()
                    .filter(|end| end.0 < TERMINAL)
                    .for_each(|end| visit(end.0 as usize, net));
            }
        };
        let mut firsts = vec![0; self.len() + 1];
        each_pin(&mut |cluster, _| firsts[cluster] += 1);
        (1..=self.len()).for_each(|it| firsts[it] += firsts[it - 1]);
        let mut nets = vec![0; firsts[self.len()]];
        each_pin(&mut |cluster, net| {
            firsts[cluster] -= 1;
            nets[firsts[cluster]] = net;
        });
        (firsts, nets)
    }
}

/// The nets between the `parents`, with their pins at the centres. Nets that join the same ones become one.
fn contract(nets: &Nets, parents: &[u32]) -> Nets {
    let (mut all, mut ends) = (Nets::default(), Vec::new());
    for (weight, old) in nets.iter() {
        ends.clear();
        ends.extend(old.iter().map(|end| {
            (
                *parents.get(end.0 as usize).unwrap_or(&end.0),
                Vec2::default(),
            )
        }));
        ends.sort_unstable_by_key(|end| end.0);
        ends.dedup_by_key(|end| end.0);
        if ends.len() > 1 {
            all.push(weight, &ends);
        }
    }
    let owners = |net: usize| all.get(net).1.iter().map(|end| end.0);
    let mut order =
        Vec::from_iter((0..all.len()).map(|net| (all.get(net).1[0].0, all.get(net).1[1].0, net)));
    order.par_sort_unstable_by(|a, b| {
        (a.0, a.1)
            .cmp(&(b.0, b.1))
            .then_with(|| owners(a.2).cmp(owners(b.2)))
            .then(a.2.cmp(&b.2))
    });
    let mut merged = Nets::default();
    for alike in order.chunk_by(|a, b| owners(a.2).eq(owners(b.2))) {
        merged.push(
            alike.iter().map(|it| all.get(it.2).0).sum(),
            all.get(alike[0].2).1,
        );
    }
    merged
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::random::{RandomExt, seeded};
    use crate::testing::cases;

    /// The weighted length of `nets` on a line, with each cluster at its `place` and each terminal at its index.
    fn length(nets: &Nets, place: impl Fn(usize) -> usize) -> f32 {
        let of_net = |(weight, ends): (f32, &[(u32, Vec2)])| {
            let at = ends.iter().map(|end| {
                end.0
                    .checked_sub(TERMINAL)
                    .map_or_else(|| place(end.0 as usize), |it| it as usize)
            });
            weight * (at.clone().max().unwrap() - at.min().unwrap()) as f32
        };
        nets.iter().map(of_net).sum()
    }

    proptest! {
        #![proptest_config(cases(32))]

        #[test]
        fn clusters_keep_the_area_the_regions_and_the_length_of_the_wires(seed: u64, count in 40..200_usize) {
            let (mut random, mut nets) = (seeded(seed), Nets::default());
            for net in 0..3 * count {
                let cells = (0..2 + net % 4).map(|_| random.below(count) as u32);
                let owners = cells.chain((net % 9 == 0).then_some(TERMINAL | net as u32));
                nets.push(1.0 + (net % 2) as f32, &Vec::from_iter(owners.map(|it| (it, Vec2::default()))));
            }
            let fine = Clusters {
                areas: (0..count).map(|it| 1.0 + (it % 3) as f32).collect(),
                regions: (0..count).map(|it| (it % 5 == 0).then_some(0)).collect(),
                of_cell: (0..count as u32).collect(),
                nets,
            };
            let coarse = fine.coarsened();

            prop_assert!(coarse.len() < 2 * count / 3);
            let mut areas = vec![0.0; coarse.len()];
            for (cell, &cluster) in coarse.of_cell.iter().enumerate() {
                areas[cluster as usize] += fine.areas[cell];
                prop_assert_eq!(coarse.regions[cluster as usize], fine.regions[cell]);
            }
            prop_assert_eq!(&areas, &coarse.areas);
            prop_assert!(areas.iter().all(|&it| it <= 2.0 * MAX_GROWTH));
            prop_assert_eq!(length(&coarse.nets, |it| it), length(&fine.nets, |it| coarse.of_cell[it] as usize));
        }
    }
}
