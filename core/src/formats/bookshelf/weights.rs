//! The .wts file: a net's name and its weight on each line.

use std::collections::HashMap;

use super::blocks::Blocks;
use crate::error::InputError;
use crate::formats::draft::DraftNet;
use crate::formats::limits::MAX_WEIGHT;
use crate::formats::rows::{Row, note_empty, records};
use crate::formats::source::Text;
use crate::formats::wording::{Assumptions, repeated, with_guess};

const FORM: &str = "net weight";

pub(super) fn apply(
    text: &Text,
    nets: &mut [DraftNet],
    blocks: &Blocks,
    assumptions: &mut Assumptions,
) -> Result<(), InputError> {
    // Nets may share a name, and then share its weight.
    let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
    for (index, net) in nets.iter().enumerate() {
        by_name.entry(net.label(index)).or_default().push(index);
    }
    if records(text, &|_| true, assumptions).next().is_none() {
        note_empty(text, assumptions);
    }
    let mut seen = HashMap::new();
    let is_record = |row: Row| by_name.contains_key(row.head.as_str()) || row.leading_numbers() > 0;
    for mut row in records(text, &is_record, assumptions) {
        let name = row.head;
        let (place, weight) = row.number(FORM)?;
        row.finish(FORM)?;
        let Some(indices) = by_name.get(name.as_str()) else {
            if blocks.get(name).is_some() {
                assumptions.note_case("Weights of blocks and terminals have no effect", name);
                continue;
            }
            let remedy =
                "Name the net after its NetDegree. One without a name is N0, N1 and so on.";
            return Err(name.error(
                format!("{name} has a weight, but is not a net"),
                with_guess(name.as_str(), by_name.keys().map(AsRef::as_ref), remedy),
            ));
        };
        if !(0.0..=MAX_WEIGHT).contains(&weight) {
            let cause = format!("net {name} cannot have a weight of {place}");
            return Err(place.error(cause, format!("Write one from 0 to {MAX_WEIGHT}.")));
        }
        if let Some(first) = seen.insert(name.as_str(), name) {
            return Err(repeated(
                &format!("the weight of {name}"),
                first,
                name,
                "Remove one.",
            ));
        }
        for &index in indices {
            nets[index].weight = weight;
        }
    }
    Ok(())
}
