//! LEF: the masters, the sites, the layers and the manufacturing grid. A flaw is noted and kept with
//! the master or site that has it, and is an error only if the design uses that.

use hashbrown::{HashMap, HashSet};

use super::blocks::{self, finish_statement, until_end};
use super::layer::Layer;
pub(super) use super::layer::RoutingLayer;
use super::lexer::{DEFAULT_BUS_BIT_CHARS, Lexer, keyword};
use super::master::{Master, size};
use crate::design::builder::Assumptions;
use crate::error::{InputError, Result};
use crate::geometry::PointF;
use crate::source::{Span, Text, closest};

const OPENERS: [&str; 9] = [
    "VERSION",
    "UNITS",
    "PROPERTYDEFINITIONS",
    "LAYER",
    "VIA",
    "VIARULE",
    "NONDEFAULTRULE",
    "SITE",
    "MACRO",
];
const FLAWED_LAYERS: &str = "Some layers have flaws, so only what could be read of them is used";

/// All LEF files of a design together. Lengths are in microns.
#[derive(Default)]
pub(super) struct Library<'a> {
    pub masters: HashMap<&'a str, Master<'a>>,
    /// One that has a flaw has no size: see [`Self::check_site`].
    pub sites: HashMap<&'a str, Site>,
    /// The routing layers, in the order of the LEF.
    pub layers: Vec<RoutingLayer<'a>>,
    /// The layers of any type.
    pub layer_names: HashSet<&'a str>,
    pub manufacturing_grid: Option<f64>,
    /// The finest database units that any of the files states.
    pub per_micron: Option<f64>,
    overlap_layers: HashSet<&'a str>,
    site_flaws: HashMap<&'a str, InputError>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Site {
    pub size: Option<PointF>,
    pub is_for_pads: bool,
}

impl<'a> Library<'a> {
    pub fn add(&mut self, text: &'a Text, assumptions: &mut Assumptions) -> Result<()> {
        let words = &mut Lexer::new(text, &OPENERS, assumptions);
        let mut bus_bit_chars = DEFAULT_BUS_BIT_CHARS;
        while let Some(word) = words.try_word() {
            let start = *words;
            // Every design depends on these two, so their flaws are errors.
            if word.is("MANUFACTURINGGRID") {
                let pitch = words.positive("the manufacturing grid")?;
                let coarsest = self.manufacturing_grid.map_or(pitch, |it| it.max(pitch));
                self.manufacturing_grid = Some(coarsest);
                words.expect(";", "MANUFACTURINGGRID pitch ;")?;
            } else if word.is("BUSBITCHARS") {
                bus_bit_chars = words.bus_bit_chars()?;
            } else if let Err(flaw) = self.definition(word, words, bus_bit_chars, assumptions) {
                match word.is("LAYER") {
                    true => assumptions.note_flaw(FLAWED_LAYERS, &flaw),
                    false => assumptions.note_unused_flaw(&flaw),
                }
                *words = start;
                blocks::recover(words);
            }
        }
        // The layers and the masters may come in any order.
        let overlap_layers = &self.overlap_layers;
        for master in self.masters.values_mut() {
            master.find_parts(|layer| is_outline_layer(layer, overlap_layers));
        }
        Ok(())
    }

