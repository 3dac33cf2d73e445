//! Bookshelf floorplans, and the course format that puts an outline and the pads' positions in its
//! .block file. Each file has its reader; `parts` knows which belong together.

mod blocks;
mod counts;
mod nets;
mod parts;
mod positions;
mod weights;

pub use parts::find_companions;
pub(super) use positions::read_positions;

use self::blocks::Blocks;
use self::parts::Parts;
use super::draft::{Draft, Family, Site};
use super::kind::Part;
use super::source::Text;
use super::wording::Assumptions;
use crate::error::InputError;

/// Reads the design of `files`, of which there is at least one.
pub(super) fn read<'a>(files: &[(Part, &'a Text)]) -> Result<Draft<'a>, InputError> {
    let mut assumptions = Assumptions::default();
    let parts = Parts::new(files)?;
    parts.require_listed()?;
    let blocks_file = parts.require(Part::Blocks, Some(Part::Nets))?;
    let mut blocks = Blocks::read(blocks_file, &mut assumptions)?;
    let lacks_positions = (blocks.pads.iter()).any(|pad| matches!(pad.site, Site::Anywhere));
    let nets_file = parts.require(Part::Nets, lacks_positions.then_some(Part::Positions))?;
    if lacks_positions {
        parts.require(Part::Positions, None)?;
    }

    let mut nets = nets::read(nets_file, &blocks, &mut assumptions)?;
    if let Some(text) = parts.get(Part::Weights) {
        weights::apply(text, &mut nets, &blocks, &mut assumptions)?;
    }
    let layout = match parts.get(Part::Positions) {
        Some(text) => positions::apply(text, &mut blocks, &mut assumptions)?,
        None => None,
    };
    let name = Some(blocks_file.stem()).filter(|stem| !stem.is_empty());
    Ok(Draft {
        name: name.unwrap_or("floorplan"),
        family: Family::Bookshelf,
        outline: blocks.outline,
        macros: blocks.macros,
        pads: blocks.pads,
        nets,
        layout,
        blockages: Vec::new(),
        grid: None,
        assumptions,
    })
}
