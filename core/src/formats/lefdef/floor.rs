//! What a DEF says of the ground that macros and cells stand on: the core, what is blocked in it,
//! the manufacturing grid and the tracks.

use super::def::Def;
use super::instances::{Instances, Role};
use super::lef::Library;
use super::master::Class;
use super::plan::Strength;
use crate::error::InputError;
use crate::formats::cover::{strips, uncovered};
use crate::formats::draft::{Bounds, Draft, DraftLayer, Real};
use crate::formats::limits;
use crate::formats::source::{Span, Text};
use crate::formats::wording::with_guess;
use crate::geometry::Coord;

pub(super) fn lay_out<'a>(
    text: &'a Text,
    def: &Def<'a>,
    library: &Library<'a>,
    instances: &Instances<'_, 'a>,
    draft: &mut Draft<'a>,
) -> Result<(), InputError> {
    let die = (def.die.as_ref()).map(|(corners, place)| (in_microns(corners, def), *place));
    let (core, place) = core(text, die.as_ref(), &rows(def, library)?, instances, draft)?;
    draft.outline = Some((core, place));
    if let Some((corners, _)) = &die {
        draft.blockages.extend(uncovered(core, &strips(corners)));
    }
    add_blockages(def, instances, core, draft)?;
    limits::BLOCKAGES.admit(draft.blockages.len(), place)?;

    // The centre of a pin may lie between two of the DEF's units.
    draft.fabric.steps = 2 * def.per_micron as Coord;
    let unit = 1.0 / def.per_micron;
    draft.fabric.manufacturing_grids = vec![unit, library.manufacturing_grid.unwrap_or(unit)];
    add_tracks(def, library, instances, draft);
    Ok(())
}

fn in_microns(corners: &[Real], def: &Def) -> Vec<Real> {
    Vec::from_iter((corners.iter()).map(|corner| corner.map(|it| it / def.per_micron)))
}

/// The rows for standard cells, each with the place that states it.
fn rows<'a>(def: &Def<'a>, library: &Library) -> Result<Vec<(Bounds, Span<'a>)>, InputError> {
    let mut rows = Vec::new();
    for row in &def.rows {
        let name = row.site;
        let site = library.sites.get(name.as_str());
        let Some((site, size)) = site.and_then(|site| Some((site, site.size?))) else {
            let remedy = "Give the LEF file that defines it, usually the technology's.";
            return Err(name.error(
                format!("this row is of the site {name}, whose size is in no LEF that was given"),
                with_guess(name.as_str(), library.sites.keys().copied(), remedy),
            ));
        };
        if !site.is_for_pads && row.counts.x >= 1.0 && row.counts.y >= 1.0 {
            let (low, size) = (
                row.corner.map(|it| it / def.per_micron),
                row.orientation.size(size),
            );
            let step = (row.step).map_or(size, |step| step.map(|it| it / def.per_micron));
            let high = low + size;
            rows.push((Bounds { low, high }.repeated(row.counts, step), name));
        }
    }
    Ok(rows)
}

/// The core and the place that states it. Also blocks the gaps between rows for cells.
fn core<'a>(
    text: &'a Text,
    die: Option<&(Vec<Real>, Span<'a>)>,
    rows: &[(Bounds, Span<'a>)],
    instances: &Instances,
    draft: &mut Draft,
) -> Result<(Bounds, Span<'a>), InputError> {
    let die = die.map(|(corners, place)| (Bounds::around(corners), *place));
    let Some(&(_, place)) = rows.first() else {
        draft
            .assumptions
            .note("The DEF has no rows, so the core is the whole die");
        let remedy = "Make the floorplan first, as OpenROAD's initialize_floorplan does.";
        let refuse = || {
            text.start()
                .error("the DEF has neither a DIEAREA nor rows", remedy)
        };
        return die.ok_or_else(refuse);
    };
    let rows = Vec::from_iter(rows.iter().map(|&(row, _)| row));
    let around_rows = rows.iter().copied().fold(Bounds::EMPTY, Bounds::union);

    // Rows that were cut around macros say nothing of where cells may go once the macros move.
    let movable =
        (instances.list.iter()).filter(|it| matches!(it.role, Role::Macro(_)) && !it.is_fixed);
    let is_cut_out = |it: &Bounds| {
        die.is_none_or(|(die, _)| die.encloses(*it)) && !rows.iter().any(|row| row.overlaps(*it))
    };
    let cut_outs = movable
        .filter_map(|it| Some(it.stands?.0))
        .filter(is_cut_out);
    if let Some(around_cuts) = cut_outs.reduce(Bounds::union) {
        draft.assumptions.note(
            "The rows are cut around macros that will move, so the core is taken as whole: \
             make the rows again after placing",
        );
        return Ok((around_rows.union(around_cuts), place));
    }
    draft.fabric.cell_blockages = uncovered(around_rows, &rows);
    Ok((around_rows, place))
}

fn add_blockages(
    def: &Def,
    instances: &Instances,
    core: Bounds,
    draft: &mut Draft,
) -> Result<(), InputError> {
    let mut count = 0;
    for blockage in &def.blockages {
        let shapes = strips(&in_microns(&blockage.corners, def));
        count += shapes.len();
        limits::BLOCKAGES.admit(count, blockage.place)?;
        let owner = blockage
            .owner
            .map(|name| instances.find(name))
            .transpose()?;
        let moving_owner =
            owner.filter(|it| !it.is_fixed && !matches!(it.role, Role::Periphery(_)));
        match (moving_owner, blockage.strength) {
            (Some(owner), _) => {
                let statement = "Blockages of components that move have no effect";
                draft.assumptions.note_case(statement, owner.name);
            }
            (None, Strength::Hard) => draft.blockages.extend(shapes),
            (None, Strength::Soft) => draft.fabric.cell_blockages.extend(shapes),
            (None, Strength::Partial) => draft.assumptions.note("Partial blockages have no effect"),
        }
    }
    let pads = (instances.list.iter()).filter(|it| matches!(it.role, Role::Periphery(Class::Pad)));
    let boxes = pads.filter_map(|it| Some(it.stands?.0));
    draft.blockages.extend(boxes.filter(|it| it.overlaps(core)));
    Ok(())
}

/// The tracks that run in their layer's direction, and the macros' signal pins on those layers.
fn add_tracks<'a>(
    def: &Def<'a>,
    library: &Library<'a>,
    instances: &Instances<'_, 'a>,
    draft: &mut Draft<'a>,
) {
    let layers = &mut draft.fabric.layers;
    for tracks in &def.tracks {
        let (name, axis) = (tracks.layer, tracks.axis);
        if library.track_axes.get(name) == Some(&axis) {
            let known = layers.iter().position(|it| it.name == name);
            let index = known.unwrap_or_else(|| {
                let tracks = Vec::new();
                layers.push(DraftLayer { name, axis, tracks });
                layers.len() - 1
            });
            let series = [tracks.start, tracks.step].map(|it| it / def.per_micron);
            layers[index].tracks.push(series);
        }
    }
    for instance in (instances.list.iter()).filter(|it| matches!(it.role, Role::Macro(_))) {
        let master = instance.master;
        let signals = master.pins.values().filter(|pin| !pin.is_supply);
        let on_layers = signals.filter_map(|pin| {
            let (layer, centre) = pin.access?;
            let layer = layers.iter().position(|it| it.name == layer)?;
            Some((layer, centre + master.origin))
        });
        (draft.fabric.track_pins.entry(master.name.as_str()))
            .or_insert_with(|| on_layers.collect());
    }
}
