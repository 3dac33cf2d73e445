//! Banks: blocks of one size that are near each other.

use std::cmp::Reverse;

use crate::design::connected;
use crate::geometry::{Rect, overlapping_pairs};
use crate::seqpair::BlockId;

/// Neighbours are at most this share of their shorter side apart.
const MAX_GAP: f64 = 0.8;
/// The time to assign a bank to its sites grows with the cube of its members, so larger ones are cut.
const MAX_MEMBERS: usize = 200;

/// The banks of the blocks with these `footprints`. Larger blocks and then larger banks come first, since
/// they have less choice.
pub(super) fn banks(footprints: &[Rect]) -> Vec<Vec<BlockId>> {
    let reach = |it: &Rect| it.grown((0.5 * MAX_GAP * it.size().x.min(it.size().y) as f64) as i64);
    let near = overlapping_pairs(footprints.iter().map(reach).collect());
    let alike = near.filter(|&(a, b)| footprints[a].size() == footprints[b].size());
    let sets = alike
        .map(|(a, b)| vec![a, b])
        .chain((0..footprints.len()).map(|it| vec![it]));
    let mut banks = Vec::new();
    for mut members in connected(&Vec::from_iter(sets)) {
        members.sort_by_key(|&it| footprints[it].low);
        banks.extend(
            members
                .chunks(MAX_MEMBERS)
                .map(|it| Vec::from_iter(it.iter().copied().map(BlockId::new))),
        );
    }
    banks.sort_by_key(|it| Reverse((footprints[it[0]].size().exact_area(), it.len())));
    banks
}
