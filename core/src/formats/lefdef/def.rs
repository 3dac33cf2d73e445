//! DEF as it is written, in its database units and before any name is looked up. Routing, vias
//! and all else that does not matter for placement is skipped.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use super::component::{Component, options};
use super::lexer::{Lexer, keyword, unexpected};
use super::master::pin_key;
use super::pin::Pin;
use super::statements::{
    Blockage, Group, Region, Row, Tracks, add_blockage, add_region, add_tracks, corners, group, row,
};
use crate::design::builder::{Assumptions, Pose, limits};
use crate::error::Result;
use crate::formats::numbers::coordinate;
use crate::formats::verilog::Delimiters;
use crate::geometry::PointF;
use crate::source::{Span, Text};

const OPENERS: [&str; 2] = ["VERSION", "DESIGN"];
const SKIPPED: [&str; 11] = [
    ";",
    "VERSION",
    "NAMESCASESENSITIVE",
    "TECHNOLOGY",
    "GCELLGRID",
    "COMPONENTMASKSHIFT",
    "ARRAY",
    "FLOORPLAN",
    "SITE",
    "CANPLACE",
    "CANNOTOCCUPY",
];
/// The statements that are suggested for a misspelt one.
const SUGGESTED: [&str; 7] = [
    "DIEAREA",
    "ROW",
    "TRACKS",
    "COMPONENTS",
    "PINS",
    "NETS",
    "BLOCKAGES",
];
const MAX_UNITS: f64 = 1e6;

#[derive(Default)]
pub(super) struct Def<'a> {
    pub name: Option<Span<'a>>,
    /// The database units in a micron.
    pub per_micron: f64,
    pub components: Vec<Component<'a>>,
    pub die: Option<(Vec<PointF>, Span<'a>)>,
    pub rows: Vec<Row<'a>>,
    pub tracks: Vec<Tracks<'a>>,
    pub blockages: Vec<Blockage<'a>>,
    pub pins: Vec<Pin<'a>>,
    pub regions: Vec<Region<'a>>,
    pub groups: Vec<Group<'a>>,

    pub nets: Vec<Net<'a>>,
    /// The connections of all nets, each to a pin of its owner.
    pub connections: Vec<(Owner<'a>, Span<'a>)>,
    /// The special nets that carry power or ground.
    pub power_nets: Vec<Span<'a>>,
    pub delimiters: Delimiters,
    /// For each keyword, a lexer just after it in the last statement or section that it opens.
    pub statements: HashMap<String, Lexer<'a>>,
}

#[derive(Clone, Copy)]
pub(super) enum Owner<'a> {
    /// A component, `PIN` or `*`, as it is written.
    Named(Span<'a>),
    /// An index in [`Def::components`].
    Component(usize),
}

pub(super) struct Net<'a> {
    pub name: Span<'a>,
    /// Its part of [`Def::connections`].
    pub connections: Range<usize>,
    pub weight: f64,
    pub is_power: bool,
}

