//! `macroplace resume`: takes a stored run on from where it stands, and writes its best placement.

use std::path::PathBuf;

use macroplace_core::{Event, InputError, Outcome};

use super::Exit;
use super::data_flag::DataFlag;
use super::sitting::{Sitting, SittingFlags};
use crate::files::{self, Outputs};
use crate::store::{Claim, State, StoredRun};

#[derive(clap::Args)]
pub struct Args {
    /// The run's id, as `macroplace runs` lists it
    run: String,

    /// Raise the run's budget to this many evaluations in all
    #[arg(long, value_name = "N")]
    evaluations: Option<u64>,

    #[command(flatten)]
    sitting: SittingFlags,

    #[command(flatten)]
    data: DataFlag,
}

pub fn run(args: &Args) -> Result<Exit, InputError> {
    let outputs = Outputs::vet(&args.sitting.output)?;
    let claim = args.data.claim(&args.run)?;
    outputs.admit(&*claim.design()?)?;
    let run = claim.run()?;
    outputs.spare(inputs(&claim, &run, &args.sitting.output)?.iter())?;
    let extension = extension(&run, args.evaluations)?;
    if extension.is_some() {
        check_time_left(&claim, &run)?;
    }
    let sitting = Sitting::new(&args.sitting, outputs)?;
    if extension.is_none()
        && let Some(outcome) = final_outcome(&claim, &run)?
    {
        return sitting.conclude(&*claim.design()?, run.method, Ok(outcome));
    }
    sitting.drive_stored(&claim, extension)
}

/// The run's files where they were, and those of `outputs` that hold one of them now: the project
/// may have moved, or been uploaded.
fn inputs(claim: &Claim, run: &StoredRun, outputs: &[PathBuf]) -> Result<Vec<PathBuf>, InputError> {
    let mut inputs = claim.inputs()?;
    for output in outputs {
        if let Ok(old) = files::read_source(output)
            && claim.store.has_file(&run.design, &old.bytes)?
        {
            inputs.push(output.clone());
        }
    }
    Ok(inputs)
}

/// The budget that it has already is no extension, so the same command can be given again.
fn extension(run: &StoredRun, wanted: Option<u64>) -> Result<Option<u64>, InputError> {
    match (run.budget, wanted) {
        (Some(budget), Some(wanted)) if wanted < budget => Err(InputError::new(
            format!(
                "run {} already has a budget of {budget} evaluations",
                run.id
            ),
            "Give --evaluations the new total, which is larger.",
        )),
        (None, Some(_)) => Err(InputError::new(
            format!("{} has no budget of evaluations to raise", run.method),
            "Start a new run from its best placement (--start).",
        )),
        _ => Ok(wanted.filter(|_| wanted != run.budget)),
    }
}

fn check_time_left(claim: &Claim, run: &StoredRun) -> Result<(), InputError> {
    match claim.options()?.seconds {
        Some(limit) if run.seconds >= limit => Err(InputError::new(
            format!("run {} has spent its time limit of {limit} s", run.id),
            "Start a new run from its best placement (--start), which `resume` writes without --evaluations.",
        )),
        _ => Ok(()),
    }
}

/// How the run ended, if it has nothing left to do.
fn final_outcome(claim: &Claim, run: &StoredRun) -> Result<Option<Outcome>, InputError> {
    if run.state != State::Finished {
        return Ok(None);
    }
    Ok(match claim.store.last_event(run)? {
        Event::Finished(outcome) => Some(outcome),
        _ => None,
    })
}
