//! Finds the rectangles that overlap among many, by a sweep from left to right.

use std::iter;

use super::{Axis, Rect, Size};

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

/// Each two of `rects` that face each other across a gap narrower than `least`: their indices, the
/// axis along which they are apart, and the channel between them.
pub(crate) fn facing_pairs(
    rects: Vec<Rect>,
    least: Size,
) -> impl Iterator<Item = (usize, usize, Axis, Rect)> {
    let reaching = rects.iter().map(|it| Rect::new(it.low, it.size() + least));
    overlapping_pairs(reaching.collect()).filter_map(move |(first, second)| {
        let shared = rects[first].intersection(rects[second]);
        let is_gap = |&axis: &Axis| shared.size()[axis] < 0 && shared.size()[axis.other()] > 0;
        let axis = Axis::BOTH.into_iter().find(is_gap)?;
        Some((
            first,
            second,
            axis,
            Rect::at(shared.low).union(Rect::at(shared.high)),
        ))
    })
}

/// Whether `covers` together leave nothing of `rect` open.
pub(crate) fn is_covered(rect: Rect, covers: impl IntoIterator<Item = Rect>) -> bool {
    let covers = covers.into_iter().filter(|it| it.overlap(rect).is_some());
    let open = covers.fold(vec![rect], |open, cover| {
        Vec::from_iter(open.into_iter().flat_map(|it| it.without(cover)))
    });
    open.is_empty()
}
