//! Every method, through the public API.

mod conformance;
mod constraints;
mod generated;
mod hard_cases;
mod quality;
mod replay;
mod study;
mod support;
