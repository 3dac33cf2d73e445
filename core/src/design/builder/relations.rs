//! A draft's arrays, groups and dataflows, and what becomes of them in the design.

use std::collections::{BTreeSet, HashMap};

use super::precision::Rounding;
use super::{Draft, DraftNet, limits, short_list};
use crate::design::{Dataflow, Design, MacroArray, MacroId, MacroSet, connected};
use crate::error::Result;
use crate::geometry::PointF;
use crate::source::{Span, shortened};

#[derive(Default)]
pub(crate) struct DraftRelations<'a> {
    pub(super) arrays: Vec<DraftArray<'a>>,
    pub(super) groups: Vec<DraftSet<'a>>,
    dataflows: Vec<(Dataflow, Span<'a>)>,
    /// The index of each macro's array.
    array_of: HashMap<usize, usize>,
    /// The macros that all of them list together.
    members: usize,
}

/// A [`MacroSet`] that still knows its place.
pub(crate) struct DraftSet<'a> {
    pub(super) name: String,
    pub(super) place: Span<'a>,
    pub(super) macros: Vec<usize>,
}

/// A [`MacroArray`] before rounding.
pub(crate) struct DraftArray<'a> {
    pub set: DraftSet<'a>,
    pub columns: Option<usize>,
    pub gap: Option<PointF>,
}

impl<'a> DraftSet<'a> {
    /// The `macros` that `names` stand for, each once.
    pub fn new<'n>(
        names: impl Iterator<Item = &'n str>,
        mut macros: Vec<usize>,
        place: Span<'a>,
    ) -> Self {
        let mut seen = BTreeSet::new();
        macros.retain(|&it| seen.insert(it));
        Self {
            name: short_list(names.map(|it| shortened(it, 80))),
            place,
            macros,
        }
    }

    fn convert(&self) -> MacroSet {
        MacroSet {
            name: self.name.clone(),
            location: (self.place.text.file.as_ref()).map(|_| self.place.location()),
            macros: self.macros.clone(),
        }
    }
}

impl DraftRelations<'_> {
    /// The macros that arrays and groups tie together.
    pub(super) fn compounds(&self) -> Vec<Vec<usize>> {
        let sets = self.arrays.iter().map(|it| &it.set).chain(&self.groups);
        connected(&Vec::from_iter(sets.map(|it| it.macros.clone())))
    }

    pub(super) fn array_of(&self, index: usize) -> Option<&DraftArray<'_>> {
        self.array_of.get(&index).map(|&it| &self.arrays[it])
    }
}

impl<'a> Draft<'a> {
    pub fn add_array(&mut self, array: DraftArray<'a>) -> Result<()> {
        let DraftSet {
            name,
            place,
            macros,
        } = &array.set;
        self.count_members(&array.set, "array")?;
        let count = macros.len();
        if let Some(columns) = array.columns.filter(|it| !(1..=count).contains(it)) {
            return Err(place.error(
                format!("the array ({name}) cannot have {columns} columns, because its macros number {count}"),
                format!("Give it from 1 to {count} columns, or leave them out to have them searched."),
            ));
        }
        if !self.has_effect(&array.set) {
            return Ok(());
        }
        let relations = &mut self.relations;
        for &index in macros {
            if let Some(first) = relations.array_of.insert(index, relations.arrays.len()) {
                let (instance, first) = (self.macros[index].name, &relations.arrays[first].set);
                let first = match first.convert().location {
                    Some(location) => format!("({}) at {location}", first.name),
                    None => format!("({})", first.name),
                };
                return Err(place.error(
                    format!(
                        "macro {instance} is in this array ({name}), and also in the array {first}"
                    ),
                    "A macro can be in only one array: narrow a pattern, or join the two arrays.",
                ));
            }
        }
        relations.arrays.push(array);
        Ok(())
    }

    pub fn add_group(&mut self, group: DraftSet<'a>) -> Result<()> {
        self.count_members(&group, "group")?;
        if self.has_effect(&group) {
            self.relations.groups.push(group);
        }
        Ok(())
    }

    /// Adds a dataflow that is stated at `place`.
    pub fn add_dataflow(
        &mut self,
        stages: Vec<DraftSet<'a>>,
        weight: f64,
        place: Span<'a>,
    ) -> Result<()> {
        if stages.len() < 2 {
            return Err(place.error(
                "the path of a dataflow has fewer than two stages",
                "List its stages in order, as in `path = [\"rx_fifo*\", \"parser*\"]`.",
            ));
        }
        if !(0.0..=limits::MAX_WEIGHT).contains(&weight) {
            let remedy = format!("Give it a weight from 0 to {}.", limits::MAX_WEIGHT);
            return Err(place.error(
                format!("a dataflow cannot have a weight of {weight}"),
                remedy,
            ));
        }
        for stage in &stages {
            self.count_members(stage, "stage of a dataflow")?;
        }
        let stages = stages.into_iter().map(|it| it.macros).collect();
        self.relations
            .dataflows
            .push((Dataflow { stages, weight }, place));
        Ok(())
    }

    fn count_members(&mut self, set: &DraftSet, kind: &str) -> Result<()> {
        if set.macros.is_empty() {
            let cause = format!("this {kind} lists no macro");
            return Err(set.place.error(cause, "List its macros, or remove it."));
        }
        self.relations.members += set.macros.len();
        limits::MEMBERS.check(self.relations.members, set.place)
    }

    fn has_effect(&mut self, set: &DraftSet) -> bool {
        if set.macros.len() == 1 {
            let statement = "An array or a group of only one macro has no effect";
            self.assumptions.note_case(statement, &set.name);
        }
        set.macros.len() > 1
    }

    /// A net for each step of a dataflow, with a pin at the centre of each macro of its two stages.
    pub(super) fn pseudo_nets(&self, rounding: Rounding) -> Vec<DraftNet<'a>> {
        let centre = |&index: &usize| {
            let half = self.macros[index].size.map(|it| rounding.down(it / 2.0));
            (
                MacroId(index as u32),
                half.map(|it| rounding.units.to_design(it)),
            )
        };
        let nets = self
            .relations
            .dataflows
            .iter()
            .flat_map(|(dataflow, place)| {
                dataflow.stages.windows(2).map(|step| DraftNet {
                    name: Some(*place),
                    pins: step.iter().flatten().map(centre).collect(),
                    weight: dataflow.weight,
                    ..DraftNet::default()
                })
            });
        nets.collect()
    }
}

/// Gives `design` the relations of `draft`. The nets of both end in the pseudo-nets, from `first_pseudo_net` on.
pub(super) fn add(
    design: &mut Design,
    draft: &mut Draft,
    first_pseudo_net: usize,
    rounding: Rounding,
) -> Result<()> {
    draft.nets.truncate(first_pseudo_net);
    let (input, relations) = (&draft.relations, &mut design.relations);
    relations.pseudo_nets = design.nets.split_off(first_pseudo_net);
    relations.dataflows = input.dataflows.iter().map(|it| it.0.clone()).collect();
    relations.groups = input.groups.iter().map(DraftSet::convert).collect();
    relations.arrays = Vec::from_iter(input.arrays.iter().map(|it| MacroArray {
        set: it.set.convert(),
        columns: it.columns,
        gap: it.gap.map(|gap| gap.map(|width| rounding.up(width))),
    }));
    let compounds = input.compounds();
    let sizes = compounds
        .iter()
        .flat_map(|all| all.iter().map(|&it| (it, all.len())));
    let sizes = HashMap::<_, _>::from_iter(sizes);
    (input.groups.iter()).try_for_each(|it| limits::GROUPED.check(sizes[&it.macros[0]], it.place))
}
