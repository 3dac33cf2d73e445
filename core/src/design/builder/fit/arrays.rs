//! Refuses an array whose macros are not equal, or that has no grid which meets their other rules.

use std::collections::BTreeSet;

use super::with_margin;
use crate::design::builder::outline::OutlineSource;
use crate::design::builder::{Assumptions, short_list};
use crate::design::violation::show_grid;
use crate::design::{Design, Macro, MacroArray};
use crate::error::Result;
use crate::geometry::{Axis, Coord, Orientation, PerAxis, Rect, Side, Size};

/// One way to lay an array out.
#[derive(Clone, Copy)]
struct Grid {
    /// Of each macro's box.
    size: Size,
    /// The least that the rules allow.
    pitch: Size,
    counts: PerAxis<usize>,
}

impl Grid {
    fn extent(self) -> Size {
        Size::from_fn(|axis| self.size[axis] + self.pitch[axis] * (self.counts[axis] as Coord - 1))
    }
}

/// An array, and the grids that no test has ruled out yet.
struct Candidates<'a> {
    design: &'a Design,
    array: &'a MacroArray,
    members: Vec<&'a Macro>,
    grids: Vec<Grid>,
}

fn members<'a>(design: &'a Design, array: &MacroArray) -> Vec<&'a Macro> {
    Vec::from_iter(array.set.macros.iter().map(|&it| &design.macros[it]))
}

pub(super) fn check_members(design: &Design) -> Result<()> {
    const REMEDY: &str =
        "An array is for hard macros of one size. Narrow its pattern, or make it a group.";
    for array @ MacroArray { set, .. } in &design.relations.arrays {
        let (members, name) = (members(design, array), &set.name);
        if let Some(soft) = members.iter().find(|it| it.soft.is_some()) {
            let cause = format!(
                "{} is a soft block, and so cannot be in an array ({name})",
                soft.name
            );
            return Err(set.error(cause, REMEDY));
        }
        if let Some(other) = members.iter().find(|it| it.size != members[0].size) {
            let [first, other] = [members[0], other]
                .map(|it| format!("{} is {}", it.name, design.units.show_size(it.size)));
            let cause =
                format!("the macros of the array ({name}) are not equal: {first}, and {other}");
            return Err(set.error(cause, REMEDY));
        }
    }
    Ok(())
}

/// Tests one rule after the other, so that the error names the one that cannot be met.
pub(super) fn check_grids(design: &Design, source: OutlineSource) -> Result<()> {
    for array in &design.relations.arrays {
        if members(design, array)
            .iter()
            .any(|it| it.rules.fixed.is_none())
        {
            let mut candidates = Candidates::of(design, array)?;
            candidates.snap()?;
            candidates.fit(source)?;
            candidates.touch_edges()?;
            candidates.pass_through_fixed()?;
        }
    }
    Ok(())
}

/// The orientations in which `instance` has a box of `size`.
fn orientations_with(instance: &Macro, size: Size) -> impl Iterator<Item = Orientation> {
    let fixed = instance.rules.fixed.map(|it| it.orientation);
    let movable = instance.rules.possible_orientations().iter().copied();
    (movable.filter(move |_| fixed.is_none()).chain(fixed))
        .filter(move |it| it.size(instance.size) == size)
}

