//! LEF: the masters' sizes and pins, the sites, the layers' directions and the manufacturing grid.

use std::collections::HashMap;

use super::lexer::{Lexer, keyword};
use crate::error::InputError;
use crate::formats::draft::{Bounds, Real};
use crate::formats::source::{Span, Text};
use crate::formats::wording::{Assumptions, unescaped};
use crate::geometry::Axis;
use crate::geometry::Orientation::{self, E, FN, FS, N, S, W};

const OPENERS: [&str; 7] = [
    "VERSION",
    "UNITS",
    "PROPERTYDEFINITIONS",
    "LAYER",
    "VIA",
    "SITE",
    "MACRO",
];

/// All LEF files of a design together. Lengths are in microns.
#[derive(Default)]
pub(super) struct Library<'a> {
    pub masters: HashMap<&'a str, Master<'a>>,
    pub sites: HashMap<&'a str, Site>,
    /// For each routing layer, the axis along which its tracks follow each other.
    pub track_axes: HashMap<&'a str, Axis>,
    pub manufacturing_grid: Option<f64>,
}

pub(super) struct Master<'a> {
    pub name: Span<'a>,
    pub class: Option<Class>,
    pub size: Option<Real>,
    /// What ORIGIN adds to the coordinates of its shapes.
    pub origin: Real,
    /// The orientations that its SYMMETRY allows, if it has one.
    pub symmetry: Option<&'static [Orientation]>,
    /// By their names without escapes.
    pub pins: HashMap<String, MasterPin<'a>>,
    /// Another master of the same name that has another size.
    pub rival: Option<Span<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Block,
    Core,
    /// A pad cell or a corner of the pad ring.
    Pad,
    /// A bump, a seal ring or the like, whose box is no obstacle.
    Cover,
}

#[derive(Default)]
pub(super) struct MasterPin<'a> {
    /// The box around its rectangles and polygons.
    shapes: Option<Bounds>,
    /// The box around its paths and vias, which count only for want of shapes.
    wires: Option<Bounds>,
    /// The layer and the centre of its first shape.
    pub access: Option<(&'a str, Real)>,
    pub is_supply: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Site {
    pub size: Option<Real>,
    pub is_for_pads: bool,
}

impl Master<'_> {
    /// Where `pin` is, from the lower-left corner.
    pub fn offset(&self, pin: &MasterPin) -> Real {
        match pin.shapes.or(pin.wires) {
            Some(bounds) => bounds.centre() + self.origin,
            None => self.size.unwrap_or_default() * 0.5,
        }
    }
}

impl<'a> Library<'a> {
    pub fn add(&mut self, text: &'a Text, assumptions: &mut Assumptions) -> Result<(), InputError> {
        let words = &mut Lexer::new(text, &OPENERS, assumptions);
        while let Some(word) = words.try_word() {
            match keyword(word).as_str() {
                "MACRO" => self.add_master(master(words)?, assumptions),
                "SITE" => {
                    let name = words.name("SITE name")?;
                    let site = site(words)?;
                    self.sites.entry(name.as_str()).or_insert(site);
                }
                "LAYER" => {
                    let name = words.name("LAYER name")?.as_str();
                    let axis = track_axis(words)?;
                    self.track_axes.extend(axis.map(|axis| (name, axis)));
                }
                "MANUFACTURINGGRID" => {
                    let pitch = words.positive("the manufacturing grid")?;
                    let coarsest = self.manufacturing_grid.map_or(pitch, |it| it.max(pitch));
                    self.manufacturing_grid = Some(coarsest);
                    words.expect(";", "MANUFACTURINGGRID pitch ;")?;
                }
                "VIA" | "VIARULE" | "NONDEFAULTRULE" | "ARRAY" => {
                    let name = words.word()?;
                    words.skip_block(name.as_str())?;
                }
                section @ ("UNITS"
                | "PROPERTYDEFINITIONS"
                | "SPACING"
                | "IRDROP"
                | "NOISETABLE"
                | "CORRECTIONTABLE") => words.skip_block(section)?,
                "BEGINEXT" => words.skip_past("ENDEXT")?,
                // Libraries that were joined end to end go on after it.
                "END" => words.expect("LIBRARY", "END LIBRARY")?,
                _ => words.skip_statement(word)?,
            }
        }
        Ok(())
    }

