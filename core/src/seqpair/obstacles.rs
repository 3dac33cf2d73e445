//! Turns what movable macros must stay off into obstacles for their footprints: blockages, fixed
//! macros and keep-outs.

use super::footprints::Footprints;
use crate::design::DieEdge;
use crate::geometry::{Axis, Coord, Point, Rect, Sides, Size};

impl Footprints<'_> {
    /// Rectangles that do not overlap each other and cover all that must stay clear in an area of `size`.
    /// They leave out the fixed macros that are `carried` in the footprints of blocks.
    pub fn obstacles(&self, size: Size, carried: &[usize]) -> impl Iterator<Item = Rect> {
        let design = self.design;
        let channel = Sides::from([0, 0, design.areas.channel.x, design.areas.channel.y]);
        let blockages = design.blockages.iter().map(move |&it| shrunk(it, channel));
        let fixed = design
            .macros
            .iter()
            .filter_map(|it| Some((it, it.rules.fixed?)));
        let fixed = fixed.flat_map(|(instance, placed)| {
            instance.rects_with_halo(placed, self.padding(instance, placed.orientation))
        });
        let carried = Vec::from_iter(carried.iter().filter_map(|&index| {
            let (instance, placed) = (&design.macros[index], design.macros[index].rules.fixed?);
            let claim = placed
                .rect
                .padded(self.padding(instance, placed.orientation));
            Some(Rect {
                low: self.lattice.round_down(claim.low),
                high: self.lattice.round_up(claim.high),
            })
        }));
        let uncarried = move |claim: Rect| {
            carried.iter().fold(vec![claim], |pieces, &hole| {
                Vec::from_iter(pieces.into_iter().flat_map(|it| it.without(hole)))
            })
        };
        let padding = self.least_padding();
        let keepouts = self
            .keepouts()
            .into_iter()
            .map(move |it| shrunk(it, padding));
        let (lattice, mut taken) = (self.lattice, Vec::<Rect>::new());
        blockages
            .chain(fixed)
            .flat_map(uncarried)
            .chain(keepouts)
            .flat_map(move |claim| {
                let clipped = Rect {
                    low: (lattice.round_down(claim.low) - lattice.anchor).max(Point::default()),
                    high: (lattice.round_up(claim.high) - lattice.anchor).min(size),
                };
                let mut pieces = Vec::from_iter(clipped.overlap(clipped).map(|_| clipped));
                for &old in taken.iter().filter(|old| old.overlap(clipped).is_some()) {
                    pieces = pieces
                        .into_iter()
                        .flat_map(|piece| piece.without(old))
                        .collect();
                }
                taken.extend(&pieces);
                pieces
            })
    }

    /// The padding that every footprint has on each side.
    fn least_padding(&self) -> Sides<Coord> {
        let paddings = self.movable().flat_map(|instance| {
            let orientations = instance.rules.possible_orientations().iter();
            orientations.map(|&it| self.padding(instance, it).to_array())
        });
        let least = paddings.reduce(|a, b| std::array::from_fn(|side| a[side].min(b[side])));
        least.unwrap_or_default().into()
    }

    /// The keep-outs in force. Those in a line are joined where no macro fits between them.
    fn keepouts(&self) -> Vec<Rect> {
        let (design, areas) = (self.design, &self.design.areas);
        let stated = areas.keepouts.iter().filter(|it| {
            it.kind
                .default_rule()
                .is_none_or(|it| !self.waived.contains(&it))
        });
        let all = stated.map(|it| it.rect).chain(self.pin_bands());
        let mut rects = Vec::from_iter(all.filter(|it| it.overlap(design.macro_area()).is_some()));
        let sizes = self.movable().flat_map(|it| it.sizes());
        let shortest = sizes.map(|size| size.x.min(size.y)).min().unwrap_or(0);
        for axis in [Axis::Y, Axis::X] {
            let line = |it: &Rect| (it.low[axis.other()], it.high[axis.other()]);
            rects.sort_unstable_by_key(|it| (line(it), it.low[axis]));
            rects.dedup_by(|next, last| {
                let is_joined =
                    line(next) == line(last) && next.low[axis] - last.high[axis] < shortest;
                if is_joined {
                    *last = last.union(*next);
                }
                is_joined
            });
        }
        rects
    }

    /// The keep-outs along the edges that unplaced IO pins may go to, so that every slot is free.
    fn pin_bands(&self) -> impl Iterator<Item = Rect> {
        let (design, depth) = (self.design, self.design.areas.pin_keepout);
        let may_have_pins = move |edge: &&DieEdge| {
            design
                .io_pins
                .iter()
                .any(|it| it.side.is_none_or(|it| it == edge.side))
        };
        design
            .die
            .iter()
            .filter(move |_| depth > 0)
            .flat_map(move |die| {
                die.edges
                    .iter()
                    .filter(may_have_pins)
                    .filter_map(move |edge| {
                        let [first, last] = [edge.slots.first()?, edge.slots.last()?]
                            .map(|&at| die.site(edge, at).access(depth));
                        Some(first.union(last))
                    })
            })
    }
}

/// The obstacle that keeps a footprint's macro off `closed`, while its `padding` may enter.
fn shrunk(closed: Rect, padding: Sides<Coord>) -> Rect {
    let high = closed.high - padding.low();
    let low = (closed.low + padding.high()).min(high - Point::new(1, 1));
    Rect { low, high }
}
