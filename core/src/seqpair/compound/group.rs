//! The forms of a group: many packings are grown, and for each of several aspect ratios the most compact
//! ones and those with the shortest links are kept.

use std::collections::BTreeSet;

use super::growth::{Growth, Piece, Style};
use super::shifts::Shifts;
use super::{Composer, Form, Shapes};
use crate::design::PlacedRect;
use crate::geometry::{PerAxis, Rect};
use crate::random::{Random, RandomExt, seeded};

/// The widths over heights that packings aim for, after that of the outline.
const ASPECTS: [f64; 7] = [1.0, 1.7, 0.6, 3.0, 0.33, 20.0, 0.05];
/// The packings that are grown for each aspect ratio, times the square of the number of macros in all groups.
const EFFORT: usize = 8_000;
const MAX_ATTEMPTS: usize = 48;
/// The shapes that are kept of each aspect ratio, by each of the two measures.
const KEPT: usize = 4;
/// While none is legal, the whole effort is repeated up to this often.
const MAX_ROUNDS: usize = 8;
/// The share of its box that a packing must fill to be worth keeping for its tracks alone.
const LEAST_FILL: f64 = 0.7;
/// The forms of an array in a group.
const ARRAY_FORMS: usize = 64;
/// How much the links count beside the area, in the packings that heed them.
const LINK_WEIGHTS: [f64; 3] = [0.0, 0.15, 0.6];

impl Composer<'_> {
    pub(super) fn add_packings(&self, members: &[usize], shapes: &mut Shapes) {
        let (pieces, random) = (self.pieces(members), &mut seeded(members[0] as u64));
        if pieces.iter().any(|it| it.forms.is_empty()) {
            return;
        }
        let area: f64 = pieces.iter().map(|it| it.area).sum();
        let work: usize = self.compounds.iter().map(|it| it.len().pow(2)).sum();
        let attempts = (EFFORT / work).clamp(1, MAX_ATTEMPTS);
        let rounds = (MAX_ROUNDS * EFFORT * ASPECTS.len() / work).clamp(1, MAX_ROUNDS);
        let aspects = (EFFORT * 100 / work).clamp(2, 1 + ASPECTS.len());
        if self.start.is_some() {
            for _ in 0..attempts.min(KEPT) {
                let style = Style {
                    follows_start: true,
                    ..self.style(0, 0, random)
                };
                Growth::run(self, &pieces, style, random).map(|it| shapes.add(it));
            }
        }
        let mut grow_all = |keeps_tracks: bool, shapes: &mut Shapes| {
            for aspect in 0..aspects {
                let grown = (0..attempts).filter_map(|attempt| {
                    let style = Style {
                        keeps_tracks,
                        ..self.style(aspect, attempt + aspect, random)
                    };
                    Growth::run(self, &pieces, style, random)
                });
                let is_wanted =
                    |form: &Form| !keeps_tracks || area >= LEAST_FILL * self.area_around(form);
                self.keep_best(grown.filter(is_wanted).collect(), shapes);
            }
        };
        // Touching is a stated rule, so it comes before the tracks, unless good packings keep both.
        let of_start = shapes.found.len();
        if !self.is_on_tracks(self.design.finest_lattice().pitch) {
            grow_all(true, shapes);
            if shapes.found.len() > of_start {
                return;
            }
        }
        for round in 0..rounds {
            grow_all(false, shapes);
            if !shapes.found.is_empty() && (round > 0 || shapes.found.len() >= KEPT) {
                break;
            }
        }
    }

    /// The area of the box around the halos of `form`.
    fn area_around(&self, form: &Form) -> f64 {
        let bounds = form
            .iter()
            .map(|&it| self.with_halo(it))
            .reduce(Rect::union);
        bounds.unwrap_or_default().size().area()
    }

    /// The arrays and the single macros that make up a compound.
    fn pieces(&self, members: &[usize]) -> Vec<Piece> {
        let arrays = BTreeSet::from_iter(members.iter().filter_map(|&it| self.part(it).array));
        let arrays = arrays.into_iter().map(|index| {
            let forms = self
                .array_forms(&self.design.relations.arrays[index])
                .take(ARRAY_FORMS * super::TRIES_PER_SHAPE);
            let has_place = |form: &Form| !self.narrowed(&[Shifts::ANY], form).is_empty();
            Vec::from_iter(forms.filter(has_place).take(ARRAY_FORMS))
        });
        let singles = members.iter().filter(|&&it| self.part(it).array.is_none());
        let pieces =
            arrays
                .chain(singles.map(|&it| self.single_forms(it)))
                .map(|mut forms: Vec<Form>| {
                    forms.sort_by_cached_key(|it| self.distance_to_start(it));
                    let members = forms.first().map_or(&[][..], |it| it);
                    let is_bound = |index: usize| {
                        let rules = &self.instance(index).rules;
                        !rules.edges.is_empty()
                            || self.part(index).areas != [self.design.macro_area()]
                    };
                    Piece {
                        area: members
                            .iter()
                            .map(|&it| self.with_halo(it).size().area())
                            .sum(),
                        is_anchored: self.is_anchored(members),
                        is_bound: members.iter().any(|it| is_bound(it.0)),
                        forms,
                    }
                });
        pieces.collect()
    }

    fn single_forms(&self, index: usize) -> Vec<Form> {
        if let Some(placed) = self.fixed(index) {
            return vec![vec![(index, placed)]];
        }
        let forms = self.instance(index).sizes().into_iter().flat_map(|drawn| {
            self.part(index)
                .orientations
                .iter()
                .map(move |&orientation| {
                    let rect = Rect::new(
                        self.tracks(index, orientation).anchor,
                        orientation.size(drawn),
                    );
                    vec![(index, PlacedRect { rect, orientation })]
                })
        });
        forms.collect()
    }

    fn style(&self, aspect: usize, attempt: usize, random: &mut Random) -> Style {
        let outline = self.design.macro_area().size();
        Style {
            aspect: aspect
                .checked_sub(1)
                .map_or(outline.x as f64 / outline.y as f64, |it| ASPECTS[it]),
            link_weight: LINK_WEIGHTS[attempt % LINK_WEIGHTS.len()],
            lean: PerAxis::from_fn(|_| f64::from(random.signed_unit())),
            keeps_tracks: false,
            follows_start: false,
        }
    }

    /// Adds the `forms` with the least area, and then those that also have short links.
    fn keep_best(&self, forms: Vec<Form>, shapes: &mut Shapes) {
        let measured = forms.into_iter().map(|mut form| {
            form.sort_unstable_by_key(|it| it.0);
            let place_of = |index| Some(form[form.binary_search_by_key(&index, |it| it.0).ok()?].1);
            let links: f64 = form.iter().map(|&it| self.link_length(it, place_of)).sum();
            let area = self.area_around(&form);
            ([area, area * (links + 1.0)], form)
        });
        let mut measured = Vec::from_iter(measured);
        for first in [0, 1] {
            measured.sort_by(|(a, _), (b, _)| {
                a[first]
                    .total_cmp(&b[first])
                    .then(a[1 - first].total_cmp(&b[1 - first]))
            });
            let added = measured.iter().filter(|(_, form)| shapes.add(form.clone()));
            added.take(KEPT).for_each(drop);
        }
    }
}
