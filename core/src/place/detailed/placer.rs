//! The stages that put a chip's cells on rows, and refine them there.

use std::sync::Arc;

use hashbrown::HashSet;

use super::legalize::legalize_cells;
use super::refine::{Effort, refine_cells};
use super::room::DensityLimit;
use super::sites::CellRows;
use crate::config::RunConfig;
use crate::design::{Cell, Design, PlacedRect, Positions, Resolved};
use crate::error::Failure;
use crate::geometry::{Orientations, Point, Rect};
use crate::host::Halt;
use crate::place::placed_chip::PlacedChip;
use crate::random::Random;
use crate::route::{CongestionModel, UsageMap};
use crate::seqpair::PackingProblem;

/// Beyond this overflow, cells are too far from legal for their positions to be kept.
const PILED_OVERFLOW: f64 = 0.4;
/// The moves of detailed placement for each cell in every evaluation.
const QUICK_SWEEPS: usize = 24;

pub(crate) struct DetailedPlacer {
    design: Arc<Design>,
    packing: Arc<PackingProblem>,
    pub rows: CellRows,
    pub congestion: CongestionModel,
    /// The density that the user allows.
    max_density: f64,
    /// Whether congestion counts in the cost, and has a capacity that is not only nominal.
    avoids_congestion: bool,
}

impl DetailedPlacer {
    pub fn new(config: &RunConfig) -> Self {
        let design = config.design.clone();
        let orientations = config.options.orientations.unwrap_or(design.orientations);
        Self {
            rows: CellRows::new(&design, orientations != Orientations::Fixed),
            congestion: CongestionModel::new(&design, config.routing()),
            packing: config.packing.clone(),
            max_density: config.density(),
            avoids_congestion: config.options.congestion_weight > 0.0
                && design.has_routing_layers(),
            design,
        }
    }

    /// Takes all as it is `given`. If those cells are not legal, it legalizes and briefly refines them.
    pub fn adopt(
        &self,
        given: Resolved,
        halt: Halt,
        random: &mut Random,
    ) -> Result<PlacedChip, Failure> {
        let refined = |placed: &[PlacedRect]| Vec::from_iter(placed.iter().map(|it| it.refined()));
        let fine = Positions {
            macros: &refined(&given.layout),
            cells: &refined(&given.cells),
            io_pins: &[],
        };
        let is_legal = self.design.illegal_cells(fine).is_empty();
        let mut chip = PlacedChip::of_macros(given.layout);
        (chip.cells, chip.io_pins) = (given.cells, given.io_pins);
        if is_legal {
            chip.obstacles = Some(self.obstacles(&chip.macros, true));
            return Ok(chip);
        }
        // Tools write the cells that they have not placed in one spot.
        let corners = HashSet::<Point>::from_iter(chip.cells.iter().map(|it| it.rect.low));
        let piled = 1.0 - corners.len() as f64 / chip.cells.len() as f64;
        self.put_on_rows(&mut chip, piled > PILED_OVERFLOW)?;
        self.refine_briefly(&mut chip, halt, random);
        Ok(chip)
    }

    /// Fails if the cells do not fit, unless their rows are only assumed.
    pub fn legalize(&self, chip: &mut PlacedChip) -> Result<(), Failure> {
        self.put_on_rows(chip, chip.overflow > PILED_OVERFLOW)
    }

    fn put_on_rows(&self, chip: &mut PlacedChip, are_piled: bool) -> Result<(), Failure> {
        let attempt = |has_default_halos| {
            let (obstacles, mut cells) = (
                self.obstacles(&chip.macros, has_default_halos),
                chip.cells.clone(),
            );
            legalize_cells(&self.design, &self.rows, &obstacles, &mut cells, are_piled)
                .map(|()| (obstacles, cells))
        };
        match attempt(true).or_else(|_| attempt(false)) {
            Ok((obstacles, cells)) => (chip.obstacles, chip.cells) = (Some(obstacles), cells),
            Err(_) if self.design.rows_are_assumed => {}
            Err(failure) => return Err(failure),
        }
        Ok(())
    }

    pub fn refine_briefly(&self, chip: &mut PlacedChip, halt: Halt, random: &mut Random) {
        self.refine(chip, Effort::untimed(QUICK_SWEEPS, halt), random);
    }

    /// Cells that are not legal stay.
    pub fn refine(&self, chip: &mut PlacedChip, effort: Effort, random: &mut Random) {
        let (design, before) = (&*self.design, chip.positions());
        let Some(obstacles) = &chip.obstacles else {
            return;
        };
        let limit = DensityLimit {
            general: self.max_density,
            partial_blockages: design.partial_blockages.clone(),
            congestion: self.hot_spots(before),
        };
        let cells = refine_cells(
            (design, &self.rows),
            before,
            (obstacles, &limit),
            effort,
            random,
        );
        let io_pins = design.assign_io_pins(before.macros, &cells);
        let after = Positions {
            cells: &cells,
            io_pins: &io_pins,
            ..before
        };
        let lengths = rayon::join(|| design.lengths(before).1, || design.lengths(after).1);
        // An annealing that is cut short may end above its start.
        if lengths.1 <= lengths.0 {
            (chip.cells, chip.io_pins) = (cells, io_pins);
        }
    }

    /// The usage of the tracks, if cells are to avoid congestion and there is any.
    pub fn hot_spots(&self, positions: Positions) -> Option<UsageMap> {
        let usage = self
            .avoids_congestion
            .then(|| self.congestion.usage(&self.design, positions));
        usage.filter(UsageMap::has_hot_spots)
    }

    /// All that movable cells must stay off.
    pub fn obstacles(&self, macros: &[PlacedRect], has_default_halos: bool) -> Vec<Rect> {
        let design = &*self.design;
        let macros = design.macros.iter().zip(macros).enumerate().flat_map(
            |(index, (instance, &placed))| {
                let halo = match has_default_halos {
                    true => self.packing.halo(index, placed.orientation),
                    false => instance.rules.stated_halo().oriented(placed.orientation),
                };
                instance.rects_with_halo(placed, halo)
            },
        );
        let fixed_cells = design.cells.iter().filter_map(Cell::fixed_rect);
        macros
            .chain(fixed_cells)
            .chain(design.cell_blockages.iter().copied())
            .collect()
    }
}
