//! Grows one packing of a group: each piece in turn is put against a macro that is there already.

mod places;

use std::collections::HashMap;

use super::shifts::Shifts;
use super::{Composer, Form, Member};
use crate::geometry::{Axis, Coord, PerAxis, Rect, is_covered};
use crate::random::{Random, RandomExt};

/// The forms of a piece that are tried at each step, while the group has few pieces.
const SAMPLED_FORMS: usize = 4;
const FEW_PIECES: usize = 40;

/// An array, or a single macro.
pub(super) struct Piece {
    /// The nearest to the start comes first.
    pub forms: Vec<Form>,
    pub area: f64,
    /// Whether it has a fixed macro.
    pub is_anchored: bool,
    /// Whether it has a macro with an edge or a region.
    pub is_bound: bool,
}

/// What one packing aims for.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// Its width over its height.
    pub aspect: f64,
    pub link_weight: f64,
    /// The direction that decides between places that are equally good.
    pub lean: PerAxis<f64>,
    /// Whether macros may only touch where they all stay on their tracks.
    pub keeps_tracks: bool,
    /// Whether it only seeks the least distance to the start.
    pub follows_start: bool,
}

pub(super) struct Growth<'a> {
    composer: &'a Composer<'a>,
    style: Style,
    /// That of all pieces.
    area: f64,
    has_few_pieces: bool,
    placed: Vec<Placed>,
    /// The index among those of each macro.
    ranks: HashMap<usize, usize>,
    bounds: Option<Rect>,
    shifts: Vec<Shifts>,
}

struct Placed {
    member: Member,
    with_halo: Rect,
    /// The boxes with halos of those that it touches.
    neighbours: Vec<Rect>,
    collisions: [u32; 4],
}

impl<'a> Growth<'a> {
    /// A packing of all `pieces`, unless one of them finds no place.
    pub fn run(
        composer: &'a Composer,
        pieces: &[Piece],
        style: Style,
        random: &mut Random,
    ) -> Option<Form> {
        let mut growth = Self {
            composer,
            style,
            area: pieces.iter().map(|it| it.area).sum(),
            has_few_pieces: pieces.len() <= FEW_PIECES,
            placed: Vec::new(),
            ranks: HashMap::new(),
            bounds: None,
            shifts: vec![Shifts::ANY],
        };
        // Those that are hard to place go first: the fixed, the bound and the large.
        let noise = 4.0 * random.unit().powi(2);
        let mut rest = Vec::from_iter(
            pieces
                .iter()
                .map(|it| (it, it.area * (1.0 + noise * random.unit()))),
        );
        rest.sort_by(|a, b| b.1.total_cmp(&a.1));
        let bound_first = random.below(4) > 0;
        rest.sort_by_key(|(it, _)| (!it.is_anchored, !(it.is_bound && bound_first)));
        while !rest.is_empty() {
            let tied = rest
                .iter()
                .position(|(it, _)| it.is_anchored || growth.is_tied(it));
            let (piece, _) = rest.remove(tied.unwrap_or(0));
            let is_first = growth.placed.is_empty();
            let count = if growth.has_few_pieces {
                SAMPLED_FORMS
            } else {
                1
            };
            let forms = match piece.forms.len() {
                _ if style.follows_start => vec![&piece.forms[0]],
                all => Vec::from_iter(
                    rand::seq::index::sample(random, all, count.min(all))
                        .iter()
                        .map(|it| &piece.forms[it]),
                ),
            };
            match piece.is_anchored || is_first {
                true => forms.into_iter().any(|it| growth.put(it)).then_some(())?,
                false => growth.attach(&forms, growth.is_tied(piece), random)?,
            }
            if let Some(start) = composer.start.filter(|_| style.follows_start) {
                // The next is the one that was nearest to those so far.
                for (other, key) in &mut rest {
                    let pairs = piece.forms[0]
                        .iter()
                        .flat_map(|a| other.forms[0].iter().map(move |b| (a.0, b.0)));
                    let gaps = pairs.map(|(a, b)| start[a].rect.gap(start[b].rect) as f64);
                    *key = gaps.fold(if is_first { f64::INFINITY } else { *key }, f64::min);
                }
                rest.sort_by(|a, b| a.1.total_cmp(&b.1));
                rest.sort_by_key(|(it, _)| !it.is_anchored);
            }
        }
        Some(growth.placed.iter().map(|it| it.member).collect())
    }

    fn share_a_group(&self, a: usize, b: usize) -> bool {
        let [a, b] = [a, b].map(|it| &self.composer.part(it).groups);
        a.iter().any(|it| b.contains(it))
    }

    /// Whether `piece` is in a group that has begun.
    fn is_tied(&self, piece: &Piece) -> bool {
        (piece.forms[0].iter()).any(|own| {
            self.placed
                .iter()
                .any(|it| self.share_a_group(own.0, it.member.0))
        })
    }

    /// Adds `form` where it stands, and tells whether it could.
    fn put(&mut self, form: &[Member]) -> bool {
        let composer = self.composer;
        let boxes = Vec::from_iter(form.iter().map(|&it| composer.with_halo(it)));
        let is_clear = |(&(index, _), &own): (&Member, &Rect)| {
            composer.fixed(index).is_some() || self.is_clear(index, own, &boxes)
        };
        if !form.iter().zip(&boxes).all(is_clear) {
            return false;
        }
        let shifts = composer.narrowed(&self.shifts, form);
        if !shifts.iter().any(|&it| composer.on_lattice(it).is_some()) {
            return false;
        }
        self.shifts = shifts;
        let reach = composer.footprints.lattice.pitch;
        for (&member, with_halo) in form.iter().zip(boxes) {
            let touching = self
                .placed
                .iter_mut()
                .filter(|it| (it.with_halo.intersection(with_halo).size() * -1).fits(reach));
            let neighbours = Vec::from_iter(touching.map(|other| {
                other.neighbours.push(with_halo);
                other.with_halo
            }));
            self.ranks.insert(member.0, self.placed.len());
            self.bounds = Some(self.bounds.map_or(with_halo, |it| it.union(with_halo)));
            self.placed.push(Placed {
                member,
                with_halo,
                neighbours,
                collisions: [0; 4],
            });
        }
        true
    }

    /// Whether the macro at `index`, whose box with its halo is `own`, neither overlaps a placed one nor leaves a
    /// narrow channel. `boxes` are those of its whole piece.
    fn is_clear(&self, index: usize, own: Rect, boxes: &[Rect]) -> bool {
        let design = self.composer.design;
        let (least, step) = (design.areas.channel, design.finest_lattice().pitch);
        self.placed.iter().rev().all(|other| {
            let shared = own.intersection(other.with_halo);
            let is_narrow = |axis: Axis| {
                let gap: Coord = -shared.size()[axis];
                (1..least[axis]).contains(&gap)
                    && shared.size()[axis.other()] > 0
                    && !(gap < step[axis] && self.share_a_group(index, other.member.0))
                    && !is_covered(
                        Rect::at(shared.low).union(Rect::at(shared.high)),
                        self.placed
                            .iter()
                            .map(|it| it.with_halo)
                            .chain(boxes.iter().copied()),
                    )
            };
            own.overlap(other.with_halo).is_none() && !Axis::BOTH.into_iter().any(is_narrow)
        })
    }
}
