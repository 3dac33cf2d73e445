//! Blocks of several macros. The macros that arrays and groups tie together make a compound, which
//! moves as one rigid block. Each of its shapes is a form: which macro stands where, and how.

mod array;
mod group;
mod growth;
mod links;
mod refusal;
mod shapes;
mod shifts;
mod slots;

use std::cell::OnceCell;

use self::links::{Link, links};
use self::shapes::Shapes;
use super::Shape;
use super::footprints::Footprints;
use super::poses::median_shift;
use super::request::Request;
use crate::design::{Checker, Design, Lattice, Macro, PlacedRect, connected};
use crate::error::InputError;
use crate::geometry::{Coord, FreeSpace, Orientation, Point, Rect};

/// The forms of an array that are tried for each shape that it may have.
const TRIES_PER_SHAPE: usize = 8;

/// A macro's index and its place.
type Member = (usize, PlacedRect);
/// The macros of a compound, or of a part of one. They stand on their tracks and the grid, in the design's
/// coordinates, so the form can be shifted by whole pitches. Fixed macros are where they are fixed.
type Form = Vec<Member>;

/// Makes the shapes of a design's compounds.
pub(super) struct Composer<'a> {
    design: &'a Design,
    footprints: &'a Footprints<'a>,
    start: Option<&'a [PlacedRect]>,
    /// The macros of each compound that has a movable one, in the design's order.
    compounds: Vec<Vec<usize>>,
    /// For each macro, if it is in one of those.
    parts: Vec<Option<Part>>,
    /// Without the obstacles, and with them.
    checkers: OnceCell<[Checker; 2]>,
    /// What the obstacles leave of the packing.
    space: OnceCell<FreeSpace>,
}

/// What is known of a macro in a compound.
struct Part {
    compound: usize,
    array: Option<usize>,
    groups: Vec<usize>,
    orientations: Vec<Orientation>,
    areas: Vec<Rect>,
    links: Vec<Link>,
}

impl<'a> Composer<'a> {
    pub fn new(footprints: &'a Footprints<'a>, request: Request<'a>) -> Self {
        let design = footprints.design;
        let (relations, count) = (&design.relations, design.macros.len());
        let is_movable = |&index: &usize| design.macros[index].rules.fixed.is_none();
        let sets = relations.sets().map(|(_, set)| set.macros.clone());
        let all = request
            .is_one_block
            .then(|| (0..count).filter(is_movable).collect());
        let mut compounds = connected(&Vec::from_iter(
            sets.filter(|it| it.iter().any(is_movable)).chain(all),
        ));
        compounds.retain(|it| it.len() > 1);
        let (arrays, mut groups) = (
            relations.array_of_each(count),
            relations.groups_of_each(count),
        );
        let mut links = links(design, &compounds);
        let mut parts = Vec::from_iter((0..count).map(|_| None));
        for (compound, members) in compounds.iter().enumerate() {
            for &index in members {
                let instance = &design.macros[index];
                parts[index] = Some(Part {
                    compound,
                    array: arrays[index]
                        .filter(|&it| relations.arrays[it].set.macros.iter().any(is_movable)),
                    groups: std::mem::take(&mut groups[index]),
                    orientations: match instance.rules.fixed {
                        Some(placed) => vec![placed.orientation],
                        None => (request.orientations_of)(index),
                    },
                    areas: footprints.allowed_areas(instance),
                    links: links.remove(&index).unwrap_or_default(),
                });
            }
        }
        Self {
            design,
            footprints,
            start: request.start,
            compounds,
            parts,
            checkers: OnceCell::new(),
            space: OnceCell::new(),
        }
    }

    /// The macros of the compound that the macro at `index` is in.
    pub fn compound_of(&self, index: usize) -> Option<&[usize]> {
        (self.parts[index].as_ref()).map(|it| &self.compounds[it.compound][..])
    }

    pub fn movable(&self, members: &[usize]) -> impl Iterator<Item = usize> {
        members
            .iter()
            .copied()
            .filter(|&it| self.fixed(it).is_none())
    }

