//! The geometry of a design without its netlist: all that a black-box optimizer may know.
//! Coordinates here count from [`PackingProblem::origin`].

use super::compound::Composer;
use super::footprints::{Footprints, locate};
use super::request::Request;
use super::{Arrangement, BlockId, Shape};
use crate::design::{DefaultRule, Design, Layout, MacroId, Pin, PlacedRect};
use crate::error::InputError;
use crate::geometry::{Coord, Orientation, Point, Rect, Sides, Size};

/// Deriving a sequence pair from positions takes time N², which stays near a second up to here.
const MAX_BLOCKS: usize = 10_000;

/// What becomes of a macro in the packing.
#[derive(Clone, Copy, Debug)]
enum Role {
    /// With its index among the members of that block.
    Movable(BlockId, usize),
    Fixed(PlacedRect),
}

/// The blocks to pack: first one for each movable macro, array or group, then the obstacles.
#[derive(Clone, Debug)]
pub(crate) struct PackingProblem {
    origin: Point,
    size: Size,
    pitch: Size,
    /// All blocks' shapes. Each block has at least one.
    shapes: Vec<Shape>,
    /// Where each block's shapes begin, and last where they all end.
    starts: Vec<u32>,
    /// The macros of each movable block, in the design's order.
    members: Vec<Vec<MacroId>>,
    /// For each shape, the places of its block's members, from the footprint's corner.
    slots: Vec<PlacedRect>,
    roles: Vec<Role>,
    /// The blocks that have several shapes.
    reshapable: Vec<BlockId>,
    /// The halo that each macro keeps, as drawn.
    halos: Vec<Sides<Coord>>,
    /// An arrangement that fits, if one had to be found to choose the default rules.
    pub(super) known_fit: Option<Arrangement>,
}

impl PackingProblem {
    /// The problem without the `waived` rules.
    pub(super) fn with(
        design: &Design,
        request: Request,
        waived: &[DefaultRule],
    ) -> Result<Self, InputError> {
        let footprints = Footprints::new(design, waived);
        let mut packing = Self {
            origin: footprints.lattice.anchor,
            halos: Vec::from_iter(design.macros.iter().map(|it| footprints.halo(it))),
            known_fit: None,
            size: Size::new(1, 1),
            pitch: footprints.lattice.pitch,
            shapes: Vec::new(),
            starts: vec![0],
            members: Vec::new(),
            slots: Vec::new(),
            roles: Vec::new(),
            reshapable: Vec::new(),
        };
        let mut pins = vec![Vec::new(); design.macros.len()];
        for pin in design.nets.iter().flat_map(|net| &net.pins) {
            pins[pin.owner.index()].push(pin.offset);
        }
        check_count(footprints.movable().count())?;
        let composer = Composer::new(&footprints, request);
        let mut roles = Vec::from_iter(
            design
                .macros
                .iter()
                .map(|it| it.rules.fixed.map(Role::Fixed)),
        );
        for (index, instance) in design.macros.iter().enumerate() {
            if roles[index].is_some() {
                continue;
            }
            let block = BlockId::new(packing.len());
            let members = if let Some(compound) = composer.compound_of(index) {
                packing.add_block(composer.shapes(compound)?);
                Vec::from_iter(composer.movable(compound))
            } else {
                let shapes =
                    footprints.shapes(instance, &pins[index], &(request.orientations_of)(index))?;
                packing.add_block(shapes.into_iter().map(|it| (it, [it.only_slot()])));
                vec![index]
            };
            for (rank, &member) in members.iter().enumerate() {
                roles[member] = Some(Role::Movable(block, rank));
            }
            packing
                .members
                .push(members.into_iter().map(|it| MacroId(it as u32)).collect());
        }
        packing.roles = roles.into_iter().flatten().collect();
        let ends = packing
            .shapes
            .iter()
            .map(|shape| shape.corners.high + shape.size);
        packing.size = ends.fold(packing.size, Size::max);
        if packing.size.x.max(packing.size.y) >= Coord::from(u32::MAX) {
            return Err(InputError::new(
                "the outline with the halos and the grid is more than 2³² database units wide",
                "Use smaller halos, or fewer decimals.",
            ));
        }
        if packing.movable() > 0 {
            for obstacle in footprints.obstacles(packing.size, &composer.carried()) {
                check_count(packing.len() + 1)?;
                packing.add_block([(Shape::obstacle(obstacle), [])]);
            }
        }
        Ok(packing)
    }

