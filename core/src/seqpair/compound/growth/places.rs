//! The places that the next piece of a packing may take, and what each costs.

use super::{FEW_PIECES, Growth, Placed};
use crate::design::Lattice;
use crate::geometry::{PerAxis, Point, Rect, Side};
use crate::random::{Random, RandomExt};
use crate::seqpair::compound::{Form, Member, shifted};

/// In a group of many pieces, a macro's side is given up after this many places there were taken.
const MAX_COLLISIONS: u32 = 16;
/// What a place costs beside the area that it adds, for each share of the group's area or side.
const COMPACTNESS: f64 = 0.3;
const LEAN: f64 = 0.02;
const NOISE: f64 = 0.02;
const OFF_TRACK: f64 = 0.05;

/// A place for a piece: one of its forms, shifted against a `side` of the placed macro `host`.
struct Candidate {
    cost: f64,
    form: usize,
    shift: Point,
    host: usize,
    side: Side,
}

impl Growth<'_> {
    /// Puts one of `forms` in the best place that is free, against a macro of its group if it `is_tied`.
    pub(super) fn attach(
        &mut self,
        forms: &[&Form],
        is_tied: bool,
        random: &mut Random,
    ) -> Option<()> {
        let mut candidates = Vec::new();
        for (index, form) in forms.iter().enumerate() {
            let (cost, extent) = (
                self.cost_of(form),
                form.iter().map(|it| it.1.rect).reduce(Rect::union)?,
            );
            for side in Side::ALL {
                let facing = Side::ALL[(side as usize + 2) % 4];
                for &member in form
                    .iter()
                    .filter(|it| it.1.rect.edge(facing) == extent.edge(facing))
                {
                    let hosts = self.placed.iter().enumerate().filter(|(_, host)| {
                        host.collisions[side as usize] < MAX_COLLISIONS
                            && (!is_tied || self.share_a_group(member.0, host.member.0))
                    });
                    for (rank, host) in hosts {
                        candidates.extend(self.shifts_against(member, host, side).map(|shift| {
                            Candidate {
                                cost: cost(shift)
                                    + OFF_TRACK * f64::from(!self.composer.is_on_tracks(shift))
                                    + NOISE * random.unit(),
                                form: index,
                                shift,
                                host: rank,
                                side,
                            }
                        }));
                    }
                }
            }
        }
        candidates.retain(|it| !self.style.keeps_tracks || self.composer.is_on_tracks(it.shift));
        candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        for Candidate {
            form,
            shift,
            host,
            side,
            ..
        } in candidates
        {
            if self.put(&shifted(forms[form], shift)) {
                return Some(());
            }
            self.placed[host].collisions[side as usize] += u32::from(!self.has_few_pieces);
        }
        None
    }

    /// The shifts that put `member` against a `side` of `host`, in line with something there.
    fn shifts_against(
        &self,
        member: Member,
        host: &Placed,
        side: Side,
    ) -> impl Iterator<Item = Point> + use<> {
        let composer = self.composer;
        let steps = |pitch| Lattice {
            anchor: Point::default(),
            pitch,
        };
        let lattices = [
            composer.footprints.lattice.pitch,
            composer.design.finest_lattice().pitch,
        ]
        .map(steps);
        let (own, along) = (composer.with_halo(member), side.axis());
        let against = match side.is_high() {
            true => lattices[1].round_up(host.with_halo.high - own.low),
            false => lattices[1].round_down(host.with_halo.low - own.high),
        };
        let inside = [host.with_halo].into_iter().chain(self.bounds);
        let lines = inside
            .map(|it| (it.low, it.high))
            .chain(host.neighbours.iter().map(|it| (it.high, it.low)));
        let mut offsets = Vec::from_iter(lines.flat_map(|(from, to)| {
            lattices.into_iter().flat_map(move |it| {
                [it.round_up(from - own.low), it.round_down(to - own.high)].map(|it| it[along])
            })
        }));
        if let Some(start) = composer.start.filter(|_| self.style.follows_start) {
            let wanted =
                host.member.1.rect.low + start[member.0].rect.low - start[host.member.0].rect.low;
            offsets.push(lattices[0].round_down(wanted - member.1.rect.low)[along]);
        }
        // The two have to face each other along a good part of the shorter, unless the start has less.
        let (body, other) = (member.1.rect, host.member.1.rect);
        offsets.retain(|offset| {
            let shared = (body.high[along] + offset).min(other.high[along])
                - (body.low[along] + offset).max(other.low[along]);
            shared > 0
                && (self.style.follows_start
                    || 4 * shared >= body.size()[along].min(other.size()[along]))
        });
        offsets.sort_unstable();
        offsets.dedup();
        offsets.into_iter().map(move |offset| {
            Point::from_fn(|axis| if axis == along { offset } else { against[axis] })
        })
    }

    /// What it costs to add `form` with some shift.
    fn cost_of(&self, form: &[Member]) -> impl Fn(Point) -> f64 + use<> {
        let (composer, style, area) = (self.composer, self.style, self.area);
        let place_of = |index| Some(self.placed[*self.ranks.get(&index)?].member.1);
        let mut pulls = Vec::from_iter(form.iter().flat_map(|&it| composer.spans(it, place_of)));
        if let Some(start) = composer.start.filter(|_| style.follows_start) {
            let astray = |(index, placed): Member| placed.rect.low - start[index].rect.low;
            let recent = self.placed.iter().rev().take(FEW_PIECES);
            pulls = Vec::from_iter(recent.map(|it| (1.0, astray(form[0]) - astray(it.member))));
        }
        let (side, weight) = (
            area.sqrt(),
            pulls
                .iter()
                .map(|it| it.0)
                .sum::<f64>()
                .max(f64::MIN_POSITIVE),
        );
        let own = form
            .iter()
            .map(|&it| composer.with_halo(it))
            .reduce(Rect::union)
            .unwrap_or_default();
        let bounds = self.bounds.unwrap_or_default();
        let frame = PerAxis::new(area * style.aspect, area / style.aspect).map(f64::sqrt);
        move |shift| {
            let pulls = pulls
                .iter()
                .map(|&(weight, span)| weight * (span + shift).distance(Point::default()) as f64);
            let length = pulls.sum::<f64>() / weight / side;
            if style.follows_start {
                return length / NOISE;
            }
            let own = own.map(|corner| corner + shift);
            let size = bounds.union(own).size().map(|it| it as f64);
            let way = (own.middle() - bounds.middle()).map(|it| it as f64 / side);
            (size.max(frame).area() + COMPACTNESS * size.area()) / area
                + style.link_weight * length
                + LEAN * (style.lean.x * way.x + style.lean.y * way.y)
        }
    }
}
