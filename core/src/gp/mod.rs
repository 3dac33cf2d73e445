//! Gaussian process regression (Rasmussen and Williams 2006) on plain feature vectors.
//! It knows nothing of placements or of the optimizers that use it.

mod fit;
mod hybrid;
mod kernel;
pub(crate) mod normal;
mod posterior;
mod sparse;
mod tangent;
mod whitener;

pub(crate) use fit::Hyperparameters;
pub(crate) use hybrid::{Described, Forecast, Hybrid};
pub(crate) use kernel::{Kernel, Points};
pub(crate) use posterior::{Posterior, Prediction};
pub(crate) use sparse::{Sample, TermPrior};
pub(crate) use tangent::Tangent;
pub(crate) use whitener::Whitener;
