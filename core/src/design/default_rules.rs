//! Default rules: the search obeys them if the macros then fit, and `check` only warns.
//! Rectangles here are in the design's fine units.

use std::collections::BTreeSet;

use super::warnings::first_of;
use super::{
    Design, Keepout, Macro, Obstacle, PlacedRect, REFINEMENT, RegionKind, Symmetry, Violation,
    ViolationKind,
};
use crate::geometry::{Orientation, Rect};

/// The most tap cells that a warning names.
const MAX_NAMED_CELLS: usize = 10;
const GIVEN_UP: &str =
    "The search gives up this default rule only if the macros do not fit otherwise";

/// In the order in which they are given up when the macros do not fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DefaultRule {
    /// An array whose columns are searched leaves no slot empty, if it has such a grid.
    FullArrays,
    /// Macros stay off fixed cells without nets.
    TapCells,
    /// The members of a guide stay in it.
    Guides,
    /// Macros stay off soft and partial blockages.
    SoftBlockages,
    /// Macros keep the halos that nobody has set.
    Halos,
    /// Macros stay off the parts of the core without rows.
    RowGaps,
    /// The pins of macros lie on tracks.
    Tracks,
}

impl Design {
    /// The default rules that restrict this design's macros.
    pub(crate) fn default_rules(&self) -> Vec<DefaultRule> {
        use DefaultRule::{FullArrays, Guides, Halos, RowGaps, SoftBlockages, TapCells, Tracks};
        let is_guide = |index: usize| self.areas.regions[index].kind == RegionKind::Guide;
        let rules = || self.macros.iter().map(|it| &it.rules);
        let applies = |&rule: &DefaultRule| match rule {
            FullArrays => self.relations.arrays.iter().any(|it| it.columns.is_none()),
            Guides => rules().any(|it| it.member_of.is_some_and(is_guide)),
            Halos => rules().any(|it| it.halo_is_default && it.halo.widest() > 0),
            Tracks => self
                .alignment
                .as_ref()
                .is_some_and(|it| !it.fits.is_empty()),
            _ => self
                .areas
                .keepouts
                .iter()
                .any(|it| it.kind.default_rule() == Some(rule)),
        };
        [
            FullArrays,
            TapCells,
            Guides,
            SoftBlockages,
            Halos,
            RowGaps,
            Tracks,
        ]
        .into_iter()
        .filter(applies)
        .collect()
    }

    /// One warning for each default rule that `layout` breaks.
    pub(super) fn default_rule_warnings(&self, layout: &[PlacedRect]) -> Vec<String> {
        let macros = || self.macros.iter().zip(layout.iter().copied());
        let movable = || macros().filter(|(instance, _)| instance.rules.fixed.is_none());
        let placed = Vec::from_iter(layout.iter().copied().enumerate());
        let warnings = [
            self.halo_warning(&placed),
            first_of(movable().filter_map(|(it, placed)| self.track_warning(it, placed))),
            first_of(movable().filter_map(|(it, placed)| self.orientation_warning(it, placed))),
            first_of(movable().filter_map(|(it, placed)| self.guide_warning(it, placed))),
            tap_warning(&self.covered_tap_cells(layout)),
            self.keepout_warning(DefaultRule::SoftBlockages, layout),
            self.keepout_warning(DefaultRule::RowGaps, layout),
        ];
        warnings.into_iter().flatten().collect()
    }

    /// A warning if default halos overlap, unless there is an overlap that is a violation.
    fn halo_warning(&self, placed: &[(usize, PlacedRect)]) -> Option<String> {
        self.macros
            .iter()
            .any(|it| it.rules.halo_is_default)
            .then_some(())?;
        let checker = self.checker_with(true);
        let warning = first_of(
            checker
                .overlaps(placed, false)
                .map(|it| format!("{it} by default")),
        )?;
        let is_legal = self.checker().overlaps(placed, false).next().is_none();
        is_legal.then(|| format!("{warning}. {GIVEN_UP}; set a halo of your own with --halo"))
    }

