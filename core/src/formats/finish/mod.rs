//! The step that all formats share, from a draft to a [`Design`]: it settles the outline and the
//! pads, picks the database unit, and refuses macros that cannot fit.

mod fit;
mod grid;
mod outline;
mod pads;

use self::grid::{Grid, Survey};
use self::outline::{Outline, Source};
use self::pads::PadPosition;
use super::draft::{Draft, DraftMacro, DraftNet, Real};
use super::options::Request;
use super::wording::Assumptions;
use crate::design::{Design, Macro, Net, Pad, Pin, Rules, Spot};
use crate::error::InputError;
use crate::geometry::{Point, Rect};

pub(super) fn finish(mut draft: Draft, request: Request) -> Result<Design, InputError> {
    note_legacy_names(&mut draft);
    let outline = Outline::settle(&draft, request.outline);
    let positions = pads::settle(&mut draft, &outline, request.scale_pads);
    let grid = survey(&draft, &outline, &positions).grid(&mut draft.assumptions)?;

    // Macros round up and the outline inward, so what is legal here is legal in real numbers.
    let macros: Vec<_> = draft.macros.iter().map(|it| to_macro(it, grid)).collect();
    let rect = Rect {
        low: outline.bounds.low.map(|value| grid.up(value)),
        high: outline.bounds.high.map(|value| grid.down(value)),
    };
    let pads = draft
        .pads
        .iter()
        .zip(&positions)
        .map(|(pad, position)| Pad {
            name: pad.name.as_str().to_owned(),
            position: position.round(grid, outline.bounds, rect),
        });
    let own_layout = draft.layout.as_ref().map(|layout| {
        let spots = layout.iter().zip(&macros);
        let spots = spots.map(|(&(corner, orientation), instance)| Spot {
            rect: Rect::new(grid.point(corner), orientation.size(instance.size)),
            orientation,
        });
        spots.collect()
    });
    let mut design = Design {
        name: draft.name.to_owned(),
        units: grid.units,
        outline: rect,
        macros,
        pads: pads.collect(),
        nets: draft.nets.iter().map(|net| to_net(net, grid)).collect(),
        weight_scale: 1,
        blockages: Vec::new(),
        grid: None,
        turns_freely: false,
        power_nets_left_out: 0,
        own_layout,
        assumptions: Vec::new(),
    };
    fit::check(&design, &draft, outline.source)?;
    if let Source::Derived = outline.source {
        note_derived_outline(&design, draft.outline.is_some(), &mut draft.assumptions);
    }
    design.assumptions = draft.assumptions.into_sentences();
    Ok(design)
}

/// Gathers every number that the database unit has to serve.
fn survey(draft: &Draft, outline: &Outline, pads: &[PadPosition]) -> Survey {
    let mut survey = Survey::default();
    let both = |point: Real| [point.x, point.y];
    let corners = [outline.bounds.low, outline.bounds.high];
    match outline.source {
        Source::Own(_) | Source::Size => survey.hold(corners.into_iter().flat_map(both)),
        Source::Whitespace | Source::Derived => survey.approximate(outline.bounds.size()),
    }
    for pad in pads {
        match *pad {
            PadPosition::Stated(point) => survey.hold(both(point)),
            PadPosition::Computed(point) => {
                survey.reach(both(point));
                survey.approximate(outline.bounds.size());
            }
        }
    }
    survey.hold(draft.macros.iter().flat_map(|it| both(it.size)));
    for net in &draft.nets {
        survey.hold(net.pins.iter().flat_map(|&(_, offset)| both(offset)));
        survey.resolve(net.max_length);
    }
    survey.hold((draft.layout.iter().flatten()).flat_map(|&(corner, _)| both(corner)));
    survey
}

fn to_macro(instance: &DraftMacro, grid: Grid) -> Macro {
    Macro {
        name: instance.name.as_str().to_owned(),
        master: instance.master.to_owned(),
        kind: instance.kind,
        size: instance.size.map(|length| grid.up(length).max(1)),
        drawn_at: Point::default(),
        soft: None,
        rules: Rules::default(),
    }
}

fn to_net(net: &DraftNet, grid: Grid) -> Net {
    let pins = net.pins.iter().map(|&(owner, offset)| Pin {
        owner,
        offset: grid.point(offset),
    });
    Net {
        name: net.name.as_str().to_owned(),
        pins: pins.collect(),
        pads: net.pads.clone(),
        weight: 1,
        is_power: false,
        max_length: net.max_length.map(|length| grid.length_limit(length)),
    }
}

/// A guessed encoding matters only where it shows in a name.
fn note_legacy_names(draft: &mut Draft) {
    let macros = draft.macros.iter().map(|instance| instance.name);
    let names = macros.chain(draft.nets.iter().map(|net| net.name));
    for name in names.filter(|name| name.text.is_legacy && !name.as_str().is_ascii()) {
        let statement = "Text that is not UTF-8 is read as Windows-1252, which may affect names";
        draft.assumptions.note_case(statement, name);
    }
}

fn note_derived_outline(design: &Design, had_placeholder: bool, assumptions: &mut Assumptions) {
    let summary = design.summary();
    let lack = if had_placeholder {
        "The design's outline is only a placeholder"
    } else {
        "The design has no outline"
    };
    assumptions.note(&format!(
        "{lack}, so one of {} × {} with {:.0}% whitespace is used",
        summary.outline.width,
        summary.outline.height,
        100.0 * (1.0 / summary.utilization - 1.0)
    ));
}
