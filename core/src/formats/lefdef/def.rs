//! DEF as it is written, in its database units and before any name is looked up. Routing, vias
//! and all else that does not bear on a placement is skipped.

use std::ops::Range;

use super::component::{Component, location, options};
use super::lexer::{Lexer, keyword, unexpected};
use super::plan::{Blockage, Row, Tracks, add_blockage, add_tracks, corners, row};
use crate::error::InputError;
use crate::formats::draft::Real;
use crate::formats::limits::{self, MAX_WEIGHT};
use crate::formats::source::{Span, Text};
use crate::formats::wording::{Assumptions, with_guess};

const OPENERS: [&str; 2] = ["VERSION", "DESIGN"];
const SKIPPED: [&str; 13] = [
    ";",
    "VERSION",
    "NAMESCASESENSITIVE",
    "DIVIDERCHAR",
    "BUSBITCHARS",
    "TECHNOLOGY",
    "GCELLGRID",
    "COMPONENTMASKSHIFT",
    "ARRAY",
    "FLOORPLAN",
    "SITE",
    "CANPLACE",
    "CANNOTOCCUPY",
];
const MOST_UNITS: f64 = 1e6;

#[derive(Default)]
pub(in crate::formats) struct Def<'a> {
    pub name: Option<Span<'a>>,
    /// The database units in a micron.
    pub per_micron: f64,
    pub components: Vec<Component<'a>>,
    pub(super) die: Option<(Vec<Real>, Span<'a>)>,
    pub(super) rows: Vec<Row<'a>>,
    pub(super) tracks: Vec<Tracks<'a>>,
    pub(super) blockages: Vec<Blockage<'a>>,
    pub(super) pins: Vec<Pin<'a>>,
    pub(super) nets: Vec<Net<'a>>,
    /// The ends of all nets: a component or `PIN`, and a pin.
    pub(super) ends: Vec<[Span<'a>; 2]>,
    /// The special nets that carry power or ground.
    pub(super) supplies: Vec<Span<'a>>,
}

pub(super) struct Pin<'a> {
    pub name: Span<'a>,
    /// That of its first port.
    pub position: Option<Real>,
    pub is_supply: bool,
}

pub(super) struct Net<'a> {
    pub name: Span<'a>,
    /// Its part of [`Def::ends`].
    pub ends: Range<usize>,
    pub weight: f64,
    pub is_supply: bool,
}