    /// The routing layer called `name`.
    pub fn layer(&self, name: &str) -> Option<&RoutingLayer<'a>> {
        self.layers.iter().find(|it| it.name == name)
    }

    /// Whether obstructions on `layer` draw a master's outline.
    pub fn is_outline_layer(&self, layer: &str) -> bool {
        is_outline_layer(layer, &self.overlap_layers)
    }

    /// Returns the flaw of the site called `name`, which the design uses, if it has one.
    pub fn check_site(&self, name: &str) -> Result<()> {
        self.site_flaws.get(name).cloned().map_or(Ok(()), Err)
    }

    /// Reads the block or statement that `word` opens.
    fn definition(
        &mut self,
        word: Span<'a>,
        words: &mut Lexer<'a>,
        bus_bit_chars: [char; 2],
        assumptions: &mut Assumptions,
    ) -> Result<()> {
        match keyword(word).as_str() {
            "SITE" => self.add_site(words.name("SITE name")?, words, assumptions),
            "LAYER" => self.add_layer(words.name("LAYER name")?, words),
            "VIA" | "VIARULE" | "NONDEFAULTRULE" | "ARRAY" => {
                blocks::skip_block(words.name("VIA name")?, words)
            }
            "UNITS" => {
                let stated = database_units(*words);
                self.per_micron = stated.into_iter().chain(self.per_micron).reduce(f64::max);
                blocks::skip_block(word, words)
            }
            "PROPERTYDEFINITIONS" | "SPACING" | "IRDROP" | "NOISETABLE" | "CORRECTIONTABLE" => {
                blocks::skip_block(word, words)
            }
            "BEGINEXT" => blocks::skip_extension(word, words),
            // Concatenated libraries continue after it.
            "END" => words.expect("LIBRARY", "END LIBRARY"),
            other if closest(other, ["MACRO"]).is_some() => {
                let mut master = Master::new(words.name("MACRO name")?, bus_bit_chars);
                let result = match other {
                    "MACRO" => master.read(words),
                    _ => Err(word.expected("MACRO", "Correct the keyword.")),
                };
                master.flaw = result.clone().err();
                self.add_master(master, assumptions);
                result
            }
            other => finish_statement(other, words),
        }
    }

    fn add_master(&mut self, master: Master<'a>, assumptions: &mut Assumptions) {
        let name = master.name;
        let Some(first) = self.masters.get_mut(name.as_str()) else {
            self.masters.insert(name.as_str(), master);
            return;
        };
        let are_sound = first.flaw.is_none() && master.flaw.is_none();
        let have_sizes = first.size.is_some() && master.size.is_some();
        if first.size != master.size && (are_sound || have_sizes) {
            first.conflicting = Some(name);
            let statement =
                "Some masters that the design does not use are defined twice, with different sizes";
            assumptions.note_case(statement, name);
        } else if are_sound {
            let statement = "Some masters are defined twice with the same size, so the first definition is used";
            assumptions.note_case(statement, name);
        } else if master.flaw.is_none() {
            *first = Master {
                conflicting: first.conflicting,
                ..master
            };
        }
    }

    fn add_site(
        &mut self,
        name: Span<'a>,
        words: &mut Lexer<'a>,
        assumptions: &mut Assumptions,
    ) -> Result<()> {
        let (key, result) = (name.as_str(), site(words));
        let first_size = self.sites.get(key).and_then(|it| it.size);
        match (&result, first_size) {
            (Ok(site), None) => {
                self.sites.insert(key, *site);
                self.site_flaws.remove(key);
            }
            (Err(flaw), None) => {
                self.sites.insert(key, Site::default());
                self.site_flaws.insert(key, flaw.clone());
            }
            (Ok(site), Some(_)) if site.size != first_size => {
                let statement = "Some sites are defined twice with different sizes, so the first definition is used";
                assumptions.note_case(statement, name);
            }
            (_, Some(_)) => {}
        }
        // A wrong name after END leaves no doubt about the site.
        result.and_then(|_| blocks::close(name, words))
    }

    fn add_layer(&mut self, name: Span<'a>, words: &mut Lexer<'a>) -> Result<()> {
        let mut layer = Layer::default();
        let result = layer.read(name, words);
        let name = name.as_str();
        if layer.is_overlap() {
            self.overlap_layers.insert(name);
        }
        let is_new = self.layer_names.insert(name);
        if is_new || self.layer(name).is_none() {
            self.layers.extend(layer.for_routing(name));
        }
        result
    }
}

