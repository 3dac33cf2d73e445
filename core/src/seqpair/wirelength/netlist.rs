//! The nets of a design, reduced to what their length depends on. A net's pins on one block
//! collapse to their bounding box, its pads and the pins of fixed macros to another, and equal nets merge.

use std::collections::BTreeMap;

use super::Solution;
use crate::design::{self, Design, PinSite, PlacedRect};
use crate::geometry::{Coord, Point, Rect, Side};
use crate::seqpair::{Arrangement, BlockId, Packer, PackingProblem};

#[derive(Clone, Debug)]
pub(crate) struct Netlist {
    pub nets: Vec<Net>,
    /// The box around the die.
    pub die: Rect,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Net {
    /// At least one, in the order of their blocks, the fixed one first.
    pub ends: Vec<End>,
    pub weight: Coord,
    /// Whether it also runs to an IO pin on the nearest edge of the die. It then has a fixed end.
    pub reaches_edge: bool,
}

/// The pins that a net has on one block, or those that do not move.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct End {
    /// `None` for those that do not move.
    pub block: Option<BlockId>,
    /// The pins' bounding box, from the block's corner, for each of its shapes.
    pub spans: Vec<Rect>,
}

impl Net {
    /// The box around its ends when the blocks have these shapes and corners.
    pub fn span(&self, shapes: &[u8], corners: &[Point]) -> Rect {
        let boxes = self.ends.iter().map(|end| {
            let corner = end.block.map_or(Point::default(), |block| corners[block]);
            let span = end.span(shapes);
            Rect::new(corner + span.low, span.size())
        });
        boxes.reduce(Rect::union).unwrap_or_default()
    }
}

impl End {
    pub fn span(&self, shapes: &[u8]) -> Rect {
        self.spans[self.block.map_or(0, |block| usize::from(shapes[block]))]
    }
}

impl Netlist {
    /// The nets between macros, pads, and the edges that the unplaced IO pins go to.
    pub fn new(design: &Design, packing: &PackingProblem) -> Self {
        let die = design
            .die
            .as_ref()
            .map_or(design.outline, |it| it.bounds)
            .map(|it| it - packing.origin());
        let nets = design.cost_nets().map(|net| {
            let mut ends = ends_of(net, design, packing, &[], &[]);
            let has_pins = !(net.io_pins.is_empty() || ends.is_empty());
            let sides = Vec::from_iter(
                net.io_pins
                    .iter()
                    .filter_map(|pin| design.io_pins[pin.index()].side),
            );
            if has_pins {
                extend_to(&mut ends, die, &sides);
            }
            (net, ends, has_pins && sides.is_empty())
        });
        Self::of(nets, die)
    }

    /// The nets of the macros, with the standard cells and the IO pins as pads in these places.
    pub fn among_cells(
        design: &Design,
        packing: &PackingProblem,
        cells: &[PlacedRect],
        io_pins: &[PinSite],
    ) -> Self {
        let nets = design.cost_nets().filter(|net| !net.pins.is_empty());
        Self::of(
            nets.map(|net| (net, ends_of(net, design, packing, cells, io_pins), false)),
            Rect::default(),
        )
    }

