//! Where everything of a chip stands, as its stages hand it on.

use crate::design::{Design, Layout, PinSite, PlacedRect, Placement, Positions};
use crate::geometry::Rect;

#[derive(Clone, Default)]
pub(crate) struct PlacedChip {
    pub macros: Layout,
    /// These two are empty until a stage has placed the cells.
    pub cells: Vec<PlacedRect>,
    pub io_pins: Vec<PinSite>,
    /// What global placement has left of it.
    pub overflow: f64,
    /// What the cells stand clear of, once they are legal.
    pub(super) obstacles: Option<Vec<Rect>>,
}

impl PlacedChip {
    pub fn of_macros(macros: Layout) -> Self {
        Self {
            macros,
            ..Self::default()
        }
    }

    /// The cells as global placement has left them, and the IO pins that suit them.
    pub(super) fn of_spread_cells(
        design: &Design,
        macros: Layout,
        cells: Vec<PlacedRect>,
        overflow: f64,
    ) -> Self {
        let io_pins = design.assign_io_pins(&macros, &cells);
        Self {
            macros,
            cells,
            io_pins,
            overflow,
            obstacles: None,
        }
    }

    pub fn positions(&self) -> Positions<'_> {
        Positions {
            macros: &self.macros,
            cells: &self.cells,
            io_pins: &self.io_pins,
        }
    }

    pub fn has_legal_cells(&self) -> bool {
        self.obstacles.is_some()
    }

    pub fn placement(&self, design: &Design) -> Placement {
        match self.cells.is_empty() {
            true => design.placement(&self.macros),
            false => design.placement_at(self.positions()),
        }
    }
}
