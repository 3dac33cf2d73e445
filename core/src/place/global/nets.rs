//! The nets between a level's clusters and the terminals, in database units.

use super::Vec2;
use crate::design::{Design, Pin};
use crate::geometry::Point;
use crate::random::{RandomExt, seeded};

/// Pins are off by up to this share of their cell. Cells with the same nets would otherwise meet in one
/// point, where no force can part them.
const JITTER: f32 = 0.05;

/// A pin that is not on a movable cell. Each placer finds its place anew.
#[derive(Clone, Copy, Debug)]
pub(super) enum Terminal {
    Fixed(Point),
    OnMacro(Pin),
    IoPin(usize),
}

/// Set in an end's owner if the rest of that is the index of a terminal.
pub(super) const TERMINAL: u32 = 1 << 31;

/// A net's end: a node, and an offset from its centre.
pub(super) type End = (u32, Vec2);

/// In each net, the ends on clusters come first and the IO pins last.
#[derive(Clone, Debug, Default)]
pub(super) struct Nets {
    ends: Vec<End>,
    /// Each net's weight, and where its ends stop.
    nets: Vec<(f32, u32)>,
}

impl Nets {
    /// The nets whose length a placer can change. The clusters are the movable cells.
    pub fn of_cells(design: &Design) -> (Self, Vec<Terminal>) {
        let (mut next, mut random) = (0.., seeded(0));
        let nodes = design
            .cells
            .iter()
            .map(|cell| cell.fixed.map_or_else(|| next.next(), |_| None));
        let nodes: Vec<Option<u32>> = nodes.collect();
        let (mut nets, mut terminals, mut ends) = (Self::default(), Vec::new(), Vec::new());
        for net in design.cost_nets().filter(|net| net.weight > 0) {
            ends.clear();
            let first_terminal = terminals.len();
            terminals.extend(net.pins.iter().copied().map(Terminal::OnMacro));
            for pin in &net.cell_pins {
                let cell = &design.cells[pin.owner.index()];
                let placed = cell.placed_at(cell.fixed.unwrap_or_default());
                let at = placed.locate(pin.offset);
                match nodes[pin.owner.index()] {
                    Some(node) => ends.push((
                        node,
                        Vec2::from_fn(|axis| {
                            at[axis] as f32
                                - (0.5 + JITTER * random.signed_unit())
                                    * placed.rect.size()[axis] as f32
                        }),
                    )),
                    None => terminals.push(Terminal::Fixed(at)),
                }
            }
            terminals.extend(
                net.pads
                    .iter()
                    .map(|pad| Terminal::Fixed(design.pads[pad.index()].position)),
            );
            terminals.extend(net.io_pins.iter().map(|pin| Terminal::IoPin(pin.index())));
            let can_change = match ends.is_empty() {
                true => {
                    net.pins.iter().any(|it| it.owner != net.pins[0].owner)
                        || (1..net.pin_count()).contains(&net.pins.len())
                }
                false => {
                    first_terminal < terminals.len() || ends.iter().any(|end| end.0 != ends[0].0)
                }
            };
            if can_change {
                ends.extend(
                    (first_terminal..terminals.len())
                        .map(|it| (TERMINAL | it as u32, Vec2::default())),
                );
                nets.push(net.weight as f32 / design.weight_scale as f32, &ends);
            }
        }
        (nets, terminals)
    }

    pub fn push(&mut self, weight: f32, ends: &[End]) {
        self.ends.extend(ends);
        self.nets.push((weight, self.ends.len() as u32));
    }

    pub fn len(&self) -> usize {
        self.nets.len()
    }

    pub fn pin_count(&self) -> usize {
        self.ends.len()
    }

    /// The weight and the ends of a net.
    #[inline]
    pub fn get(&self, index: usize) -> (f32, &[End]) {
        let start = index.checked_sub(1).map_or(0, |last| self.nets[last].1);
        let (weight, stop) = self.nets[index];
        (weight, &self.ends[start as usize..stop as usize])
    }

    pub fn iter(&self) -> impl Iterator<Item = (f32, &[End])> {
        (0..self.len()).map(|index| self.get(index))
    }
}