impl<'a> Candidates<'a> {
    fn of(design: &'a Design, array: &'a MacroArray) -> Result<Self> {
        let members = members(design, array);
        let sizes = [Orientation::N, Orientation::E].map(|it| it.size(members[0].size));
        let lacking = sizes.map(|size| {
            members
                .iter()
                .find(|it| orientations_with(it, size).next().is_none())
        });
        if let [Some(sideways), Some(upright)] = lacking {
            let (name, sideways, upright) = (&array.set.name, &sideways.name, &upright.name);
            return Err(array.set.error(
                format!("the macros of the array ({name}) must all lie the same way, but {sideways} must be turned sideways and {upright} must not"),
                "Allow them orientations that give them the same width and height.",
            ));
        }
        let mut grids = Vec::new();
        for (size, _) in sizes.into_iter().zip(lacking).filter(|it| it.1.is_none()) {
            let halos = members.iter().flat_map(|instance| {
                orientations_with(instance, size)
                    .map(|it| instance.rules.stated_halo().oriented(it))
            });
            let least = halos
                .map(|it| (it.low(), it.high()))
                .reduce(|a, b| (a.0.min(b.0), a.1.min(b.1)));
            let pitch = size
                + array
                    .gap
                    .or(least.map(|(low, high)| low + high))
                    .unwrap_or_default();
            grids.extend(array.grids().map(|counts| Grid {
                size,
                pitch,
                counts,
            }));
        }
        Ok(Self {
            design,
            array,
            members,
            grids,
        })
    }

    /// Keeps the grids that pass `test`. If none does, the error has the cause and the remedy that
    /// `refusal` gives for the squarest.
    fn keep(
        &mut self,
        test: impl Fn(Grid) -> bool,
        refusal: impl FnOnce(Grid) -> (String, String),
    ) -> Result<()> {
        let squarest = self
            .grids
            .iter()
            .copied()
            .min_by_key(|it| it.extent().sum());
        self.grids.retain(|&it| test(it));
        match squarest.filter(|_| self.grids.is_empty()).map(refusal) {
            Some((cause, remedy)) => {
                let set = &self.array.set;
                Err(set.error(format!("the array ({}) {cause}", set.name), &remedy))
            }
            None => Ok(()),
        }
    }

    /// A stated gap has to keep the macros on the grid that their corners must lie on.
    fn snap(&mut self) -> Result<()> {
        let (design, units) = (self.design, self.design.units);
        let manufacturing = design
            .alignment
            .as_ref()
            .and_then(|it| it.manufacturing_grid);
        let own = design.grid.map(|it| (it, "grid"));
        let step = own.or(manufacturing.map(|it| (Size::new(it, it), "manufacturing grid")));
        let Some((step, name)) = step.filter(|_| self.array.gap.is_some()) else {
            return Ok(());
        };
        let is_on = |it: Grid, axis| it.counts[axis] == 1 || it.pitch[axis] % step[axis] == 0;
        self.keep(
            |it| is_on(it, Axis::X) && is_on(it, Axis::Y),
            |it| {
                let [pitch, shown] = [it.pitch, step].map(|it| units.show_size(it));
                let cause = format!(
                    "has a pitch of {pitch} with its gap, which is off the {name} of {shown}"
                );
                let gap = show_gap(design, it.size, it.pitch, step);
                (cause, format!("Write {gap}, or leave the gap out."))
            },
        )
    }

    fn fit(&mut self, source: OutlineSource) -> Result<()> {
        // Such a macro may stand outside the outline.
        if self.members.iter().any(|it| it.rules.fixed.is_some()) {
            return Ok(());
        }
        let (design, units) = (self.design, self.design.units);
        let (in_any, change) = match self.array.columns {
            Some(_) => ("", "Change its columns, make"),
            None => (" with any number of columns", "Make"),
        };
        let misfit = |room: String, it: Grid, remedy: &str| {
            let (grid, extent) = (
                show_grid(&[it.counts.x, it.counts.y]),
                units.show_size(it.extent()),
            );
            let cause = format!("does not fit {room}{in_any}: in {grid} it is {extent}");
            (
                cause,
                format!("{change} its gap or its halos smaller, or split it. {remedy}"),
            )
        };
        let outline = format!(
            "the outline of {}{}",
            units.show_size(design.outline.size()),
            with_margin(design)
        );
        self.keep(
            |it| it.extent().fits(design.macro_area().size()),
            |it| misfit(outline, it, source.remedy()),
        )?;
        let areas = self
            .members
            .iter()
            .flat_map(|it| design.allowed_areas(&it.rules, false));
        let room = areas.reduce(Rect::union).unwrap_or_default();
        self.keep(
            |it| it.extent().fits(room.size()),
            |it| {
                let room = format!(
                    "the {} that regions leave its macros",
                    units.show_rect(room)
                );
                misfit(room, it, "Or enlarge the region.")
            },
        )
    }

