//! The .scl file: the rows that standard cells stand in.

use super::counts::Counts;
use crate::error::InputError;
use crate::formats::cover::uncovered;
use crate::formats::draft::{Bounds, Real};
use crate::formats::rows::{Row, records};
use crate::formats::source::{Span, Text};
use crate::formats::wording::{Assumptions, with_guess};
use crate::formats::{limits, numbers};

const FORM: &str = "keyword : number";
const NUMBERS: [&str; 6] = [
    "Coordinate",
    "Height",
    "Sitewidth",
    "Sitespacing",
    "SubrowOrigin",
    "NumSites",
];
const WORDS: [&str; 2] = ["Siteorient", "Sitesymmetry"];

pub(super) struct Rows<'a> {
    /// The box around all rows.
    pub core: Bounds,
    pub place: Span<'a>,
    /// The parts of the core without a row.
    pub gaps: Vec<Bounds>,
    /// The pitch of the sites and the height, of the lowest kind of row.
    pub site: Real,
}

pub(super) fn read<'a>(
    text: &'a Text,
    assumptions: &mut Assumptions,
) -> Result<Rows<'a>, InputError> {
    let is_record = |row: Row| {
        ["NumRows", "CoreRow"]
            .iter()
            .any(|it| row.after(it).is_some())
    };
    let mut lines = records(text, &is_record, assumptions);
    let (mut counts, mut found) = (Counts::new(["NumRows"]), 0);
    let (mut subrows, mut lowest) = (Vec::new(), None::<(Real, Span)>);
    while let Some(line) = lines.next() {
        if counts.take(line)? {
            continue;
        }
        if !line.head.is("CoreRow") || line.fields().any(|it| !it.is("Horizontal")) {
            let cause = format!("expected `CoreRow Horizontal`, but found `{}`", line.line);
            return Err(line
                .head
                .error(cause, "Start each row with that, and end it with `End`."));
        }
        let site = row(line.head, &mut lines, &mut subrows)?;
        lowest = lowest
            .filter(|(it, _)| it.y <= site.y)
            .or(Some((site, line.head)));
        found += 1;
    }
    let Some((site, place)) = lowest.filter(|_| !subrows.is_empty()) else {
        let remedy = "Check that this is the right file, and that it is not cut off.";
        return Err(text.end().error("the file has no rows", remedy));
    };
    counts.compare([found], assumptions);
    let core = subrows.iter().copied().fold(Bounds::EMPTY, Bounds::union);
    Ok(Rows {
        core,
        place,
        gaps: uncovered(core, &subrows),
        site,
    })
}

/// Reads the row that `title` opens up to its `End`, and gives its sites' pitch and its height.
fn row<'a>(
    title: Span,
    lines: &mut impl Iterator<Item = Row<'a>>,
    subrows: &mut Vec<Bounds>,
) -> Result<Real, InputError> {
    let mut values: [Vec<f64>; NUMBERS.len()] = Default::default();
    loop {
        let cut_off = || {
            title.error(
                "this row has no `End`",
                "The file looks cut off: copy it again.",
            )
        };
        let mut line = lines.next().ok_or_else(cut_off)?.rewound();
        if line.head.is("End") {
            break;
        }
        while let Some(key) = line.field() {
            let value = line.expect(FORM)?;
            match NUMBERS.iter().position(|it| key.is(it)) {
                Some(index) => {
                    let number = numbers::number(value, numbers::WRITE_A_NUMBER)?;
                    values[index].push(numbers::in_range(value, number)?);
                }
                None if WORDS.iter().any(|it| key.is(it)) => {}
                None => {
                    let remedy = format!("Write one of {}.", NUMBERS.join(", "));
                    let remedy = with_guess(key.as_str(), NUMBERS, &remedy);
                    return Err(key.error(format!("`{key}` is not a keyword of a row"), remedy));
                }
            }
        }
    }
    let lack = |what: &str| {
        title.error(
            format!("this row has no {what}"),
            format!("Add it as `{FORM}`."),
        )
    };
    let [bottom, height, width, spacing, origins, sites] = &values;
    let bottom = *bottom.last().ok_or_else(|| lack("Coordinate"))?;
    let height = *(height.last().filter(|&&it| it > 0.0)).ok_or_else(|| lack("Height above 0"))?;
    let pitch = *spacing.last().or(width.last()).unwrap_or(&1.0);
    if pitch <= 0.0 {
        return Err(lack("Sitespacing above 0"));
    }
    if origins.is_empty() || origins.len() != sites.len() {
        return Err(lack("SubrowOrigin with its NumSites"));
    }
    for (&left, &sites) in origins.iter().zip(sites).filter(|&(_, &sites)| sites > 0.0) {
        let low = Real::new(left, bottom);
        let high = low + Real::new(sites * pitch, height);
        subrows.push(Bounds { low, high });
        limits::ROWS.admit(subrows.len(), title)?;
    }
    Ok(Real::new(pitch, height))
}
