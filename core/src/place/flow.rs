//! The flow for a chip with standard cells. Macros mostly connect through cells, so both are placed
//! together first. The macros are then made legal, and the cells are placed again around them,
//! put on rows and refined.

use std::sync::Arc;

use super::detailed::Effort;
use super::global::{Chip, GlobalPlacer, Macros, PlacerState, Setting};
use super::inflation::inflate;
use super::legalize::nearest_legal;
use super::placed_chip::PlacedChip;
use super::refine::refine_macros;
use super::tidy::{CellCost, line_up};
use crate::config::{Costs, Objective, Options, RunConfig, Style};
use crate::design::{Design, Layout, PinSite, Placement};
use crate::error::{Failure, InputError};
use crate::geometry::{PerAxis, Point};
use crate::host::Host;
use crate::random::{Random, RandomExt, seeded};
use crate::seqpair::{Arrangement, Netlist};

/// The overflows at which mixed-size placement pauses to flip and swap macros. At the last one they
/// keep their footprints.
const REFINEMENT_OVERFLOWS: [f32; 3] = [0.5, 0.25, 0.03];
/// How far from the outline's centre the initial cluster may lie, as a share of the outline.
const OFF_CENTRE: f32 = 0.2;
/// What is left of the density penalty when cells are to flow around macros that have moved a little.
const RELAXATION: f32 = 0.02;
/// How often the cells are inflated and placed again, at most.
const INFLATION_ROUNDS: usize = 3;
/// How much tidy macros avoid the cells. Chips differ in that, so each start draws it within a factor of e
/// to the power of the spread.
const CELL_WEIGHT: f64 = 60.0;
const WEIGHT_SPREAD: f64 = 1.2;
/// Macros move further to tidy sites than in legalization, so the penalty is relaxed by this much more.
const TIDY_RELAXATION: f32 = 0.1;

/// A chip with standard cells on its way through the stages of placement. [`run`](Self::run) calls
/// them all, and each can be called alone. A stage that its host stops leaves what it has reached.
pub struct ChipFlow {
    pub(crate) chip: Arc<Chip>,
    shapes: Vec<u8>,
    pub(crate) corners: Vec<Point>,
    has_positions: bool,
    style: Style,
    /// The sequence pair of the macros, once they are legalized.
    pub(crate) arrangement: Option<Arrangement>,
    /// The cells while they could still flow. Every placement of the cells begins here, so that
    /// its result depends on the macros alone, and none gains from those before it.
    warm_start: Option<Arc<PlacerState>>,
    /// The sites that the IO pins had then.
    warm_pins: Vec<PinSite>,
    pub(crate) placed: PlacedChip,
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

    /// Runs all stages, but leaves out the first two if the macros have positions already.
    /// Tells whether the host let it finish. The macros and the cells are legal either way.
    pub fn run(&mut self, host: &dyn Host) -> Result<bool, Failure> {
        if !self.has_positions {
            self.place_mixed_size(host);
            self.tidy_macros(host);
        }
        self.legalize_macros(host)?;
        self.finish_cells(host)
    }

    /// The stages that follow once the macros are legal. Tells whether the host let them finish.
    pub(crate) fn finish_cells(&mut self, host: &dyn Host) -> Result<bool, Failure> {
        self.place_cells(host);
        self.legalize_cells()?;
        self.chip.detailed.refine_briefly(
            &mut self.placed,
            &|| host.stop_requested(),
            &mut self.random,
        );
        Ok(!host.stop_requested())
    }

