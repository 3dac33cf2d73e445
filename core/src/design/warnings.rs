//! What is worth knowing about a placement that breaks no rule. Rectangles here are in the design's
//! fine units.

use super::builder::short_list;
use super::{Design, Net, PinSite, PlacedRect, Placement, Positions, REFINEMENT, RegionKind};
use crate::geometry::{Coord, Rect, Size, facing_pairs};

/// A gap of fewer rows than this has too little room for a pair of power straps, or for the wires
/// that have to get around a macro.
const NARROW_ROWS: Coord = 4;
/// The most warnings of preplaced macros.
const MAX_PREPLACED: usize = 10;

impl Design {
    /// The width from which a gap beside a macro is no longer narrow, or 0 if that is not known.
    pub(super) fn narrow_gap(&self) -> Coord {
        NARROW_ROWS * self.row_height.unwrap_or(0)
    }

    pub(super) fn placement_warnings(
        &self,
        placement: &Placement,
        positions: Positions,
    ) -> Vec<String> {
        let left_out = self.io_pins.len() - placement.pins.len();
        let pins = (left_out > 0).then(|| {
            format!(
                "the placement gives no place to {left_out} of the IO pins, so its HPWL has them at \
                 the nearest free places on the edge of the die"
            )
        });
        let others = [
            pins,
            self.blocked_pin_warning(positions),
            self.channel_warning(positions.macros),
            self.fence_warning(positions.cells),
            self.cell_warning(positions),
        ];
        let defaults = self.default_rule_warnings(positions.macros);
        defaults
            .into_iter()
            .chain(others.into_iter().flatten())
            .collect()
    }

    /// What is wrong with the macros that the chip's own files fix.
    pub(super) fn preplaced_warnings(&self) -> Vec<String> {
        let checker = self.checker();
        let mut breaches = checker.preplaced_breaches();
        let named = breaches.by_ref().take(MAX_PREPLACED).map(|it| {
            format!("The fixed macro {it}. It is accepted there, because the design's files fix it; --free lets it move.")
        });
        let mut warnings = Vec::from_iter(named);
        warnings.extend(
            breaches
                .next()
                .map(|_| "More fixed macros break such rules.".to_owned()),
        );
        warnings
    }

    /// A warning of IO pins that have a macro right in front of them, which their net is not on.
    fn blocked_pin_warning(&self, positions: Positions) -> Option<String> {
        let (die, depth) = (self.die.as_ref()?, self.narrow_gap() * REFINEMENT);
        let is_near = |placed: &PlacedRect| {
            die.edges
                .iter()
                .any(|it| (it.line * REFINEMENT).gap(placed.rect) < 2 * depth)
        };
        let walls = Vec::from_iter(
            positions
                .macros
                .iter()
                .enumerate()
                .filter(|it| is_near(it.1)),
        );
        let is_blocked = |net: &Net, site: PinSite| {
            let in_front = walls
                .iter()
                .filter(|it| it.1.rect.overlap(site.access(depth)).is_some());
            let mut foreign =
                in_front.filter(|it| net.pins.iter().all(|pin| pin.owner.index() != it.0));
            foreign.next().is_some()
        };
        let mut blocked = Vec::new();
        for net in self.nets.iter().filter(|net| net.pin_count() > 1) {
            let fixed = net
                .pads
                .iter()
                .map(|pad| &self.pads[pad.index()])
                .map(|pad| {
                    let (side, _) = die.nearest_edge(pad.position, 1);
                    (
                        &pad.name,
                        PinSite {
                            position: pad.position,
                            side,
                        }
                        .refined(),
                    )
                });
            let placed = net.io_pins.iter().map(|it| {
                (
                    &self.io_pins[it.index()].name,
                    positions.io_pins[it.index()],
                )
            });
            blocked.extend(
                fixed
                    .chain(placed)
                    .filter(|it| is_blocked(net, it.1))
                    .map(|it| it.0),
            );
        }
        let (count, names) = (blocked.len(), short_list(blocked.iter()));
        let pins = if count == 1 {
            "IO pin is"
        } else {
            "IO pins are"
        };
        (count > 0 && self.areas.pin_keepout == 0).then(|| {
            format!(
                "{count} {pins} blocked by a macro that stands less than {} in front, so that wires have \
                 to go around it: {names}. --pin-keepout keeps macros away from the pins",
                self.units.to_design(self.narrow_gap())
            )
        })
    }

