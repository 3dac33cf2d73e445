//! How many placements a run evaluates, and how many of a chip's are mixed-size starts.

use super::{Costs, Method, Objective, Options};
use crate::design::Design;

pub(crate) const MAX_EVALUATIONS: u64 = 1_000_000;

/// By default, a chip's cells are placed so often that about this many pins are placed in all.
const PINS_PLACED: u64 = 40_000_000;
const MIN_DEFAULT_EVALUATIONS: u64 = 20;
/// One evaluation in this many is a mixed-size start, up to the maximum.
const EVALUATIONS_PER_START: u64 = 8;
const MAX_STARTS: u64 = 32;
/// The starts that are compared, outside the budget, before the caller is asked for a chip's costs.
const UNCOUNTED_STARTS: u64 = 4;

pub(crate) struct Budget {
    pub evaluations: u64,
    pub mixed_size_starts: u64,
    /// Whether no macro can move, so that there is one evaluation whatever was asked for.
    pub all_fixed: bool,
}

impl Budget {
    pub(super) fn new(
        design: &Design,
        options: &Options,
        (method, objective): (Method, Objective),
        costs: Costs,
    ) -> Self {
        let has_cells = objective == Objective::Cells;
        let default = match has_cells && costs == Costs::BuiltIn {
            true => (PINS_PLACED / design.pin_count().max(1) as u64)
                .clamp(MIN_DEFAULT_EVALUATIONS, Options::DEFAULT_EVALUATIONS),
            false => Options::DEFAULT_EVALUATIONS,
        };
        let wanted = options.evaluations.unwrap_or(default);
        let all_fixed = design.macros.iter().all(|it| it.rules.fixed.is_some());
        let mixed_size_starts = match (method, costs) {
            _ if all_fixed => 1,
            // With a time limit, starts are tried until it is up.
            (Method::Shortest, _) if options.seconds.is_some() => MAX_EVALUATIONS,
            (Method::Shortest, _) => (default / EVALUATIONS_PER_START).min(MAX_STARTS),
            _ if options.start.is_some() || design.input_layout.is_some() => 1,
            (_, Costs::External) => UNCOUNTED_STARTS,
            (_, Costs::BuiltIn) => (wanted / EVALUATIONS_PER_START).clamp(1, MAX_STARTS),
        };
        Self {
            evaluations: match method {
                _ if all_fixed => 1,
                Method::Shortest if has_cells => mixed_size_starts,
                // It counts its moves, and decides for itself how many to make.
                Method::Shortest => u64::MAX,
                _ => wanted,
            },
            mixed_size_starts,
            all_fixed,
        }
    }
}
