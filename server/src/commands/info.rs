//! `macroplace info`: shows how a design was read.

use macroplace_core::{InputError, Outline, Summary};

use super::Exit;
use super::design_flags::DesignFlags;
use crate::numbers::rounded;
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
    let summary = args.design.read()?.design.summary();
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
    let macros = breakdown(
        summary.macros,
        [
            ("soft", summary.soft_macros),
            ("fixed", summary.fixed_macros),
            ("with a halo", summary.macros_with_halo),
            ("with a region", summary.macros_with_region),
            ("on an edge", summary.macros_with_edge),
            (
                "with their own orientations",
                summary.macros_with_orientations,
            ),
        ],
    );
    let nets = breakdown(
        summary.nets,
        [
            ("weighted", summary.weighted_nets),
            ("critical", summary.critical_nets),
        ],
    );
    let cells = breakdown(summary.cells, [("fixed", summary.fixed_cells)]);
    let of_cells = |row| (summary.cells > 0).then_some(row);
    let utilization = format!("{:.1}%", 100.0 * summary.utilization);
    let facts = [
        Some(("design", summary.name.clone())),
        Some(("macros", macros)),
        of_cells(("cells", cells)),
        Some(("pads", summary.pads.to_string())),
        Some(("nets", nets)),
        Some(("pins", summary.pins.to_string())),
        Some(("outline", format!("{width} × {height} at ({x}, {y})"))),
        Some(("macro area", rounded(summary.macro_area))),
        of_cells(("cell area", rounded(summary.cell_area))),
        Some(("utilization", utilization)),
    ];
    let counts = [
        ("IO to place", summary.unplaced_pins),
        ("submodules", summary.module_instances),
        ("depth", summary.hierarchy_depth),
        ("power nets", summary.power_nets),
        ("blockages", summary.blockages),
        ("regions", summary.regions),
        ("arrays", summary.arrays),
        ("groups", summary.groups),
        ("dataflows", summary.dataflows),
    ];
    let counts = counts.into_iter().filter(|&(_, count)| count > 0);
    let rows = (facts.into_iter().flatten())
        .chain(counts.map(|(label, count)| (label, count.to_string())))
        .chain(summary.grid.map(|[x, y]| ("grid", format!("{x} × {y}"))))
        .chain((summary.assumptions.iter()).map(|text| ("assumed", text.clone())))
        .chain((summary.warnings.iter()).map(|text| ("warning", text.clone())));
    rows.map(|(label, value)| format!("{label:<12} {value}"))
}

/// Formats `total`, followed by those of its `parts` that are not 0.
fn breakdown<const N: usize>(total: usize, parts: [(&str, usize); N]) -> String {
    let parts = parts.into_iter().filter(|&(_, count)| count > 0);
    let parts = Vec::from_iter(parts.map(|(label, count)| format!("{label}: {count}")));
    match parts.is_empty() {
        true => total.to_string(),
        false => format!("{total} ({})", parts.join(", ")),
    }
}
