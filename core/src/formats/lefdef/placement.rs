//! A placement as the design's own DEF, in which only the words that place components and
//! pins differ.

use super::complete;
use super::component::{Component, Halo};
use super::def::Def;
use super::pin_placement;
use crate::design::builder::{Assumptions, Pose};
use crate::design::{Design, Macro, PlacedRect};
use crate::error::Result;
use crate::formats::encoding::{Edit, decode_unpacked, splice};
use crate::formats::entries::{InstanceEntries, PartialPlacement};
use crate::formats::format::Output;
use crate::geometry::Point;
use crate::source::{Span, Text};

/// Without cells, the cells stay as the file has them. Tap cells under a macro become unplaced.
pub(super) fn write(
    Output {
        design,
        layout,
        cells,
        pins,
        options,
        ..
    }: Output,
) -> Result<Vec<u8>> {
    let source = design.def.as_ref().expect("the design is from a DEF");
    let (original, bytes) = complete::bytes(source)?;
    let text = decode_unpacked(&original, &bytes)?;
    let def = Def::read(&text, &mut Assumptions::default())?;

    // Both lists are in the order of the components.
    let macros = design.macros.iter().zip(layout);
    let is_fixed = |it: &Macro| options.fix_macros || it.rules.fixed.is_some();
    let mut macros = (macros.map(|(it, placed)| (&it.name, is_fixed(it), placed))).peekable();
    let cells = design.cells.iter().zip(cells);
    let mut cells = (cells.map(|(it, placed)| (&it.name, it.fixed.is_some(), placed))).peekable();
    let per_unit = design.fine_units().per_unit as f64 / def.per_micron;
    // Adding 0 turns -0 into 0.
    let to_def_units = |point: Point| point.map(|value| (value as f64 / per_unit).round() + 0.0);
    let covered = design.covered_tap_cells(layout);
    let mut edits = pin_placement::edits(&def, pins, to_def_units)?;
    for component in &def.components {
        let is_it = |(name, ..): &(&String, bool, &PlacedRect)| *name == component.name.as_str();
        let placed = macros.next_if(is_it).or_else(|| cells.next_if(is_it));
        if covered.contains(component.name.as_str()) {
            let words = component.status.zip(component.location.as_ref());
            edits.extend(words.map(|(status, at)| {
                (
                    status.offset()..at.words[2].after().offset(),
                    "UNPLACED".to_owned(),
                )
            }));
        } else if let Some((_, is_fixed, placed)) = placed {
            let pose = Pose::new(to_def_units(placed.rect.low), placed.orientation);
            place(component, pose, is_fixed, &mut edits);
        }
    }
    if options.fix_macros {
        edits.extend(halo_edits(design, &def));
    }
    edits.sort_by_key(|(range, _)| range.start);
    Ok(splice(&bytes, &edits))
}

/// The edits that give each macro its halo. Like ours, a DEF's is that of the unrotated macro.
fn halo_edits(design: &Design, def: &Def) -> Vec<Edit> {
    let per_unit = design.units.per_unit as f64 / def.per_micron;
    let mut macros = design.macros.iter().peekable();
    let edits = def.components.iter().filter_map(|component| {
        let rules = &macros
            .next_if(|it| it.name == component.name.as_str())?
            .rules;
        // Rounding up could make neighbours' halos overlap.
        let widths = rules
            .halo
            .to_array()
            .map(|it| (it as f64 / per_unit).floor());
        let halo = format!("HALO {}", widths.map(|it| it.to_string()).join(" "));
        let end = component.end.offset();
        match component.halo.as_deref().copied() {
            // Nothing has replaced it, and it is to stay soft.
            Some(old) if old.is_soft && rules.halo_is_default => None,
            Some(Halo {
                bytes: [start, end],
                ..
            }) => Some((start..end, halo)),
            None => (widths != [0.0; 4]).then(|| (end..end, format!(" + {halo}"))),
        }
    });
    edits.collect()
}

/// Adds the `edits` that give `component` a `pose` in the DEF's units.
fn place(component: &Component, pose: Pose, is_fixed: bool, edits: &mut Vec<Edit>) {
    let mut replace =
        |old: Span, new: String| edits.push((old.offset()..old.after().offset(), new));
    let status = if is_fixed { "FIXED" } else { "PLACED" };
    let (x, y, orientation) = (pose.corner.x, pose.corner.y, pose.orientation);
    let whole = || format!("{status} ( {x} {y} ) {orientation}");
    match (component.status, &component.location) {
        (None, _) => replace(component.end, format!(" + {}", whole())),
        (Some(word), None) => replace(word, whole()),
        (Some(word), Some(old)) => {
            if component.pose().is_none() || is_fixed != component.is_fixed() {
                replace(word, status.to_owned());
            }
            let [old_x, old_y, old_orientation] = old.words;
            if old.pose.corner != pose.corner {
                replace(old_x, x.to_string());
                replace(old_y, y.to_string());
            }
            if old.pose.orientation != orientation {
                replace(old_orientation, orientation.to_string());
            }
        }
    }
}

/// Skips components that the design lacks, because later steps of a flow add buffers and fill.
pub(super) fn read(design: &Design, text: &Text) -> Result<PartialPlacement> {
    let def = Def::read(text, &mut Assumptions::default())?;
    let mut entries = InstanceEntries::new(design);
    for component in &def.components {
        let name = component.name.as_str();
        if let Some(pose) = def.pose_of(component).filter(|_| entries.contains(name)) {
            entries.add(name, component.name, pose)?;
        }
    }
    let mut placement = PartialPlacement::from(entries);
    placement.pins = pin_placement::read(design, &def);
    Ok(placement)
}
