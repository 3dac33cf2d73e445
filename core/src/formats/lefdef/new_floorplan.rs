//! Makes a floorplan for a design that has none: a core of rows, a die around it, and tracks.

use hashbrown::HashMap;

use super::def::Def;
use super::lef::Library;
use super::master::Class;
use crate::design::ReadOptions;
use crate::design::builder::{Assumptions, limits};
use crate::error::{InputError, Result};
use crate::geometry::{Axis, PointF};
use crate::source::Text;

/// The die reaches this many rows beyond the core on each side, to leave room for IO pins.
const MARGIN_ROWS: f64 = 4.0;
/// A length this close to a whole number of sites or units counts as that number.
const ROUNDING: f64 = 1e-6;

/// Gives `def`, which was read from `text`, the floorplan that the `options` ask for. Returns its
/// statements.
pub(super) fn add<'a>(
    text: &'a Text,
    def: &mut Def<'a>,
    library: &Library,
    options: &ReadOptions,
    assumptions: &mut Assumptions,
) -> Result<&'a Text> {
    let (name, site) = site(def, library)?;
    let counts = match options.outline {
        Some([x, y]) => PointF::new(x / site.x, y / site.y).map(|it| (it + ROUNDING).floor()),
        None => {
            let area = area(def, library) * (1.0 + options.whitespace.unwrap_or_default() / 100.0);
            let rows = ((area / options.aspect.unwrap_or(1.0)).sqrt() / site.y)
                .round()
                .max(1.0);
            PointF::new((area / rows / site.area() - ROUNDING).ceil().max(1.0), rows)
        }
    };
    let step = site.map(|it| (it * def.per_micron - ROUNDING).ceil().max(1.0));
    let margin = step.map(|it| (MARGIN_ROWS * step.y / it).ceil() * it);
    let die = PointF::from_fn(|it| counts[it] * step[it] + 2.0 * margin[it]);
    check(counts, die, site, text)?;

    let mut statements = format!("DIEAREA ( 0 0 ) ( {} {} ) ;\n", die.x, die.y);
    for row in 0..counts.y as usize {
        let (y, orientation) = (margin.y + row as f64 * step.y, ["N", "FS"][row % 2]);
        statements += &format!(
            "ROW ROW_{row} {name} {} {y} {orientation} DO {} BY 1 STEP {} 0 ;\n",
            margin.x, counts.x, step.x
        );
    }
    if def.tracks.is_empty() {
        statements += &tracks(die, def.per_micron, library);
    }
    let whole = format!(
        "UNITS DISTANCE MICRONS {} ;\n{statements}END DESIGN",
        def.per_micron
    );
    let made = Def::read(text.keep(Text::from(&*whole)), assumptions)?;
    (def.die, def.rows) = (made.die, made.rows);
    def.tracks.extend(made.tracks);
    let PointF { x, y } = def.to_microns(die);
    assumptions.note(&format!(
        "The design has no floorplan, so one is made: {} rows of the site {name}, in a die of {x} × {y}",
        counts.y
    ));
    Ok(text.keep(Text::from(&*statements)))
}

/// The site that most components are as high as, or else the smallest.
fn site<'l>(def: &Def, library: &Library<'l>) -> Result<(&'l str, PointF)> {
    let mut heights = HashMap::<u64, usize>::new();
    for component in &def.components {
        if let Some(size) = library
            .masters
            .get(component.master.as_str())
            .and_then(|it| it.size)
        {
            *heights.entry(size.y.to_bits()).or_default() += 1;
        }
    }
    let sites = library.sites.iter().filter(|(_, site)| !site.is_for_pads);
    let sites =
        sites.filter_map(|(&name, site)| Some((name, site.size.filter(|it| it.area() > 0.0)?)));
    // The bits of positive numbers are in the order of the numbers.
    let rank = |&(name, size): &(&'l str, PointF)| {
        let uses = heights.get(&size.y.to_bits()).copied();
        (
            std::cmp::Reverse(uses),
            size.y.to_bits(),
            size.x.to_bits(),
            name,
        )
    };
    sites.min_by_key(rank).ok_or_else(|| {
        InputError::new(
            "rows cannot be made, because no LEF that was given has a SITE for standard cells",
            "Give the LEF of the technology too, or the floorplan's DEF.",
        )
    })
}

/// The area of the macros and the cells.
fn area(def: &Def, library: &Library) -> f64 {
    let masters = def
        .components
        .iter()
        .filter_map(|it| library.masters.get(it.master.as_str()));
    let in_core = masters.filter(|it| !matches!(it.class, Some(Class::Pad | Class::Cover)));
    in_core.filter_map(|it| it.size).map(PointF::area).sum()
}

fn check(counts: PointF, die: PointF, site: PointF, text: &Text) -> Result<()> {
    const REMEDY: &str = "Set another size in microns (--outline WxH), or another whitespace \
        (--whitespace PERCENT) or aspect ratio (--aspect R).";
    if counts.x < 1.0 || counts.y < 1.0 {
        let cause = format!(
            "the outline is smaller than one site, which is {} × {}",
            site.x, site.y
        );
        return Err(InputError::new(cause, REMEDY));
    }
    // The engine's unit is half of the DEF's.
    if !limits::is_coordinate(2.0 * die.x) || !limits::is_coordinate(2.0 * die.y) {
        return Err(InputError::new(
            "the floorplan would be too large for the coordinates of a DEF",
            REMEDY,
        ));
    }
    let too_many = limits::ROWS.check(counts.y as usize, text.start());
    too_many.map_err(|error| InputError::new(error.cause, REMEDY))
}

/// The tracks of each layer in its own direction. Without an OFFSET, they start at half a pitch.
fn tracks(die: PointF, per_micron: f64, library: &Library) -> String {
    let series = library.layers.iter().filter_map(|layer| {
        let pitch = Some((layer.pitch? * per_micron).round()).filter(|&it| it >= 1.0)?;
        let offset = layer
            .offset
            .map_or(pitch / 2.0, |it| it * per_micron)
            .round()
            .rem_euclid(pitch);
        let start = if offset > 0.0 { offset } else { pitch };
        let count = Some(((die[layer.axis] - start) / pitch).ceil()).filter(|&it| it >= 1.0)?;
        let axis = if layer.axis == Axis::X { "X" } else { "Y" };
        Some(format!(
            "TRACKS {axis} {start} DO {count} STEP {pitch} LAYER {} ;\n",
            layer.name
        ))
    });
    series.collect()
}
