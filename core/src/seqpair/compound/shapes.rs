//! Turns the forms of a compound into shapes, and keeps those that are legal and have room.

use std::collections::HashSet;

use super::shifts::Shifts;
use super::{Composer, Form, Member, shifted};
use crate::design::PlacedRect;
use crate::geometry::{Coord, FreeSpace, Point, Rect, Size};
use crate::seqpair::Shape;
use crate::seqpair::block::MAX_SHAPES;
use crate::seqpair::greedy::rooms;

/// A large compound has fewer shapes, so that they have about this many slots together.
const MAX_SLOTS: usize = 50_000;
const MIN_SHAPES: usize = 16;

/// The shapes of one compound so far, each with the places of its movable macros.
pub(super) struct Shapes<'a> {
    composer: &'a Composer<'a>,
    pub found: Vec<(Shape, Vec<PlacedRect>)>,
    pub most: usize,
    tried: HashSet<Form>,
    /// Whether any form has met all rules but for the obstacles.
    pub was_blocked: bool,
}

impl<'a> Shapes<'a> {
    /// None yet, for a compound of `count` macros.
    pub fn new(composer: &'a Composer<'a>, count: usize) -> Self {
        Self {
            composer,
            found: Vec::new(),
            most: (MAX_SLOTS / count).clamp(MIN_SHAPES, MAX_SHAPES),
            tried: HashSet::new(),
            was_blocked: false,
        }
    }

    pub fn is_full(&self) -> bool {
        self.found.len() >= self.most
    }

    /// Adds a shape for each place that the rules of its macros leave to `form`, unless that has been
    /// tried. Tells whether there was any.
    pub fn add(&mut self, mut form: Form) -> bool {
        let (composer, before) = (self.composer, self.found.len());
        form.sort_unstable_by_key(|it| it.0);
        let is_anchored = composer.is_anchored(&form);
        let key = shifted(&form, form[0].1.rect.low * -Coord::from(!is_anchored));
        if !self.tried.insert(key) {
            return false;
        }
        let origin = composer.footprints.lattice.anchor;
        for shifts in composer.narrowed(&[Shifts::ANY], &form) {
            let Some((shape, movable)) = composer.shape(&form, shifts).filter(|_| !self.is_full())
            else {
                continue;
            };
            // The footprint of a fixed macro hides what lies beside it from the packing.
            if composer.has_room(&shape) && (!is_anchored || composer.is_legal(&movable, true)) {
                let to_corner = (origin + shape.corners.low) * -1;
                self.found.push((
                    shape,
                    movable.iter().map(|it| it.1.shifted(to_corner)).collect(),
                ));
            } else {
                self.was_blocked = true;
            }
        }
        self.found.len() > before
    }
}

impl Composer<'_> {
    /// The shape of `form` with these `shifts`, and its movable macros at the least of them.
    fn shape(&self, form: &[Member], shifts: Shifts) -> Option<(Shape, Form)> {
        let (range, lattice) = (self.on_lattice(shifts)?, self.footprints.lattice);
        let mut form = shifted(form, range.low);
        let padded = |&(index, placed): &Member| {
            placed.rect.padded(
                self.footprints
                    .padding(self.instance(index), placed.orientation),
            )
        };
        let claim = form.iter().map(padded).reduce(Rect::union)?;
        // Only a fixed macro can reach past the origin of the packing.
        let low = lattice.round_down(claim.low).max(lattice.anchor);
        self.is_legal(&form, false).then_some(())?;
        form.retain(|it| self.fixed(it.0).is_none());
        let body = form.iter().map(|it| it.1.rect).reduce(Rect::union)?;
        let shape = Shape {
            size: lattice.round_up(claim.high) - low,
            corners: Rect::new(low - lattice.anchor, range.size()),
            body: body.map(|corner| corner - low),
            orientation: form[0].1.orientation,
            first_slot: 0,
        };
        Some((shape, form))
    }

    /// Whether the checker accepts `form` where it stands: by itself, or `among_obstacles` and with all fixed macros.
    fn is_legal(&self, form: &[Member], among_obstacles: bool) -> bool {
        let design = self.design;
        let checkers = (self.checkers)
            .get_or_init(|| [design.checker().without_obstacles(), design.checker()]);
        let all = if among_obstacles {
            design.macros.len()
        } else {
            0
        };
        let fixed = (0..all).filter_map(|it| Some((it, self.fixed(it)?)));
        let placed = form
            .iter()
            .copied()
            .chain(fixed)
            .map(|(index, placed)| (index, placed.refined()));
        checkers[usize::from(among_obstacles)]
            .check(&Vec::from_iter(placed), 0)
            .is_empty()
    }

    fn has_room(&self, shape: &Shape) -> bool {
        let space = self.space.get_or_init(|| {
            let size = Size::new(1, 1) * Coord::from(u32::MAX);
            let obstacles = Vec::from_iter(self.footprints.obstacles(size, &self.carried()));
            FreeSpace::new(Rect::new(Point::default(), size), obstacles)
        });
        rooms(space, shape).next().is_some()
    }
}
