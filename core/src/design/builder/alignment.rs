//! Picks the pitch by which a chip's macros move, and for each master and orientation the corner
//! that puts the most of its signal pins on tracks.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::Draft;
use super::limits::MAX_COORD;
use super::precision::Rounding;
use crate::design::{Alignment, Design, Layer, Macro, PlacedRect, TrackFit};
use crate::error::{InputError, Result};
use crate::geometry::{Axis, Coord, Orientation, Point, Rect, Size};

/// A pitch that serves several layers spans at most this many tracks of any one.
const MAX_TRACKS: Coord = 64;
/// A pitch that serves several layers is at most the shortest macro's length over this.
const MIN_STEPS: Coord = 4;
const OFF_TRACK: &str = "Some macros cannot have all their signal pins on routing tracks at once, \
    so they are placed with as many pins on tracks as possible. The router has to reach the other \
    pins off track, so check its report for these masters";

/// Sets the design's alignment and the pitch of its cells.
pub(super) fn choose(design: &mut Design, draft: &mut Draft, rounding: Rounding) -> Result<()> {
    let length = |value: f64| rounding.units.to_database(value).max(1);
    let technology = &draft.technology;
    if let Some(site) = technology.site {
        design.cell_pitch = length(site.x.min(1.0));
        design.alignment = Some(Alignment {
            pitch: site.map(length),
            origin: design.outline.low,
            ..Alignment::default()
        });
    }
    let grids = technology.manufacturing_grids.iter().map(|&it| length(it));
    let Some(step) = grids.reduce(least_common_multiple) else {
        return Ok(());
    };
    design.cell_pitch = step;
    let mut alignment = Alignment {
        manufacturing_grid: Some(step),
        pitch: Size::new(step, step),
        ..Alignment::default()
    };
    match design.grid {
        Some(pitch) => {
            check_grid(design, pitch, step)?;
            if technology.track_pins.values().any(|it| !it.is_empty()) {
                let statement = "Macros snap to the constraints' grid, and not to the tracks";
                draft.assumptions.note(statement);
            }
        }
        None => align_to_tracks(&mut alignment, design, draft, rounding),
    }
    design.alignment = Some(alignment);
    Ok(())
}

/// The result is capped at a length that no design reaches.
fn least_common_multiple(a: Coord, b: Coord) -> Coord {
    (a / num_integer::gcd(a, b))
        .saturating_mul(b)
        .min(2 * MAX_COORD)
}

fn check_grid(design: &Design, pitch: Size, step: Coord) -> Result<()> {
    let (units, origin) = (design.units, design.outline.low);
    let lengths = [pitch.x, pitch.y, origin.x, origin.y];
    if lengths.iter().all(|it| it % step == 0) {
        return Ok(());
    }
    let (pitch, origin) = (units.show_size(pitch), units.show_point(origin));
    let step = units.to_design(step);
    Err(InputError::new(
        format!("the grid of {pitch} from {origin} is off the manufacturing grid of {step}"),
        "Make the grid a multiple of that, or leave it out so that pins are aligned to tracks.",
    ))
}

