//! The state of a placer, which others can go on from.

use super::Vec2;
use super::chip::Chip;

use crate::random::{Random, RandomExt, seeded};

/// The radius of the initial cluster, as a share of the outline.
const CLUSTER_RADIUS: f32 = 0.01;
/// The first penalty, in penalty scales over the square of the outline's side. It is so small that the
/// wires order the cluster before it spreads.
const FIRST_PENALTY: f32 = 0.02;

#[derive(Clone, Debug)]
pub(crate) struct PlacerState {
    /// The index of the level whose nodes have these centres.
    pub(super) level: usize,
    pub(super) centres: Vec<Vec2>,
    /// The weight of the charges' energy against the wirelength.
    pub(super) penalty: f32,
    pub(super) overflow: f32,
}

impl PlacerState {
    /// Cells and blocks in a cluster around `focus`, a share of the outline, and the fillers anywhere.
    pub fn clustered(chip: &Chip, focus: Vec2, random: &mut Random) -> Self {
        let index = chip.levels.len() - 1;
        let level = &chip.levels[index];
        let centres = level.nodes.iter().enumerate().map(|(index, node)| {
            let share = Vec2::from_fn(|axis| match index < level.anchor() {
                true => focus[axis] + CLUSTER_RADIUS * random.signed_unit(),
                false => random.unit() as f32,
            });
            Vec2::from_fn(|axis| node.low[axis] + share[axis] * (node.high - node.low)[axis])
        });
        let side = level.bins.columns.max(level.bins.rows) as f32;
        Self {
            level: index,
            centres: centres.collect(),
            penalty: FIRST_PENALTY * level.penalty_scale / (side * side),
            overflow: 1.0,
        }
    }

    /// The same placement on the next finer level, with the parts of each cluster and filler scattered over it.
    pub(super) fn refined(&self, chip: &Chip) -> Self {
        let (coarse, fine) = (&chip.levels[self.level], &chip.levels[self.level - 1]);
        let mut parents = vec![0; fine.blocks.start];
        for (&node, &parent) in fine.of_cell.iter().zip(&coarse.of_cell) {
            parents[node as usize] = parent as usize;
        }
        let (few, many) = (coarse.fillers(), fine.fillers().len());
        let (scale, mut random) = (
            (coarse.bins.side / fine.bins.side) as f32,
            seeded(self.penalty.to_bits().into()),
        );
        let mut part_of = |parent: usize, share: f32| {
            let reach = share * 0.5 * coarse.charges[parent].amount().sqrt();
            (self.centres[parent] + Vec2::from_fn(|_| reach * random.signed_unit())) * scale
        };
        let mut centres = Vec::from_iter(parents.into_iter().map(|it| part_of(it, 0.5)));
        centres.extend(
            self.centres[coarse.blocks.start..few.start]
                .iter()
                .map(|&it| it * scale),
        );
        centres.extend((0..many).map(|it| match few.is_empty() {
            true => part_of(it % coarse.blocks.start, 1.0),
            false => part_of(
                few.start + (it as u64 * few.len() as u64 / many as u64) as usize,
                1.0,
            ),
        }));
        Self {
            level: self.level - 1,
            centres,
            // The same force: charges grow with the square of the scale, and the field with the scale.
            penalty: self.penalty / scale.powi(3),
            overflow: self.overflow,
        }
    }

    /// The same with the penalty scaled by `factor`, so that the wires draw the cells in again.
    pub fn relaxed(mut self, factor: f32) -> Self {
        self.penalty *= factor;
        self
    }
}