    fn add_master(&mut self, master: Master<'a>, assumptions: &mut Assumptions) {
        match self.masters.get_mut(master.name.as_str()) {
            Some(first) if first.size != master.size => first.rival = Some(master.name),
            Some(_) => {
                let statement = "Of masters with the same name and size, the first is used";
                assumptions.note_case(statement, master.name);
            }
            None => {
                self.masters.insert(master.name.as_str(), master);
            }
        }
    }
}

/// Hands `read` the keyword of each statement up to END. It tells whether it has read on to the
/// end of that statement or block; if not, the rest is skipped.
fn until_end<'a>(
    words: &mut Lexer<'a>,
    mut read: impl FnMut(&str, &mut Lexer<'a>) -> Result<bool, InputError>,
) -> Result<(), InputError> {
    loop {
        let word = words.word()?;
        if word.is("END") {
            return Ok(());
        }
        if !read(&keyword(word), words)? {
            words.skip_statement(word)?;
        }
    }
}

/// Takes the name after the END of the block called `name`.
fn close(words: &mut Lexer, name: Span) -> Result<(), InputError> {
    match words.word()? {
        word if word.is(name.as_str()) => Ok(()),
        word => Err(word.error(
            format!("{name} from {} ends as `{word}`", name.location()),
            format!("Write `END {name}`, or add the `;` or the END that is missing above."),
        )),
    }
}

fn size(words: &mut Lexer) -> Result<Real, InputError> {
    const FORM: &str = "SIZE width BY height ;";
    let place = words.peek();
    let width = words.number()?;
    words.expect("BY", FORM)?;
    let size = Real::new(width, words.number()?);
    match place.filter(|_| size.x < 0.0 || size.y < 0.0) {
        Some(place) => Err(place.error(
            format!("a size cannot be {} × {}", size.x, size.y),
            "Write a positive width and height.",
        )),
        None => words.expect(";", FORM).map(|()| size),
    }
}

fn site(words: &mut Lexer) -> Result<Site, InputError> {
    let mut site = Site::default();
    until_end(words, |keyword, words| {
        match keyword {
            "SIZE" => site.size = Some(size(words)?),
            "CLASS" => site.is_for_pads = words.take("PAD"),
            _ => {}
        }
        Ok(keyword == "SIZE")
    })?;
    words.word().map(|_| site)
}

fn track_axis(words: &mut Lexer) -> Result<Option<Axis>, InputError> {
    let mut axis = None;
    until_end(words, |keyword, words| {
        match keyword {
            "DIRECTION" if words.take("HORIZONTAL") => axis = Some(Axis::Y),
            "DIRECTION" if words.take("VERTICAL") => axis = Some(Axis::X),
            _ => {}
        }
        Ok(false)
    })?;
    words.word().map(|_| axis)
}

