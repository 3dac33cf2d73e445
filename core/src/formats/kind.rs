//! What a file is. Its first lines decide; its name only counts when they are too damaged to, so
//! that the error comes from the reader that its owner had in mind.

use super::rows::{Row, rows};
use super::source::{Text, split_name};

/// The rows that are looked at.
const SAMPLE: usize = 64;
pub(super) const CONSTRAINT_KEYS: [&str; 4] = ["halo", "grid", "blockage", "macros"];
pub(super) const PLACE_MACRO: &str = "place_macro";
pub(super) const SOFT: &str = "softrectangular";
pub(super) const HARD: &str = "hardrectilinear";
pub(super) const TERMINAL: &str = "terminal";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Yal,
    Bookshelf(Part),
    Lef,
    Def,
    Tcl,
    Constraints,
    Json,
    Svg,
    Csv,
}

/// One of the files of a Bookshelf design. The course format's .block is its `Blocks`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Aux,
    Blocks,
    Nodes,
    Nets,
    Positions,
    Weights,
    Rows,
}

impl Part {
    pub const ALL: [Self; 7] = [
        Self::Aux,
        Self::Blocks,
        Self::Nodes,
        Self::Nets,
        Self::Positions,
        Self::Weights,
        Self::Rows,
    ];

    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Aux => &["aux"],
            Self::Blocks => &["blocks", "hardblocks", "block"],
            Self::Nodes => &["nodes"],
            Self::Rows => &["scl"],
            Self::Nets => &["nets"],
            Self::Positions => &["pl"],
            Self::Weights => &["wts"],
        }
    }
}

impl Kind {
    pub fn of(text: &Text) -> Option<Self> {
        let sample: Vec<_> = rows(text).take(SAMPLE).collect();
        let named = Self::of_extension(text.extension());
        let mentions_module = || sample.iter().any(|row| row.head.is("MODULE"));
        (text.holds_constraints.then_some(Self::Constraints))
            .or_else(|| sample.iter().find_map(|&row| Self::shown_by(row)))
            .or(named
                .filter(|&kind| matches!(kind, Self::Constraints | Self::Bookshelf(Part::Nodes))))
            .or_else(|| Self::suggested_by(&sample))
            .or(named)
            .or_else(|| mentions_module().then_some(Self::Yal))
    }

