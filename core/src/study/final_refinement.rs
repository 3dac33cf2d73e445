//! Every evaluation of a chip refines its cells only briefly. When the search is over, a run refines those
//! of its best placement at length, and routes it. That is no evaluation, so a run that is extended goes on as if it had not ended.

use super::Batch;
use super::state::RunState;
use crate::host::{Deadline, Host};
use crate::objective::measure_cells;
use crate::place::{DetailedPlacer, Effort, PlacedChip};
use crate::random::seeded;

/// The share of a time limit that is kept back from the search.
const TIME_SHARE: f64 = 0.3;
/// The last part of that, which is for routing.
const ROUTING_SHARE: f64 = 0.03;
/// The moves for each cell: so many for each evaluation, within bounds, and up to a total for all cells.
const SWEEPS_PER_EVALUATION: u64 = 10;
const MIN_SWEEPS: u64 = 100;
const MAX_SWEEPS: u64 = 100_000;
const MAX_MOVES: u64 = 200_000_000;
/// Small chips get at least so many moves in all, which take a fraction of a second.
const MIN_MOVES: u64 = 200_000;

/// The deadline for the search, once there is a placement to refine.
pub(super) fn search_deadline(deadline: Deadline) -> Deadline {
    let limit = deadline.limit.map(|limit| limit.mul_f64(1.0 - TIME_SHARE));
    Deadline { limit, ..deadline }
}

/// Refines the best placement, and reports it if that has made it the best so far.
pub(super) fn refine(state: &mut RunState, deadline: Deadline) -> Option<Batch> {
    let (config, (_, best)) = (&*state.config, state.best.as_ref()?);
    (!deadline.stop_requested() && state.refined_after != Some(state.evaluations)).then_some(())?;
    let given = config.design.resolve(config.design.units, best).ok()?;
    let (placer, mut random) = (DetailedPlacer::new(config), seeded(config.options.seed));
    let halt = &|| deadline.stop_requested();
    let mut placed = placer.adopt(given, halt, &mut random).ok()?;
    placed.overflow = best.metrics.get("overflow").copied().unwrap_or_default();

    let end = if config.design.has_routing_layers() {
        1.0 - ROUTING_SHARE
    } else {
        1.0
    };
    let began = deadline.time_spent();
    let time_spent = || {
        began
            .zip(deadline.time_spent())
            .map_or(0.0, |(began, now)| (now - began) / (end - began).max(1e-9))
    };
    let cells = placed.cells.len().max(1) as u64;
    let sweeps = match search_deadline(deadline).has_passed() {
        true => MAX_SWEEPS,
        false => (SWEEPS_PER_EVALUATION * state.evaluations)
            .max(MIN_SWEEPS)
            .clamp(MIN_MOVES / cells, MAX_MOVES / cells)
            .min(MAX_SWEEPS),
    };
    let effort = Effort {
        sweeps: sweeps as usize,
        time_spent: &time_spent,
        halt,
    };
    let measure = |placed: &PlacedChip| measure_cells(config, &placer.congestion, placed);
    let mut longer = placed.clone();
    placer.refine(&mut longer, effort, &mut random);
    let (placed, mut report) = match measure(&longer) {
        report if report.value()? < best.cost => (longer, report),
        _ => {
            let report = measure(&placed);
            (placed, report)
        }
    };
    let stop = &|| deadline.host.stop_requested();
    if let Some(routing) =
        config
            .design
            .route_positions(placed.positions(), &config.routing(), stop)
    {
        report = report
            .with_metric("routed_length", routing.length)
            .with_metric("routing_overflow", routing.overflow);
    }
    let refined = state.with_record(report.attach_to(best.clone()));
    state.refined_after = Some(state.evaluations);
    let result = state.result()?;
    (refined.cost < result.cost
        || (refined.cost == result.cost && refined.metrics != result.metrics))
        .then_some(())?;
    state.refined = Some(refined.clone());
    let batch = state.record(Vec::new(), deadline).ok()?;
    Some(Batch {
        best: Some(Box::new(refined)),
        ..batch
    })
}
