//! `macroplace check`: tells whether a placement is legal, and measures its wirelength.

use std::iter;
use std::path::PathBuf;

use macroplace_core::{InputError, Verdict};
use serde::Serialize;

use super::Exit;
use super::design_flags::DesignFlags;
use crate::{files, terminal};

#[derive(clap::Args)]
pub struct Args {
    /// The placement to check
    #[arg(long, value_name = "FILE")]
    placement: PathBuf,

    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    design: DesignFlags,
}

#[derive(Serialize)]
struct Report<'a> {
    legal: bool,
    #[serde(flatten)]
    verdict: &'a Verdict,
}

pub fn run(args: &Args) -> Result<Exit, InputError> {
    let design = args.design.read_aloud()?;
    let placement = files::read_placement(&args.placement)?;
    let mut verdict = design.check(&placement);
    if placement.outline != design.summary().outline {
        verdict.warnings.push(format!(
            "the placement was made for another outline, {} × {}; \
             give the --outline or --whitespace that it was made with",
            placement.outline.width, placement.outline.height
        ));
    }

    let legal = verdict.is_legal();
    if args.json {
        let verdict = &verdict;
        terminal::print_json(&Report { legal, verdict })?;
    } else {
        verdict.warnings.iter().for_each(terminal::warn);
        terminal::print(describe(design.name(), &verdict))?;
    }
    Ok(if legal {
        Exit::Done
    } else {
        Exit::NoLegalPlacement
    })
}

fn describe(design: &str, verdict: &Verdict) -> impl Iterator<Item = String> {
    let word = if verdict.is_legal() {
        "legal"
    } else {
        "illegal"
    };
    let headline = match verdict.hpwl {
        Some(hpwl) => format!("{design}: {word}, HPWL {hpwl}"),
        None => format!("{design}: {word}"),
    };
    let violations = verdict.violations.iter();
    iter::once(headline).chain(violations.map(|violation| format!("  {violation}")))
}
