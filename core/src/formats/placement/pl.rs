//! A placement as a Bookshelf .pl: the macros, then the pads, so that it can also stand in for a
//! design's own .pl.

use super::entry::Entry;
use super::spelling::{Spellings, percent_encoded};
use crate::design::{Design, Spot};
use crate::error::InputError;
use crate::formats::bookshelf::read_positions;
use crate::formats::source::{Span, Text};
use crate::formats::wording::Assumptions;

/// The macros, then the pads.
fn spellings(design: &Design) -> Spellings<'_> {
    let macros = design.macros.iter().map(|it| it.name.as_str());
    let names = macros.chain(design.pads.iter().map(|it| it.name.as_str()));
    Spellings::new(names, |name| {
        percent_encoded(name, |before, it| before.is_empty() && it == '#')
    })
}

pub(super) fn write(design: &Design, layout: &[Spot]) -> String {
    let names = spellings(design);
    let mut text = String::from("UCLA pl 1.0\n\n");
    for (index, (instance, spot)) in design.macros.iter().zip(layout).enumerate() {
        let [x, y, width, height] = design.fine_units().to_box(spot.rect);
        let size =
            (instance.soft).map_or(String::new(), |_| format!("\tDIMS = ({width}, {height})"));
        let fixed = instance.rules.fixed.map_or("", |_| " /FIXED");
        let (name, orientation) = (names.spelt(index), spot.orientation);
        text += &format!("{name}\t{x}\t{y}{size}\t: {orientation}{fixed}\n");
    }
    for (index, pad) in (layout.len()..).zip(&design.pads) {
        let at = pad.position.map(|it| design.units.to_design(it));
        text += &format!("{}\t{}\t{}\t: N\n", names.spelt(index), at.x, at.y);
    }
    text
}

pub(super) fn read(design: &Design, text: &Text) -> Result<Vec<Entry>, InputError> {
    let names = spellings(design);
    let index_of = |name: Span| names.index_of(name.as_str());
    let mut entries = Vec::new();
    for position in read_positions(
        text,
        &|it| index_of(it).is_some(),
        &mut Assumptions::default(),
    ) {
        let position = position?;
        if index_of(position.name).is_none_or(|index| index < design.macros.len()) {
            entries.push(Entry::new(
                names.name_of(position.name.as_str()),
                position.pose,
            ));
        }
    }
    Ok(entries)
}
