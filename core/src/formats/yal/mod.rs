//! YAL, the language of the MCNC layout benchmarks, in its 1987 and its later dialect. `lexer`
//! cuts text into statements, `parser` gathers them into the modules of `syntax`, and `netlist`
//! links the parent's instances to their modules.

mod lexer;
mod library;
mod netlist;
mod parser;
mod pin;
mod placement;
mod syntax;

use std::collections::HashMap;

pub(super) use placement::orientation_words;

use super::draft::{Bounds, Draft, Pose, Real};
use super::source::{Span, Text};
use super::wording::Assumptions;
use crate::error::InputError;

/// Reads the design whose parent module is in one of `texts`, of which there is at least one.
pub(super) fn read<'a>(texts: &[&'a Text]) -> Result<Draft<'a>, InputError> {
    let mut assumptions = Assumptions::default();
    let modules = parser::parse(texts, &mut assumptions)?;
    netlist::link(&modules, assumptions)
}

/// The instances in the PLACEMENT of `text`. For one whose module is in another file, `bounds_of`
/// gives the module's bounds by the instance's name.
pub(super) fn read_poses(
    text: &Text,
    has_macros: bool,
    bounds_of: impl Fn(&str) -> Option<Bounds>,
) -> Result<Vec<(Span<'_>, Pose)>, InputError> {
    let modules = parser::parse(&[text], &mut Assumptions::default())?;
    let parent = netlist::parent(&modules)?;
    if has_macros && parent.contents.positions.is_empty() {
        return Err(parent.name.error(
            format!("the parent {} has no PLACEMENT section", parent.name),
            "Give a file that places the macros, as `macroplace place -o FILE.yal` writes.",
        ));
    }
    let shapes: HashMap<_, _> = (modules.iter())
        .filter_map(|module| Some((module.name.as_str(), module.shape?.bounds)))
        .collect();
    let own_bounds: HashMap<_, _> = (parent.contents.instances.iter())
        .filter_map(|it| Some((it.name.as_str(), *shapes.get(it.module.as_str())?)))
        .collect();
    let poses = parent.contents.positions.iter().map(|position| {
        let name = position.instance.as_str();
        let bounds = own_bounds.get(name).copied().or_else(|| bounds_of(name));
        let bounds = bounds.unwrap_or(Bounds::at_origin(Real::default()));
        (position.instance, position.pose(bounds))
    });
    Ok(poses.collect())
}
