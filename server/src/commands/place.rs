//! `macroplace place`: searches for a placement and writes the best that it finds.

use std::path::PathBuf;
use std::sync::Arc;

use macroplace_core::{InputError, Method, Outcome, Placement, Run, StopReason};

use super::Exit;
use super::design_flags::{DesignFlags, Loaded};
use super::progress::Progress;
use super::search_flags::SearchFlags;
use crate::drive::{Driver, StopSwitch};
use crate::files::Outputs;
use crate::{signals, terminal};

#[derive(clap::Args)]
pub struct Args {
    /// Write the placement to this .json, .pl, .yal, .svg or .csv file, not to standard output; may be repeated
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,

    #[command(flatten)]
    design: DesignFlags,

    #[command(flatten)]
    search: SearchFlags,
}

pub fn run(args: &Args) -> Result<Exit, InputError> {
    let outputs = Outputs::vet(&args.output)?;
    let Loaded { design, paths } = args.design.read_aloud()?;
    outputs.spare(paths.iter().chain(&args.search.start))?;
    let design = Arc::new(design);
    let run = Run::new(design.clone(), &args.search.options(&design)?)?;
    let method = run.method();
    for (flag, owner) in args.search.ignored_by(method) {
        terminal::warn(format_args!(
            "{method} ignores {flag}, which is for {owner}"
        ));
    }

    let driver = Driver::new(args.search.threads)?;
    let stop = StopSwitch::default();
    let interrupt = stop.clone();
    signals::on_interrupt(move || interrupt.press())?;
    let mut progress = Progress::new(method);
    let ending = driver.drive(run, &stop, |event| progress.show(event));
    drop(progress);

    let outcome = match ending {
        Ok(outcome) => outcome,
        Err(failure) => {
            terminal::error(failure.message);
            return Ok(Exit::NoLegalPlacement);
        }
    };
    let Some(best) = &outcome.best else {
        terminal::error("the run ended before it had a legal placement. Give it more time.");
        return Ok(Exit::NoLegalPlacement);
    };
    outputs.write(&design, best)?;
    design.check(best).warnings.iter().for_each(terminal::warn);
    terminal::note(result_line(method, &outcome, best));
    Ok(Exit::Done)
}

fn result_line(method: Method, outcome: &Outcome, best: &Placement) -> String {
    let early = match outcome.reason {
        StopReason::Time => " (time was up)",
        StopReason::Stopped => " (interrupted)",
        StopReason::Exhausted => " (nothing was left to try)",
        _ => "",
    };
    let plural = if outcome.evaluations == 1 { "" } else { "s" };
    format!(
        "{}: {} after {} evaluation{plural} of {method} in {:.1} s{early}",
        best.design,
        terminal::lengths(best.hpwl, best.cost),
        outcome.evaluations,
        outcome.seconds
    )
}