impl<'a> Def<'a> {
    pub fn read(text: &'a Text, assumptions: &mut Assumptions) -> Result<Self, InputError> {
        let mut def = Self::default();
        let words = &mut Lexer::new(text, &OPENERS, assumptions);
        loop {
            let word = words.word()?;
            let read_entry = match keyword(word).as_str() {
                "END" => break words.expect("DESIGN", "END DESIGN")?,
                "COMPONENTS" => Self::component,
                "PINS" => Self::pin,
                "NETS" => Self::net,
                "SPECIALNETS" => Self::special_net,
                "BLOCKAGES" => {
                    |def: &mut Self, words: &mut Lexer<'a>| add_blockage(&mut def.blockages, words)
                }
                _ => {
                    def.statement(word, words, assumptions)?;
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

    fn statement(
        &mut self,
        word: Span<'a>,
        words: &mut Lexer<'a>,
        assumptions: &mut Assumptions,
    ) -> Result<(), InputError> {
        match keyword(word).as_str() {
            "DESIGN" => self.name = Some(words.name("DESIGN name ;")?),
            "UNITS" => return units(words).map(|it| self.per_micron = it),
            "DIEAREA" => {
                self.die = Some((corners(word, words)?, word));
                return words.expect(";", "DIEAREA ( x y ) ( x y ) ;");
            }
            "ROW" => {
                self.rows.push(row(words)?);
                limits::ROWS.admit(self.rows.len(), word)?;
                return options(words, |_, _| Ok(()));
            }
            "TRACKS" => return add_tracks(&mut self.tracks, word, words),
            "REGIONS" => {
                if words.number()? > 0.0 {
                    assumptions.note("The DEF's REGIONS have no effect; constraints can set some");
                }
                return words.skip_block("REGIONS");
            }
            section @ ("PROPERTYDEFINITIONS"
            | "VIAS"
            | "STYLES"
            | "NONDEFAULTRULES"
            | "PINPROPERTIES"
            | "SLOTS"
            | "FILLS"
            | "SCANCHAINS"
            | "GROUPS") => {
                return words.skip_block(section);
            }
            "BEGINEXT" => return words.skip_past("ENDEXT"),
            "HISTORY" => return words.skip_prose(),
            known if SKIPPED.contains(&known) => {}
            // Skipping to the next `;` could take a statement along that matters.
            unknown => {
                let known = [
                    "DIEAREA",
                    "ROW",
                    "TRACKS",
                    "COMPONENTS",
                    "PINS",
                    "NETS",
                    "BLOCKAGES",
                ];
                let remedy = with_guess(unknown, known, "Correct it, or put a `#` before it.");
                return Err(word.error(format!("`{word}` is not a statement of DEF"), remedy));
            }
        }
        words.skip_statement(word)
    }

    fn component(&mut self, words: &mut Lexer<'a>) -> Result<(), InputError> {
        let component = Component::read(words)?;
        limits::CELLS.admit(self.components.len() + 1, component.name)?;
        self.components.push(component);
        Ok(())
    }

    fn pin(&mut self, words: &mut Lexer<'a>) -> Result<(), InputError> {
        let mut pin = Pin {
            name: words.name("- name + NET net ;")?,
            position: None,
            is_supply: false,
        };
        options(words, |option, words| {
            match keyword(option).as_str() {
                "USE" => pin.is_supply = is_supply(words),
                "PLACED" | "FIXED" | "COVER" => {
                    pin.position.get_or_insert(location(words)?.corner);
                }
                _ => {}
            }
            Ok(())
        })?;
        limits::PINS.admit(self.pins.len() + 1, pin.name)?;
        self.pins.push(pin);
        Ok(())
    }

    fn net(&mut self, words: &mut Lexer<'a>) -> Result<(), InputError> {
        const FORM: &str = "- net ( component pin ) ( PIN name ) ;";
        let (name, first) = (words.name(FORM)?, self.ends.len());
        while words.take("(") {
            self.ends.push([words.name(FORM)?, words.name(FORM)?]);
            limits::PINS.admit(self.ends.len(), name)?;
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
            ends: first..self.ends.len(),
            weight: 1.0,
            is_supply: false,
        };
        options(words, |option, words| {
            if option.is("USE") {
                net.is_supply = is_supply(words);
            } else if option.is("WEIGHT") {
                net.weight = words.number()?;
                if !(0.0..=MAX_WEIGHT).contains(&net.weight) {
                    let cause = format!("net {name} cannot have a weight of {}", net.weight);
                    return Err(option.error(cause, format!("Write one from 0 to {MAX_WEIGHT}.")));
                }
            }
            Ok(())
        })?;
        self.nets.push(net);
        limits::NETS.admit(self.nets.len(), name)
    }

    fn special_net(&mut self, words: &mut Lexer<'a>) -> Result<(), InputError> {
        let name = words.name("- net + USE POWER ;")?;
        options(words, |option, words| {
            if option.is("USE") && is_supply(words) {
                self.supplies.push(name);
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
    mut read_entry: impl FnMut(&mut Lexer<'a>) -> Result<(), InputError>,
) -> Result<(), InputError> {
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

fn is_supply(words: &mut Lexer) -> bool {
    words.take("POWER") || words.take("GROUND")
}

fn units(words: &mut Lexer) -> Result<f64, InputError> {
    const FORM: &str = "UNITS DISTANCE MICRONS 2000 ;";
    words.expect("DISTANCE", FORM)?;
    words.expect("MICRONS", FORM)?;
    let place = words.peek();
    let units = words.positive("the number of units in a micron")?;
    match place.filter(|_| units.fract() != 0.0 || units > MOST_UNITS) {
        Some(place) => Err(place.error(
            format!("a micron cannot have {place} units"),
            format!("Write a whole number up to {MOST_UNITS}, as in `{FORM}`."),
        )),
        None => words.expect(";", FORM).map(|()| units),
    }
}
