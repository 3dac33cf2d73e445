//! A MACRO of LEF: its class, size, outline and symmetry, and where its pins are.

use std::borrow::Cow;

use hashbrown::HashMap;

use super::blocks::{close, finish_statement, skip_block, until_end};
use super::lexer::{DEFAULT_BUS_BIT_CHARS, Lexer, keyword};
use super::shapes::{self, Shape, ShapeKind};
use crate::design::builder::limits;
use crate::error::{InputError, Result};
use crate::formats::numbers::coordinate;
use crate::geometry::{Orientation, PointF, RectF};
use crate::source::{Span, unescaped};

/// For each run of shapes on one layer, that layer and the box around them.
type Extents<'a> = Vec<(&'a str, RectF)>;

pub(super) struct Master<'a> {
    pub name: Span<'a>,
    pub class: Option<Class>,
    pub size: Option<PointF>,
    /// What ORIGIN adds to the coordinates of its shapes.
    pub origin: PointF,
    /// The orientations that its SYMMETRY allows, if it has one.
    pub symmetry: Option<&'static [Orientation]>,
    /// By their [`pin_key`]. [`Self::pin`] looks one up.
    pub pins: HashMap<String, MasterPin<'a>>,
    /// The rectangles that it consists of, from its lower-left corner; none if it fills its box.
    pub parts: Vec<RectF>,
    pub has_too_many_parts: bool,
    pub obstructions: Extents<'a>,
    /// Another master of the same name that has another size.
    pub conflicting: Option<Span<'a>>,
    /// Why it could not be read to its end.
    pub flaw: Option<InputError>,
    /// Those of its file.
    pub bus_bit_chars: [char; 2],
    /// Where each OBS starts. Their shapes are too many to keep, so the outline is read from there.
    pub obs_sections: Vec<Lexer<'a>>,
    /// How many of the obstructions `parts` was made from.
    pub outline_runs: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Block,
    Core,
    /// A pad cell or a corner of the pad ring.
    Pad,
    /// A bump, a seal ring or the like, whose box is not an obstacle.
    Cover,
    /// A large macro with a power mesh of its own, or a ring around other things.
    Ring,
}

#[derive(Default)]
pub(super) struct MasterPin<'a> {
    /// The box around its rectangles and polygons.
    shapes: Option<RectF>,
    /// The box around its paths and vias, which are used only if it has no shapes.
    wires: Option<RectF>,
    pub extents: Extents<'a>,
    /// The layer and the centre of its first shape.
    pub access: Option<(&'a str, PointF)>,
    pub is_power: bool,
    /// Where each PORT starts.
    pub ports: Vec<Lexer<'a>>,
}

/// `name` without escapes, and with `[` and `]` in place of its file's bus characters.
pub(super) fn pin_key(name: &str, bus_bit_chars: [char; 2]) -> Cow<'_, str> {
    let [open, close] = bus_bit_chars;
    if bus_bit_chars == DEFAULT_BUS_BIT_CHARS || !name.contains(open) {
        return unescaped(name);
    }
    let (mut key, mut is_escaped, mut is_open) = (String::new(), false, false);
    for letter in name.chars() {
        match letter {
            '\\' => {}
            _ if is_escaped => key.push(letter),
            _ if letter == if is_open { close } else { open } => {
                key.push(if is_open { ']' } else { '[' });
                is_open = !is_open;
            }
            _ => key.push(letter),
        }
        is_escaped = letter == '\\' && !is_escaped;
    }
    key.into()
}

impl<'a> Master<'a> {
    pub fn new(name: Span<'a>, bus_bit_chars: [char; 2]) -> Self {
        Self {
            name,
            class: None,
            size: None,
            origin: PointF::default(),
            symmetry: None,
            pins: HashMap::new(),
            parts: Vec::new(),
            has_too_many_parts: false,
            obstructions: Vec::new(),
            conflicting: None,
            flaw: None,
            bus_bit_chars,
            obs_sections: Vec::new(),
            outline_runs: 0,
        }
    }

