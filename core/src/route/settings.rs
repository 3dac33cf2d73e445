//! What the router and the fast estimate of congestion count alike.

use crate::error::InputError;

/// A net with more pins is a clock or a reset, which a flow replaces by a tree of buffers.
pub(super) const MAX_PINS: usize = 1000;
/// The length of track that a via takes, with its landing and the spacing at both ends.
pub(super) const PITCHES_PER_VIA: f64 = 2.0;

/// The settings of [`Design::route`](crate::Design::route).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RoutingOptions {
    pub(super) capacity: f64,
}

impl Default for RoutingOptions {
    fn default() -> Self {
        Self { capacity: 1.0 }
    }
}

impl RoutingOptions {
    /// Leaves only this `share` of the tracks to the router. It is above 0 and at most 1, the default.
    pub fn with_capacity(mut self, share: f64) -> Result<Self, InputError> {
        if !(share > 0.0 && share <= 1.0) {
            return Err(InputError::new(
                format!("the routing capacity cannot be {share}"),
                "Give the share of the tracks that the router may use: above 0, and at most 1.",
            ));
        }
        self.capacity = share;
        Ok(self)
    }
}
