//! A design with standard cells, prepared once for any number of placers.
//! Its nodes are the movable cells, the blocks, an anchor for all fixed pins, and last
//! the fillers, which have no pins and take up the room that the others should leave.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::Vec2;
use super::bins::Bins;
use super::charges::{Charge, add_rect_density};
use super::poisson::Poisson;
use super::regions::confine_to_regions;
use super::wirelength::{End, WaWirelength};
use crate::config::RunConfig;
use crate::design::{Cell, Design, PinSite};
use crate::error::InputError;
use crate::geometry::{Coord, Orientation, Orientations, Point, Sides, Size};
use crate::place::detailed::CellRows;
use crate::seqpair::PackingProblem;

/// A bin holds about this many cells, unless that makes too many bins for each cell.
const CELLS_PER_BIN: f64 = 4.0;
const MAX_BINS_PER_CELL: f64 = 4.0;
/// Fillers cost as much time as cells do, so there are fewer and larger ones.
const FILLERS_PER_CELL: f64 = 0.3;
const MIN_FILLERS: f64 = 200.0;

/// Legalization needs some room beside the cells. With none, it shifts whole rows, and
/// sends cells far out of any pocket between macros.
const ROOMY_DENSITY: f64 = 0.9;

/// What the placer knows of something that it may move.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    /// Where its centre may lie.
    pub low: Vec2,
    pub high: Vec2,
    /// The weight of its nets.
    pub pins: f32,
}

pub(crate) struct Chip {
    pub design: Arc<Design>,
    pub packing: Arc<PackingProblem>,
    pub rows: CellRows,
    pub(super) bins: Bins,
    pub(super) poisson: Poisson,
    /// The pins of blocks are here as shares of their width and height.
    pub(super) wires: WaWirelength,
    pub(super) nodes: Vec<Node>,
    pub(super) charges: Vec<Charge>,
    pub(super) blocks: Range<usize>,
    /// How much of each bin is taken by what never moves.
    pub(super) fixed_area: Vec<f32>,
    pub(super) density: f32,
    /// The density that the user allows.
    pub max_density: f64,
    /// The weight of the cells' nets for each unit of their charge: about the penalty that parts them.
    pub(super) penalty_scale: f32,
}

impl Chip {
    /// The design has cells.
    pub fn new(config: &RunConfig) -> Self {
        let (design, packing) = (config.design.clone(), config.packing.clone());
        let needed = Self::needed_density(&design, |index, it| packing.halo(index, it));
        let density = f64::midpoint(needed, 1.0)
            .max(ROOMY_DENSITY)
            .min(config.density());
        let movable = || design.cells.iter().filter(|cell| cell.fixed.is_none());
        let (count, area) = (movable().count(), Self::cell_area(&design));
        let shared = count.max(1) as f64;
        let least_bin = design.outline.size().area() / (MAX_BINS_PER_CELL * shared.max(256.0));
        let bins = Bins::new(
            design.outline,
            least_bin.max(CELLS_PER_BIN * area / shared / density),
        );

        let room = bins.length(design.outline.size());
        let loose = |size: Vec2, density| {
            let low = Vec2::from_fn(|axis| 0.5 * size[axis].min(room[axis]));
            let node = Node {
                low,
                high: room - low,
                pins: 0.0,
            };
            (node, Charge::new(bins, size, density))
        };
        let cells = movable().map(|cell| loose(bins.length(cell.orientation.size(cell.size)), 1.0));
        let (mut nodes, mut charges): (Vec<_>, Vec<_>) = cells.unzip();
        let blocks = count..count + packing.movable();
        nodes.resize(blocks.end + 1, Node::default());
        charges.resize(blocks.end + 1, Charge::default());

        let mut fixed_area = fixed_area(&design, bins, |index, it| packing.halo(index, it));
        for &(rect, share) in &design.partial_blockages {
            add_rect_density(
                bins,
                &mut fixed_area,
                rect,
                (1.0 - share / density).max(0.0) as f32,
            );
        }
        fixed_area
            .iter_mut()
            .for_each(|share| *share = share.min(1.0));
        let free = free_bins(bins, &fixed_area);
        let claimed = claimed_area(&design, |index, it| packing.halo(index, it));
        let spare = density * free - (density * claimed + area) / bins.side.powi(2);
        let fillers = (FILLERS_PER_CELL * shared)
            .max(MIN_FILLERS)
            .min(spare / density) as usize;
        let side = (spare / density / fillers as f64).sqrt() as f32;
        for _ in 0..fillers {
            let (node, charge) = loose(Vec2::new(side, side), density as f32);
            nodes.push(node);
            charges.push(charge);
        }

        confine_to_regions(
            &design,
            bins,
            (&mut nodes, &charges),
            blocks.end + 1,
            density,
        );

        let nets = nets(&design, &packing, bins, blocks.clone(), &[]);
        for (weight, ends) in &nets {
            ends.iter()
                .for_each(|end| nodes[end.0 as usize].pins += weight);
        }
        let pins: f32 = nodes[..count].iter().map(|node| node.pins).sum();
        Self {
            rows: CellRows::new(
                &design,
                config.options.orientations.unwrap_or(design.orientations) != Orientations::Fixed,
            ),
            poisson: Poisson::new(bins),
            wires: WaWirelength::new(nets),
            density: density as f32,
            max_density: config.density(),
            penalty_scale: pins.max(1.0) / (area / bins.side.powi(2)).max(0.01) as f32,
            design,
            packing,
            bins,
            nodes,
            charges,
            blocks,
            fixed_area,
        }
    }

