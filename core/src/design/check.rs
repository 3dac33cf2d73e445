//! The one checker: it has the last word on every placement, ours or anyone's.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::{Design, Layout, PlacedMacro, Placement, Spot};
use crate::geometry::{Coord, Point, Rect, Size, Units};

/// Other tools' placements may have more decimals than the design, so they are judged this much
/// finer than its database unit.
const REFINEMENT: Coord = 10_000;
/// Refined coordinates stay below this, which keeps their sums and differences exact.
const FARTHEST: Coord = 1 << 52;
/// A pile of N macros has N² overlaps, and nobody reads past the first screen.
const MOST_OVERLAPS: usize = 100;

/// What [`Design::check`] found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The half-perimeter wirelength, unless macros are missing or are not the design's.
    pub hpwl: Option<f64>,
    /// What makes the placement illegal, one sentence each.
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
        let fine = Units {
            per_unit: self.units.per_unit * REFINEMENT,
        };
        let layout = match self.layout_in(fine, placement) {
            Ok(layout) => layout,
            Err(violations) => {
                return Verdict {
                    hpwl: None,
                    violations,
                    warnings: Vec::new(),
                };
            }
        };
        let mut violations = self.escapes(&layout);
        violations.extend(self.overlaps(&layout, fine));

        let mut warnings = Vec::new();
        let mut total = 0;
        for net in &self.nets {
            let length = self.net_length(net, &layout, REFINEMENT);
            total += i128::from(length);
            if let Some(limit) = net.max_length.filter(|limit| length > limit * REFINEMENT) {
                warnings.push(format!(
                    "critical net {} is {} long, over its limit of {}",
                    net.name,
                    fine.to_design(length),
                    self.units.to_design(limit)
                ));
            }
        }
        let hpwl = total as f64 / fine.per_unit as f64;
        if (placement.hpwl - hpwl).abs() > 1e-9 * hpwl {
            warnings.push(format!(
                "the placement claims an HPWL of {}, but it measures {hpwl}",
                placement.hpwl
            ));
        }
        Verdict {
            hpwl: Some(hpwl),
            violations,
            warnings,
        }
    }

    /// `placement` in `units` and the design's order, or the reasons why it is not of this design.
    pub(crate) fn layout_in(
        &self,
        units: Units,
        placement: &Placement,
    ) -> Result<Layout, Vec<String>> {
        let mut faults = Vec::new();
        let mut by_name = HashMap::new();
        for placed in &placement.macros {
            if by_name.insert(placed.name.as_str(), placed).is_some() {
                faults.push(format!("{} is placed more than once", placed.name));
            }
        }
        let mut layout = Layout::new();
        for instance in &self.macros {
            let spot = match by_name.remove(instance.name.as_str()) {
                Some(placed) => self.spot_in(units, placed, instance.size),
                None => Err(format!("{} is not placed", instance.name)),
            };
            match spot {
                Ok(spot) => layout.push(spot),
                Err(fault) => faults.push(fault),
            }
        }
        for placed in &placement.macros {
            if by_name.remove(placed.name.as_str()).is_some() {
                faults.push(format!("{} is not a macro of {}", placed.name, self.name));
            }
        }
        if faults.is_empty() {
            Ok(layout)
        } else {
            Err(faults)
        }
    }

    fn spot_in(&self, units: Units, placed: &PlacedMacro, drawn: Size) -> Result<Spot, String> {
        let PlacedMacro {
            name, orientation, ..
        } = placed;
        let size = orientation.size(drawn);
        let claimed = Size::new(
            self.units.to_database(placed.width),
            self.units.to_database(placed.height),
        );
        if claimed != size {
            return Err(format!(
                "{name} is given as {} × {}, but in orientation {orientation} it is {} × {}",
                placed.width,
                placed.height,
                self.units.to_design(size.x),
                self.units.to_design(size.y)
            ));
        }
        let reach = units.to_design(FARTHEST);
        if !(placed.x.abs() < reach && placed.y.abs() < reach) {
            return Err(format!("{name} is far outside the outline"));
        }
        let refinement = units.per_unit / self.units.per_unit;
        let corner = Point::new(units.to_database(placed.x), units.to_database(placed.y));
        Ok(Spot {
            rect: Rect::new(corner, size.map(|length| length * refinement)),
            orientation: *orientation,
        })
    }

    fn escapes(&self, layout: &[Spot]) -> Vec<String> {
        let outline = Rect {
            low: self.outline.low.map(|value| value * REFINEMENT),
            high: self.outline.high.map(|value| value * REFINEMENT),
        };
        let [x, y, width, height] = self.units.to_box(self.outline);
        (self.macros.iter().zip(layout))
            .filter(|(_, spot)| !outline.contains(spot.rect))
            .map(|(instance, _)| {
                let name = &instance.name;
                format!("{name} leaves the outline, which is {width} × {height} at ({x}, {y})")
            })
            .collect()
    }

    fn overlaps(&self, layout: &[Spot], units: Units) -> Vec<String> {
        let mut boxes: Vec<_> = (layout.iter().zip(&self.macros))
            .map(|(spot, instance)| (spot.rect, &instance.name))
            .collect();
        boxes.sort_unstable();
        let mut found = Vec::new();
        for (index, (rect, name)) in boxes.iter().enumerate() {
            let later = boxes[index + 1..].iter();
            for (other, other_name) in later.take_while(|(other, _)| other.low.x < rect.high.x) {
                let Some(shared) = rect.overlap(*other) else {
                    continue;
                };
                if found.len() == MOST_OVERLAPS {
                    found.push("more macros overlap, which are not listed".to_owned());
                    return found;
                }
                let shared = shared.map(|length| units.to_design(length));
                found.push(format!(
                    "{name} overlaps {other_name} by {} × {}",
                    shared.x, shared.y
                ));
            }
        }
        found
    }
}