    /// Adds a block with these shapes, each with the places of its members.
    fn add_block(
        &mut self,
        shapes: impl IntoIterator<Item = (Shape, impl IntoIterator<Item = PlacedRect>)>,
    ) {
        let (block, first) = (BlockId::new(self.len()), self.shapes.len());
        for (shape, slots) in shapes {
            let first_slot = self.slots.len() as u32;
            self.shapes.push(Shape {
                first_slot,
                ..shape
            });
            self.slots.extend(slots);
        }
        self.reshapable
            .extend((self.shapes.len() > first + 1).then_some(block));
        self.starts.push(self.shapes.len() as u32);
    }

    /// The lower-left corner of the area to pack, in the design's coordinates.
    pub fn origin(&self) -> Point {
        self.origin
    }

    /// The size of the outline, with the room that halos may take outside it.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The number of blocks, obstacles included.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of blocks that are not obstacles. They come first.
    pub fn movable(&self) -> usize {
        self.members.len()
    }

    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = BlockId> + Clone + use<> {
        (0..self.len()).map(BlockId::new)
    }

    pub fn movable_blocks(&self) -> impl Iterator<Item = BlockId> + Clone + use<> {
        (0..self.movable()).map(BlockId::new)
    }

    pub fn reshapable(&self) -> &[BlockId] {
        &self.reshapable
    }

    /// The side of a square with the mean area of the movable blocks.
    pub fn mean_side(&self) -> f64 {
        let areas = self
            .movable_blocks()
            .map(|block| self.shapes(block)[0].size.area());
        (areas.sum::<f64>() / self.movable() as f64).sqrt()
    }

    #[inline]
    pub fn shapes(&self, block: BlockId) -> &[Shape] {
        &self.shapes[self.starts[block] as usize..self.starts[block.index() + 1] as usize]
    }

    /// The shape of `block`, given which of its shapes every block has.
    #[inline(always)]
    pub fn shape(&self, block: BlockId, choices: &[u8]) -> &Shape {
        &self.shapes[self.starts[block] as usize + usize::from(choices[block])]
    }

    /// The macros that `block` carries. An obstacle has none.
    pub fn members(&self, block: BlockId) -> &[MacroId] {
        self.members.get(block.index()).map_or(&[], |it| it)
    }

    /// The place of each of the [`members`](Self::members) of `block` in one of its shapes, from the
    /// footprint's corner.
    pub fn slots(&self, block: BlockId, shape: &Shape) -> &[PlacedRect] {
        &self.slots[shape.first_slot as usize..][..self.members(block).len()]
    }

    /// The block that `pin` moves with and its offset from that block's corner in the shape that
    /// `choice` picks; or no block, and its position.
    pub fn locate(
        &self,
        design: &Design,
        pin: &Pin,
        choice: impl FnOnce(BlockId) -> usize,
    ) -> (Option<BlockId>, Point) {
        let instance = &design.macros[pin.owner.index()];
        match self.roles[pin.owner.index()] {
            Role::Movable(block, rank) => {
                let slot = self.slots(block, &self.shapes(block)[choice(block)])[rank];
                (Some(block), locate(instance, pin.offset, slot))
            }
            Role::Fixed(placed) => (None, locate(instance, pin.offset, placed) - self.origin),
        }
    }

    /// The nearest point of the grid. Legal corners that are all snapped stay legal.
    pub fn snap(&self, corner: Point) -> Point {
        Point::from_fn(|axis| {
            let pitch = self.pitch[axis];
            (corner[axis] + pitch / 2).div_euclid(pitch) * pitch
        })
    }

    /// The halo that the macro with this index keeps in `orientation`.
    pub fn halo(&self, index: usize, orientation: Orientation) -> Sides<Coord> {
        self.halos[index].oriented(orientation)
    }

    /// Whether corners can only be on a grid, so that a solve has to be rounded.
    pub fn is_snapped(&self) -> bool {
        self.pitch != Size::new(1, 1)
    }

    /// The macros' rectangles when the blocks have these shapes and lower-left corners.
    pub fn layout(&self, choices: &[u8], corners: &[Point]) -> Layout {
        let placed = |role: &Role| match *role {
            Role::Fixed(placed) => placed,
            Role::Movable(block, rank) => {
                let slot = self.slots(block, self.shape(block, choices))[rank];
                slot.shifted(self.origin + corners[block])
            }
        };
        self.roles.iter().map(placed).collect()
    }

    /// The box around the macros, in the design's coordinates, whose block has `shape` at `corner`.
    pub fn body_at(&self, shape: &Shape, corner: Point) -> Rect {
        Rect::new(self.origin + corner + shape.body.low, shape.body.size())
    }
}

fn check_count(count: usize) -> Result<(), InputError> {
    if count <= MAX_BLOCKS {
        return Ok(());
    }
    Err(InputError::new(
        format!("there are more than {MAX_BLOCKS} macros and blockages to place around"),
        "Group the small ones into larger macros.",
    ))
}