impl<'a> Def<'a> {
    pub fn read(text: &'a Text, assumptions: &mut Assumptions) -> Result<Self> {
        let mut def = Self::default();
        let words = &mut Lexer::new(text, &OPENERS, assumptions);
        loop {
            let word = words.word()?;
            def.statements.insert(keyword(word), *words);
            let read_entry = match keyword(word).as_str() {
                "END" => break words.expect("DESIGN", "END DESIGN")?,
                "COMPONENTS" => Self::component,
                "PINS" => Self::pin,
                "NETS" => Self::net,
                "REGIONS" => {
                    |def: &mut Self, words: &mut Lexer<'a>| add_region(&mut def.regions, words)
                }
                "GROUPS" => |def: &mut Self, words: &mut Lexer<'a>| {
                    group(words).map(|it| def.groups.push(it))
                },
                "SPECIALNETS" => Self::special_net,
                "BLOCKAGES" => {
                    |def: &mut Self, words: &mut Lexer<'a>| add_blockage(&mut def.blockages, words)
                }
                _ => {
                    def.statement(word, words)?;
                    continue;
                }
            };
            section(word, words, assumptions, |words| {
                read_entry(&mut def, words)
            })?;
        }
        if def.per_micron == 0.0 {
            let remedy = "Add a line such as `UNITS DISTANCE MICRONS 2000 ;`.";
            return Err(text.start().error("the DEF states no units", remedy));
        }
        Ok(def)
    }

    pub fn to_microns(&self, point: PointF) -> PointF {
        point.map(|it| it / self.per_micron)
    }

    /// `name` as the pins of masters and of the design are looked up.
    pub fn pin_key<'n>(&self, name: &'n str) -> Cow<'n, str> {
        pin_key(name, self.delimiters.bus)
    }

    pub fn name_of(&self, owner: Owner<'a>) -> Span<'a> {
        match owner {
            Owner::Named(name) => name,
            Owner::Component(index) => self.components[index].name,
        }
    }

    /// The pose of `component` in microns, unless it is unplaced.
    pub fn pose_of(&self, component: &Component) -> Option<Pose> {
        let pose = component.pose()?;
        Some(Pose::new(self.to_microns(pose.corner), pose.orientation))
    }

    fn statement(&mut self, word: Span<'a>, words: &mut Lexer<'a>) -> Result<()> {
        match keyword(word).as_str() {
            "DESIGN" => self.name = Some(words.name("DESIGN name ;")?),
            "BUSBITCHARS" => self.delimiters.bus = words.bus_bit_chars()?,
            "DIVIDERCHAR" => {
                let quoted = words.peek().map_or("", Span::as_str);
                self.delimiters.divider = quoted.chars().find(|&it| it != '"').unwrap_or('/');
            }
            "UNITS" => return units(words).map(|it| self.per_micron = it),
            "DIEAREA" => {
                self.die = Some((corners(word, words)?, word));
                return words.expect(";", "DIEAREA ( x y ) ( x y ) ;");
            }
            "ROW" => {
                self.rows.push(row(words)?);
                limits::ROWS.check(self.rows.len(), word)?;
                return options(words, |_, _| Ok(()));
            }
            "TRACKS" => return add_tracks(&mut self.tracks, word, words),

            section @ ("PROPERTYDEFINITIONS"
            | "VIAS"
            | "STYLES"
            | "NONDEFAULTRULES"
            | "PINPROPERTIES"
            | "SLOTS"
            | "FILLS"
            | "SCANCHAINS") => return words.skip_block(section),
            "BEGINEXT" => return words.skip_past("ENDEXT"),
            "HISTORY" => return words.skip_free_text(),
            known if SKIPPED.contains(&known) => {}
            // Skipping to the next `;` could also skip a statement that matters.
            _ => {
                let cause = format!("`{word}` is not a statement of DEF");
                let remedy = "Correct it, or put a `#` before it.";
                return Err(word.unknown(cause, SUGGESTED, remedy));
            }
        }
        words.skip_statement(word)
    }

    fn component(&mut self, words: &mut Lexer<'a>) -> Result<()> {
        let component = Component::read(words)?;
        limits::CELLS.check(self.components.len() + 1, component.name)?;
        self.components.push(component);
        Ok(())
    }

    fn pin(&mut self, words: &mut Lexer<'a>) -> Result<()> {
        let pin = Pin::read(words)?;
        limits::PINS.check(self.pins.len() + 1, pin.name)?;
        self.pins.push(pin);
        Ok(())
    }

    fn net(&mut self, words: &mut Lexer<'a>) -> Result<()> {
        const FORM: &str = "- net ( component pin ) ( PIN name ) ;";
        let (name, first) = (words.name(FORM)?, self.connections.len());
        while words.take("(") {
            self.connections
                .push((Owner::Named(words.name(FORM)?), words.name(FORM)?));
            limits::PINS.check(self.connections.len(), name)?;
            if words.take("+") {
                words.expect("SYNTHESIZED", FORM)?;
            }
            words.expect(")", FORM)?;
        }
        if let Some(word) = (words.peek()).filter(|it| !it.as_str().starts_with(['+', ';', '-'])) {
            return Err(unexpected(word, "`(`, `+` or `;`", FORM));
        }
        let mut net = Net {
            name,
            connections: first..self.connections.len(),
            weight: 1.0,
            is_power: false,
        };
        options(words, |option, words| {
            if option.is("USE") {
                net.is_power = words.take_power_use();
            } else if option.is("WEIGHT") {
                net.weight = limits::check_weight(words.number()?, name, option)?;
            }
            Ok(())
        })?;
        self.nets.push(net);
        limits::NETS.check(self.nets.len(), name)
    }

    fn special_net(&mut self, words: &mut Lexer<'a>) -> Result<()> {
        let name = words.name("- net + USE POWER ;")?;
        options(words, |option, words| {
            if option.is("USE") && words.take_power_use() {
                self.power_nets.push(name);
            }
            Ok(())
        })
    }
}

/// Reads the entries of the section that `title` opens, each from after its `-`.
fn section<'a>(
    title: Span,
    words: &mut Lexer<'a>,
    assumptions: &mut Assumptions,
    mut read_entry: impl FnMut(&mut Lexer<'a>) -> Result<()>,
) -> Result<()> {
    let (stated, mut found) = (words.number()?, 0);
    words.expect(";", &format!("{title} count ;"))?;
    loop {
        match words.word()? {
            word if word.is("-") => read_entry(words)?,
            word if word.is("END") => break,
            word => return Err(unexpected(word, "`-` or END", "- name … ;")),
        }
        found += 1;
    }
    assumptions.note_count(title, stated, found);
    words.expect(title.as_str(), &format!("END {title}"))
}

fn units(words: &mut Lexer) -> Result<f64> {
    const FORM: &str = "UNITS DISTANCE MICRONS 2000 ;";
    words.expect("DISTANCE", FORM)?;
    words.expect("MICRONS", FORM)?;
    let place = words.word()?;
    let units = coordinate(place)?;
    if units.fract() != 0.0 || !(1.0..=MAX_UNITS).contains(&units) {
        let remedy = format!("Write a whole number from 1 to {MAX_UNITS}, as in `{FORM}`.");
        return Err(place.error(format!("a micron cannot have {place} units"), remedy));
    }
    words.expect(";", FORM).map(|()| units)
}
