//! LEF and DEF 5.8. `lef` with `master`, and `def` with `component` and `plan`, read what bears on
//! a placement; `instances`, `nets` and `floor` link it into a draft.

mod component;
mod def;
mod floor;
mod instances;
mod lef;
mod lexer;
mod master;
mod nets;
mod plan;

pub(super) use component::Component;
pub(super) use def::Def;

use self::instances::Instances;
use self::lef::Library;
use super::draft::{Draft, Family};
use super::source::Text;
use super::wording::Assumptions;
use crate::error::InputError;

/// Reads the design in `def`, whose masters are in `lefs`.
pub(super) fn read<'a>(text: &'a Text, lefs: &[&'a Text]) -> Result<Draft<'a>, InputError> {
    let mut assumptions = Assumptions::default();
    let mut library = Library::default();
    for lef in lefs {
        library.add(lef, &mut assumptions)?;
    }
    let def = Def::read(text, &mut assumptions)?;
    let name = def.name.map_or(text.stem(), |name| name.as_str());
    let mut draft = Draft::new(name, Family::LefDef, assumptions);
    let instances = Instances::add(&def, &library, &mut draft)?;
    if draft.macros.is_empty() && draft.cells.is_empty() {
        return Err(text.end().error(
            "the DEF has neither macros nor standard cells",
            "Export it with its COMPONENTS and NETS.",
        ));
    }
    floor::lay_out(text, &def, &library, &instances, &mut draft)?;
    nets::connect(&def, &instances, &mut draft)?;
    Ok(draft)
}
