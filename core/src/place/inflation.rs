//! Cell inflation (Brenner and Rohe 2002). Cells in congested places count as larger than they are, so that
//! global placement leaves fewer of them there, and with them fewer wires.

use super::global::Chip;
use super::placed_chip::PlacedChip;

/// No cell counts for more than this many times its area.
const MAX_INFLATION: f32 = 2.5;
/// One round takes at most this share of the spare area.
const SPARE_SHARE: f64 = 0.5;
/// A round that adds less than this share to the cells' area is not worth placing them again.
const MIN_GROWTH: f64 = 0.005;

/// Raises the factors on the areas of the movable cells that are congested in `placed`. They are
/// empty at first. The cells could grow by a `spare` share in all. Tells whether they grew.
pub(super) fn inflate(
    chip: &Chip,
    placed: &PlacedChip,
    spare: f64,
    factors: &mut Vec<f32>,
) -> bool {
    let design = &*chip.design;
    let Some(hot_spots) = chip.detailed.hot_spots(placed.positions()) else {
        return false;
    };
    let movable = design
        .cells
        .iter()
        .zip(&placed.cells)
        .filter(|it| it.0.fixed.is_none());
    let rects = Vec::from_iter(movable.map(|it| it.1.rect));
    factors.resize(rects.len(), 1.0);
    let (mut area, mut growth) = (0.0, 0.0);
    let raises = Vec::from_iter(rects.iter().zip(&*factors).map(|(rect, &factor)| {
        let wanted = factor * hot_spots.inflation_at(rect.low) as f32;
        let raise = wanted.min(MAX_INFLATION) - factor;
        area += f64::from(factor) * rect.size().area();
        growth += f64::from(raise) * rect.size().area();
        raise
    }));
    let granted = (growth / area).min(SPARE_SHARE * spare);
    if granted.is_nan() || granted < MIN_GROWTH {
        return false;
    }
    let share = (granted * area / growth) as f32;
    factors
        .iter_mut()
        .zip(raises)
        .for_each(|(factor, raise)| *factor += share * raise);
    true
}
