//! What a packing problem is made from, besides the design and the default rules that it gives up.

use crate::design::PlacedRect;
use crate::geometry::Orientation;

#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    /// The orientations to search for the macro with some index.
    pub orientations_of: &'a dyn Fn(usize) -> Vec<Orientation>,
    /// A layout whose own forms of the arrays and the groups, or the nearest legal ones, are wanted
    /// among their shapes.
    pub start: Option<&'a [PlacedRect]>,
    /// Whether all movable macros make one block, in which they may abut although there is a channel.
    pub is_one_block: bool,
}