    /// The wires with the IO pins at `sites`, or without those pins if there are none.
    pub(super) fn wires_with(&self, sites: &[PinSite]) -> Cow<'_, WaWirelength> {
        match sites {
            [] => Cow::Borrowed(&self.wires),
            _ => Cow::Owned(WaWirelength::new(nets(
                &self.design,
                &self.packing,
                self.bins,
                self.blocks.clone(),
                sites,
            ))),
        }
    }

    /// That of the cells that may move.
    pub fn cell_area(design: &Design) -> f64 {
        let movable = design.cells.iter().filter(|cell| cell.fixed.is_none());
        movable.map(|cell| cell.size.area()).sum()
    }

    /// The density of the cells if they fill all that the macros leave them, each with its `halo`.
    fn needed_density(design: &Design, halo: impl Fn(usize, Orientation) -> Sides<Coord>) -> f64 {
        let bins = Bins::new(design.outline, design.outline.size().area() / 65_536.0);
        let free = free_bins(bins, &fixed_area(design, bins, &halo));
        Self::cell_area(design) / (free * bins.side.powi(2) - claimed_area(design, halo)).max(1.0)
    }

    /// Refuses a target `density` that the cells exceed even if the macros had no halos.
    pub fn check_density(design: &Design, density: f64) -> Result<(), InputError> {
        let needed = Self::needed_density(design, |_, _| Sides::default());
        if needed <= density + 1e-4 {
            return Ok(());
        }
        let (name, percent) = (&design.name, (100.0 * needed).ceil());
        Err(InputError::new(
            format!(
                "the cells of {name} need {percent}% of the room that is left for them, \
                 which is more than a density of {density}"
            ),
            match needed < 1.0 {
                true => format!("Choose a density from {} to 1.", percent / 100.0),
                false => "Give the design a larger outline, or fewer blockages.".to_owned(),
            },
        ))
    }
}

/// The share of each bin that lies outside the outline, or under something fixed. `halo` gives that
/// of a macro by its index and orientation.
fn fixed_area(
    design: &Design,
    bins: Bins,
    halo: impl Fn(usize, Orientation) -> Sides<Coord>,
) -> Vec<f32> {
    let mut map = bins.map::<f32>();
    map.fill(1.0);
    add_rect_density(bins, &mut map, design.outline, -1.0);
    let fixed = design
        .macros
        .iter()
        .enumerate()
        .filter_map(|(index, it)| Some((index, it, it.rules.fixed?)));
    let macros = fixed.flat_map(|(index, instance, placed)| {
        let halo = halo(index, placed.orientation);
        instance.rects_with_halo(placed, halo)
    });
    let cells = design.cells.iter().filter_map(Cell::fixed_rect);
    for rect in design
        .cell_blockages
        .iter()
        .copied()
        .chain(macros)
        .chain(cells)
    {
        add_rect_density(bins, &mut map, rect, 1.0);
    }
    map.iter_mut()
        .for_each(|share| *share = share.clamp(0.0, 1.0));
    map
}

/// The area of the movable macros, each with its `halo`.
fn claimed_area(design: &Design, halo: impl Fn(usize, Orientation) -> Sides<Coord>) -> f64 {
    let movable = design
        .macros
        .iter()
        .enumerate()
        .filter(|it| it.1.rules.fixed.is_none());
    let around = |index: usize, size: Size| {
        (size + halo(index, Orientation::N).total()).area() - size.area()
    };
    movable
        .map(|(index, it)| it.area() + around(index, it.size))
        .sum()
}

fn free_bins(bins: Bins, fixed_area: &[f32]) -> f64 {
    bins.rows_of(fixed_area)
        .flatten()
        .map(|&share| 1.0 - f64::from(share))
        .sum()
}

/// The nets that join different nodes, with their weights.
fn nets(
    design: &Design,
    packing: &PackingProblem,
    bins: Bins,
    blocks: Range<usize>,
    sites: &[PinSite],
) -> Vec<(f32, Vec<End>)> {
    let anchor = blocks.end as u32;
    let fixed = |point: Point| (anchor, bins.position(point));
    let mut next = 0..;
    let node_of_cell = design
        .cells
        .iter()
        .map(|cell| cell.fixed.map_or_else(|| next.next(), |_| None));
    let node_of_cell: Vec<Option<u32>> = node_of_cell.collect();
    let nets = design.cost_nets().filter(|net| net.weight > 0).map(|net| {
        let on_cells = net.cell_pins.iter().map(|pin| {
            let cell = &design.cells[pin.owner.index()];
            let placed = cell.placed_at(cell.fixed.unwrap_or_default());
            let at = placed.locate(pin.offset);
            let from_centre = bins.length(at) - bins.length(placed.rect.size()) * 0.5;
            node_of_cell[pin.owner.index()].map_or(fixed(at), |node| (node, from_centre))
        });
        let on_macros = net
            .pins
            .iter()
            .map(|pin| match packing.locate(design, pin, |_| 0) {
                (None, at) => fixed(packing.origin() + at),
                (Some(block), _) => {
                    let size = design.macros[pin.owner.index()].size;
                    let share = Vec2::from_fn(|axis| pin.offset[axis] as f32 / size[axis] as f32);
                    ((blocks.start + block.index()) as u32, share)
                }
            });
        let on_pads = net
            .pads
            .iter()
            .map(|pad| fixed(design.pads[pad.index()].position));
        let on_edge = net
            .io_pins
            .iter()
            .filter_map(|pin| Some(fixed(sites.get(pin.index())?.position)));
        let ends = Vec::from_iter(on_cells.chain(on_macros).chain(on_pads).chain(on_edge));
        (net.weight as f32 / design.weight_scale as f32, ends)
    });
    nets.filter(|(_, ends)| ends.iter().any(|end| end.0 != ends[0].0))
        .collect()
}
