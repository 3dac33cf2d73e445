//! Mends a placement that a user or another tool has made.

use super::host::{Host, Watch};
use super::settings::Settings;
use super::{Failure, no_fit, outgoing};
use crate::design::{Design, Placement};
use crate::error::InputError;
use crate::packing::Floor;
use crate::random::seeded;
use crate::search::nearest_legal_thoroughly;

/// The legal placement whose macros are, in all, as near to those of `placement` as a short search
/// finds. They keep their orientations unless a rule forbids those.
pub fn legalize(
    design: &Design,
    placement: &Placement,
    host: &dyn Host,
) -> Result<Placement, Failure> {
    let failure = |error: InputError| Failure::new(error.to_string());
    let layout = Settings::layout_of(design, placement).map_err(failure)?;
    let unchanged = design.placement(&layout);
    if design.check(&unchanged).is_legal() {
        return Ok(outgoing::with_pair(design, &layout));
    }
    let floor = Floor::keeping(design, &layout).map_err(failure)?;
    let (shapes, targets) = floor.poses(&layout);
    let halt = || Watch { host, limit: None }.is_interrupted();
    let (arrangement, solution) =
        nearest_legal_thoroughly(&floor, (&shapes, &targets), &mut seeded(0), &halt)
            .map_err(|miss| Failure::new(no_fit::explain(design, &floor, &miss)))?;
    outgoing::checked(design, &floor, &arrangement, &solution.corners)
}
