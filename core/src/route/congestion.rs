//! The fast estimate of congestion: RUDY in each direction, over the tracks that the layers have there.

use rayon::prelude::*;

use super::rudy::rudy;
use super::settings::{MAX_PINS, PITCHES_PER_VIA, RoutingOptions};
use super::summed_area::BoxSums;
use super::tiling::{CellMaps, Tiling, UsageMap};
use crate::design::{Design, Placement, Positions};
use crate::geometry::{Axis, PerAxis, Rect};

/// Without layers, routing is taken to have room for so many tracks in all over each row of cells,
/// and macros to leave this share of them open.
const NOMINAL_TRACKS_PER_ROW: f64 = 20.0;
const OPEN_OVER_MACROS: f64 = 0.5;
/// The router takes wires around a tile that is all but closed, which an estimate cannot.
const LEAST_OPEN: f64 = 0.1;
/// The factor on the branches of a Steiner tree at which the mean usage is about the router's.
const BRANCH_LENGTH: f64 = 0.22;

impl Design {
    /// The density and the congestion of `placement`, if it is of this design and has cells.
    pub fn cell_maps(&self, placement: &Placement) -> Option<CellMaps> {
        let resolved = self
            .resolve(self.units, placement)
            .ok()
            .filter(|it| !it.cells.is_empty())?;
        let model = CongestionModel::new(self, RoutingOptions::default());
        Some(
            model
                .usage(self, resolved.positions())
                .with_density(&resolved.cells),
        )
    }
}

pub(crate) struct CongestionModel {
    tiling: Tiling,
    /// The length of wire that a unit of area has room for, if nothing is in the way.
    capacity: f64,
    /// The share of the tracks that wires may use.
    share: f64,
}

impl CongestionModel {
    pub fn new(design: &Design, options: RoutingOptions) -> Self {
        let tiling = Tiling::new(design);
        let capacity = match design.has_routing_layers() {
            true => design.wire_layers.iter().map(|it| it.pitch.recip()).sum(),
            false => NOMINAL_TRACKS_PER_ROW / tiling.row_height,
        };
        Self {
            tiling,
            capacity: options.capacity * capacity,
            share: options.capacity,
        }
    }

    pub fn capacity(&self) -> f64 {
        self.capacity
    }

    /// The demand for wire in each tile, over its capacity.
    pub fn usage(&self, design: &Design, positions: Positions) -> UsageMap {
        let values = match design.has_routing_layers() {
            true => self.usage_of_layers(design, positions),
            false => self.nominal_usage(design, positions),
        };
        UsageMap {
            tiling: self.tiling,
            values,
        }
    }

    fn nominal_usage(&self, design: &Design, positions: Positions) -> Vec<f64> {
        let Tiling { outline, tiles, .. } = self.tiling;
        // A net's weight in the cost does not change the tracks that it takes.
        let demand = rudy(
            outline,
            tiles,
            design.weighted_net_boxes(positions).map(|net| (net.0, 1.0)),
        );
        let covered = BoxSums::covering(outline, tiles, positions.macros).finish();
        let room =
            |covered: f64| self.capacity * (1.0 - (1.0 - OPEN_OVER_MACROS) * covered.min(1.0));
        demand
            .into_iter()
            .zip(covered)
            .map(|(demand, covered)| demand / room(covered))
            .collect()
    }

    /// That of the busier direction, with the nets, the pins and the obstructions that the router counts.
    fn usage_of_layers(&self, design: &Design, positions: Positions) -> Vec<f64> {
        let nets = design
            .nets
            .par_iter()
            .filter(|net| net.pin_count() <= MAX_PINS);
        let nets = nets
            .filter_map(|net| Some((design.whole_net_box(net, positions, 1)?, net.pin_count())));
        let nets: Vec<(Rect, usize)> = nets.collect();
        let mut pins = vec![0_u32; self.tiling.len()];
        for pin in design.nets.iter().flat_map(|net| &net.cell_pins) {
            pins[self
                .tiling
                .index_at(positions.cells[pin.owner.index()].rect.low)] += 1;
        }
        let along = |axis: Axis| {
            let mut wires = self.tiling.box_sums();
            for &(bounds, pins) in &nets {
                wires.spread(
                    bounds,
                    steiner_length(bounds.size().map(|it| it as f64), pins, axis),
                );
            }
            let lowest = design.wire_layers.iter().find(|it| it.direction == axis);
            let per_pin =
                PITCHES_PER_VIA * lowest.map_or(0.0, |it| it.pitch) / self.tiling.tile_area();
            let tiles = wires
                .finish()
                .into_iter()
                .zip(&pins)
                .zip(self.room(design, positions, axis));
            Vec::from_iter(
                tiles.map(|((wires, &pins), room)| (wires + per_pin * f64::from(pins)) / room),
            )
        };
        let (across, up) = rayon::join(|| along(Axis::X), || along(Axis::Y));
        across
            .into_iter()
            .zip(up)
            .map(|(across, up)| across.max(up))
            .collect()
    }

    /// The length of wire along `axis` that a unit of area has room for, in each tile.
    fn room(&self, design: &Design, positions: Positions, axis: Axis) -> Vec<f64> {
        let (mut room, mut whole) = (vec![0.0; self.tiling.len()], 0.0);
        for layer in design.wire_layers.iter().filter(|it| it.direction == axis) {
            let mut covered = self.tiling.box_sums();
            design
                .obstructions(layer, positions.macros)
                .for_each(|it| covered.cover(it));
            let tracks = self.share / layer.pitch;
            whole += tracks;
            for (room, covered) in room.iter_mut().zip(covered.finish()) {
                *room += tracks * (1.0 - covered.min(1.0));
            }
        }
        room.into_iter()
            .map(|it: f64| it.max(LEAST_OPEN * whole))
            .collect()
    }
}

/// About the length along `axis` of a Steiner tree over so many `pins` in a box of this `size`. Each pin
/// past the third adds a branch, which is shorter the closer the pins are.
fn steiner_length(size: PerAxis<f64>, pins: usize, axis: Axis) -> f64 {
    let branches = ((pins as f64).sqrt() - 3_f64.sqrt()).max(0.0);
    size[axis] + BRANCH_LENGTH * branches * (size.x * size.y).sqrt()
}