    /// Global placement of macros and cells together, from scratch. Macros may still overlap.
    pub fn place_mixed_size(&mut self, host: &dyn Host) {
        let (chip, halt) = (&*self.chip, &|| host.stop_requested());
        let focus = PerAxis::from_fn(|_| 0.5 + OFF_CENTRE * self.random.signed_unit());
        let mut state = PlacerState::clustered(chip, focus, &mut self.random);
        self.placed.io_pins.clear();
        for (pass, goal) in REFINEMENT_OVERFLOWS.into_iter().enumerate() {
            let macros = Macros::Moving(&self.shapes, (pass > 0).then_some(&self.corners));
            let setting = Setting {
                macros,
                io_pins: &self.placed.io_pins,
                inflation: &[],
            };
            let placer = GlobalPlacer::spread(chip, state, setting, goal, halt);
            (self.shapes, self.corners) = placer.poses(&self.shapes);
            self.placed = PlacedChip::of_spread_cells(
                &chip.design,
                self.layout(),
                placer.cells(),
                placer.overflow(),
            );
            if !placer.is_halted {
                let PlacedChip { cells, io_pins, .. } = &self.placed;
                let netlist = Netlist::among_cells(&chip.design, &chip.packing, cells, io_pins);
                let poses = (&mut self.shapes[..], &mut self.corners[..]);
                refine_macros(
                    &chip.packing,
                    &netlist,
                    poses,
                    pass + 1 < REFINEMENT_OVERFLOWS.len(),
                );
            }
            state = placer.state();
        }
        self.warm_start = Some(Arc::new(state.relaxed(RELAXATION)));
        self.warm_pins.clone_from(&self.placed.io_pins);
        (self.has_positions, self.arrangement, self.placed.macros) = (true, None, self.layout());
    }

    /// Lines equal macros up, closes slivers and opens the IO pins, unless the style is free. It follows
    /// mixed-size placement, and may leave overlaps where the macros have little room.
    pub fn tidy_macros(&mut self, host: &dyn Host) {
        let Chip {
            design, packing, ..
        } = &*self.chip;
        if self.style == Style::Free || self.placed.cells.is_empty() {
            return;
        }
        let halt = &|| host.stop_requested();
        let weight = CELL_WEIGHT * libm::exp(WEIGHT_SPREAD * f64::from(self.random.signed_unit()));
        let cells = CellCost::new(design, packing, &self.placed.cells, weight);
        let poses = (&self.shapes[..], &mut self.corners[..]);
        line_up(
            (design, packing),
            poses,
            &cells,
            self.style == Style::Periphery,
            halt,
        );
        // The cells follow the macros, and equal macros then take the sites that suit those best.
        if let Some(state) = self.warm_start.as_deref().cloned() {
            let setting = Setting {
                macros: Macros::Still(&self.layout()),
                io_pins: &self.warm_pins,
                inflation: &[],
            };
            let state = state.relaxed(TIDY_RELAXATION);
            let placer =
                GlobalPlacer::spread(&self.chip, state, setting, REFINEMENT_OVERFLOWS[1], halt);
            if !placer.is_halted {
                let netlist =
                    Netlist::among_cells(design, packing, &placer.cells(), &self.warm_pins);
                refine_macros(
                    packing,
                    &netlist,
                    (&mut self.shapes, &mut self.corners),
                    false,
                );
                self.warm_start = Some(Arc::new(placer.state()));
            }
        }
        (self.arrangement, self.placed.macros) = (None, self.layout());
    }

    /// Moves the macros as little as it can to make them legal. It fails if they do not fit.
    pub fn legalize_macros(&mut self, host: &dyn Host) -> Result<(), Failure> {
        let (packing, halt) = (&self.chip.packing, &|| host.stop_requested());
        let poses = (&self.shapes[..], &self.corners[..]);
        let (arrangement, solution) = nearest_legal(packing, poses, 0.0, &mut self.random, halt)
            .map_err(|no_fit| no_fit.explain(&self.chip.design, packing))?;
        (self.shapes, self.corners) = (arrangement.shapes.clone(), solution.corners);
        (self.has_positions, self.arrangement) = (true, Some(arrangement));
        (self.placed.macros, self.placed.obstacles) = (self.layout(), None);
        Ok(())
    }