    /// A warning of narrow channels between macros, unless the user has chosen their widths.
    fn channel_warning(&self, layout: &[PlacedRect]) -> Option<String> {
        let is_default = self
            .macros
            .iter()
            .any(|it| it.rules.halo_is_default && it.rules.fixed.is_none());
        (is_default && self.areas.channel == Size::default()).then_some(())?;
        let least = Size::new(1, 1) * (self.narrow_gap() * REFINEMENT);
        let facing = facing_pairs(layout.iter().map(|it| it.rect).collect(), least);
        let (arrays, array_of) = (
            &self.relations.arrays,
            self.relations.array_of_each(layout.len()),
        );
        let is_stated = |a: usize, b: usize| {
            array_of[a] == array_of[b] && array_of[a].is_some_and(|it| arrays[it].gap.is_some())
        };
        let facing = facing.filter(|&(first, second, ..)| !is_stated(first, second));
        let channels = facing.map(|(first, second, axis, channel)| {
            let [first, second] = [first, second].map(|it| &self.macros[it].name);
            let gap = self.fine_units().to_design(channel.size()[axis]);
            format!("{first} and {second} leave a narrow channel of {gap} between them")
        });
        Some(format!(
            "{}. If power straps or wires need more room there, set --halo, or `channel` in the constraints",
            first_of(channels)?
        ))
    }

    fn cell_warning(&self, positions: Positions) -> Option<String> {
        (!positions.cells.is_empty()).then_some(())?;
        let illegal = self.illegal_cells(positions);
        let names = short_list(illegal.iter().map(|&it| &self.cells[it].name));
        let rows = if self.rows_are_assumed {
            "the rows that macroplace assumes"
        } else {
            "the rows"
        };
        (!illegal.is_empty()).then(|| {
            format!(
                "{} of the {} standard cells are not legal, because they are off the sites of {rows}, upside \
                 down, or on something else: {names}. Legalizing them will change the wirelength",
                illegal.len(),
                self.cells.len()
            )
        })
    }

    /// A warning of movable cells that are outside their region, or inside another's fence.
    fn fence_warning(&self, cells: &[PlacedRect]) -> Option<String> {
        (!self.areas.regions.is_empty()).then_some(())?;
        let (areas, regions) = (self.areas.refined(|_| false), self.cell_regions());
        let is_astray = |rect: Rect, own: Option<usize>| {
            let mut fences = areas.foreign_fences(own).flat_map(|it| &it.rects);
            let own = own
                .map(|it| &areas.regions[it])
                .filter(|it| it.kind != RegionKind::Guide);
            own.is_some_and(|it| !it.contains(rect)) || fences.any(|it| it.overlap(rect).is_some())
        };
        let cells = self.cells.iter().zip(cells).zip(regions);
        let astray = cells
            .filter(|((cell, placed), own)| cell.fixed.is_none() && is_astray(placed.rect, *own));
        let names = short_list(astray.map(|((cell, _), _)| &cell.name));
        (!names.is_empty()).then(|| format!("some cells leave their region, or enter a fence that they do not belong to: {names}"))
    }
}

/// The first of some `cases` of one kind.
pub(super) fn first_of(mut cases: impl Iterator<Item = String>) -> Option<String> {
    let (first, second) = (cases.next()?, cases.next());
    Some(first + second.map_or("", |_| ", and there are more such cases"))
}
