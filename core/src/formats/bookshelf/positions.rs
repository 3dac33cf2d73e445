//! The .pl file: lower-left corners of pads and blocks. As part of a design it places the pads,
//! fixes some blocks and may offer a start; on its own it is a placement.

use std::collections::HashMap;

use super::blocks::{Blocks, Node};
use crate::error::InputError;
use crate::formats::draft::{Pose, Site};
use crate::formats::rows::{Row, records};
use crate::formats::source::{Span, Text};
use crate::formats::wording::{Assumptions, repeated};
use crate::geometry::Orientation;

const FORM: &str = "name x y [DIMS = (width, height)] [: orientation] [/FIXED]";

pub(in crate::formats) struct Position<'a> {
    pub name: Span<'a>,
    pub pose: Pose,
    pub is_fixed: bool,
}

/// The positions in `text`. A first row with a name that `is_known` is never taken for a title.
pub(in crate::formats) fn read_positions<'a>(
    text: &'a Text,
    is_known: &dyn Fn(Span) -> bool,
    assumptions: &mut Assumptions,
) -> impl Iterator<Item = Result<Position<'a>, InputError>> + use<'a> {
    let is_record = |row: Row| is_known(row.head) || row.leading_numbers() == 2;
    records(text, &is_record, assumptions).map(position)
}

fn position(mut row: Row<'_>) -> Result<Position<'_>, InputError> {
    let corner = row.pair(FORM)?;
    let size = row.take_keyword(&["DIMS"]).map(|_| row.pair(FORM));
    let pose = Pose {
        corner,
        size: size.transpose()?,
        orientation: (row.take_if(|it| Orientation::named(it.as_str()))).unwrap_or_default(),
    };
    let is_fixed = row.take_keyword(&["/FIXED", "/FIXED_NI"]).is_some();
    row.finish(FORM)?;
    Ok(Position {
        name: row.head,
        pose,
        is_fixed,
    })
}

/// Places the pads and fixes the fixed blocks. Gives every block's pose, if the file has them all
/// and is no mere placeholder.
pub(super) fn apply<'a>(
    text: &'a Text,
    blocks: &mut Blocks<'a>,
    assumptions: &mut Assumptions,
) -> Result<Option<Vec<Pose>>, InputError> {
    let mut poses = vec![None; blocks.macros.len()];
    let mut seen = HashMap::new();
    let positions = read_positions(text, &|name| blocks.get(name).is_some(), assumptions);
    for position in positions {
        let Position {
            name,
            pose,
            is_fixed,
        } = position?;
        match blocks.find(name)? {
            Node::Pad(pad) => blocks.pads[pad.index()].site = Site::At(pose.corner),
            Node::Cell(_) => unreachable!("a floorplan has no cells"),
            Node::Macro(block) => {
                poses[block.index()] = Some(pose);
                blocks.macros[block.index()].rules.fixed = is_fixed.then_some((pose, name));
            }
        }
        if let Some(first) = seen.insert(name.as_str(), name) {
            return Err(repeated_position(first, name));
        }
    }
    let poses: Option<Vec<_>> = poses.into_iter().collect();
    let is_pile =
        |poses: &[Pose]| poses.len() > 1 && poses.iter().all(|it| it.corner == poses[0].corner);
    Ok(poses.filter(|poses| !is_pile(poses)))
}

pub(super) fn repeated_position(first: Span, second: Span) -> InputError {
    repeated(
        &format!("the position of {second}"),
        first,
        second,
        "Remove one.",
    )
}
