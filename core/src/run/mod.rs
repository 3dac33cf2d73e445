//! The two ways to drive a search, both on the caller's thread and clock: a [`Run`] measures
//! a built-in objective and is stepped, and a [`Study`] is asked for placements and told their costs.

mod black_box;
mod budget;
mod cells_run;
mod event;
mod groundwork;
mod host;
mod inquiry;
mod launch;
mod ledger;
mod legalize;
mod no_fit;
mod outgoing;
mod point;
mod settings;
mod shortest;
mod stepped;
mod stepper;
mod study;
mod trial;
mod turns;
mod wirelength;
mod wires_run;

pub use event::{Batch, Evaluation, Event, FailedEvaluation, Failure, Outcome, StopReason};
pub use host::Host;
pub use legalize::legalize;
pub use stepped::Run;
pub use study::Study;
pub use trial::{Report, Trial};
