//! The flow for a chip with standard cells. Macros mostly connect through cells, so both are placed
//! together first. The macros are then made legal, and the cells are placed again around them,
//! put on rows and refined.

use std::collections::HashSet;
use std::sync::Arc;

use super::detailed::{Effort, legalize_cells, refine_cells};
use super::global::{Chip, GlobalPlacer, Mobility, PlacerState};
use super::legalize::nearest_legal;
use super::refine::refine_macros;
use crate::config::{Costs, Objective, Options, RunConfig};
use crate::design::{Cell, Design, Layout, PinSite, PlacedRect, Placement, Positions, Resolved};
use crate::error::{Failure, InputError};
use crate::geometry::{PerAxis, Point, Rect};
use crate::host::Host;
use crate::random::{Random, RandomExt, seeded};
use crate::seqpair::{Arrangement, Netlist};

/// The overflow at which cells are ready for legalization.
const TARGET_OVERFLOW: f32 = 0.08;
/// The overflows at which mixed-size placement pauses to flip and swap macros. At the last one they
/// keep their footprints.
const REFINEMENT_OVERFLOWS: [f32; 3] = [0.5, 0.25, 0.04];
/// How far from the outline's centre the initial cluster may lie, as a share of the outline.
const OFF_CENTRE: f32 = 0.2;
/// What is left of the density penalty when cells are to flow around macros that have moved a little.
const RELAXATION: f32 = 0.05;
/// Beyond this overflow, cells are too far from legal for their positions to be kept.
const PILED_OVERFLOW: f64 = 0.4;
/// The moves of detailed placement for each cell in every evaluation.
const QUICK_SWEEPS: usize = 24;

/// A chip with standard cells on its way through the stages of placement. [`run`](Self::run) calls
/// them all, and each can be called alone. A stage that its host stops leaves what it has reached.
pub struct ChipFlow {
    pub(crate) chip: Arc<Chip>,
    shapes: Vec<u8>,
    pub(crate) corners: Vec<Point>,
    has_positions: bool,
    /// The sequence pair of the macros, once they are legalized.
    pub(crate) arrangement: Option<Arrangement>,
    /// The cells while they could still flow. Every placement of the cells begins here, so that
    /// its result depends on the macros alone, and none gains from those before it.
    warm_start: Option<Arc<PlacerState>>,
    /// The sites that the IO pins had then.
    warm_pins: Vec<PinSite>,
    pub(crate) cells: Vec<PlacedRect>,
    /// The sites of the IO pins, once cells have been placed.
    pub(crate) io_pins: Vec<PinSite>,
    /// What global placement has left of it.
    pub(crate) overflow: f64,
    /// What the cells stand clear of, once they are legal.
    obstacles: Option<Vec<Rect>>,
    random: Random,
}

impl ChipFlow {
    /// A flow with the seed, the density and the orientations of `options`. The macros stand at
    /// the start in `options` if there is one, and no cell is placed.
    pub fn new(design: Arc<Design>, options: &Options) -> Result<Self, InputError> {
        if design.cells.is_empty() {
            return Err(InputError::new(
                format!(
                    "{} has no standard cells, which this flow places",
                    design.name
                ),
                "Place its macros with a Run.",
            ));
        }
        let options = Options {
            objective: Some(Objective::Cells),
            ..options.clone()
        };
        let config = RunConfig::new(design, &options, Costs::BuiltIn)?;
        Chip::check_density(&config.design, config.density())?;
        Ok(Self::of_start(&config, Arc::new(Chip::new(&config)), 1))
    }

    /// Runs all stages, but leaves out mixed-size placement if the macros have positions already.
    /// Tells whether the host let it finish. The macros and the cells are legal either way.
    pub fn run(&mut self, host: &dyn Host) -> Result<bool, Failure> {
        if !self.has_positions {
            self.place_mixed_size(host);
        }
        self.legalize_macros(host)?;
        self.finish_cells(host)
    }

    /// The stages that follow once the macros are legal. Tells whether the host let them finish.
    pub(crate) fn finish_cells(&mut self, host: &dyn Host) -> Result<bool, Failure> {
        self.place_cells(host);
        self.legalize_cells()?;
        self.refine_cells(QUICK_SWEEPS, host);
        Ok(!host.stop_requested())
    }