    /// Only one column or row can touch each edge.
    fn touch_edges(&mut self) -> Result<()> {
        Side::ALL.into_iter().try_for_each(|side| {
            let is_bound = |it: &&&Macro| it.rules.fixed.is_none() && it.rules.edges == [side];
            let names = Vec::from_iter(self.members.iter().filter(is_bound).map(|it| it.name.clone()));
            self.keep(
                |it| names.len() <= it.counts[side.axis()],
                |it| {
                    let (count, names) = (names.len(), short_list(names.iter()));
                    let (grid, most) = (show_grid(&[it.counts.x, it.counts.y]), it.counts[side.axis()]);
                    (
                        format!("has {count} macros that must touch the {side} edge ({names}), but in {grid} only {most} can"),
                        "Give that edge to only one of them, or change the columns.".to_owned(),
                    )
                },
            )
        })
    }

    fn pass_through_fixed(&mut self) -> Result<()> {
        let (units, has_gap) = (self.design.units, self.array.gap.is_some());
        let fixed = Vec::from_iter(
            self.members
                .iter()
                .filter_map(|&it| Some((it, it.rules.fixed?.rect.low))),
        );
        let lines = PerAxis::from_fn(|axis| BTreeSet::from_iter(fixed.iter().map(|it| it.1[axis])));
        // The pitch divides all distances between the lines.
        let spacing = lines.map(|lines| {
            let distances = lines.iter().filter_map(|it| Some(it - lines.first()?));
            distances.fold((0, 0), |(divisor, _), it| {
                (num_integer::gcd(divisor, it), it)
            })
        });
        let passes = |it: Grid, axis: Axis| {
            let (divisor, span) = spacing[axis];
            let pitch = if has_gap { it.pitch[axis] } else { divisor };
            span == 0
                || divisor % pitch == 0
                    && pitch >= it.pitch[axis]
                    && span / pitch < it.counts[axis] as Coord
        };
        self.keep(
            |it| passes(it, Axis::X) && passes(it, Axis::Y),
            |_| {
                let places = fixed
                    .iter()
                    .map(|(it, at)| format!("{} at {}", it.name, units.show_point(*at)));
                (
                    format!(
                        "has no grid that passes through its fixed macros: {}",
                        short_list(places)
                    ),
                    "Fix only one of them, or change their places, its gap or its columns."
                        .to_owned(),
                )
            },
        )
    }
}

/// The least gap from that of `pitch` up that makes the pitch a multiple of `step`, as TOML.
fn show_gap(design: &Design, size: Size, pitch: Size, step: Size) -> String {
    let gap = Size::from_fn(|axis| pitch[axis] + (-pitch[axis]).rem_euclid(step[axis])) - size;
    let [x, y] = design.units.to_pair(gap);
    format!("`gap = {{ x = {x}, y = {y} }}`")
}

/// Tells the user of gaps that do not let all macros of an array meet the tracks or the sites.
pub(in crate::design::builder) fn note_gaps_off_tracks(
    design: &Design,
    assumptions: &mut Assumptions,
) {
    const STATEMENT: &str = "The gap of an array is kept exactly, even where that takes its macros off \
        the tracks or the sites";
    for array in &design.relations.arrays {
        let first = &design.macros[array.set.macros[0]];
        let step = design.track_lattice(first, Orientation::N).pitch;
        let is_off = |pitch: &Size| Axis::BOTH.into_iter().any(|it| pitch[it] % step[it] != 0);
        let pitch = array.gap.map(|gap| first.size + gap).filter(is_off);
        if let Some(pitch) = pitch.filter(|_| design.grid.is_none()) {
            let (name, gap) = (&array.set.name, show_gap(design, first.size, pitch, step));
            assumptions.note_case(
                STATEMENT,
                format_args!("{name} (they would stay on with {gap})"),
            );
        }
    }
}
