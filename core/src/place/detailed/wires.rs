//! The nets of the cells in a window. Whatever stands still there collapses to one box for each net.
//! Lengths count from the window's corner, and are in single precision: they only guide the search.

use std::ops::Range;

use crate::geometry::{PerAxis, Rect};
use crate::simd::{larger, smaller};

/// A box as (−left, −bottom, right, top). The box around two is their maximum, lane by lane, and its
/// half-perimeter is the sum of its lanes.
type NetBox = [f32; 4];
const EMPTY: NetBox = [f32::MIN; 4];

/// How a cell's pins land: each at `origin + offset × signs`.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    origin: NetBox,
    signs: NetBox,
}

impl Frame {
    #[inline(always)]
    pub fn new(origin: PerAxis<f32>, signs: PerAxis<f32>) -> Self {
        Self {
            origin: point_box(origin),
            signs: point_box(signs),
        }
    }

    #[inline(always)]
    fn locate(self, offset: PerAxis<f32>) -> NetBox {
        let turned = lanewise(
            self.signs,
            [offset.x, offset.y, offset.x, offset.y],
            |a, b| a * b,
        );
        lanewise(self.origin, turned, |a, b| a + b)
    }
}

/// Each side of a net's box, and where that would be without the end that lies on it.
#[derive(Clone, Copy)]
struct Sides {
    outer: NetBox,
    inner: NetBox,
}

#[derive(Clone)]
struct Net {
    sides: Sides,
    /// Its part of [`Wires::ends`], which begins with what stands still.
    ends: Range<u32>,
    weight: f32,
    /// The trial that last measured it.
    trial: u32,
}

#[derive(Clone, Copy)]
struct Pin {
    net: u32,
    end: u32,
    offset: PerAxis<f32>,
}

#[derive(Default)]
pub(super) struct Wires {
    nets: Vec<Net>,
    ends: Vec<NetBox>,
    /// The pins with their cells, in the order of those once all nets are added.
    pins: Vec<Pin>,
    owners: Vec<u32>,
    first_pins: Vec<u32>,
    trial: u32,
    /// The nets of the last trial, with their sides in it.
    measured: Vec<(u32, Sides)>,
}

impl Wires {
    /// Adds a net with the box of what stands `still`, and `pins` as cells and offsets.
    pub fn add_net(&mut self, weight: f32, still: Option<Rect<f32>>, pins: &[(u32, PerAxis<f32>)]) {
        let (net, first) = (self.nets.len() as u32, self.ends.len() as u32);
        self.ends
            .push(still.map_or(EMPTY, |it| [-it.low.x, -it.low.y, it.high.x, it.high.y]));
        for &(cell, offset) in pins {
            self.pins.push(Pin {
                net,
                end: self.ends.len() as u32,
                offset,
            });
            self.owners.push(cell);
            self.ends.push(EMPTY);
        }
        self.nets.push(Net {
            ends: first..self.ends.len() as u32,
            weight,
            sides: Sides {
                outer: EMPTY,
                inner: EMPTY,
            },
            trial: 0,
        });
    }

    /// Ends the adding of nets, with each cell in its frame.
    pub fn finish(&mut self, frames: &[Frame]) {
        self.first_pins = vec![0; frames.len() + 1];
        self.owners
            .iter()
            .for_each(|&cell| self.first_pins[cell as usize + 1] += 1);
        (1..=frames.len()).for_each(|cell| self.first_pins[cell] += self.first_pins[cell - 1]);
        let (mut next, added) = (self.first_pins.clone(), self.pins.clone());
        for (pin, cell) in added.into_iter().zip(std::mem::take(&mut self.owners)) {
            self.pins[next[cell as usize] as usize] = pin;
            next[cell as usize] += 1;
        }
        frames
            .iter()
            .enumerate()
            .for_each(|(cell, &frame)| self.put(cell, frame));
        for net in &mut self.nets {
            net.sides = sides(&self.ends, net);
        }
    }

    #[inline(always)]
    fn pins_of(&self, cell: usize) -> Range<usize> {
        self.first_pins[cell] as usize..self.first_pins[cell + 1] as usize
    }

    pub fn nets_of(&self, cell: usize) -> impl Iterator<Item = usize> {
        self.pins[self.pins_of(cell)]
            .iter()
            .map(|pin| pin.net as usize)
    }

    pub fn net_count(&self) -> usize {
        self.nets.len()
    }

    /// Moves the pins of `cell`. The lengths follow only when a trial is committed.
    #[inline(always)]
    pub fn put(&mut self, cell: usize, frame: Frame) {
        for pin in &self.pins[self.pins_of(cell)] {
            self.ends[pin.end as usize] = frame.locate(pin.offset);
        }
    }