/// The number after DATABASE MICRONS, in a block of UNITS.
fn database_units(mut words: Lexer) -> Option<f64> {
    // The block has at most eight statements of four words.
    let mut block = std::iter::from_fn(|| words.try_word()).take(32);
    block.find(|word| word.is("MICRONS") || word.is("END"))?;
    let units: u16 = block.next()?.as_str().parse().ok()?;
    (units > 0).then_some(units.into())
}

fn is_outline_layer(layer: &str, overlap_layers: &HashSet<&str>) -> bool {
    layer.eq_ignore_ascii_case("OVERLAP") || overlap_layers.contains(layer)
}

fn site(words: &mut Lexer) -> Result<Site> {
    let mut site = Site::default();
    until_end(words, |keyword, words| {
        match keyword {
            "SIZE" => site.size = Some(size(words)?),
            "CLASS" => site.is_for_pads = words.take("PAD"),
            _ => {}
        }
        Ok(keyword == "SIZE")
    })?;
    Ok(site)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Axis;

    fn library(texts: &[Text]) -> Library<'_> {
        let (mut library, mut assumptions) = (Library::default(), Assumptions::default());
        for text in texts {
            library.add(text, &mut assumptions).unwrap();
        }
        assert_eq!(assumptions.into_sentences().concat(), [""; 0]);
        library
    }

    #[test]
    fn routing_layers_have_their_measures_along_their_axis() {
        let texts = [Text::from(
            "LAYER m1 TYPE ROUTING ; ACCURRENTDENSITY RMS FREQUENCY 1 ; WIDTH 7 8 ; TABLEENTRIES 1 2 ;
                DIRECTION HORIZONTAL ; PITCH 2 3 ; OFFSET 0 1.5 ; WIDTH 1 ; AREA 4 ; END m1
            LAYER v1 TYPE CUT ; WIDTH 1 ; END v1
            LAYER m2 TYPE ROUTING ; PITCH 5 ; DIRECTION VERTICAL ; END m2",
        )];
        let library = library(&texts);
        let layers = library.layers.iter();
        let found = layers.map(|it| {
            (
                it.name,
                it.axis,
                [it.pitch, it.offset, it.width, it.min_area],
            )
        });
        let expected = [
            ("m1", Axis::Y, [3.0, 1.5, 1.0, 4.0].map(Some)),
            ("m2", Axis::X, [Some(5.0), None, None, None]),
        ];
        assert_eq!(Vec::from_iter(found), expected);
        assert_eq!(library.layer_names.len(), 3);
    }

    #[test]
    fn a_master_s_parts_are_what_its_outline_layers_cover_of_its_box() {
        let ell = [[0.0, 0.0, 10.0, 3.0], [0.0, 3.0, 4.0, 8.0]];
        for (shapes, expected) in [
            ("OVERLAP ; RECT -1 -2 9 1 ; RECT -5 -5 3 20 ;", &ell[..]),
            ("edge ; POLYGON -1 -2 9 -2 9 1 3 1 3 6 -1 6 ;", &ell),
            (
                "edge ; RECT ITERATE -1 -2 1 1 DO 5 BY 1 STEP 2 0 ; RECT -1 0 3 6 ;",
                &ell,
            ),
            ("OVERLAP ; RECT -1 -2 4 6 ; RECT 4 -2 9 6 ;", &[]),
            (
                "OVERLAP ; RECT ITERATE 0 0 0.1 0.1 DO 9 BY 9 STEP 0.5 0.5 ;",
                &[],
            ),
            ("m1 ; RECT 0 0 1 1 ;", &[]),
        ] {
            let master =
                format!("MACRO m OBS LAYER {shapes} END SIZE 10 BY 8 ; ORIGIN 1 2 ; END m");
            let texts = [&*master, "LAYER edge TYPE OVERLAP ; END edge"].map(Text::from);
            let library = library(&texts);
            let parts = library.masters["m"].parts.iter();
            let parts = parts.map(|it| [it.low.x, it.low.y, it.high.x, it.high.y]);
            assert_eq!(Vec::from_iter(parts), expected, "{shapes}");
        }
    }
}
