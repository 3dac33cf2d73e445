//! YAL, the language of the MCNC layout benchmarks, in its 1987 and its later dialect. `lexer`
//! cuts text into statements, `parser` gathers them into the modules of `syntax`, and `netlist`
//! links the parent's instances to their modules.

mod lexer;
mod library;
mod netlist;
mod parser;
mod pin;
mod placement;
mod syntax;

use super::draft::Draft;
use super::source::Text;
use super::wording::Assumptions;
use crate::error::InputError;

/// Reads the design whose parent module is in one of `texts`, of which there is at least one.
pub(super) fn read(texts: &[Text]) -> Result<Draft<'_>, InputError> {
    let mut assumptions = Assumptions::default();
    let modules = parser::parse(texts, &mut assumptions)?;
    netlist::link(&modules, assumptions)
}
