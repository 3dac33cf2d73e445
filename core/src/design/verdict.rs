//! Checks a whole placement, from any tool: its wirelength, its violations and its warnings.

use serde::{Deserialize, Serialize};

use super::{Design, PlacedRect, Placement, Positions, REFINEMENT, Violation, ViolationKind};
use crate::geometry::Rect;

/// N macros in one place have N² overlaps, so only this many are listed.
const MAX_OVERLAPS: usize = 100;

/// What [`Design::check`] found.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Verdict {
    /// The half-perimeter wirelength, unless macros are missing or are not the design's.
    pub hpwl: Option<f64>,
    /// The same, with each net counted by its weight, and with the dataflows.
    pub cost: Option<f64>,
    /// What makes the placement illegal, one sentence for each of [`Design::violations`].
    pub violations: Vec<String>,
    /// What is worth knowing but breaks no rule.
    pub warnings: Vec<String>,
}

impl Verdict {
    /// Whether the placement breaks no rule.
    pub fn is_legal(&self) -> bool {
        self.violations.is_empty()
    }
}

impl Design {
    /// Measures `placement` and lists the rules that it breaks.
    pub fn check(&self, placement: &Placement) -> Verdict {
        let (mut verdict, violations) = match self.resolve(self.fine_units(), placement) {
            Ok(resolved) => {
                let mut verdict = self.measure(resolved.positions());
                verdict
                    .warnings
                    .extend(self.placement_warnings(placement, resolved.positions()));
                (verdict, self.violations_of(placement, resolved.positions()))
            }
            Err(violations) => (Verdict::default(), violations),
        };
        verdict.warnings.splice(0..0, self.warnings.iter().cloned());
        verdict.violations = violations.iter().map(Violation::to_string).collect();
        let is_off = |hpwl: &f64| (placement.hpwl - hpwl).abs() > 1e-9 * hpwl;
        if let Some(hpwl) = verdict.hpwl.filter(is_off) {
            let [claimed, hpwl] = rounded_apart([placement.hpwl, hpwl]);
            verdict.warnings.push(format!(
                "the placement claims an HPWL of {claimed}, but it measures {hpwl}"
            ));
        }
        if placement.outline != self.public_outline() {
            verdict.warnings.push(format!(
                "the placement was made for another outline, {} × {}; \
                 give the --outline, --whitespace and --scale-pads that it was made with",
                placement.outline.width, placement.outline.height
            ));
        }
        verdict
    }

    /// The rules that `placement` breaks, with at most 100 overlaps. If it does not have the
    /// design's macros in their sizes, only that is reported.
    pub fn violations(&self, placement: &Placement) -> Vec<Violation> {
        match self.resolve(self.fine_units(), placement) {
            Ok(resolved) => self.violations_of(placement, resolved.positions()),
            Err(violations) => violations,
        }
    }

    fn violations_of(&self, placement: &Placement, positions: Positions) -> Vec<Violation> {
        let macros = Vec::from_iter(positions.macros.iter().copied().enumerate());
        let mut checker = self.checker();
        checker
            .areas
            .keepouts
            .extend(self.io_pin_keepouts(positions.io_pins));
        let mut found = checker.check(&macros, MAX_OVERLAPS);
        found.extend(self.moved_cells(positions.cells));
        found.extend(
            self.pin_violations(placement, positions.io_pins)
                .into_iter()
                .take(MAX_OVERLAPS),
        );
        found
    }

    /// One violation for all fixed cells that have moved. Cells have no other rule.
    fn moved_cells(&self, cells: &[PlacedRect]) -> Option<Violation> {
        let mut moved = self.cells.iter().zip(cells).filter_map(|(cell, &placed)| {
            let fixed = cell.placed_at(cell.fixed?).refined();
            (fixed != placed).then_some((&cell.name, [placed, fixed]))
        });
        let ((name, both), others) = (moved.next()?, moved.count());
        let [placed, fixed] =
            both.map(|it| (self.fine_units().to_pair(it.rect.low), it.orientation));
        let kind = ViolationKind::FixedCellMoved {
            placed,
            fixed,
            others,
        };
        Some(kind.by(name))
    }

    /// The wirelength of a layout in fine units, with warnings of critical nets that are too long.
    fn measure(&self, positions: Positions) -> Verdict {
        let fine = self.fine_units();
        let (mut total, mut weighted, mut warnings) = (0, 0, Vec::new());
        if positions.cells.len() < self.cells.len() {
            let cause = "the placement does not place all standard cells";
            warnings.push(format!(
                "{cause}, so its HPWL is only that between macros and pads"
            ));
        }
        for net in &self.nets {
            let bounds = self.whole_net_box(net, positions, REFINEMENT);
            let length = bounds.map_or(0, Rect::half_perimeter);
            total += i128::from(length);
            weighted += i128::from(length) * i128::from(net.weight);
            if let Some(limit) = net.max_length.filter(|limit| length > limit * REFINEMENT) {
                let [length, limit] =
                    rounded_apart([fine.to_design(length), self.units.to_design(limit)]);
                warnings.push(format!(
                    "critical net {} is {length} long, over its limit of {limit}",
                    net.name
                ));
            }
        }
        for net in &self.relations.pseudo_nets {
            let bounds = self.whole_net_box(net, positions, REFINEMENT);
            weighted += i128::from(bounds.map_or(0, Rect::half_perimeter)) * i128::from(net.weight);
        }
        Verdict {
            hpwl: Some(total as f64 / fine.per_unit as f64),
            cost: Some(weighted as f64 / (fine.per_unit * self.weight_scale) as f64),
            violations: Vec::new(),
            warnings,
        }
    }
}

/// Two lengths for a message: rounded to six digits, or to as many more as tell them apart.
/// Digits before the decimal point all stay.
fn rounded_apart(lengths: [f64; 2]) -> [f64; 2] {
    let rounded = |digits: f64, length: f64| {
        let decimals = (digits - 1.0 - length.abs().log10().floor()).min(17.0) as usize;
        format!("{length:.decimals$}").parse().unwrap_or(length)
    };
    let mut attempts = (6..17).map(|digits| lengths.map(|it| rounded(digits.into(), it)));
    attempts.find(|[a, b]| a != b).unwrap_or(lengths)
}