    /// Global placement of macros and cells together, from scratch. Macros may still overlap.
    pub fn place_mixed_size(&mut self, host: &dyn Host) {
        let (chip, halt) = (&*self.chip, &|| host.stop_requested());
        let focus = PerAxis::from_fn(|_| 0.5 + OFF_CENTRE * self.random.signed_unit());
        let mut state = PlacerState::clustered(chip, focus, &mut self.random);
        (self.io_pins, self.obstacles) = (Vec::new(), None);
        for (pass, goal) in REFINEMENT_OVERFLOWS.into_iter().enumerate() {
            let poses = (&self.shapes[..], (pass > 0).then_some(&self.corners[..]));
            let mut placer =
                GlobalPlacer::new(chip, state, poses, Mobility::MixedSize, &self.io_pins);
            let is_complete = placer.spread_to(goal, halt);
            ((self.shapes, self.corners), self.cells) = (placer.poses(), placer.cells());
            self.io_pins = chip.design.assign_io_pins(&self.layout(), &self.cells);
            if is_complete {
                let netlist =
                    Netlist::among_cells(&chip.design, &chip.packing, &self.cells, &self.io_pins);
                let poses = (&mut self.shapes[..], &mut self.corners[..]);
                refine_macros(&chip.packing, &netlist, poses, goal > TARGET_OVERFLOW);
            }
            (self.overflow, state) = (placer.overflow(), placer.state());
        }
        self.warm_start = Some(Arc::new(state.relaxed(RELAXATION)));
        self.warm_pins.clone_from(&self.io_pins);
        (self.has_positions, self.arrangement) = (true, None);
    }

    /// Moves the macros as little as it can to make them legal. It fails if they do not fit.
    pub fn legalize_macros(&mut self, host: &dyn Host) -> Result<(), Failure> {
        let (packing, halt) = (&self.chip.packing, &|| host.stop_requested());
        let poses = (&self.shapes[..], &self.corners[..]);
        let (arrangement, solution) = nearest_legal(packing, poses, 0.0, &mut self.random, halt)
            .map_err(|no_fit| no_fit.explain(&self.chip.design, packing))?;
        (self.shapes, self.corners) = (arrangement.shapes.clone(), solution.corners);
        (self.has_positions, self.arrangement, self.obstacles) = (true, Some(arrangement), None);
        Ok(())
    }

    /// Global placement of the cells around the macros, which stand still. Tells whether the host
    /// let it finish.
    pub fn place_cells(&mut self, host: &dyn Host) -> bool {
        let (chip, halt) = (&*self.chip, &|| host.stop_requested());
        let poses = (&self.shapes[..], Some(&self.corners[..]));
        let placer = |state, io_pins: &[_]| {
            GlobalPlacer::new(chip, state, poses, Mobility::CellsOnly, io_pins)
        };
        let layout = self.layout();
        let warm_start = self.warm_start.get_or_insert_with(|| {
            let centre = PerAxis::new(0.5, 0.5);
            let mut placer = placer(PlacerState::clustered(chip, centre, &mut self.random), &[]);
            placer.spread_to(REFINEMENT_OVERFLOWS[0], halt);
            self.warm_pins = chip.design.assign_io_pins(&layout, &placer.cells());
            Arc::new(placer.state())
        });
        let mut placer = placer(PlacerState::clone(warm_start), &self.warm_pins);
        let is_complete = placer.spread_to(TARGET_OVERFLOW, halt);
        (self.cells, self.overflow, self.obstacles) = (placer.cells(), placer.overflow(), None);
        self.io_pins = chip.design.assign_io_pins(&layout, &self.cells);
        is_complete
    }

    /// Moves the cells onto the sites of rows, clear of each other and of all else. It fails if they have
    /// not been placed or do not fit. Rows that are only assumed never make it fail.
    pub fn legalize_cells(&mut self) -> Result<(), Failure> {
        let Chip { design, rows, .. } = &*self.chip;
        if self.cells.is_empty() {
            return Err(Failure::new(
                "the cells have no positions to legalize. Place them first.",
            ));
        }
        let attempt = |has_default_halos| {
            let (obstacles, mut cells) = (self.obstacles(has_default_halos), self.cells.clone());
            legalize_cells(
                design,
                rows,
                &obstacles,
                &mut cells,
                self.overflow > PILED_OVERFLOW,
            )
            .map(|()| (obstacles, cells))
        };
        match attempt(true).or_else(|_| attempt(false)) {
            Ok((obstacles, cells)) => (self.obstacles, self.cells) = (Some(obstacles), cells),
            Err(_) if design.rows_are_assumed => {}
            Err(failure) => return Err(failure),
        }
        Ok(())
    }

    /// Detailed placement of legal cells, with about `sweeps` moves for each. [`run`](Self::run) makes 24,
    /// and thousands gain a few percent more. Cells that are not legal stay.
    pub fn refine_cells(&mut self, sweeps: usize, host: &dyn Host) {
        self.refine_with(Effort {
            sweeps,
            time_spent: &|| 0.0,
            halt: &|| host.stop_requested(),
        });
    }

    pub(crate) fn refine_with(&mut self, effort: Effort) {
        let (
            Chip {
                design,
                rows,
                max_density,
                ..
            },
            macros,
        ) = (&*self.chip, &self.layout());
        let Some(obstacles) = &self.obstacles else {
            return;
        };
        let before = Positions {
            macros,
            cells: &self.cells,
            io_pins: &self.io_pins,
        };
        let cells = refine_cells(
            (design, rows),
            before,
            (obstacles, *max_density),
            effort,
            &mut self.random,
        );
        let io_pins = design.assign_io_pins(macros, &cells);
        // An annealing that is cut short may end above its start.
        if design
            .lengths(Positions {
                macros,
                cells: &cells,
                io_pins: &io_pins,
            })
            .1
            <= design.lengths(before).1
        {
            (self.cells, self.io_pins) = (cells, io_pins);
        }
    }