    /// Global placement of the cells around the macros, which stand still. Tells whether the host
    /// let it finish.
    pub fn place_cells(&mut self, host: &dyn Host) -> bool {
        let (chip, halt) = (&*self.chip, &|| host.stop_requested());
        let (design, macros) = (&*chip.design, std::mem::take(&mut self.placed.macros));
        let setting = Setting {
            macros: Macros::Still(&macros),
            io_pins: &[],
            inflation: &[],
        };
        let warm_start = self.warm_start.get_or_insert_with(|| {
            let state = PlacerState::clustered(chip, PerAxis::new(0.5, 0.5), &mut self.random);
            let placer = GlobalPlacer::spread(chip, state, setting, REFINEMENT_OVERFLOWS[0], halt);
            self.warm_pins = design.assign_io_pins(&macros, &placer.cells());
            Arc::new(placer.state())
        });
        let spread = |state, inflation: &[f32]| {
            let setting = Setting {
                io_pins: &self.warm_pins,
                inflation,
                ..setting
            };
            GlobalPlacer::spread(chip, state, setting, chip.target_overflow(), halt)
        };
        let (mut placer, mut inflation) = (spread(PlacerState::clone(warm_start), &[]), Vec::new());
        let result = |placer: &GlobalPlacer| {
            PlacedChip::of_spread_cells(design, macros.clone(), placer.cells(), placer.overflow())
        };
        self.placed = result(&placer);
        for _ in 0..INFLATION_ROUNDS {
            if placer.is_halted || !inflate(chip, &self.placed, placer.spare_area(), &mut inflation)
            {
                break;
            }
            placer = spread(placer.state().relaxed(RELAXATION), &inflation);
            self.placed = result(&placer);
        }
        !placer.is_halted
    }

    /// Moves the cells onto the sites of rows, clear of each other and of all else. It fails if they have
    /// not been placed or do not fit. Rows that are only assumed never make it fail.
    pub fn legalize_cells(&mut self) -> Result<(), Failure> {
        if self.placed.cells.is_empty() {
            return Err(Failure::new(
                "the cells have no positions to legalize. Place them first.",
            ));
        }
        self.chip.detailed.legalize(&mut self.placed)
    }

    /// Detailed placement of legal cells, with about `sweeps` moves for each. [`run`](Self::run) makes 24,
    /// and thousands gain a few percent more. Cells that are not legal stay.
    pub fn refine_cells(&mut self, sweeps: usize, host: &dyn Host) {
        let halt = &|| host.stop_requested();
        self.chip.detailed.refine(
            &mut self.placed,
            Effort::untimed(sweeps, halt),
            &mut self.random,
        );
    }

    /// The macros, and the cells if a stage has placed them, as they stand now.
    pub fn placement(&self) -> Placement {
        self.placed.placement(&self.chip.design)
    }

    /// The flow for a run's start with this `number`, from 1. The first is the user's, if there is one.
    pub(crate) fn of_start(config: &RunConfig, chip: Arc<Chip>, number: u64) -> Self {
        let packing = &config.packing;
        let start = config.start.as_ref().filter(|_| number == 1);
        let lower_left = packing
            .blocks()
            .map(|it| (0, packing.shapes(it)[0].corners.low));
        let (shapes, corners): (Vec<_>, Vec<_>) =
            start.map_or_else(|| lower_left.unzip(), |it| packing.poses(it));
        Self {
            has_positions: start.is_some() || packing.movable() == 0,
            style: config.style(),
            arrangement: None,
            warm_start: None,
            warm_pins: Vec::new(),
            placed: PlacedChip::of_macros(packing.layout(&shapes, &corners)),
            random: seeded(config.options.seed.rotate_left(20) ^ number),
            chip,
            shapes,
            corners,
        }
    }

    /// A flow with the same warm start for the cells, and the macros exactly at `layout`, which the search need not
    /// be able to reach.
    pub(crate) fn with_macros_at(&self, layout: Layout) -> Self {
        let (shapes, corners) = self.chip.packing.poses(&layout);
        Self {
            chip: self.chip.clone(),
            has_positions: true,
            style: self.style,
            arrangement: None,
            warm_start: self.warm_start.clone(),
            warm_pins: self.warm_pins.clone(),
            placed: PlacedChip::of_macros(layout),
            random: self.random.clone(),
            shapes,
            corners,
        }
    }

    fn layout(&self) -> Layout {
        self.chip.packing.layout(&self.shapes, &self.corners)
    }
}
