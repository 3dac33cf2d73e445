//! LEF and DEF 5.8. `lef` with `master`, and `def` with `component` and `statements`, parse what
//! matters for placement. `instances`, `nets` and `floorplan` link it into a draft.
//! Before that, `assembly` adds a Verilog netlist and a floorplan where the design needs them.

mod assembly;
mod blocks;
mod classify;
mod complete;
mod component;
mod def;
mod floorplan;
mod instances;
mod layer;
mod lef;
mod lexer;
mod master;
mod master_check;
mod merge;
mod nets;
mod new_floorplan;
mod pin;
mod pin_placement;
mod placement;
mod regions;
mod routing_layers;
mod shapes;
mod statements;
mod tracks;

use self::assembly::{Assembly, Inputs};
use self::instances::Instances;
use self::lexer::keyword;
use self::merge::Merged;
use super::format::{Format, ONE_DESIGN, PlacementIo, not_a_placement, sample};
use super::lines::Line;
use super::verilog::is_verilog;
use crate::design::ReadOptions;
use crate::design::builder::Draft;
use crate::error::{InputError, Result};
use crate::geometry::Orientations;
use crate::source::Text;

pub(super) const FORMAT: Format = Format {
    name: "LEF or DEF",
    has_extension: |it| ["lef", "tlef", "def"].contains(&it),
    is_signature: |line| is_def_signature(line).is_some(),
    resembles: |_| false,
    read_design: Some(read),
    placement: Some(PlacementIo {
        media_type: "text/plain",
        read: |design, text| match is_def(text) {
            true => placement::read(design, text),
            false => Err(not_a_placement(text)),
        },
        write: placement::write,
    }),
};

/// If `line` is a statement that only DEF or only LEF has, whether it is DEF's.
fn is_def_signature(line: Line) -> Option<bool> {
    match keyword(line.head).as_str() {
        _ if !line.span.as_str().contains(';') => None,
        "DESIGN" | "DIEAREA" | "COMPONENTS" => Some(true),
        "MANUFACTURINGGRID" | "DATABASE" | "MACRO" | "LAYER" | "SITE" | "CLASS" | "FOREIGN"
        | "SYMMETRY" | "PITCH" => Some(false),
        _ => None,
    }
}

fn is_def(text: &Text) -> bool {
    let by_content = sample(text).into_iter().find_map(is_def_signature);
    by_content.unwrap_or(text.extension().eq_ignore_ascii_case("def"))
}

fn sort<'a>(texts: &[&'a Text]) -> Result<Inputs<'a>> {
    let (verilog, others): (Vec<&Text>, Vec<_>) = texts.iter().partition(|text| is_verilog(text));
    let (defs, lefs): (Vec<&Text>, _) = others.iter().partition(|text| is_def(text));
    match defs[..] {
        [] if verilog.is_empty() => Err(InputError::new(
            format!("{} is a library, and no DEF was given", texts[0].name()),
            "Give the design's DEF together with its LEF files, or else its Verilog netlist.",
        )),
        [first, second, ..] => {
            let cause = format!("both {} and {} are DEF files", first.name(), second.name());
            Err(InputError::new(cause, ONE_DESIGN))
        }
        _ => Ok(Inputs {
            def: defs.first().copied(),
            lefs,
            verilog,
        }),
    }
}

fn read<'a>(texts: &[&'a Text], options: &ReadOptions) -> Result<Draft<'a>> {
    let (inputs, mut draft) = (sort(texts)?, Draft::default());
    let assembly = inputs.assemble(options, &mut draft.assumptions)?;
    draft.def = Some(inputs.source(&assembly, options));
    draft.has_new_floorplan = assembly.new_floorplan.is_some();
    let Assembly {
        library,
        text,
        mut def,
        merged,
        ..
    } = assembly;
    let homes = merged.map(Merged::into_homes);
    draft.name = def.name.map_or(text.stem(), |name| name.as_str());
    draft.defaults.orientations = Orientations::Flip;
    let instances = Instances::add(&def, &library, options, &mut draft)?;
    if !draft.has_instances() {
        return Err(match homes.map(|it| it.top) {
            Some(top) => top.error(
                format!("module {top} has neither macros nor standard cells"),
                "Give the netlist that synthesis writes, and name its top module (--top MODULE).",
            ),
            None => text.end().error(
                "the DEF has neither macros nor standard cells",
                "Export it with its COMPONENTS and NETS, or give the Verilog netlist with it.",
            ),
        });
    }
    if let Some(homes) = homes {
        draft.hierarchy = homes.into_hierarchy(&instances, &mut draft.assumptions);
    }
    draft.hierarchy.divider = Some(def.delimiters.divider);
    floorplan::add(text, &def, &library, &instances, &mut draft)?;
    regions::add(&def, &instances, &mut draft)?;
    tracks::add(&def, &library, &instances, &mut draft);
    draft.technology.pin_layers = tracks::pin_layers(&def, &library, &options.pin_layers)?;
    routing_layers::add(&def, &library, &instances, &mut draft);
    nets::find_owners(&mut def, &instances);
    nets::connect(&def, &instances, &mut draft)?;
    Ok(draft)
}
