//! The placement problem at one coarseness. Its nodes are the clusters of movable cells, the blocks,
//! an anchor for all fixed pins, and last the fillers, which have no pins and take up the room that
//! the others should leave.

use std::ops::Range;

use super::Vec2;
use super::bins::Bins;
use super::charges::Charge;
use super::clusters::Clusters;
use super::nesterov::Node;
use super::nets::TERMINAL;
use super::poisson::Poisson;
use super::regions::confine_to_regions;
use super::wirelength::WaWirelength;
use crate::design::Design;

/// A bin holds about this many clusters, unless that makes too many bins for each cluster.
const CLUSTERS_PER_BIN: f64 = 3.0;
const MAX_BINS_PER_CLUSTER: f64 = 4.0;
/// Fillers cost as much time as clusters do, so there are fewer and larger ones.
const FILLERS_PER_CLUSTER: f64 = 0.3;
const MIN_FILLERS: f64 = 200.0;
/// Of a large net, only about so many pins lie near its sides, and add to the curvature.
const STIFF_PINS: f32 = 16.0;

/// What all levels of a chip have alike.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub blocks: usize,
    pub density: f64,
    /// The area of the movable cells, and that which is left for them.
    pub cell_area: f64,
    pub free_area: f64,
}

pub(super) struct Level {
    pub bins: Bins,
    pub poisson: Poisson,
    /// Their terminals are still to be resolved.
    pub wires: WaWirelength,
    pub nodes: Vec<Node>,
    pub charges: Vec<Charge>,
    pub blocks: Range<usize>,
    /// The node of each movable cell.
    pub of_cell: Vec<u32>,
    /// The weight of the clusters' nets for each unit of their charge: about the penalty that parts them.
    pub penalty_scale: f32,
}

impl Level {
    pub fn new(design: &Design, clusters: &Clusters, room: Room) -> Self {
        let (
            count,
            Room {
                density, cell_area, ..
            },
        ) = (clusters.len(), room);
        let shared = count.max(1) as f64;
        let is_cells = count == clusters.of_cell.len();
        let least_bin = design.outline.size().area() / (MAX_BINS_PER_CLUSTER * shared.max(256.0));
        let bins = Bins::new(
            design.outline,
            least_bin.max(CLUSTERS_PER_BIN * cell_area / shared / density),
        );

        let outline = bins.length(design.outline.size());
        let loose = |size: Vec2, density| {
            let low = Vec2::from_fn(|axis| 0.5 * size[axis].min(outline[axis]));
            let node = Node {
                low,
                high: outline - low,
                pins: 0.0,
            };
            (node, Charge::new(bins, size, density))
        };
        let square = |area: f64| Vec2::new(1.0, 1.0) * (area.sqrt() / bins.side) as f32;
        let (mut nodes, mut charges): (Vec<_>, Vec<_>) = match is_cells {
            true => design
                .movable_cells()
                .map(|it| loose(bins.length(it.orientation.size(it.size)), 1.0))
                .unzip(),
            false => clusters
                .areas
                .iter()
                .map(|&it| loose(square(it.into()), 1.0))
                .unzip(),
        };
        let blocks = count..count + room.blocks;
        nodes.resize(blocks.end + 1, Node::default());
        charges.resize(blocks.end + 1, Charge::default());

        let spare = room.free_area - cell_area / density;
        let fillers = (FILLERS_PER_CLUSTER * shared)
            .max(MIN_FILLERS)
            .min(spare / bins.side.powi(2)) as usize;
        if fillers > 0 {
            let (node, charge) = loose(square(spare / fillers as f64), density as f32);
            nodes.resize(nodes.len() + fillers, node);
            charges.resize(nodes.len(), charge);
        }
        confine_to_regions(
            design,
            bins,
            clusters,
            (&mut nodes, &charges),
            blocks.end + 1,
            density,
        );

        for (weight, ends) in clusters.nets.iter() {
            let weight = weight * (STIFF_PINS / ends.len() as f32).min(1.0);
            let on_clusters = ends.iter().filter(|end| end.0 < TERMINAL);
            on_clusters.for_each(|end| nodes[end.0 as usize].pins += weight);
        }
        let pins: f64 = nodes[..count].iter().map(|node| f64::from(node.pins)).sum();
        Self {
            poisson: Poisson::new(bins),
            wires: WaWirelength::new(&clusters.nets, bins.side.recip() as f32),
            of_cell: clusters.of_cell.clone(),
            penalty_scale: (pins.max(1.0) / (cell_area / bins.side.powi(2)).max(0.01)) as f32,
            bins,
            nodes,
            charges,
            blocks,
        }
    }

    pub fn anchor(&self) -> usize {
        self.blocks.end
    }

    pub fn fillers(&self) -> Range<usize> {
        self.anchor() + 1..self.nodes.len()
    }
}
