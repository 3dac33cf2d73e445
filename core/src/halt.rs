//! How long computations learn that their result is no longer wanted.

/// Tells whether to give up now. Loops that can take more than a few milliseconds ask it.
pub(crate) type Halt<'a> = &'a (dyn Fn() -> bool + Sync);

/// Never gives up.
pub(crate) const NEVER: Halt<'static> = &|| false;