fn align_to_tracks(
    alignment: &mut Alignment,
    design: &Design,
    draft: &mut Draft,
    rounding: Rounding,
) {
    let layers = draft.technology.layers.iter().map(|layer| Layer {
        name: layer.name.clone(),
        axis: layer.axis,
        tracks: Vec::from_iter(layer.tracks.iter().map(|series| {
            let [start, pitch] = series.map(|it| rounding.units.to_database(it));
            [start, pitch.max(1)]
        })),
    });
    alignment.layers = layers.collect();

    let mut masters: BTreeMap<&str, (&Macro, Vec<_>)> = BTreeMap::new();
    for instance in design.macros.iter().filter(|it| it.rules.fixed.is_none()) {
        let pins = draft.technology.track_pins.get(instance.master.as_str());
        if let Some(pins) = pins.filter(|it| !it.is_empty()) {
            masters.entry(&instance.master).or_insert_with(|| {
                let mut pins =
                    Vec::from_iter(pins.iter().map(|&(layer, at)| (layer, rounding.point(at))));
                pins.sort_unstable();
                (instance, pins)
            });
        }
    }
    alignment.pitch = Size::from_fn(|axis| common_pitch(alignment, masters.values(), axis));
    for (master, (instance, pins)) in masters {
        let corners = Default::default();
        let mut fit = TrackFit { pins, corners };
        let at = |corner, orientation: Orientation| PlacedRect {
            rect: Rect::new(corner, orientation.size(instance.size)),
            orientation,
        };
        for orientation in Orientation::ALL {
            let placed = at(Point::default(), orientation);
            let corner = Point::from_fn(|axis| best_corner(alignment, &fit, placed, axis));
            fit.corners[orientation as usize] = corner;
        }
        let allowed = instance.rules.possible_orientations().iter();
        let mut best =
            (allowed.filter(|it| !it.is_sideways())).map(|&it| at(fit.corners[it as usize], it));
        if best.any(|placed| alignment.off_track_layers(&fit, placed, 1).count() > 0) {
            draft.assumptions.note_case(OFF_TRACK, master);
        }
        alignment.fits.insert(master.to_owned(), fit);
    }
}

/// A multiple of the tracks' pitches, in which the layers with the most pins have priority.
fn common_pitch<'a>(
    alignment: &Alignment,
    masters: impl Iterator<Item = &'a (&'a Macro, Vec<(usize, Point)>)>,
    axis: Axis,
) -> Coord {
    let (mut counts, mut shortest) = (vec![0_usize; alignment.layers.len()], MAX_COORD);
    for (instance, pins) in masters {
        shortest = shortest.min(instance.size[axis]);
        pins.iter().for_each(|&(layer, _)| counts[layer] += 1);
    }
    let mut layers = Vec::from_iter(alignment.layers.iter().zip(counts));
    layers.retain(|&(layer, count)| layer.axis == axis && count > 0);
    layers.sort_by_key(|&(_, count)| Reverse(count));
    let steps = layers.iter().flat_map(|(layer, _)| &layer.tracks);
    let (mut pitch, mut finest) = (alignment.pitch[axis], None::<Coord>);
    for &[_, step] in steps {
        let wider = least_common_multiple(pitch, step);
        let smallest = finest.map_or(step, |it| it.min(step));
        let limit = finest.map_or(shortest, |_| shortest / MIN_STEPS);
        if wider <= limit.min(MAX_TRACKS * smallest) {
            (pitch, finest) = (wider, Some(smallest));
        }
    }
    pitch
}

/// The corner coordinate that puts the most pins on tracks. `placed` is the macro at the origin.
fn best_corner(alignment: &Alignment, fit: &TrackFit, placed: PlacedRect, axis: Axis) -> Coord {
    let pitch = alignment.pitch[axis];
    let step = alignment.manufacturing_grid.unwrap_or(1);
    let mut votes: BTreeMap<Coord, usize> = BTreeMap::new();
    for &(layer, offset) in &fit.pins {
        let (layer, offset) = (&alignment.layers[layer], placed.locate(offset)[axis]);
        let is_aligned = |&&[_, step]: &&[Coord; 2]| {
            layer.axis == axis && pitch % step == 0 && pitch / step <= MAX_TRACKS
        };
        let tracks = (layer.tracks.iter().filter(is_aligned))
            .flat_map(|&[start, step]| (0..pitch / step).map(move |index| start + index * step));
        let corners = BTreeSet::from_iter(tracks.map(|track| (track - offset).rem_euclid(pitch)));
        for corner in corners.into_iter().filter(|corner| corner % step == 0) {
            *votes.entry(corner).or_default() += 1;
        }
    }
    let best = votes.into_iter().min_by_key(|&(_, votes)| Reverse(votes));
    best.map_or(0, |(corner, _)| corner)
}
