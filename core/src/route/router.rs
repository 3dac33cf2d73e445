//! The global router, which estimates the length and the overflow that a real router would reach.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::capacity::free_tracks;
use super::edges::Edges;
use super::grid::{Grid, Path, Tile};
use super::negotiate::route_all;
use super::settings::{MAX_PINS, PITCHES_PER_VIA, RoutingOptions};
use super::steiner::SteinerTree;
use super::tiling::{CellMaps, Tiling, UsageMap};
use crate::design::{Design, Net, Placement, Positions};

use crate::geometry::{Axis, Point, Rect};
use crate::host::{Halt, Host};

/// The side of a tile in the finest pitch, as global routers commonly have it.
const PITCHES_PER_TILE: f64 = 15.0;
/// Tiles grow until the trees cross about this many borders at most, which bounds the time.
const MAX_CROSSINGS: f64 = 4e7;

/// What [`Design::route`] found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Routing {
    /// The length of all wires, in microns.
    pub length: f64,
    /// The tracks that are lacking, summed over all layers and all borders between the router's tiles.
    pub overflow: f64,
    /// The nets that were left out because they have over [`Self::MAX_PINS`] pins.
    pub large_nets: usize,
    /// Its congestion is the share of the tracks in use, in the busier direction.
    pub maps: CellMaps,
}

impl Routing {
    /// A net with more pins is a clock or a reset, which a flow replaces by a tree of buffers.
    pub const MAX_PINS: usize = MAX_PINS;
}

impl Design {
    /// Routes `placement` globally, which takes seconds on a large chip. Gives `None` if the design
    /// has no [routing layers](Self::has_routing_layers), if the placement does not have all of
    /// its macros and cells, or if `host` requests a stop.
    pub fn route(
        &self,
        placement: &Placement,
        options: &RoutingOptions,
        host: &dyn Host,
    ) -> Option<Routing> {
        let resolved = self.resolve(self.units, placement).ok()?;
        self.route_positions(resolved.positions(), options, &|| host.stop_requested())
    }

    /// [`Self::route`] for `positions` in database units.
    pub(crate) fn route_positions(
        &self,
        positions: Positions,
        options: &RoutingOptions,
        halt: Halt,
    ) -> Option<Routing> {
        if !self.has_routing_layers() || positions.cells.len() != self.cells.len() {
            return None;
        }
        let (nets, large_nets): (Vec<&Net>, Vec<_>) =
            (self.nets.iter()).partition(|net| net.pin_count() <= Routing::MAX_PINS);
        let tree_of = |net: &&Net| (!halt()).then(|| SteinerTree::new(pins(self, net, positions)));
        let mut trees: Vec<_> = nets.par_iter().map(tree_of).collect::<Option<_>>()?;

        let grid = choose_grid(self, &trees);
        let tracks = free_tracks(self, positions.macros, &grid, options.capacity, halt)?;
        let mut edges = Edges::new(grid, &tracks);
        drop(tracks);
        reserve_pin_access(self, positions, &mut edges);
        move_steiner_points_off_obstructions(&mut trees, &edges);

        let tree_length = trees.iter().fold(0.0, |sum, tree| sum + tree.length());
        let segments = trees.iter().flat_map(SteinerTree::segments);
        let connections = segments.map(|ends| ends.map(|it| grid.tile_at(it)));
        let connections = connections.filter(|[from, to]| from != to).collect();
        drop(trees);
        let wires = route_all(&mut edges, connections, halt)?;
        let detours: f64 = wires.iter().map(|wire| detour(&wire.path, &grid)).sum();
        Some(Routing {
            length: (tree_length + detours).round() / self.units.per_unit as f64,
            overflow: edges.overflow(),
            large_nets: large_nets.len(),
            maps: maps(self, positions, &edges),
        })
    }
}

