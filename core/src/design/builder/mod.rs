//! From a [`Draft`] to a [`Design`]. Every reader fills a draft, and so does [`DesignBuilder`].
//! [`Draft::build`] then chooses the outline, places the pads, chooses the database unit, aligns
//! macros to tracks, and refuses what cannot be placed.

mod alignment;
mod areas;
mod assumptions;
mod cells;
mod connectivity;
mod draft;
mod draft_floorplan;
mod fit;
mod in_code;
mod in_code_relations;
mod io_pins;
pub(crate) mod limits;
mod macros;
mod nets;
mod options;
mod outline;
mod pad_ring;
mod pads;
mod precision;
mod relations;
mod routing_layers;
mod row_gaps;
mod rows;
mod trial_compounds;
mod trial_packing;

pub(crate) use assumptions::{Assumptions, short_list};
pub(crate) use draft::*;
pub(crate) use draft_floorplan::*;
pub use in_code::DesignBuilder;
pub use options::ReadOptions;
pub(crate) use relations::{DraftArray, DraftRelations, DraftSet};

use self::outline::OutlineSource;
use self::precision::Rounding;
use super::{AreaRules, Design, Layout, MacroKind, Relations};
use crate::error::Result;

impl Draft<'_> {
    /// Makes the design, with `options` that have been validated.
    pub fn build(mut self, options: &ReadOptions) -> Result<Design> {
        self.note_guessed_encoding();
        self.margin = options.margin.unwrap_or(self.margin);
        self.pin_keepout = options.pin_keepout.unwrap_or(self.pin_keepout);
        let outline = outline::choose(&mut self, options);
        let closed = areas::settle(&mut self, &outline);
        self.note_pad_cells();
        let pads = pads::place(&mut self, &outline, options.scale_pads);
        let rounding = precision::choose(&mut self, &outline, &pads)?;
        // Pseudo-nets are scaled and converted with the others, and then set apart.
        let first_pseudo_net = self.nets.len();
        self.nets.extend(self.pseudo_nets(rounding));
        let weight_scale = nets::weight_scale(&mut self, rounding)?;

        // Sizes and blockages round outward and the outline inward, so that a placement which is
        // legal in database units is legal in the design's own numbers.
        let rect = rounding.inward(outline.bounds);
        let convert = |instance| macros::convert(instance, rounding, rect);
        let macros = Vec::from_iter(self.macros.iter().map(convert));
        let one_pin_nets = connectivity::one_pin_nets(&self);
        let mut design = Design {
            name: self.name.to_owned(),
            units: rounding.units,
            outline: rect,
            cells: Vec::from_iter(
                self.cells
                    .iter()
                    .map(|it| cells::convert(it, &self, rounding)),
            ),
            cell_blockages: cells::blockages(&self, rounding, rect),
            partial_blockages: Vec::new(),
            row_height: self.technology.row_height.map(|it| rounding.up(it)),
            rows: Vec::new(),
            rows_are_assumed: false,
            io_pins: Vec::new(),
            die: None,
            wire_layers: routing_layers::convert(&self, rounding),
            areas: AreaRules::default(),
            relations: Relations::default(),
            cell_pitch: 1,
            pads: pads::convert(&self, &pads, rounding, outline.bounds),
            nets: nets::convert(&mut self, &macros, rounding, weight_scale),
            macros,
            weight_scale,
            blockages: Vec::from_iter(self.blockages.iter().map(|&it| rounding.outward(it))),
            grid: (self.grid).map(|pitch| rounding.point(pitch).map(|length| length.max(1))),
            alignment: None,
            orientations: self.defaults.orientations,
            leaves_def_core: self.def.is_some()
                && outline
                    .own
                    .is_some_and(|core| !rounding.outward(core).contains(rect)),
            def: self.def.take(),
            hierarchy: std::mem::take(&mut self.hierarchy),
            power_nets_left_out: self.power_nets_left_out,
            input_layout: None,
            assumptions: Vec::new(),
            warnings: Vec::new(),
        };
        relations::add(&mut design, &mut self, first_pseudo_net, rounding)?;
        if options.no_power_nets {
            nets::leave_out_power(&mut design, &mut self.assumptions);
        }
        macros::place_fixed(&mut design, &self, rounding)?;
        alignment::choose(&mut design, &mut self, rounding)?;
        rows::add(&mut design, &self, outline.source, rounding)?;
        io_pins::add(&mut design, &mut self, rounding)?;
        areas::add(&mut design, &mut self, &closed, rounding);
        macros::note_defaults(&design, &mut self);
        fit::check(&design, &self, outline.source)?;
        fit::note_gaps_off_tracks(&design, &mut self.assumptions);
        cells::check(&design, &self, outline.source)?;
        design.input_layout = self.input_layout(&design, rounding);
        connectivity::report(&design, &one_pin_nets, &mut self.assumptions);
        if let OutlineSource::Derived = outline.source {
            self.note_derived_outline(&design);
        }
        [design.assumptions, design.warnings] = self.assumptions.into_sentences();
        design.warnings.extend(design.preplaced_warnings());
        Ok(design)
    }

    /// The layout in the design's own files, if it can be used as a start.
    fn input_layout(&mut self, design: &Design, rounding: Rounding) -> Option<Layout> {
        const STATEMENT: &str = "The block positions in the design's files are not legal, so they \
            are not used as a start";
        let poses = self.layout.as_ref()?.iter().zip(&design.macros);
        let placed = poses.map(|(&pose, it)| macros::place(design, it, pose, rounding).ok());
        let is_usable = |layout: &Layout| {
            self.defaults.keeps_illegal_layout || design.check(&design.placement(layout)).is_legal()
        };
        let layout = placed.collect::<Option<Layout>>().filter(is_usable);
        if layout.is_none() {
            self.assumptions.note(STATEMENT);
        }
        layout
    }

    fn note_pad_cells(&mut self) {
        for instance in (self.macros.iter()).filter(|it| it.kind == MacroKind::PadCell) {
            let statement = match instance.rules.fixed {
                // The constraints file fixes this one, so nothing was assumed.
                Some((_, place)) if !std::ptr::eq(place.text, instance.name.text) => continue,
                Some(_) => "Pad cells are fixed in a ring along the outline's edge, facing outward",
                None => "Pad cells are placed as macros, anywhere in the outline",
            };
            self.assumptions.note_case(statement, instance.name);
        }
    }

    /// A guessed encoding matters only where it shows in a name.
    fn note_guessed_encoding(&mut self) {
        let macros = self.macros.iter().map(|instance| instance.name);
        let instances = macros.chain(self.cells.iter().map(|cell| cell.name));
        let names = instances.chain(self.nets.iter().filter_map(|net| net.name));
        for name in names.filter(|it| it.text.is_encoding_guessed && !it.as_str().is_ascii()) {
            let statement =
                "Text that is not UTF-8 is read as Windows-1252, which may affect names";
            self.assumptions.note_case(statement, name);
        }
    }

    fn note_derived_outline(&mut self, design: &Design) {
        let reason = match self.outline {
            Some(_) => "The design's outline is only a placeholder",
            None => "The design has no outline",
        };
        let size = design.units.show_size(design.outline.size());
        let whitespace = 100.0 * (1.0 / design.summary().utilization - 1.0);
        let statement =
            format!("{reason}, so one of {size} with {whitespace:.0}% whitespace is used");
        self.assumptions.note(&statement);
    }
}
