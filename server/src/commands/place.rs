//! `macroplace place`: searches for a placement and writes the best that it finds.

use std::fs;
use std::sync::Arc;

use macroplace_core::{InputError, Run};

use super::Exit;
use super::data_flag::DataFlag;
use super::design_flags::{DesignFlags, Loaded};
use super::evaluator_flags::EvaluatorFlags;
use super::search_flags::SearchFlags;
use super::sitting::{Sitting, SittingFlags};
use crate::files::Outputs;
use crate::store::{Name, NewRun, Objective, Origin, Store};
use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    sitting: SittingFlags,

    #[command(flatten)]
    data: DataFlag,

    #[command(flatten)]
    design: DesignFlags,

    #[command(flatten)]
    search: SearchFlags,

    #[command(flatten)]
    evaluator: EvaluatorFlags,
}

pub fn run(args: &Args) -> Result<Exit, InputError> {
    let outputs = Outputs::vet(&args.sitting.output)?;
    let objective = args.evaluator.objective()?;
    let Loaded {
        design,
        sources,
        paths,
    } = args.design.read_aloud()?;
    outputs.admit(&design)?;
    let inputs = Vec::from_iter(
        paths
            .iter()
            .chain(&args.search.start)
            .flat_map(fs::canonicalize),
    );
    outputs.spare(inputs.iter())?;
    let design = Arc::new(design);
    let options = objective.settle(&design, &args.search.options(&design)?)?;
    let method = options.method;
    for (flag, owner) in args.search.ignored_by(method) {
        terminal::warn(format_args!(
            "{method} ignores {flag}, which is for {owner}"
        ));
    }
    for flag in args.search.ignored_for(&design) {
        terminal::warn(format_args!(
            "the objective hpwl ignores {flag}, which is for cells"
        ));
    }

    let sitting = Sitting::new(&args.sitting, outputs)?;
    if matches!(objective, Objective::BuiltIn) && args.data.data.is_none() {
        return sitting.drive(&design, Run::new(design.clone(), &options)?);
    }
    let folder = args.data.folder()?;
    let store = Store::open(&folder)?;
    let claim = store.add_run(&NewRun {
        design: &store.add_design(&sources, design)?,
        objective: &objective,
        options: &options,
        origin: Origin::Terminal,
        name: Name::default(),
        inputs: &inputs,
    })?;
    terminal::note(format_args!(
        "run {} is stored in {}",
        claim.id,
        folder.display()
    ));
    sitting.drive_stored(&claim, None)
}
