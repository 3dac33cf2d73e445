//! From checked settings to a method that is ready to step.

use std::sync::Arc;

use super::black_box::{BlackBox, Objective};
use super::settings::Settings;
use super::stepper::Stepper;
use crate::design::Design;
use crate::halt::Halt;
use crate::packing::{Arrangement, Floor, NoFit, first_fit, varied_fits};
use crate::random::{Draw, seeded};
use crate::search::{BoPaper, INITIAL_POINTS, Method, SaPaper, Search};

pub(super) fn launch(
    design: &Arc<Design>,
    floor: &Arc<Floor>,
    settings: &Settings,
    halt: Halt,
) -> Result<Box<dyn Stepper>, NoFit> {
    let mut random = seeded(settings.seed);
    let start = (settings.start.as_ref()).map(|layout| Arrangement::of_layout(floor, layout));
    let first = first_fit(floor, start, &mut random, halt)?;

    let mut initial = varied_fits(floor, &first, INITIAL_POINTS, &mut random, halt);
    if settings.start.is_some() {
        initial.retain(|other| *other != first);
        initial.insert(0, first);
        initial.truncate(INITIAL_POINTS);
    }
    let search: Box<dyn Search> = match settings.method {
        Method::SaPaper => Box::new(SaPaper::new(
            floor.clone(),
            settings.schedule,
            settings.temperature,
            settings.evaluations,
            random.fork(),
        )),
        _ => Box::new(BoPaper::new(
            floor.clone(),
            settings.acquisition,
            random.fork(),
        )),
    };
    Ok(Box::new(BlackBox {
        search,
        objective: Objective::new(settings.solver, design, floor),
        initial: initial.into(),
        batch: settings.batch,
        budget: settings.evaluations,
        evaluations: 0,
        cost_per_length: design.units.to_design(1),
    }))
}
