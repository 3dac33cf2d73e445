//! The `cells` objective: the wirelength once the standard cells are legal on their rows, with a term for
//! congestion.

use std::sync::{Arc, OnceLock};

use super::report::Completion;
use super::{EvaluationContext, ObjectiveFunction, Report};
use crate::config::RunConfig;
use crate::design::{Placement, Positions, total_lengths};
use crate::geometry::Coord;
use crate::place::{Chip, ChipFlow};
use crate::route::Tiling;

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
}

impl ObjectiveFunction for CellsObjective {
    fn evaluate(&self, placement: &Placement, context: &EvaluationContext) -> Option<Report> {
        let config = &*self.config;
        let given = config.design.resolve(config.design.units, placement).ok()?;
        let mut flow = match context.warm_start {
            Some(start) => start.with_macros_at(&given.layout),
            None if given.cells.is_empty() && config.packing.can_express(&given.layout) => {
                let cold_start = || ChipFlow::of_start(config, Arc::new(Chip::new(config)), 1);
                self.cold_start
                    .get_or_init(cold_start)
                    .with_macros_at(&given.layout)
            }
            // It is the user's start.
            None => ChipFlow::fixed_at(config, &given.layout).ok()?,
        };
        let is_complete = match given.cells.is_empty() {
            true => flow.finish_cells(context.host),
            false => flow.adopt_cells(given, context.host).map(|()| true),
        };
        match is_complete {
            Ok(is_complete) => is_complete.then(|| measure_cells(config, &flow)),
            Err(failure) => Some(Report::failed(failure.message)),
        }
    }
}

/// The cost of a chip whose cells are placed, with its terms as metrics.
pub(crate) fn measure_cells(config: &RunConfig, flow: &ChipFlow) -> Report {
    let (design, layout) = (&*config.design, flow.layout());
    let positions = Positions {
        macros: &layout,
        cells: &flow.cells,
        io_pins: &flow.io_pins,
    };
    let nets = Vec::from_iter(design.weighted_net_boxes(positions));
    let (length, weighted) = total_lengths(nets.iter().copied());
    let weighted = weighted + design.dataflow_length(&layout);
    let hpwl = design.units.to_design(length);
    let tiling = Tiling::new(design);
    // More digits would only be noise, and these are printed.
    let [congestion, overflow] = [tiling.congestion(design, &layout, &nets), flow.overflow]
        .map(|term| (term * 1e4).round() / 1e4);
    // A term of 1 is worth the length of wire that there is room for above the cells.
    let unit = tiling.capacity * Chip::cell_area(design);
    let overflow_weight = if flow.has_legal_cells() {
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
    let cells = flow.cells.iter().map(|&it| design.units.to_placed_cell(it));
    let pins = design.placed_pins(design.units, &flow.io_pins);
    report.completion = Some(Completion {
        cells: cells.collect(),
        pins,
        hpwl,
    });
    report
}
