//! Density and congestion maps as images. Both themes use the same translucent colours. Lightness
//! changes with the value, so the maps do not depend on hue alone.

use macroplace_app::Rect;
use macroplace_core::CellMaps;

use super::MACRO_COLOURS;
use super::rects::centre;

/// Colour stops: values in rising order, each with its RGBA. The legend's gradients must match.
type Ramp = [(f32, [f32; 4]); 3];

const DENSITY: Ramp = [
    (0.0, [122.0, 132.0, 205.0, 0.0]),
    (1.0, [122.0, 112.0, 205.0, 170.0]),
    (1.5, [130.0, 70.0, 200.0, 255.0]),
];
const CONGESTION: Ramp = [
    (0.0, [240.0, 228.0, 66.0, 0.0]),
    (0.5, [240.0, 170.0, 0.0, 130.0]),
    (1.0, [170.0, 20.0, 40.0, 230.0]),
];

/// The style sheet's `colour-N`.
const PALETTE: [u32; MACRO_COLOURS] = [
    0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00, 0x7b3fe4, 0x8c5a3c, 0xa6abb3,
];
/// A dimmed bin is this many times as transparent.
const DIMMING: u8 = 6;

/// How the hierarchy changes the look of a cell, or of a bin of the density map.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tint {
    /// None if the design has no groups.
    pub colour: Option<usize>,
    /// Whether it lies outside the selected module.
    pub is_dimmed: bool,
}

impl Tint {
    /// For each bin of `maps`, which cover `outline`, the tint of most of the `cells` in it. A bin
    /// with any cell that is not dimmed goes by those alone.
    pub fn of_bins(
        maps: &CellMaps,
        outline: Rect,
        cells: impl Iterator<Item = (Rect, Self)>,
    ) -> Vec<Self> {
        let mut counts = vec![[[0_u32; MACRO_COLOURS]; 2]; maps.columns * maps.rows];
        let mut blank = Self::default();
        for (rect, tint) in cells {
            let [column, row] = [(0, maps.columns), (1, maps.rows)].map(|(axis, bins)| {
                let share = (centre(rect)[axis] - outline[axis]) / outline[axis + 2];
                ((share * bins as f64) as usize).min(bins - 1)
            });
            counts[row * maps.columns + column][usize::from(tint.is_dimmed)]
                [tint.colour.unwrap_or(0)] += 1;
            blank = Self {
                colour: tint.colour.and(Some(MACRO_COLOURS - 1)),
                is_dimmed: blank.is_dimmed || tint.is_dimmed,
            };
        }
        let commonest = |counts: [[u32; MACRO_COLOURS]; 2]| {
            let level = counts.iter().position(|it| *it != [0; MACRO_COLOURS])?;
            let colour = blank
                .colour
                .and((0..MACRO_COLOURS).max_by_key(|&it| counts[level][it]));
            Some(Self {
                colour,
                is_dimmed: level == 1,
            })
        };
        counts
            .into_iter()
            .map(|it| commonest(it).unwrap_or(blank))
            .collect()
    }

    fn applied_to(self, [red, green, blue, alpha]: [u8; 4]) -> [u8; 4] {
        let [_, red, green, blue] = self
            .colour
            .map_or([0, red, green, blue], |it| PALETTE[it].to_be_bytes());
        [
            red,
            green,
            blue,
            if self.is_dimmed {
                alpha / DIMMING
            } else {
                alpha
            },
        ]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HeatMapKind {
    Density,
    Congestion,
}

impl HeatMapKind {
    /// One RGBA pixel per bin, starting with the top row. There are `tints` for all bins or none.
    pub fn picture(self, maps: &CellMaps, tints: &[Tint]) -> Vec<u8> {
        let (values, ramp) = match self {
            Self::Density => (&maps.density, DENSITY),
            Self::Congestion => (&maps.congestion, CONGESTION),
        };
        let tint = |bin: usize| tints.get(bin).copied().unwrap_or_default();
        let pixels = (0_usize..)
            .zip(values)
            .map(|(bin, &value)| tint(bin).applied_to(colour(ramp, value)));
        let pixels = Vec::from_iter(pixels);
        pixels
            .rchunks(maps.columns.max(1))
            .flatten()
            .flatten()
            .copied()
            .collect()
    }
}

fn colour(ramp: Ramp, value: f32) -> [u8; 4] {
    let upper = if value > ramp[1].0 { 2 } else { 1 };
    let ((low, from), (high, to)) = (ramp[upper - 1], ramp[upper]);
    let along = ((value - low) / (high - low)).clamp(0.0, 1.0);
    std::array::from_fn(|index| (from[index] + along * (to[index] - from[index])) as u8)
}

#[cfg(test)]
mod tests {
    use serde_json::{from_value, json};

    use super::*;

    #[test]
    fn the_top_row_comes_first_and_empty_bins_are_clear() {
        let maps = json!({ "columns": 2, "rows": 2, "density": [0, 1, 9, 0.5], "congestion": [] });
        let picture = HeatMapKind::Density.picture(&from_value(maps).unwrap(), &[]);
        let opacities: Vec<_> = picture.chunks(4).map(|pixel| pixel[3]).collect();
        assert_eq!(opacities, [255, 85, 0, 170]);
    }

    #[test]
    fn a_bin_has_the_colour_of_most_of_its_cells_and_selected_ones_go_first() {
        let maps = json!({ "columns": 3, "rows": 1, "density": [1, 1, 0], "congestion": [] });
        let tint = |colour, is_dimmed| Tint {
            colour: Some(colour),
            is_dimmed,
        };
        let cells = [
            (1.0, 2, true),
            (2.0, 3, true),
            (3.0, 3, true),
            (11.0, 3, true),
            (12.0, 3, true),
            (13.0, 1, false),
        ];
        let cells =
            cells.map(|(x, colour, is_dimmed)| ([x, 0.0, 1.0, 1.0], tint(colour, is_dimmed)));
        let tints = Tint::of_bins(
            &from_value(maps).unwrap(),
            [0.0, 0.0, 30.0, 10.0],
            cells.into_iter(),
        );
        assert_eq!(tints, [tint(3, true), tint(1, false), tint(8, true)]);
    }
}
