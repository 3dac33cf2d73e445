//! The readers and the checker, as a user of the library meets them.

mod benchmarks;
mod check;
mod damage;
mod encodings;
mod examples;
mod json;
mod outline;
mod support;
mod yal;
mod yal_errors;
