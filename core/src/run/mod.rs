//! The two ways to drive a search, both on the caller's thread and clock: a [`Run`] measures
//! wirelength itself and is stepped, and a [`Study`] is asked for placements and told their costs.

mod black_box;
mod event;
mod host;
mod launch;
mod ledger;
mod no_fit;
mod objective;
mod point;
mod settings;
mod shortest;
mod stepped;
mod stepper;
mod study;
mod trial;

pub use event::{Batch, Evaluation, Event, FailedEvaluation, Failure, Outcome, StopReason};
pub use host::Host;
pub use stepped::Run;
pub use study::Study;
pub use trial::{Report, Trial};
