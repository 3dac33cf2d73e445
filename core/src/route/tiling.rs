//! Coarse maps of a placement with cells: how full each part of the chip is, and how congested.

use serde::{Deserialize, Serialize};

use super::summed_area::BoxSums;
use crate::design::{Design, PlacedRect};
use crate::geometry::{PerAxis, Point, Rect};

const ROWS_PER_TILE: f64 = 4.0;
const TILES_PER_SIDE: (f64, f64) = (16.0, 128.0);
/// The share of the tiles whose mean is a placement's congestion.
const BUSIEST: f64 = 0.1;
/// Above this usage the router begins to overflow, since wires never share a tile's tracks evenly.
const SAFE_USAGE: f64 = 0.95;
/// Above this, a tile has no tracks to spare for the wires of more cells.
const HOT_USAGE: f64 = 0.75;

/// Values on a grid of equal tiles over the outline, row by row from the lower left.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CellMaps {
    /// The tiles in a row.
    pub columns: usize,
    /// The rows of tiles.
    pub rows: usize,
    /// The share of each tile that cells cover.
    pub density: Vec<f32>,
    /// The wire that is estimated to cross each tile, as a share of what it has room for.
    pub congestion: Vec<f32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Tiling {
    pub outline: Rect,
    pub tiles: PerAxis<usize>,
    /// That of the median cell.
    pub row_height: f64,
}

impl Tiling {
    pub fn new(design: &Design) -> Self {
        let mut heights = Vec::from_iter(design.cells.iter().map(|cell| cell.size.y));
        let middle = heights.len() / 2;
        let row = match heights.is_empty() {
            true => design.row_height.unwrap_or(1),
            false => *heights.select_nth_unstable(middle).1,
        };
        let (row_height, (fewest, most)) = (row.max(1) as f64, TILES_PER_SIDE);
        let tiles =
            |length| (length as f64 / row_height / ROWS_PER_TILE).clamp(fewest, most) as usize;
        Self {
            outline: design.outline,
            tiles: design.outline.size().map(tiles),
            row_height,
        }
    }

    pub fn len(self) -> usize {
        self.tiles.x * self.tiles.y
    }

    pub fn tile_area(self) -> f64 {
        self.outline.size().area() / self.len() as f64
    }

    /// The index of the tile that is nearest to `point`.
    pub fn index_at(self, point: Point) -> usize {
        let (offset, size) = (point - self.outline.low, self.outline.size());
        let tile = PerAxis::from_fn(|axis| {
            let share = offset[axis] as f64 / size[axis] as f64;
            ((share * self.tiles[axis] as f64) as usize).min(self.tiles[axis] - 1)
        });
        tile.y * self.tiles.x + tile.x
    }

    pub fn box_sums(self) -> BoxSums {
        BoxSums::new(self.outline, self.tiles)
    }
}

/// The share of each tile's tracks that wires take.
pub(crate) struct UsageMap {
    pub(super) tiling: Tiling,
    pub(super) values: Vec<f64>,
}

impl UsageMap {
    /// The mean usage of the busiest tiles.
    pub fn congestion(mut self) -> f64 {
        self.values.sort_unstable_by(|a, b| b.total_cmp(a));
        let busiest = &self.values[..(BUSIEST * self.values.len() as f64).ceil() as usize];
        busiest.iter().sum::<f64>() / busiest.len() as f64
    }

    pub fn has_hot_spots(&self) -> bool {
        self.values.iter().any(|&it| it > HOT_USAGE)
    }

    pub fn is_hot_at(&self, point: Point) -> bool {
        self.values[self.tiling.index_at(point)] > HOT_USAGE
    }

    /// The factor on the area of the cells at `point` that would make their tile safe. Wires lengthen with
    /// the root of the area, so their density falls only with that root.
    pub fn inflation_at(&self, point: Point) -> f64 {
        (self.values[self.tiling.index_at(point)] / SAFE_USAGE)
            .max(1.0)
            .powi(2)
    }

    /// This map beside that of the density of `cells`.
    pub(super) fn with_density(self, cells: &[PlacedRect]) -> CellMaps {
        let Tiling { outline, tiles, .. } = self.tiling;
        let narrow = |map: Vec<f64>| map.into_iter().map(|value| value as f32).collect();
        CellMaps {
            columns: tiles.x,
            rows: tiles.y,
            density: narrow(BoxSums::covering(outline, tiles, cells).finish()),
            congestion: narrow(self.values),
        }
    }
}
