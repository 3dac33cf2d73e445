//! Finds the rectangles that overlap among many, by a sweep from left to right.

use std::iter;

use super::Rect;

/// The indices of each two of `rects` that share area, the one that starts further left first.
pub(crate) fn overlapping_pairs(rects: Vec<Rect>) -> impl Iterator<Item = (usize, usize)> {
    let mut sorted: Vec<_> = rects.into_iter().zip(0..).collect();
    sorted.sort_unstable();
    let (mut left, mut right) = (0, 0);
    iter::from_fn(move || {
        loop {
            let &(rect, index) = sorted.get(left)?;
            right += 1;
            match sorted.get(right) {
                Some(&(other, other_index)) if other.low.x < rect.high.x => {
                    if rect.overlap(other).is_some() {
                        return Some((index, other_index));
                    }
                }
                _ => (left, right) = (left + 1, left + 1),
            }
        }
    })
}
