//! Makes a DEF's components the macros and cells of a draft, and finds them by name.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use super::classify::Classifier;
use super::component::Component;
use super::def::Def;
use super::lef::Library;
use super::master::{Class, Master};
use crate::design::builder::{Draft, DraftCell, DraftMacro, DraftRules, Node, limits, short_list};
use crate::design::{MacroKind, ReadOptions, Symmetry};
use crate::error::{InputError, Result};
use crate::geometry::{Orientation, RectF, Sides};
use crate::source::{Names, Span, unescaped};

pub(super) struct Instances<'l, 'a> {
    pub list: Vec<Instance<'l, 'a>>,
    by_name: Names<'a, usize>,
    /// Those whose names have escapes, by their names without.
    by_plain_name: HashMap<String, usize>,
}

pub(super) struct Instance<'l, 'a> {
    pub name: Span<'a>,
    pub master: &'l Master<'a>,
    pub class: Class,
    /// None for a pad cell or a cover, which stays where it is and whose pins become pads.
    pub node: Option<Node>,
    /// Its box and its orientation, if the DEF places it.
    pub placed: Option<(RectF, Orientation)>,
    pub is_fixed: bool,
}

impl<'l, 'a> Instances<'l, 'a> {
    /// Gives `draft` its macros and cells.
    pub fn add(
        def: &Def<'a>,
        library: &'l Library<'a>,
        options: &ReadOptions,
        draft: &mut Draft<'a>,
    ) -> Result<Self> {
        let mut instances = Self {
            list: Vec::with_capacity(def.components.len()),
            by_name: Names::new("component", "Rename or remove one."),
            by_plain_name: HashMap::new(),
        };
        instances.by_name.reserve(def.components.len());
        draft.technology.row_height = row_height(def, library);
        let die = def
            .die
            .as_ref()
            .map(|it| def.to_microns(RectF::enclosing(&it.0).size()));
        let mut classifier = Classifier::new(options, draft.technology.row_height, die);
        let mut masters = HashMap::new();
        for (index, component) in def.components.iter().enumerate() {
            let name = component.name;
            instances.by_name.insert(name, index)?;
            if name.as_str().contains('\\') {
                (instances.by_plain_name).insert(unescaped(name.as_str()).into(), index);
            }
            let (master, class, note) = match masters.entry(component.master.as_str()) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let master = master_of(component, def, library)?;
                    let (class, note) = classifier.class_of(master);
                    master.check(library, class == Class::Block, &mut draft.assumptions)?;
                    if !master
                        .symmetry
                        .is_some_and(|it| it.contains(&Orientation::FN))
                    {
                        draft.technology.unflippable.insert(master.name.as_str());
                    }
                    new.insert((master, class, note))
                }
            };
            if let Some(statement) = note {
                draft.assumptions.note_case(statement, name);
            }
            instances
                .list
                .push(Instance::add(component, master, *class, def, draft)?);
        }
        classifier.finish(
            &def.components
                .first()
                .map_or(String::new(), |it| it.master.to_string()),
        )?;
        Ok(instances)
    }

    /// The index of the instance called `name`, with or without its escapes.
    pub fn index_of(&self, name: &str) -> Option<usize> {
        let by_plain_name = || {
            let plain = unescaped(name);
            (self.by_plain_name.get(&*plain)).or_else(|| self.by_name.get(&plain))
        };
        self.by_name.get(name).or_else(by_plain_name).copied()
    }

    pub fn find(&self, name: Span) -> Result<&Instance<'l, 'a>> {
        let cause = format_args!("{name} is not a component");
        let unknown = || {
            self.by_name
                .find(name, cause, "Correct the name, or add it to COMPONENTS.")
                .copied()
        };
        Ok(&self.list[self.index_of(name.as_str()).map_or_else(unknown, Ok)?])
    }
}

