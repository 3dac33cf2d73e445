//! Where a run's costs come from.

use std::sync::Arc;

use macroplace_core::{Design, InputError, Method, Options, Run, Study};
use serde::{Deserialize, Serialize};

use crate::evaluator::Evaluator;

#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Objective {
    BuiltIn,
    Command {
        name: String,
        evaluator: Box<Evaluator>,
    },
    /// A client asks and tells.
    External,
}

impl Objective {
    /// The name of an evaluator that was given on the command line.
    pub const UNNAMED: &str = "command";
    pub const EXTERNAL: &str = "external";

    /// All that clients are told, since a command may hold secrets.
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::BuiltIn => None,
            Self::Command { name, .. } => Some(name),
            Self::External => Some(Self::EXTERNAL),
        }
    }

    /// Checks the options, and gives the method that they come to.
    pub fn method(&self, design: &Arc<Design>, options: &Options) -> Result<Method, InputError> {
        if let Self::Command { evaluator, .. } = self {
            evaluator.admit(design)?;
        }
        Ok(match self {
            Self::BuiltIn => Run::new(design.clone(), options)?.method(),
            _ => Study::new(design.clone(), options)?.method(),
        })
    }
}