    /// The box around the other ends of the net of `pin`.
    #[inline(always)]
    fn others(&self, pin: &Pin) -> NetBox {
        let (Sides { outer, inner }, own) = (
            self.nets[pin.net as usize].sides,
            self.ends[pin.end as usize],
        );
        let side = |at: usize| {
            if own[at] < outer[at] {
                outer[at]
            } else {
                inner[at]
            }
        };
        [side(0), side(1), side(2), side(3)]
    }

    /// How much longer the nets would be with `cell` in `frame`, if no other pin of theirs moved. This
    /// takes the same short time for a net of any size.
    #[inline(always)]
    pub fn estimate(&self, cell: usize, frame: Frame) -> f32 {
        let mut change = [0.0; 4];
        for pin in &self.pins[self.pins_of(cell)] {
            let net = &self.nets[pin.net as usize];
            let moved = lanewise(self.others(pin), frame.locate(pin.offset), larger);
            let growth = lanewise(moved, net.sides.outer, |new, old| net.weight * (new - old));
            change = lanewise(change, growth, |a, b| a + b);
        }
        total(change)
    }

    /// How much longer the nets of `cells` have become since the last commit.
    #[inline(always)]
    pub fn trial(&mut self, cells: impl Iterator<Item = usize>) -> f32 {
        self.trial += 1;
        self.measured.clear();
        let mut change = 0.0;
        for cell in cells {
            for pin in &self.pins[self.pins_of(cell)] {
                let net = &mut self.nets[pin.net as usize];
                if std::mem::replace(&mut net.trial, self.trial) != self.trial {
                    let sides = sides(&self.ends, net);
                    change += net.weight
                        * total(lanewise(sides.outer, net.sides.outer, |new, old| new - old));
                    self.measured.push((pin.net, sides));
                }
            }
        }
        change
    }

    #[inline(always)]
    pub fn commit(&mut self) {
        for &(net, sides) in &self.measured {
            self.nets[net as usize].sides = sides;
        }
    }

    /// The box in which `cell` would have the shortest nets: between the medians of their other ends.
    pub fn optimal_region(&self, cell: usize, sides: &mut PerAxis<Vec<f32>>) -> Option<Rect<f32>> {
        sides.x.clear();
        sides.y.clear();
        for pin in &self.pins[self.pins_of(cell)] {
            let [left, bottom, right, top] = self.others(pin);
            sides.x.extend([-left, right]);
            sides.y.extend([-bottom, top]);
        }
        let middle = (sides.x.len() / 2).checked_sub(1)?;
        let sorted = sides.each_mut().map(|it| {
            it.sort_unstable_by(f32::total_cmp);
            [it[middle], it[middle + 1]]
        });
        Some(Rect {
            low: sorted.map(|it| it[0]),
            high: sorted.map(|it| it[1]),
        })
    }
}

#[inline(always)]
fn point_box(at: PerAxis<f32>) -> NetBox {
    [-at.x, -at.y, at.x, at.y]
}

#[inline(always)]
fn lanewise(a: NetBox, b: NetBox, join: impl Fn(f32, f32) -> f32) -> NetBox {
    [
        join(a[0], b[0]),
        join(a[1], b[1]),
        join(a[2], b[2]),
        join(a[3], b[3]),
    ]
}

#[inline(always)]
fn total(lanes: NetBox) -> f32 {
    (lanes[0] + lanes[2]) + (lanes[1] + lanes[3])
}

#[inline(always)]
fn sides(ends: &[NetBox], net: &Net) -> Sides {
    let (mut outer, mut inner) = (EMPTY, EMPTY);
    for &end in &ends[net.ends.start as usize..net.ends.end as usize] {
        inner = lanewise(inner, lanewise(outer, end, smaller), larger);
        outer = lanewise(outer, end, larger);
    }
    Sides { outer, inner }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::random::{Random, RandomExt, seeded};
    use crate::testing::cases;

    proptest! {
        #![proptest_config(cases(32))]

        #[test]
        fn the_estimate_for_one_cell_is_exact(seed: u64) {
            // Whole numbers make ties, and add up without rounding.
            let point = |random: &mut Random| PerAxis::from_fn(|_| random.below(6) as f32);
            let frame = |random: &mut Random| Frame::new(point(random), point(random).map(|it| (it - 2.5).signum()));
            let (random, mut wires) = (&mut seeded(seed), Wires::default());
            for net in 0..12 {
                let pins = Vec::from_iter((0..2 + net % 5).map(|it| ((net + it) % 8, point(random))));
                wires.add_net(1.0 + net as f32, (net % 2 == 0).then(|| Rect::at(point(random))), &pins);
            }
            wires.finish(&Vec::from_iter((0..8).map(|_| frame(random))));
            for _ in 0..40 {
                let (cell, frame) = (random.below(8), frame(random));
                let estimate = wires.estimate(cell, frame);
                wires.put(cell, frame);
                prop_assert_eq!(estimate, wires.trial([cell].into_iter()));
                wires.commit();
            }
        }
    }
}