fn pins(design: &Design, net: &Net, positions: Positions) -> Vec<Point> {
    let on_cells =
        (net.cell_pins.iter()).map(|it| positions.cells[it.owner.index()].locate(it.offset));
    let on_edge =
        (net.io_pins.iter()).filter_map(|it| Some(positions.io_pins.get(it.index())?.position));
    let others = design.net_ends(net, positions.macros, 1);
    others.chain(on_cells).chain(on_edge).collect()
}

fn choose_grid(design: &Design, trees: &[SteinerTree]) -> Grid {
    let die = design.die.as_ref().map_or(design.outline, |it| it.bounds);
    let area = die.union(design.outline);
    let segments = trees.iter().flat_map(SteinerTree::segments);
    let lengths = segments.map(|[a, b]| a.distance(b).min(area.half_perimeter()) as f64);
    let pitches = design.wire_layers.iter().map(|it| it.pitch);
    let usual = PITCHES_PER_TILE * pitches.fold(f64::INFINITY, f64::min);
    Grid::with_side(area, usual.max(lengths.sum::<f64>() / MAX_CROSSINGS))
}

/// The vias over each pin of a cell take a short piece of a track on the lowest layer in each
/// direction.
fn reserve_pin_access(design: &Design, positions: Positions, edges: &mut Edges) {
    let grid = edges.grid;
    let mut counts = vec![0_u32; grid.len()];
    for pin in design.nets.iter().flat_map(|net| &net.cell_pins) {
        let place = positions.cells[pin.owner.index()].locate(pin.offset);
        counts[grid.index(grid.tile_at(place))] += 1;
    }
    for axis in Axis::BOTH {
        let lowest = design.wire_layers.iter().find(|it| it.direction == axis);
        let per_pin = lowest.map_or(0.0, |it| PITCHES_PER_VIA * it.pitch / grid.tile_size[axis]);
        for (edge, (here, next)) in counts.iter().zip(&counts[grid.stride(axis)..]).enumerate() {
            // An edge spans half of each of its two tiles.
            let pins = 0.5 * f64::from(here + next);
            if pins > 0.0 {
                edges.reserve(axis, edge, (pins * per_pin).round() as i32);
            }
        }
    }
}

fn move_steiner_points_off_obstructions(trees: &mut [SteinerTree], edges: &Edges) {
    let (grid, nearest) = (edges.grid, edges.nearest_open_tiles());
    for point in trees.iter_mut().flat_map(|it| &mut it.nodes[it.pins..]) {
        let tile = grid.tile_at(*point);
        if let Some(open) = nearest[grid.index(tile)].filter(|&it| it != tile) {
            *point = grid.centre(open);
        }
    }
}

/// How much longer `path` is than a shortest one.
fn detour(path: &Path, grid: &Grid) -> f64 {
    let along = |axis: Axis| {
        let span = |a: Tile, b: Tile| f64::from(a[axis].abs_diff(b[axis]));
        let taken: f64 = path.windows(2).map(|ends| span(ends[0], ends[1])).sum();
        (taken - span(path[0], path[path.len() - 1])) * grid.tile_size[axis]
    };
    along(Axis::X) + along(Axis::Y)
}

/// The usage on the tiles of [`Design::cell_maps`].
fn maps(design: &Design, positions: Positions, edges: &Edges) -> CellMaps {
    let (tiling, grid) = (Tiling::new(design), edges.grid);
    let coarse = Grid::new(design.outline, tiling.tiles);
    let usage = (0..coarse.len()).map(|index| {
        let (centre, half) = (
            coarse.centre(coarse.tile(index)),
            coarse.tile_size.map(|it| (0.5 * it) as i64),
        );
        let bounds = Rect {
            low: centre - half,
            high: centre + half,
        };
        let Rect { low, high } = bounds.map(|corner| grid.tile_at(corner));
        let tiles =
            || (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| Tile::new(x, y)));
        edges
            .usage(Axis::X, tiles())
            .max(edges.usage(Axis::Y, tiles()))
    });
    UsageMap {
        tiling,
        values: usage.collect(),
    }
    .with_density(positions.cells)
}
