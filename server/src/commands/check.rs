//! `macroplace check`: tells whether a placement is legal, measures its wirelength and routes it.

use std::iter;
use std::path::PathBuf;

use macroplace_core::{InputError, RoutingOptions};

use super::Exit;
use super::design_flags::DesignFlags;
use crate::check_result::CheckResult;
use crate::{files, numbers, terminal};

#[derive(clap::Args)]
pub struct Args {
    /// The placement to check, in any format that `place` writes
    #[arg(long, value_name = "FILE")]
    placement: PathBuf,

    /// The share of the tracks that the global router may use [default: 1]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true, value_parser = parse_capacity)]
    routing_capacity: Option<f64>,

    /// Print the result as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    design: DesignFlags,
}

pub fn run(args: &Args) -> Result<Exit, InputError> {
    let design = args.design.read_with_notes()?.design;
    let placement = files::read_placement(&design, &args.placement)?;
    let result = CheckResult::of(&design, &placement, args.routing_capacity)?;
    for note in &result.notes {
        terminal::note(format_args!("note: {note}"));
    }
    if args.json {
        terminal::print_json(&result)?;
    } else {
        result.verdict.warnings.iter().for_each(terminal::warn);
        terminal::print(describe(design.name(), &result))?;
    }
    Ok(if result.legal {
        Exit::Done
    } else {
        Exit::NoLegalPlacement
    })
}

fn parse_capacity(text: &str) -> Result<f64, &'static str> {
    let is_valid = |&share: &f64| RoutingOptions::default().with_capacity(share).is_ok();
    let share = text.parse().ok().filter(is_valid);
    share.ok_or("give a share above 0 and at most 1, such as 0.5 for half of the tracks")
}

fn describe(design: &str, result: &CheckResult) -> impl Iterator<Item = String> {
    let verdict = &result.verdict;
    let legality = if verdict.is_legal() {
        "legal"
    } else {
        "illegal"
    };
    let headline = match verdict.hpwl.zip(verdict.cost) {
        Some((hpwl, cost)) => format!(
            "{design}: {legality}, {}",
            numbers::hpwl_and_cost(hpwl, cost)
        ),
        None => format!("{design}: {legality}"),
    };
    let violations = verdict.violations.iter();
    let routing = numbers::take_routing(&mut result.metrics.clone());
    iter::once(headline)
        .chain(violations.map(|violation| format!("  {violation}")))
        .chain(routing)
}
