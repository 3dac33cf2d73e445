//! The `cells` objective: the wirelength once the standard cells are legal on their rows, with a term for
//! congestion.

use std::sync::{Arc, OnceLock};

use super::report::Completion;
use super::{EvaluationContext, ObjectiveFunction, Report};
use crate::config::RunConfig;
use crate::design::Placement;
use crate::geometry::Coord;
use crate::place::{Chip, ChipFlow, DetailedPlacer, PlacedChip};
use crate::random::seeded;
use crate::route::CongestionModel;

/// For cells that do not fit the rows that are assumed for them. Spreading cells until the overflow is less
/// by 0.01 lengthens the wires by about half a percent.
const OVERFLOW_WEIGHT: f64 = 0.5;

pub(crate) struct CellsObjective {
    config: Arc<RunConfig>,
    /// For placements that come without a warm start.
    cold_start: OnceLock<ChipFlow>,
}

impl CellsObjective {
    pub fn new(config: Arc<RunConfig>) -> Self {
        let cold_start = OnceLock::new();
        Self { config, cold_start }
    }

    fn cold_start(&self) -> &ChipFlow {
        // A thread that made it under the lock could take up another evaluation meanwhile, and wait for itself.
        self.cold_start.get().unwrap_or_else(|| {
            let flow = ChipFlow::of_start(&self.config, Arc::new(Chip::new(&self.config)), 1);
            self.cold_start.get_or_init(|| flow)
        })
    }
}

impl ObjectiveFunction for CellsObjective {
    fn evaluate(&self, placement: &Placement, context: &EvaluationContext) -> Option<Report> {
        let config = &*self.config;
        let given = config.design.resolve(config.design.units, placement).ok()?;
        let halt = &|| context.is_interrupted();
        if !given.cells.is_empty() {
            let placer = DetailedPlacer::new(config);
            return Some(
                match placer.adopt(given, halt, &mut seeded(config.options.seed)) {
                    Ok(placed) => measure_cells(config, &placer.congestion, &placed),
                    Err(failure) => Report::failed(failure.message),
                },
            );
        }
        let start = context.warm_start.unwrap_or_else(|| self.cold_start());
        let mut flow = start.with_macros_at(given.layout);
        match flow.finish_cells(context.host) {
            Ok(is_complete) => is_complete
                .then(|| measure_cells(config, &flow.chip.detailed.congestion, &flow.placed)),
            Err(failure) => Some(Report::failed(failure.message)),
        }
    }
}

/// The cost of a chip whose cells are placed, with its terms as metrics.
pub(crate) fn measure_cells(
    config: &RunConfig,
    model: &CongestionModel,
    placed: &PlacedChip,
) -> Report {
    let (design, positions) = (&*config.design, placed.positions());
    let ((length, weighted), usage) = rayon::join(
        || design.lengths(positions),
        || model.usage(design, positions),
    );
    let hpwl = design.units.to_design(length);
    // More digits would only be noise, and these are printed.
    let [congestion, overflow] =
        [usage.congestion(), placed.overflow].map(|term| (term * 1e4).round() / 1e4);
    // A term of 1 is worth the length of wire that there is room for above the cells.
    let unit = model.capacity() * design.cell_area();
    let overflow_weight = if placed.has_legal_cells() {
        0.0
    } else {
        OVERFLOW_WEIGHT
    };
    let terms = unit * (config.options.congestion_weight * congestion + overflow_weight * overflow);
    let terms = (terms.round() as Coord).saturating_mul(design.weight_scale);

    let mut report = Report::cost(design.cost(weighted.saturating_add(terms)))
        .with_metric("hpwl", hpwl)
        .with_metric("congestion", congestion)
        .with_metric("overflow", overflow);
    let cells = placed
        .cells
        .iter()
        .map(|&it| design.units.to_placed_cell(it));
    let pins = design.placed_pins(design.units, &placed.io_pins);
    report.completion = Some(Completion {
        cells: cells.collect(),
        pins,
        hpwl,
    });
    report
}