    /// The overlaps of `layout` with the keep-outs of `rule`.
    fn overlaps_against(&self, rule: DefaultRule, layout: &[PlacedRect]) -> Vec<Violation> {
        let is_of_rule = |it: &Keepout| it.kind.default_rule() == Some(rule);
        if !self.areas.keepouts.iter().any(is_of_rule) {
            return Vec::new();
        }
        let mut checker = self.checker_with(true);
        checker.areas.keepouts.retain(is_of_rule);
        layout
            .iter()
            .copied()
            .enumerate()
            .flat_map(|it| checker.keepout_overlaps(it))
            .collect()
    }

    /// The names of the fixed cells without nets that lie under the movable macros of `layout`.
    pub(crate) fn covered_tap_cells(&self, layout: &[PlacedRect]) -> BTreeSet<String> {
        let overlaps = self
            .overlaps_against(DefaultRule::TapCells, layout)
            .into_iter();
        let names = overlaps.filter_map(|it| match it.kind {
            ViolationKind::Overlap {
                other: Obstacle::FixedCell(name),
                ..
            } => Some(name),
            _ => None,
        });
        names.collect()
    }

    fn keepout_warning(&self, rule: DefaultRule, layout: &[PlacedRect]) -> Option<String> {
        let overlap = first_of(
            self.overlaps_against(rule, layout)
                .iter()
                .map(Violation::to_string),
        )?;
        Some(format!("{overlap}. {GIVEN_UP}"))
    }

    fn guide_warning(&self, instance: &Macro, placed: PlacedRect) -> Option<String> {
        let guide = &self.areas.regions[instance.rules.member_of?];
        let rect = placed.rect.map(|corner| corner.map(|it| it / REFINEMENT));
        (guide.kind == RegionKind::Guide && !guide.contains(rect)).then(|| {
            format!(
                "{} leaves the guide {}, which it belongs to",
                instance.name, guide.name
            )
        })
    }

    fn orientation_warning(&self, instance: &Macro, placed: PlacedRect) -> Option<String> {
        let (rules, orientation, master) = (&instance.rules, placed.orientation, &instance.master);
        let cause = match rules.symmetry {
            _ if !self.keeps_on_grid(instance, orientation) => format!(
                "that takes its shapes off the manufacturing grid, which the SIZE of {master} is not on"
            ),
            Symmetry::Stated(allowed)
                if rules.orientations.is_none() && !allowed.contains(&orientation) =>
            {
                format!(
                    "the SYMMETRY of {master} allows only {}",
                    Orientation::list(allowed)
                )
            }
            Symmetry::Missing if rules.orientations.is_none() && orientation != Orientation::N => {
                format!("{master} has no SYMMETRY that allows this")
            }
            _ => return None,
        };
        Some(format!(
            "{} is in orientation {orientation}, but {cause}",
            instance.name
        ))
    }

    /// A warning if `instance` has more pins off their tracks than it would in the best position.
    fn track_warning(&self, instance: &Macro, placed: PlacedRect) -> Option<String> {
        let alignment = self.alignment.as_ref()?;
        let fit = alignment.fits.get(&instance.master)?;
        let best_corner = fit.corners[placed.orientation as usize] * REFINEMENT;
        let rect = Rect::new(best_corner, placed.rect.size());
        let off_track = |placed| alignment.off_track_layers(fit, placed, REFINEMENT);
        let (count, layer) = (off_track(placed).count(), off_track(placed).next()?);
        (count > off_track(PlacedRect { rect, ..placed }).count()).then(|| {
            let (name, pins, layer) = (&instance.name, fit.pins.len(), &layer.name);
            format!(
                "{name} has {count} of its {pins} signal pins off the tracks, \
                 such as those of {layer}"
            )
        })
    }
}

fn tap_warning(names: &BTreeSet<String>) -> Option<String> {
    let listed = Vec::from_iter(names.iter().take(MAX_NAMED_CELLS).map(String::as_str));
    let (count, listed) = (names.len(), listed.join(", "));
    let more = if count > MAX_NAMED_CELLS {
        " and more"
    } else {
        ""
    };
    (count > 0).then(|| {
        format!(
            "macros overlap {count} of the design's fixed cells without nets, such as tap cells: \
             {listed}{more}. A DEF that is written leaves those unplaced, so insert tap cells \
             and end caps again after placing the macros"
        )
    })
}
