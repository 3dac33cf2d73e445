//! A design with standard cells, prepared once for any number of placers.

use std::sync::Arc;

use super::capacity::room_for_cells;
use super::clusters::Clusters;
use super::level::{Level, Room};
use super::nets::{Nets, Terminal};
use crate::config::RunConfig;
use crate::design::Design;
use crate::error::InputError;
use crate::geometry::Sides;
use crate::place::detailed::DetailedPlacer;
use crate::seqpair::PackingProblem;

/// Legalization needs some room beside the cells. With none, it shifts whole rows, and
/// sends cells far out of any pocket between macros.
const ROOMY_DENSITY: f64 = 0.94;
const SPARSE_DENSITY: f64 = 0.7;
/// For the sparse density, and for the roomy one.
const TARGET_OVERFLOWS: [f32; 2] = [0.11, 0.08];
/// No level of clusters has fewer than this, nor more than this share of the pins of the next finer one.
const MIN_CLUSTERS: usize = 1400;
const MAX_PIN_SHARE: f64 = 0.75;

pub(crate) struct Chip {
    pub design: Arc<Design>,
    pub packing: Arc<PackingProblem>,
    pub detailed: DetailedPlacer,
    /// First that of the cells themselves, then ever coarser ones.
    pub(super) levels: Vec<Level>,
    pub(super) terminals: Vec<Terminal>,
    /// The density that global placement aims at.
    pub(super) density: f64,

    pub(super) mean_cell_width: f64,
}

impl Chip {
    /// The design has cells.
    pub fn new(config: &RunConfig) -> Self {
        let (design, packing) = (config.design.clone(), config.packing.clone());
        let (cell_area, free_area) = (
            design.cell_area(),
            room_for_cells(&design, &|index, it| packing.halo(index, it)),
        );
        let density = f64::midpoint(cell_area / free_area, 1.0)
            .max(ROOMY_DENSITY)
            .min(config.density());
        let room = Room {
            blocks: packing.movable(),
            density,
            cell_area,
            free_area,
        };
        let (detailed, (levels, terminals)) = rayon::join(
            || DetailedPlacer::new(config),
            || {
                let (nets, terminals) = Nets::of_cells(&design);
                (levels(&design, cells_alone(&design, nets), room), terminals)
            },
        );
        let widths: f64 = design.movable_cells().map(|it| it.size.x as f64).sum();
        Self {
            mean_cell_width: widths / levels[0].of_cell.len().max(1) as f64,

            design,
            packing,
            detailed,
            levels,
            terminals,
            density,
        }
    }

    /// The overflow at which cells are ready for legalization. Each step beyond it lengthens the wires, but
    /// the fuller the rows are, the further legalization has to push what is left.
    pub fn target_overflow(&self) -> f32 {
        let fullness =
            ((self.density - SPARSE_DENSITY) / (ROOMY_DENSITY - SPARSE_DENSITY)).clamp(0.0, 1.0);
        let [sparse, dense] = TARGET_OVERFLOWS;
        let goal = sparse + (dense - sparse) * fullness as f32;
        // What is left under a partial blockage is legal, so nothing would push it out.
        if self.design.partial_blockages.is_empty() {
            goal
        } else {
            0.5 * goal
        }
    }

    /// Refuses a target `density` that the cells exceed even if the macros had no halos.
    pub fn check_density(design: &Design, density: f64) -> Result<(), InputError> {
        let needed = design.cell_area() / room_for_cells(design, &|_, _| Sides::default());
        if needed <= density + 1e-4 {
            return Ok(());
        }
        let (name, percent) = (&design.name, (100.0 * needed).ceil());
        Err(InputError::new(
            format!(
                "the cells of {name} need {percent}% of the room that is left for them, \
                 which is more than a density of {density}"
            ),
            match needed < 1.0 {
                true => format!("Choose a density from {} to 1.", percent / 100.0),
                false => "Give the design a larger outline, or fewer blockages.".to_owned(),
            },
        ))
    }
}

fn cells_alone(design: &Design, nets: Nets) -> Clusters {
    let movable = design
        .cells
        .iter()
        .zip(design.cell_regions())
        .filter(|it| it.0.fixed.is_none());
    let (areas, regions): (Vec<_>, _) = movable
        .map(|(cell, region)| (cell.size.area() as f32, region))
        .unzip();
    Clusters {
        of_cell: Vec::from_iter(0..areas.len() as u32),
        nets,
        areas,
        regions,
    }
}

/// The level of `clusters`, and all coarser ones.
fn levels(design: &Design, clusters: Clusters, room: Room) -> Vec<Level> {
    let coarser = || {
        let mut coarse = (clusters.len() > 2 * MIN_CLUSTERS).then(|| clusters.coarsened())?;
        if coarse.len() > 3 * MIN_CLUSTERS {
            coarse = coarse.coarsened();
        }
        let pins = [&coarse, &clusters].map(|it| it.nets.pin_count() as f64);
        (coarse.len() >= MIN_CLUSTERS && pins[0] < MAX_PIN_SHARE * pins[1])
            .then(|| levels(design, coarse, room))
    };
    let (level, coarser) = rayon::join(|| Level::new(design, &clusters, room), coarser);
    [level]
        .into_iter()
        .chain(coarser.into_iter().flatten())
        .collect()
}
