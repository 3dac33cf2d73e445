//! The constraints file, in TOML, applied to a draft. For each macro and key, an exact name wins
//! over patterns, a later pattern over an earlier one, and all of them over the top of the file.

mod macros;
mod names;
mod relations;
mod value;

use toml::de::{DeTable, DeValue};

use self::names::Targets;
use self::value::{QUOTE_NAMES, Value};
use super::format::{Format, is_mostly};
use super::lines::{Line, MAX_TITLE_LINES, lines, note_empty, note_title};
use crate::design::builder::{Draft, limits};
use crate::error::Result;
use crate::geometry::Sides;
use crate::source::{Text, closest};

pub(super) const FORMAT: Format = Format {
    name: "constraints",
    has_extension: |it| it == "toml",
    is_signature: |line| toml_key(line).is_some_and(|it| KEYS.contains(&&*it.to_ascii_lowercase())),
    resembles: |sample| is_mostly(sample, |line| toml_key(line).is_some()),
    read_design: None,
    placement: None,
};

const KEYS: [&str; 11] = [
    "halo",
    "grid",
    "blockage",
    "macros",
    "margin",
    "channel",
    "pin_keepout",
    "pins",
    "array",
    "group",
    "dataflow",
];
/// The last of the keys are words that a title may well begin with.
const KEYS_UNLIKE_PROSE: usize = 8;

/// The first part of the key that `line` sets, or of the table that it opens.
fn toml_key(line: Line<'_>) -> Option<&str> {
    let line = line.span.as_str();
    let path = match line.starts_with('[') {
        true => line.trim_start_matches('['),
        false => line.split_once('=')?.0,
    };
    let key = path.split(['.', ']']).next()?.trim();
    Some(key.trim_matches(['"', '\'']))
        .filter(|it| !it.is_empty() && !it.contains(char::is_whitespace))
}

/// The halo in the read options, `user_halo`, overrides the one at the top of the file.
pub(super) fn apply<'a>(
    text: &'a Text,
    user_halo: Option<Sides<f64>>,
    draft: &mut Draft<'a>,
) -> Result<()> {
    let base = title_end(text);
    if base > 0 {
        note_title(text, &mut draft.assumptions);
    }
    let table = DeTable::parse(&text.content[base..]).map_err(|error| {
        let place = text.place(base + error.span().map_or(0, |span| span.start));
        let reason = error.message().replace(char::is_control, " ");
        place.error(
            format!("the constraints are not valid TOML: {reason}"),
            format!("Write `key = value` on each line, and a comment after `#`. {QUOTE_NAMES}"),
        )
    })?;
    let document = DeValue::Table(table.into_inner());
    let root = Value::root(&document, text, base);
    if root.is_empty() {
        note_empty(text, &mut draft.assumptions);
    }
    let [
        halo,
        grid,
        blockages,
        macros,
        margin,
        channel,
        pin_keepout,
        pins,
        arrays,
        groups,
        dataflows,
    ] = root.fields(KEYS, "halo = 10")?;

    draft.set_halos(user_halo.or(halo.map(Value::sides).transpose()?));
    draft.grid = grid
        .map(|it| it.per_axis(Value::length, None))
        .transpose()?;
    draft.margin = margin.map_or(Ok(0.0), Value::non_negative)?;
    draft.pin_keepout = pin_keepout.map_or(Ok(0.0), Value::non_negative)?;
    if let Some(channel) = channel {
        draft.channel = channel.per_axis(Value::non_negative, Some(0.0))?;
    }
    if let Some(pins) = pins {
        apply_to_pins(pins, draft)?;
    }
    for blockage in blockages.into_iter().flat_map(Value::items) {
        draft.blockages.push(blockage.rectangle()?);
        limits::BLOCKAGES.check(draft.blockages.len(), blockage.place)?;
    }
    let targets = Targets::of_macros(draft);
    macros.map_or(Ok(()), |tables| macros::apply(tables, &targets, draft))?;
    relations::apply([arrays, groups, dataflows], &targets, draft)
}

/// The file with any title turned into a comment.
pub(super) fn as_toml(text: &Text) -> String {
    let (title, toml) = text.content.split_at(title_end(text));
    String::from_iter(title.lines().map(|line| format!("# {line}\n"))) + toml
}

/// Where the TOML starts, below any lines of prose. A mistyped key does not count as prose.
fn title_end(text: &Text) -> usize {
    let is_prose = |line: Line| {
        let word = line.head.as_str().trim_end_matches(':');
        let keys = KEYS.into_iter().take(KEYS_UNLIKE_PROSE);
        !line.span.as_str().contains(['=', '[']) && closest(word, keys).is_none()
    };
    let mut top = lines(text).take(MAX_TITLE_LINES + 1).enumerate();
    match top.find(|&(_, line)| !is_prose(line)) {
        Some((1.., line)) => line.span.offset(),
        _ => 0,
    }
}

/// Applies the `[pins.NAME]` tables.
fn apply_to_pins<'a>(tables: Value<'_, 'a>, draft: &mut Draft<'a>) -> Result<()> {
    let targets = Targets::of_io_pins(draft);
    for (table, indices) in targets.select(tables.entries("[pins.NAME]")?)? {
        let [side] = table.fields(["side"], "side = \"left\"")?;
        let side = table.require("side", side, "side = \"left\"")?;
        let stated = (side.side("left, right, bottom or top")?, side.place);
        indices
            .into_iter()
            .for_each(|index| draft.io_pins[index].side = Some(stated));
    }
    Ok(())
}