    /// The fixed macros in compounds. Each is inside its block's footprint, in every shape.
    pub fn carried(&self) -> Vec<usize> {
        let members = self.compounds.iter().flatten().copied();
        members.filter(|&it| self.fixed(it).is_some()).collect()
    }

    /// The shapes of the compound with these `members`, each with the places of the movable ones.
    pub fn shapes(&self, members: &[usize]) -> Result<Vec<(Shape, Vec<PlacedRect>)>, InputError> {
        let mut shapes = Shapes::new(self, members.len());
        if let Some(own) = self.start_form(members) {
            shapes.add(own);
        }
        let array = self
            .part(members[0])
            .array
            .map(|it| &self.design.relations.arrays[it]);
        match array.filter(|it| it.set.macros.len() == members.len()) {
            Some(array) => {
                let fitting = self.array_forms(array).take(TRIES_PER_SHAPE * shapes.most);
                for form in fitting {
                    if shapes.is_full() {
                        break;
                    }
                    shapes.add(form);
                }
            }
            None => self.add_packings(members, &mut shapes),
        }
        match shapes.found.is_empty() {
            true => Err(self.refusal(members, shapes.was_blocked)),
            false => Ok(shapes.found),
        }
    }

    fn part(&self, index: usize) -> &Part {
        self.parts[index]
            .as_ref()
            .expect("the macro is in a compound")
    }

    fn instance(&self, index: usize) -> &'a Macro {
        &self.design.macros[index]
    }

    fn fixed(&self, index: usize) -> Option<PlacedRect> {
        self.instance(index).rules.fixed
    }

    fn is_anchored(&self, form: &[Member]) -> bool {
        form.iter().any(|it| self.fixed(it.0).is_some())
    }

    /// The points at which the corner of a macro meets its tracks.
    fn tracks(&self, index: usize, orientation: Orientation) -> Lattice {
        self.footprints
            .corner_lattice(self.instance(index), orientation)
    }

    fn with_halo(&self, (index, placed): Member) -> Rect {
        let halo = self.footprints.halo(self.instance(index));
        placed.rect.padded(halo.oriented(placed.orientation))
    }

    /// The form that `members` have in the start, moved onto the tracks if none of them is there.
    fn start_form(&self, members: &[usize]) -> Option<Form> {
        let form = Vec::from_iter(
            members
                .iter()
                .map(|&it| Some((it, self.fixed(it).or(self.start.map(|all| all[it]))?))),
        );
        let form: Form = form.into_iter().collect::<Option<_>>()?;
        let is_allowed = |&(index, placed): &Member| {
            self.fixed(index).is_some()
                || self.part(index).orientations.contains(&placed.orientation)
                    && self.instance(index).sizes().contains(&placed.drawn())
        };
        form.iter().all(is_allowed).then_some(())?;
        let to_tracks = |&(index, placed): &Member| {
            self.tracks(index, placed.orientation)
                .round_down(placed.rect.low)
                - placed.rect.low
        };
        let shift = Point::from_fn(|axis| match self.is_anchored(&form) {
            true => 0,
            false => form.iter().map(|it| to_tracks(it)[axis]).max().unwrap_or(0),
        });
        Some(shifted(&form, shift))
    }

    /// How far the macros of `form` are from the start in all, once it has been moved there.
    fn distance_to_start(&self, form: &[Member]) -> Option<Coord> {
        let start = self.start?;
        let pairs = form
            .iter()
            .map(|&(index, placed)| (placed.rect, start[index].rect));
        let shift = median_shift(pairs.clone());
        let distances = pairs.map(|(from, to)| {
            (from.low + shift).distance(to.low) + (from.high + shift).distance(to.high)
        });
        let turned = form
            .iter()
            .filter(|it| it.1.orientation != start[it.0].orientation);
        Some(distances.sum::<Coord>() + turned.count() as Coord)
    }
}

fn shifted(form: &[Member], shift: Point) -> Form {
    Vec::from_iter(
        form.iter()
            .map(|&(index, placed)| (index, placed.shifted(shift))),
    )
}