    fn of<'a>(nets: impl Iterator<Item = (&'a design::Net, Vec<End>, bool)>, die: Rect) -> Self {
        let mut weights = BTreeMap::new();
        for (net, ends, reaches_edge) in
            nets.filter(|(net, ends, _)| net.weight > 0 && !ends.is_empty())
        {
            *weights.entry((ends, reaches_edge)).or_default() += net.weight;
        }
        let nets = weights
            .into_iter()
            .map(|((ends, reaches_edge), weight)| Net {
                ends,
                weight,
                reaches_edge,
            });
        Self {
            nets: nets.collect(),
            die,
        }
    }

    /// Whether some net runs to the nearest edge. Its length is not convex, so a solver takes no
    /// account of that edge until it is [chosen](Self::with_edges_chosen).
    pub fn reaches_edges(&self) -> bool {
        self.nets.iter().any(|net| net.reaches_edge)
    }

    /// This netlist with each net tied to the edge that is nearest for these shapes and corners.
    pub fn with_edges_chosen(&self, shapes: &[u8], corners: &[Point]) -> Self {
        let mut chosen = self.clone();
        for net in chosen.nets.iter_mut().filter(|net| net.reaches_edge) {
            let side = self.die.nearest_side(net.span(shapes, corners));
            extend_to(&mut net.ends, self.die, &[side]);
            net.reaches_edge = false;
        }
        chosen
    }

    /// A pseudo-net from each movable block's corner to its target.
    pub fn pseudo_nets(packing: &PackingProblem, targets: &[Point]) -> Self {
        let end = |block, at, shapes| End {
            block,
            spans: vec![Rect::new(at, Point::default()); shapes],
        };
        let nets = packing.movable_blocks().map(|block| Net {
            ends: vec![
                end(None, targets[block], 1),
                end(Some(block), Point::default(), packing.shapes(block).len()),
            ],
            weight: 1,
            reaches_edge: false,
        });
        Self {
            nets: nets.collect(),
            die: Rect::default(),
        }
    }

    /// The blocks of an arrangement that fits, as near their `targets` as is legal. No solver is needed.
    pub fn project(
        &self,
        packing: &PackingProblem,
        arrangement: &Arrangement,
        targets: &[Point],
    ) -> Solution {
        let mut margins = vec![Point::default(); packing.len()];
        let corners = Packer::default().project(packing, arrangement, targets, &mut margins);
        Solution {
            length: self.length(&arrangement.shapes, &corners),
            corners,
        }
    }

    /// The blocks of an arrangement that fits, pushed down and left.
    pub fn pack(&self, packing: &PackingProblem, arrangement: &Arrangement) -> Solution {
        self.project(packing, arrangement, &vec![Point::default(); packing.len()])
    }

    /// The weighted wirelength when the blocks have these shapes and corners.
    pub fn length(&self, shapes: &[u8], corners: &[Point]) -> Coord {
        let length = |net: &Net| {
            let span = net.span(shapes, corners);
            let to_edge = net
                .reaches_edge
                .then(|| self.die.clearance(self.die.nearest_side(span), span).max(0));
            net.weight * (span.half_perimeter() + to_edge.unwrap_or(0))
        };
        self.nets.iter().map(length).sum()
    }
}

/// Makes a net reach these `sides` of the `die`, anywhere along them. Its fixed end is inside out along
/// an axis on which it has no pin, and so adds nothing there.
fn extend_to(ends: &mut Vec<End>, die: Rect, sides: &[Side]) {
    if ends[0].block.is_some() {
        let spans = vec![Rect {
            low: die.high,
            high: die.low,
        }];
        ends.insert(0, End { block: None, spans });
    }
    let span = &mut ends[0].spans[0];
    for &side in sides {
        let (normal, at) = (side.normal(), die.edge(side));
        (span.low[normal], span.high[normal]) =
            (span.low[normal].min(at), span.high[normal].max(at));
    }
}

fn ends_of(
    net: &design::Net,
    design: &Design,
    packing: &PackingProblem,
    cells: &[PlacedRect],
    io_pins: &[PinSite],
) -> Vec<End> {
    let mut spans: BTreeMap<Option<BlockId>, Vec<Rect>> = BTreeMap::new();
    let mut include = |block, shape: usize, point| {
        let (spans, point) = (
            spans.entry(block).or_default(),
            Rect::new(point, Point::default()),
        );
        match spans.get_mut(shape) {
            Some(span) => *span = span.union(point),
            None => spans.push(point),
        }
    };
    for pad in &net.pads {
        include(
            None,
            0,
            design.pads[pad.index()].position - packing.origin(),
        );
    }
    for site in net
        .io_pins
        .iter()
        .filter_map(|pin| io_pins.get(pin.index()))
    {
        include(None, 0, site.position - packing.origin());
    }
    for pin in net.cell_pins.iter().filter(|_| !cells.is_empty()) {
        include(
            None,
            0,
            cells[pin.owner.index()].locate(pin.offset) - packing.origin(),
        );
    }
    for pin in &net.pins {
        let (block, _) = packing.locate(design, pin, |_| 0);
        for shape in 0..block.map_or(1, |block| packing.shapes(block).len()) {
            include(block, shape, packing.locate(design, pin, |_| shape).1);
        }
    }
    let ends = spans.into_iter().map(|(block, spans)| End { block, spans });
    ends.collect()
}
