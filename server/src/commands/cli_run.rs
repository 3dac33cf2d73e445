//! Drives a run from the terminal and writes its result, for `place` and `resume`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::builder::RangedU64ValueParser;
use macroplace_core::{
    Design, InputError, Method, Outcome, Placement, PlacementFormat, Run, StopReason, WriteOptions,
};

use super::Exit;
use super::data_flag::DataFlag;
use super::progress::Progress;
use crate::drive::{Driver, Ending, StopFlag};
use crate::evaluator::Measurement;
use crate::files::Outputs;
use crate::store::{CostSource, RunLock};
use crate::{numbers, signals, terminal};

#[derive(clap::Args)]
pub struct RunFlags {
    /// Write the placement to this .json, .def, .tcl (OpenROAD), .cfg (OpenLane), .librelane.json, .innovus.tcl, .pl, .yal, .svg or .csv file. Add .gz to compress it, and repeat the flag for more files [default: JSON on standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,

    /// In a .def output, make every macro FIXED and give it its HALO
    #[arg(long)]
    fix_macros: bool,

    /// The number of threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=1024))]
    threads: Option<usize>,
}

/// Once this exists, Ctrl-C stops the run instead of the program.
pub struct CliRun {
    driver: Driver,
    stop: StopFlag,
    outputs: Outputs,
    write_options: WriteOptions,
}

impl CliRun {
    pub fn new(flags: &RunFlags, outputs: Outputs) -> Result<Self, InputError> {
        if flags.fix_macros && !outputs.has_format(PlacementFormat::Def) {
            terminal::warn(
                "--fix-macros changes only a DEF, and no output is one. Add -o FILE.def, or leave the flag out.",
            );
        }
        let mut write_options = WriteOptions::default();
        write_options.fix_macros = flags.fix_macros;
        let stop = StopFlag::default();
        let interrupt = stop.clone();
        signals::on_interrupt(move || interrupt.set())?;
        Ok(Self {
            driver: Driver::new(flags.threads)?,
            stop,
            outputs,
            write_options,
        })
    }

    pub fn drive(&self, design: &Design, run: Run) -> Result<Exit, InputError> {
        let method = run.method();
        let mut progress = Progress::new(method);
        let ending = (self.driver).drive(run, &self.stop, |event| progress.show(event));
        drop(progress);
        self.finish(design, method, ending?)
    }

    pub fn drive_stored(
        &self,
        lock: RunLock,
        extension: Option<u64>,
        data: &DataFlag,
    ) -> Result<Exit, InputError> {
        let lock = &Arc::new(lock);
        let (run, design) = (lock.run()?, lock.design()?);
        let has_command = matches!(run.cost_source, CostSource::Command { .. });
        let mut progress = Progress::new(run.method).starting_from(&run);
        let ending = (self.driver).drive_stored(lock, extension, &self.stop, |event| {
            progress.show(event);
            if has_command {
                progress.list(event, &lock.folder());
            }
        });
        drop(progress);
        let ending = ending.map_err(|mut error| {
            if !matches!(run.cost_source, CostSource::External) {
                error.remedy += &format!(" {}", how_to_resume(lock, data));
            }
            error
        })?;
        match ending {
            // The search found legal placements, so it is the user's command that failed.
            Err(failure) if has_command && lock.run()?.evaluations > 0 => {
                terminal::error(failure.message);
                Ok(Exit::BadInput)
            }
            ending => {
                if matches!(&ending, Ok(outcome) if outcome.reason == StopReason::Stopped) {
                    terminal::note(how_to_resume(lock, data));
                }
                note_best_metrics(lock)?;
                self.finish(&design, run.method, ending)
            }
        }
    }

    /// Writes the best placement, and says how the run went.
    pub fn finish(
        &self,
        design: &Design,
        method: Method,
        ending: Ending,
    ) -> Result<Exit, InputError> {
        let outcome = match ending {
            Ok(outcome) => outcome,
            Err(failure) => {
                terminal::error(failure.message);
                return Ok(Exit::NoLegalPlacement);
            }
        };
        let Some(best) = &outcome.best else {
            terminal::error(match outcome.reason {
                StopReason::Stopped => {
                    "the run was interrupted before it had a result, so nothing was written."
                }
                _ => "the run ended before it had a result. Give it more time.",
            });
            return Ok(Exit::NoLegalPlacement);
        };
        self.outputs.write(design, best, &self.write_options)?;
        let verdict = design.check(best);
        verdict.warnings.iter().for_each(terminal::warn);
        // A stored run may be from a version that did not know one of the design's rules.
        if let Some(violation) = verdict.violations.first() {
            terminal::error(format_args!(
                "the best placement of this run was written, but it is not legal: {violation}. Start a new run."
            ));
            return Ok(Exit::NoLegalPlacement);
        }
        if !best.cells.is_empty() {
            note_cost_terms(best);
        }
        terminal::note(result_line(method, &outcome, best));
        Ok(Exit::Done)
    }
}

fn how_to_resume(lock: &RunLock, data: &DataFlag) -> String {
    let same_data = if data.data.is_some() {
        " with the same --data"
    } else {
        ""
    };
    format!(
        "To continue the run, use `macroplace resume {}`{same_data}.",
        lock.id
    )
}

/// Names the best evaluation, whose folder holds what the user's flow made of it.
fn note_best_metrics(lock: &RunLock) -> Result<(), InputError> {
    let mut costs = Vec::new();
    for stored in lock.store.trials(&lock.id) {
        let stored = stored?;
        if let Some((event, Measurement::Cost { cost, metrics })) = stored.told {
            costs.push((cost, event, stored.trial.number, metrics));
        }
    }
    let best = costs
        .into_iter()
        .min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    if let Some((cost, _, number, metrics)) = best {
        terminal::note(format_args!(
            "best: evaluation {number}, {}, in {}",
            numbers::cost_and_metrics(cost, &metrics),
            lock.folder().join(number.to_string()).display()
        ));
    }
    Ok(())
}

fn note_cost_terms(best: &Placement) {
    /// This is twice the overflow that global placement aims for.
    const HIGH_OVERFLOW: f64 = 0.16;
    if let Some(overflow) = best
        .metrics
        .get("overflow")
        .filter(|&&it| it > HIGH_OVERFLOW)
    {
        terminal::warn(format_args!(
            "global placement found no room for {:.0}% of the cells, so legalization moved them far and \
             lengthened the wires. Allow more time, raise --density, or use smaller halos.",
            100.0 * overflow
        ));
    }
    let mut terms = best.metrics.clone();
    let routing = numbers::take_routing(&mut terms);
    terminal::note(numbers::cost_and_metrics(best.cost, &terms));
    routing.into_iter().for_each(terminal::note);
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
        numbers::hpwl_and_cost(best.hpwl, best.cost),
        outcome.evaluations,
        outcome.seconds
    )
}