fn master<'a>(words: &mut Lexer<'a>) -> Result<Master<'a>, InputError> {
    let mut master = Master {
        name: words.name("MACRO name")?,
        class: None,
        size: None,
        origin: Real::default(),
        symmetry: None,
        pins: HashMap::new(),
        rival: None,
    };
    until_end(words, |keyword, words| {
        match keyword {
            "CLASS" => master.class = Some(class(words)?),
            "SIZE" => master.size = Some(size(words)?),
            "SYMMETRY" => master.symmetry = Some(symmetry(words)?),
            "ORIGIN" => {
                master.origin = words.point()?;
                words.expect(";", "ORIGIN x y ;")?;
            }
            "PIN" => {
                let name = words.name("PIN name")?;
                let pins = &mut master.pins;
                let known = pins.entry(unescaped(name.as_str()).into()).or_default();
                pin(words, known)?;
                close(words, name)?;
            }
            "OBS" | "DENSITY" => until_end(words, |_, _| Ok(false))?,
            "TIMING" => words.skip_block("TIMING")?,
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    close(words, master.name)?;
    Ok(master)
}

fn class(words: &mut Lexer) -> Result<Class, InputError> {
    const CORNERS: [&str; 4] = ["TOPLEFT", "TOPRIGHT", "BOTTOMLEFT", "BOTTOMRIGHT"];
    let word = words.word()?;
    let class = match keyword(word).as_str() {
        "BLOCK" => Class::Block,
        "ENDCAP" if CORNERS.iter().any(|corner| words.take(corner)) => Class::Pad,
        "CORE" | "ENDCAP" => Class::Core,
        "PAD" => Class::Pad,
        "COVER" | "RING" => Class::Cover,
        _ => {
            let remedy = "Write one of BLOCK, CORE, PAD, ENDCAP, COVER and RING.";
            return Err(word.error(format!("`{word}` is not a class of masters"), remedy));
        }
    };
    words.skip_past(";").map(|()| class)
}

fn symmetry(words: &mut Lexer) -> Result<&'static [Orientation], InputError> {
    let mut has = [false; 3];
    while !words.take(";") {
        let word = words.word()?;
        let refuse = || word.error(format!("`{word}` is not a symmetry"), "Write X, Y or R90.");
        let index = ["X", "Y", "R90"].iter().position(|it| word.is(it));
        has[index.ok_or_else(refuse)?] = true;
    }
    Ok(match has {
        [false, false, false] => &[N],
        [true, false, false] => &[N, FS],
        [false, true, false] => &[N, FN],
        [true, true, false] => &[N, S, FN, FS],
        [false, false, true] => &[N, S, E, W],
        [_, _, true] => &Orientation::ALL,
    })
}

fn pin<'a>(words: &mut Lexer<'a>, pin: &mut MasterPin<'a>) -> Result<(), InputError> {
    until_end(words, |keyword, words| {
        match keyword {
            "USE" => pin.is_supply = words.take("POWER") || words.take("GROUND"),
            "PORT" => port(words, pin)?,
            _ => {}
        }
        Ok(keyword == "PORT")
    })
}

fn port<'a>(words: &mut Lexer<'a>, pin: &mut MasterPin<'a>) -> Result<(), InputError> {
    let mut layer = "";
    until_end(words, |keyword, words| {
        let include = |known: Option<Bounds>, new| Some(known.map_or(new, |it| it.union(new)));
        match keyword {
            "LAYER" => layer = words.name("LAYER name ;")?.as_str(),
            "RECT" | "POLYGON" => {
                let bounds = extent(words)?;
                pin.access.get_or_insert((layer, bounds.centre()));
                pin.shapes = include(pin.shapes, bounds);
                words.expect(";", "RECT x y x y ;")?;
                return Ok(true);
            }
            "PATH" | "VIA" => pin.wires = include(pin.wires, extent(words)?),
            _ => {}
        }
        Ok(false)
    })
}

/// The box around a shape's points, and around its repetitions.
fn extent(words: &mut Lexer) -> Result<Bounds, InputError> {
    const FORM: &str = "DO columns BY rows STEP x y";
    words.take("ITERATE");
    if words.take("MASK") {
        words.word()?;
    }
    words.take("ITERATE");
    let mut points = vec![words.point()?];
    points.extend(words.points()?);
    let bounds = Bounds::around(&points);
    if !words.take("DO") {
        return Ok(bounds);
    }
    let columns = words.positive("a count")?;
    words.expect("BY", FORM)?;
    let counts = Real::new(columns, words.positive("a count")?);
    words.expect("STEP", FORM)?;
    Ok(bounds.repeated(counts, words.point()?))
}
