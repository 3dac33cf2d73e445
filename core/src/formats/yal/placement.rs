//! The PLACEMENT section: from where each module's origin lands to where its box stands.

use std::collections::HashMap;

use super::lexer::{Statement, coordinate};
use super::syntax::{Contents, Position, repeated};
use crate::error::InputError;
use crate::formats::draft::{Bounds, Real};
use crate::formats::wording::{Assumptions, with_guess};
use crate::geometry::Orientation::{self, E, FE, FN, FS, FW, N, S, W};

const FORM: &str = "instance x y [RFLNONE | RFLY] [ROT0 | ROT90 | ROT180 | ROT270];";
const UNREFLECTED: [Orientation; 4] = [N, W, S, E];
/// The orientations after the reflection and then 0 to 3 quarter turns counter-clockwise.
const REFLECTIONS: [(&str, [Orientation; 4]); 2] =
    [("RFLNONE", UNREFLECTED), ("RFLY", [FN, FE, FS, FW])];
const QUARTER_TURNS: [(&str, usize); 4] = [("ROT0", 0), ("ROT90", 1), ("ROT180", 2), ("ROT270", 3)];

pub(super) fn parse(mut statement: Statement<'_>) -> Result<Position<'_>, InputError> {
    let x = coordinate(statement.expect("an x coordinate", FORM)?)?;
    let y = coordinate(statement.expect("a y coordinate", FORM)?)?;
    let orientations = statement.take_keyword(&REFLECTIONS).unwrap_or(UNREFLECTED);
    let turns = statement.take_keyword(&QUARTER_TURNS).unwrap_or(0);
    statement.finish(FORM)?;
    Ok(Position {
        instance: statement.head,
        origin: Real::new(x, y),
        orientation: orientations[turns],
    })
}

/// The corner and orientation of each of the parent's instances, whose modules have `bounds`, if
/// all of them are placed.
pub(super) fn layout(
    parent: &Contents,
    bounds: &[Bounds],
    assumptions: &mut Assumptions,
) -> Result<Option<Vec<(Real, Orientation)>>, InputError> {
    if parent.positions.is_empty() {
        return Ok(None);
    }
    let names = || parent.instances.iter().map(|it| it.name.as_str());
    let mut positions: HashMap<_, Option<&Position>> = names().map(|name| (name, None)).collect();
    for position in &parent.positions {
        let name = position.instance;
        let Some(slot) = positions.get_mut(name.as_str()) else {
            let remedy = "Use a name from NETWORK, or remove this entry.";
            return Err(name.error(
                format!("PLACEMENT names {name}, which is not an instance"),
                with_guess(name.as_str(), names(), remedy),
            ));
        };
        if let Some(first) = slot.replace(position) {
            let subject = format!("the position of {name}");
            return Err(repeated(&subject, first.instance, name, "Remove one."));
        }
    }
    let mut layout = Vec::new();
    for (instance, bounds) in parent.instances.iter().zip(bounds) {
        let Some(position) = positions[instance.name.as_str()] else {
            let statement = "PLACEMENT is ignored, because it leaves instances out";
            assumptions.note_case(statement, instance.name);
            continue;
        };
        let orientation = position.orientation;
        let corner_to_origin = orientation.offset(Real::default() - bounds.low, bounds.size());
        layout.push((position.origin - corner_to_origin, orientation));
    }
    Ok((layout.len() == bounds.len()).then_some(layout))
}