    /// The pin that a file with these `bus_bit_chars` calls `name`. The LEF's own spelling is
    /// accepted too, because tools copy it whatever characters they declare.
    pub fn pin(&self, name: &str, bus_bit_chars: [char; 2]) -> Option<&MasterPin<'a>> {
        let find = |name, chars| self.pins.get(&*pin_key(name, chars));
        find(name, bus_bit_chars)
            .or_else(|| find(name, self.bus_bit_chars))
            .or_else(|| (self.pins).get(&*pin_key(&unescaped(name), self.bus_bit_chars)))
    }

    /// Where `pin` is, from the lower-left corner.
    pub fn offset(&self, pin: &MasterPin) -> PointF {
        match pin.shapes.or(pin.wires) {
            Some(bounds) => bounds.centre() + self.origin,
            None => self.size.unwrap_or_default() * 0.5,
        }
    }

    /// Reads all that follows the name.
    pub fn read(&mut self, words: &mut Lexer<'a>) -> Result<()> {
        until_end(words, |keyword, words| {
            match keyword {
                "CLASS" => self.class = Some(class(words)?),
                "SIZE" => self.size = Some(size(words)?),
                "SYMMETRY" => self.symmetry = Some(symmetry(words)?),
                "ORIGIN" => {
                    self.origin = words.point()?;
                    words.expect(";", "ORIGIN x y ;")?;
                }
                "PIN" => {
                    let name = words.name("PIN name")?;
                    let key = pin_key(name.as_str(), self.bus_bit_chars);
                    self.pins.entry(key.into()).or_default().read(words)?;
                    close(name, words)?;
                }
                "OBS" => {
                    self.obs_sections.push(*words);
                    shapes::read(words, |shape| extend(&mut self.obstructions, &shape))?;
                }
                "DENSITY" => until_end(words, |_, _| Ok(false))?,
                "TIMING" => skip_block(words.last_word(), words)?,
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        close(self.name, words)
    }

    /// Brings `parts` up to date with the layers that are known to draw outlines.
    pub fn find_parts(&mut self, is_outline: impl Fn(&str) -> bool) {
        let runs = (self.obstructions.iter()).filter(|it| is_outline(it.0));
        let runs = runs.count();
        if let Some(size) = self.size.filter(|_| runs != self.outline_runs) {
            let parts = shapes::outline_parts(&self.obs_sections, is_outline, self.origin, size);
            (self.outline_runs, self.has_too_many_parts) = (runs, parts.is_none());
            self.parts = parts.unwrap_or_default();
        }
    }
}

impl<'a> MasterPin<'a> {
    fn read(&mut self, words: &mut Lexer<'a>) -> Result<()> {
        until_end(words, |keyword, words| {
            match keyword {
                "USE" => self.is_power = words.take_power_use(),
                "PORT" => {
                    self.ports.push(*words);
                    shapes::read(words, |shape| self.add(&shape))?;
                }
                _ => {}
            }
            Ok(keyword == "PORT")
        })
    }

    fn add(&mut self, shape: &Shape<'a>) {
        let bounds = shape.bounds();
        let known = match shape.kind {
            ShapeKind::Wire => &mut self.wires,
            ShapeKind::Rect | ShapeKind::Polygon => {
                self.access.get_or_insert((shape.layer, bounds.centre()));
                &mut self.shapes
            }
        };
        *known = Some(known.map_or(bounds, |it| it.union(bounds)));
        extend(&mut self.extents, shape);
    }
}

fn extend<'a>(extents: &mut Extents<'a>, shape: &Shape<'a>) {
    match extents.last_mut() {
        Some((layer, bounds)) if *layer == shape.layer => *bounds = bounds.union(shape.bounds()),
        _ => extents.push((shape.layer, shape.bounds())),
    }
}

fn class(words: &mut Lexer) -> Result<Class> {
    const CORNERS: [&str; 4] = ["TOPLEFT", "TOPRIGHT", "BOTTOMLEFT", "BOTTOMRIGHT"];
    let word = words.word()?;
    let class = match keyword(word).as_str() {
        "BLOCK" => Class::Block,
        "ENDCAP" if CORNERS.iter().any(|corner| words.take(corner)) => Class::Pad,
        "CORE" | "ENDCAP" => Class::Core,
        "PAD" => Class::Pad,
        "COVER" => Class::Cover,
        "RING" => Class::Ring,
        _ => {
            let remedy = "Write one of BLOCK, CORE, PAD, ENDCAP, COVER and RING.";
            return Err(word.error(format!("`{word}` is not a class of masters"), remedy));
        }
    };
    finish_statement("CLASS", words).map(|()| class)
}

fn symmetry(words: &mut Lexer) -> Result<&'static [Orientation]> {
    let mut has = [false; 3];
    while !words.take(";") {
        let word = words.word()?;
        let refuse = || word.error(format!("`{word}` is not a symmetry"), "Write X, Y or R90.");
        let index = Orientation::SYMMETRIES.iter().position(|it| word.is(it));
        has[index.ok_or_else(refuse)?] = true;
    }
    Ok(Orientation::of_symmetry(has))
}

pub(super) fn size(words: &mut Lexer) -> Result<PointF> {
    const FORM: &str = "SIZE width BY height ;";
    let place = words.word()?;
    let width = coordinate(place)?;
    words.expect("BY", FORM)?;
    let size = limits::check_size(PointF::new(width, words.number()?), "a size", place)?;
    words.expect(";", FORM).map(|()| size)
}