    pub(crate) fn has_legal_cells(&self) -> bool {
        self.obstacles.is_some()
    }

    /// All that movable cells must stay off.
    fn obstacles(&self, has_default_halos: bool) -> Vec<Rect> {
        let Chip {
            design, packing, ..
        } = &*self.chip;
        let macros = design
            .macros
            .iter()
            .zip(self.layout())
            .enumerate()
            .flat_map(|(index, (instance, placed))| {
                let halo = match has_default_halos {
                    true => packing.halo(index, placed.orientation),
                    false => instance.rules.stated_halo().oriented(placed.orientation),
                };
                instance.rects_with_halo(placed, halo)
            });
        let fixed_cells = design.cells.iter().filter_map(Cell::fixed_rect);
        macros
            .chain(fixed_cells)
            .chain(design.cell_blockages.iter().copied())
            .collect()
    }

    /// The macros, and the cells if a stage has placed them, as they stand now.
    pub fn placement(&self) -> Placement {
        let macros = &self.layout();
        match self.cells.is_empty() {
            true => self.chip.design.placement(macros),
            false => self.chip.design.placement_at(Positions {
                macros,
                cells: &self.cells,
                io_pins: &self.io_pins,
            }),
        }
    }

    /// The flow for the macros exactly at `layout`, which the search need not be able to reach.
    pub(crate) fn fixed_at(config: &RunConfig, layout: &[PlacedRect]) -> Result<Self, InputError> {
        let mut design = Design::clone(&config.design);
        for (instance, &placed) in design.macros.iter_mut().zip(layout) {
            instance.rules.fixed = Some(placed);
        }
        let options = Options {
            start: None,
            ..config.options.clone()
        };
        let config = RunConfig::new(Arc::new(design), &options, Costs::BuiltIn)?;
        Ok(Self::of_start(&config, Arc::new(Chip::new(&config)), 1))
    }

    /// Takes the cells and the IO pins as they are `given`, in place of placing them. If those cells are not
    /// legal, it legalizes and refines them.
    pub(crate) fn adopt_cells(&mut self, given: Resolved, host: &dyn Host) -> Result<(), Failure> {
        let refined = |placed: &[PlacedRect]| Vec::from_iter(placed.iter().map(|it| it.refined()));
        let fine = Positions {
            macros: &refined(&given.layout),
            cells: &refined(&given.cells),
            io_pins: &[],
        };
        let illegal = self.chip.design.illegal_cells(fine).len();
        (self.cells, self.io_pins, self.overflow) = (given.cells, given.io_pins, 0.0);
        if illegal == 0 {
            self.obstacles = Some(self.obstacles(true));
            return Ok(());
        }
        // Tools write the cells that they have not placed in one spot.
        let corners = HashSet::<Point>::from_iter(self.cells.iter().map(|it| it.rect.low));
        self.overflow = 1.0 - corners.len() as f64 / self.cells.len() as f64;
        self.legalize_cells()?;
        self.refine_cells(QUICK_SWEEPS, host);
        Ok(())
    }

    /// The flow for a run's start with this `number`, from 1. The first is the user's, if there is one.
    pub(crate) fn of_start(config: &RunConfig, chip: Arc<Chip>, number: u64) -> Self {
        let packing = &config.packing;
        let start = config.start.as_ref().filter(|_| number == 1);
        let lower_left = packing
            .blocks()
            .map(|it| (0, packing.shapes(it)[0].corners.low));
        let (shapes, corners) = start.map_or_else(|| lower_left.unzip(), |it| packing.poses(it));
        Self {
            has_positions: start.is_some() || packing.movable() == 0,
            arrangement: None,
            warm_start: None,
            warm_pins: Vec::new(),
            cells: Vec::new(),
            io_pins: Vec::new(),
            overflow: 1.0,
            obstacles: None,
            random: seeded(config.options.seed.rotate_left(20) ^ number),
            chip,
            shapes,
            corners,
        }
    }

    /// A flow with the same warm start for the cells, and the macros at `layout`.
    pub(crate) fn with_macros_at(&self, layout: &[PlacedRect]) -> Self {
        let (shapes, corners) = self.chip.packing.poses(layout);
        Self {
            chip: self.chip.clone(),
            has_positions: true,
            arrangement: None,
            warm_start: self.warm_start.clone(),
            warm_pins: self.warm_pins.clone(),
            cells: Vec::new(),
            io_pins: Vec::new(),
            overflow: 1.0,
            obstacles: None,
            random: self.random.clone(),
            shapes,
            corners,
        }
    }

    pub(crate) fn layout(&self) -> Layout {
        self.chip.packing.layout(&self.shapes, &self.corners)
    }
}