impl<'l, 'a> Instance<'l, 'a> {
    /// Adds `component` to `draft` as what its `class` makes it.
    fn add(
        component: &Component<'a>,
        master: &'l Master<'a>,
        class: Class,
        def: &Def,
        draft: &mut Draft<'a>,
    ) -> Result<Self> {
        let (name, size) = (component.name, master.size.unwrap_or_default());
        let pose = def.pose_of(component);
        let fixed = pose.filter(|_| component.is_fixed());
        let node = match class {
            Class::Core => Some(draft.add_cell(DraftCell {
                name,
                master: master.name.as_str(),
                bounds: RectF::at_origin(size),
                pose,
                is_fixed: fixed.is_some(),
            })?),
            Class::Block => {
                limits::check_area(size, format_args!("master {}", master.name), master.name)?;
                let halo = component
                    .halo
                    .as_ref()
                    .map(|it| it.widths.map(|width| width / def.per_micron));
                let rules = DraftRules {
                    fixed: fixed.map(|pose| (pose, name)),
                    is_preplaced: fixed.is_some(),
                    symmetry: master.symmetry.map_or(Symmetry::Missing, Symmetry::Stated),
                    halo: halo
                        .or(draft.technology.row_height.map(Sides::uniform))
                        .unwrap_or_default(),
                    halo_is_default: component.halo.as_ref().is_none_or(|it| it.is_soft),
                    ..DraftRules::default()
                };
                Some(draft.add_macro(DraftMacro {
                    kind: match master.class {
                        Some(Class::Block) => MacroKind::Block,
                        _ => MacroKind::StandardCell,
                    },
                    master_corner: master.origin.map(|it| -it),
                    parts: master.parts.clone(),
                    pose,
                    rules,
                    ..DraftMacro::new(name, master.name.as_str(), size)
                })?)
            }
            Class::Pad | Class::Cover | Class::Ring => {
                let statement = match pose {
                    Some(_) => "Pad cells and covers stay where they are, and their pins are pads",
                    None => "Pad cells and covers that are not placed are left out",
                };
                draft.assumptions.note_case(statement, name);
                None
            }
        };
        Ok(Self {
            name,
            master,
            class,
            node,
            placed: pose.map(|it| (it.bounds(size), it.orientation)),
            is_fixed: fixed.is_some(),
        })
    }
}

/// The least height among the sites of the DEF's rows, or among all sites if it has no rows.
fn row_height(def: &Def, library: &Library) -> Option<f64> {
    let used = (def.rows.iter()).filter_map(|row| library.sites.get(row.site.as_str()));
    let all = library.sites.values().filter(|_| def.rows.is_empty());
    let for_cells = used.chain(all).filter(|site| !site.is_for_pads);
    (for_cells.filter_map(|site| Some(site.size?.y))).reduce(f64::min)
}

fn master_of<'l, 'a>(
    component: &Component,
    def: &Def,
    library: &'l Library<'a>,
) -> Result<&'l Master<'a>> {
    let wanted = component.master;
    let Some(master) = library.masters.get(wanted.as_str()) else {
        return Err(missing(component, def, library));
    };
    if let Some(flaw) = &master.flaw {
        return Err(flaw.clone());
    }
    if let Some(conflicting) = master.conflicting {
        let remedy = "The two differ in size: give only the LEF that the design was made with.";
        return Err(conflicting.repeats(master.name, &format!("master {wanted}"), remedy));
    }
    match master.size {
        Some(_) => Ok(master),
        None => Err(master.name.error(
            format!("master {wanted} has no size"),
            "Add `SIZE width BY height ;` to it.",
        )),
    }
}

/// Names the other missing masters too, so that the user can find all missing files at once.
fn missing(component: &Component, def: &Def, library: &Library) -> InputError {
    let (name, wanted) = (component.name, component.master);
    let masters = def.components.iter().map(|it| it.master);
    let others = masters.filter(|it| !library.masters.contains_key(it.as_str()));
    let mut others = BTreeMap::from_iter(others.map(|it| (it.as_str(), it)));
    others.remove(wanted.as_str());
    let more = match others.is_empty() {
        true => String::new(),
        false => format!(" Also missing: {}.", short_list(others.values())),
    };
    let remedy = format!("Give the LEF file that defines it together with the DEF.{more}");
    wanted.unknown(
        format!("component {name} is of the master {wanted}, which is in no LEF that was given"),
        library.masters.keys().copied(),
        &remedy,
    )
}