    pub fn of_extension(extension: &str) -> Option<Self> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "yal" => Self::Yal,
            "lef" | "tlef" => Self::Lef,
            "def" => Self::Def,
            "tcl" => Self::Tcl,
            "toml" => Self::Constraints,
            "json" => Self::Json,
            "svg" => Self::Svg,
            "csv" => Self::Csv,
            other => {
                let is_its = |part: &Part| part.extensions().contains(&other);
                Self::Bookshelf(Part::ALL.into_iter().find(is_its)?)
            }
        })
    }

    /// The kind that alone has rows like `row`.
    fn shown_by(row: Row) -> Option<Self> {
        let line = row.line.as_str();
        let opens = |marks: &[&str]| marks.iter().any(|mark| line.starts_with(mark));
        let has_key = |keys: &[&str]| keys.iter().any(|key| row.after(key).is_some());
        // Some .pl files carry the banner of a .blocks file.
        if let Some(subject) = row.banner() {
            Self::of_extension(subject).filter(|_| subject != "blocks")
        } else if opens(&["/*"]) || row.head.is("MODULE") && line.contains(';') {
            Some(Self::Yal)
        } else if opens_json(line) {
            Some(Self::Json)
        } else if opens(&["<?xml", "<svg"]) {
            Some(Self::Svg)
        } else if csv_delimiter(line).is_some() {
            Some(Self::Csv)
        } else if let Some(kind) = Self::of_statement(row) {
            Some(kind)
        } else if has_key(&["NumNodes"]) {
            Some(Self::Bookshelf(Part::Nodes))
        } else if has_key(&["NumRows", "CoreRow"]) {
            Some(Self::Bookshelf(Part::Rows))
        } else if has_key(&["NumNets", "NetDegree"]) {
            Some(Self::Bookshelf(Part::Nets))
        } else if has_key(&["NumBlocks"]) || is_typed_block(row) {
            Some(Self::Bookshelf(Part::Blocks))
        } else if lists_parts(row) {
            Some(Self::Bookshelf(Part::Aux))
        } else {
            let is_known = |key: &str| {
                CONSTRAINT_KEYS
                    .iter()
                    .any(|it| it.eq_ignore_ascii_case(key))
            };
            toml_key(row)
                .is_some_and(is_known)
                .then_some(Self::Constraints)
        }
    }

    /// LEF, DEF or Tcl, if `row` is a statement that only one of them has.
    fn of_statement(row: Row) -> Option<Self> {
        const DEF: [&str; 3] = ["DESIGN", "DIEAREA", "COMPONENTS"];
        const LEF: [&str; 9] = [
            "MANUFACTURINGGRID",
            "DATABASE",
            "MACRO",
            "LAYER",
            "SITE",
            "CLASS",
            "FOREIGN",
            "SYMMETRY",
            "PITCH",
        ];
        let line = row.line.as_str();
        let is_among =
            |heads: &[&str]| line.contains(';') && heads.iter().any(|it| row.head.is(it));
        if is_among(&DEF) {
            Some(Self::Def)
        } else if is_among(&LEF) {
            Some(Self::Lef)
        } else {
            let is_ours = line.starts_with("proc macroplace_");
            (is_ours || row.head.is(PLACE_MACRO) && line.contains(" -")).then_some(Self::Tcl)
        }
    }

    /// The kind that most of `sample` looks like, among those that need no header.
    fn suggested_by(sample: &[Row]) -> Option<Self> {
        let most = |fits: fn(Row) -> bool| {
            2 * sample.iter().filter(|&&row| fits(row)).count() > sample.len()
        };
        if sample.iter().any(|row| {
            row.after("Outline")
                .is_some_and(|it| it.leading_numbers() == 2)
        }) {
            Some(Self::Bookshelf(Part::Blocks))
        } else if most(|row| row.leading_numbers() == 2) {
            Some(Self::Bookshelf(Part::Positions))
        } else if most(|row| row.leading_numbers() == 1 && row.fields().count() == 1) {
            Some(Self::Bookshelf(Part::Weights))
        } else {
            most(|row| toml_key(row).is_some()).then_some(Self::Constraints)
        }
    }
}

pub(super) fn opens_json(line: &str) -> bool {
    let inside = line.trim_start().strip_prefix('{').map(str::trim_start);
    inside.is_some_and(|inside| inside.is_empty() || inside.starts_with(['"', '}']))
}

/// What parts the cells of `line`, if it is the header of a table of macros.
pub(super) fn csv_delimiter(line: &str) -> Option<u8> {
    [b',', b';', b'\t'].into_iter().find(|&delimiter| {
        let cells = || line.split(char::from(delimiter));
        let has = |name| cells().any(|it| it.trim().trim_matches('"').eq_ignore_ascii_case(name));
        ["name", "x", "y"].into_iter().all(has)
    })
}

/// Whether `row` is a block or a terminal that says which it is.
pub(super) fn is_typed_block(mut row: Row) -> bool {
    row.take_keyword(&[SOFT, HARD, TERMINAL]).is_some()
        && row.leading_numbers() == row.fields().count()
}

/// Whether `row` is like `BlockPacking : a.blocks a.nets`.
pub(super) fn lists_parts(mut row: Row) -> bool {
    let is_part = |name: &str| {
        let kind = Kind::of_extension(split_name(name).extension);
        matches!(kind, Some(Kind::Bookshelf(_)))
    };
    let names = std::iter::from_fn(|| row.word()).filter(|name| is_part(name.as_str()));
    names.count() >= 2 && row.line.as_str().contains(':')
}

/// The first part of the key that `row` sets, or of the table that it opens.
pub(super) fn toml_key(row: Row<'_>) -> Option<&str> {
    let line = row.line.as_str();
    let key = match line.starts_with('[') {
        true => line.trim_start_matches('['),
        false => line.split_once('=')?.0,
    };
    let key = key
        .split(['.', ']'])
        .next()?
        .trim()
        .trim_matches(['"', '\'']);
    (!key.is_empty() && !key.contains(char::is_whitespace)).then_some(key)
}
