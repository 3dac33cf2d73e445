//! `macroplace info`: shows how a design was read.

use macroplace_core::{InputError, Outline, Summary};

use super::Exit;
use super::design_flags::DesignFlags;
use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    design: DesignFlags,
}

pub fn run(args: &Args) -> Result<Exit, InputError> {
    let summary = args.design.read()?.summary();
    if args.json {
        terminal::print_json(&summary)?;
    } else {
        terminal::print(table(&summary))?;
    }
    Ok(Exit::Done)
}

fn table(summary: &Summary) -> impl Iterator<Item = String> {
    let Outline {
        x,
        y,
        width,
        height,
        ..
    } = summary.outline;
    let macros = match summary.cells {
        0 => summary.macros.to_string(),
        cells => format!("{} (standard cells among them: {cells})", summary.macros),
    };
    let facts = [
        ("design", summary.name.clone()),
        ("macros", macros),
        ("pads", summary.pads.to_string()),
        ("nets", summary.nets.to_string()),
        ("pins", summary.pins.to_string()),
        ("outline", format!("{width} × {height} at ({x}, {y})")),
        ("macro area", summary.macro_area.to_string()),
        (
            "utilization",
            format!("{:.1}%", 100.0 * summary.utilization),
        ),
    ];
    let assumptions = (summary.assumptions.iter()).map(|text| ("assumed", text.clone()));
    (facts.into_iter().chain(assumptions)).map(|(label, value)| format!("{label:<12} {value}"))
}
