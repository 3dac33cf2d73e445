//! All that the global placer knows of the blocks: their charges, their limits and their pins.

use std::iter::zip;

use super::Vec2;
use super::bins::Bins;
use super::charges::Charge;
use super::chip::Chip;
use super::level::Level;
use super::nets::{End, Terminal};
use crate::design::{PinSite, PlacedRect};
use crate::geometry::{Point, Rect};
use crate::seqpair::BlockId;

/// What the macros do while the cells are placed.
#[derive(Clone, Copy)]
pub(crate) enum Macros<'a> {
    Still(&'a [PlacedRect]),
    /// Their blocks move in these shapes. They begin at these corners, or else where the state has them.
    Moving(&'a [u8], Option<&'a [Point]>),
}

/// What a placer takes as given.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub macros: Macros<'a>,
    /// Without any, the nets leave the IO pins out.
    pub io_pins: &'a [PinSite],
    /// The factor on the area of each movable cell, or none at all.
    pub inflation: &'a [f32],
}

/// A block as a node.
pub(super) struct BlockNode {
    pub charge: Charge,
    /// Its lowest and its highest centre.
    pub limits: [Vec2; 2],
    pub centre: Option<Vec2>,
}

pub(super) fn block_node(
    chip: &Chip,
    bins: Bins,
    block: BlockId,
    shapes: &[u8],
    corners: Option<&[Point]>,
) -> BlockNode {
    let packing = &*chip.packing;
    let shape = packing.shape(block, shapes);
    let centre = corners.map(|corners| bins.centre(packing.body_at(shape, corners[block])));
    let members = zip(packing.members(block), packing.slots(block, shape));
    let with_halos =
        members.map(|(id, slot)| slot.rect.padded(packing.halo(id.index(), slot.orientation)));
    let size = bins.length(with_halos.fold(shape.body, Rect::union).size());
    // It may pass between the areas that its other shapes have.
    let alike = packing
        .shapes(block)
        .iter()
        .filter(|it| packing.are_alike(block, it, shape));
    let ends = alike
        .flat_map(|it| [it.corners.low, it.corners.high].map(|at| packing.body_at(it, at).low));
    let range = Rect::around(ends).unwrap_or_default();
    BlockNode {
        charge: Charge::new(bins, size, chip.density as f32),
        limits: [range.low, range.high].map(|low| bins.centre(Rect::new(low, shape.body.size()))),
        centre,
    }
}

/// The node and the offset of `terminal`, unless it has no place yet.
pub(super) fn locate(
    chip: &Chip,
    level: &Level,
    terminal: Terminal,
    setting: Setting,
) -> Option<End> {
    let (packing, bins) = (&*chip.packing, level.bins);
    let fixed = |point| Some((level.anchor() as u32, bins.position(point)));
    match (terminal, setting.macros) {
        (Terminal::Fixed(point), _) => fixed(point),
        (Terminal::IoPin(index), _) => fixed(setting.io_pins.get(index)?.position),
        (Terminal::OnMacro(pin), Macros::Still(layout)) => {
            fixed(layout[pin.owner.index()].locate(chip.design.drawn_offset(&pin, layout, 1)))
        }
        (Terminal::OnMacro(pin), Macros::Moving(shapes, _)) => {
            match packing.locate(&chip.design, &pin, |block| shapes[block].into()) {
                (None, at) => fixed(packing.origin() + at),
                (Some(block), at) => {
                    let body = packing.shape(block, shapes).body;
                    let offset = bins.length(at - body.low) - bins.length(body.size()) * 0.5;
                    Some(((level.blocks.start + block.index()) as u32, offset))
                }
            }
        }
    }
}

/// The shapes and the corners of all blocks, given the `centres` of the movable ones. They are
/// within their limits, and may overlap.
pub(super) fn poses(
    chip: &Chip,
    bins: Bins,
    shapes: &[u8],
    centres: &[Vec2],
) -> (Vec<u8>, Vec<Point>) {
    let packing = &*chip.packing;
    let pose = |block: BlockId| {
        let shape = packing.shape(block, shapes);
        match centres.get(block.index()) {
            Some(&centre) => {
                packing.nearest_alike(block, shape, bins.corner(centre, shape.body.size()))
            }
            None => (0, shape.corners.low),
        }
    };
    packing.blocks().map(pose).unzip()
}
