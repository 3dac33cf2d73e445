//! Bookshelf floorplans and designs with rows, and the course format that puts an outline and the
//! pads' positions in its .block file. Each file has its reader; `parts` knows which belong together.

mod blocks;
mod counts;
mod nets;
mod nodes;
mod parts;
mod positions;
mod scl;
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
    let parts = Parts::new(files)?;
    parts.require_listed()?;
    let has_rows = parts.has_rows();
    let (main, family, fallback) = match has_rows {
        true => (Part::Nodes, Family::Rows, "chip"),
        false => (Part::Blocks, Family::Bookshelf, "floorplan"),
    };
    let main = parts.require(main, Some(Part::Nets))?;
    let name = Some(main.stem()).filter(|stem| !stem.is_empty());
    let mut draft = Draft::new(name.unwrap_or(fallback), family, Assumptions::default());
    let mut blocks = match has_rows {
        true => read_nodes(main, &parts, &mut draft)?,
        false => Blocks::read(main, &mut draft.assumptions)?,
    };
    let lacks_positions = (blocks.pads.iter()).any(|pad| matches!(pad.site, Site::Anywhere));
    let nets_file = parts.require(Part::Nets, lacks_positions.then_some(Part::Positions))?;
    if lacks_positions {
        parts.require(Part::Positions, None)?;
    }

    let assumptions = &mut draft.assumptions;
    draft.nets = nets::read(nets_file, &blocks, assumptions)?;
    if let Some(text) = parts.get(Part::Weights) {
        weights::apply(text, &mut draft.nets, &blocks, assumptions)?;
    }
    if let Some(text) = parts.get(Part::Positions).filter(|_| !has_rows) {
        draft.layout = positions::apply(text, &mut blocks, assumptions)?;
    }
    Ok(Draft {
        outline: blocks.outline,
        macros: blocks.macros,
        cells: blocks.cells,
        pads: blocks.pads,
        ..draft
    })
}

fn read_nodes<'a>(
    text: &'a Text,
    parts: &Parts<'a>,
    draft: &mut Draft<'a>,
) -> Result<Blocks<'a>, InputError> {
    if let Some(blocks) = parts.get(Part::Blocks) {
        let cause = format!(
            "{} is of a floorplan, but {} is of a design with rows",
            blocks.name, text.name
        );
        return Err(InputError::new(cause, "Give one design at a time."));
    }
    let Draft {
        fabric,
        assumptions,
        ..
    } = draft;
    let rows = scl::read(parts.require(Part::Rows, Some(Part::Nets))?, assumptions)?;
    fabric.cell_blockages.clone_from(&rows.gaps);
    fabric.site = Some(rows.site);
    let pl = parts.get(Part::Positions);
    let mut blocks = nodes::read(text, pl, &rows, &mut fabric.cell_blockages, assumptions)?;
    blocks.outline = Some((rows.core, rows.place));
    Ok(blocks)
}
