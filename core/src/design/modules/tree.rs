//! Makes the tree of modules: it leaves out the tiny ones, and gathers arrays.

use std::borrow::Cow;

use hashbrown::HashMap;

use super::names::{Array, array_key};
use super::{DrawnHierarchy, DrawnModule};
use crate::design::{Design, Hierarchy};
use crate::source::unescaped;

/// A module without macros needs this share of the area to be listed.
const MIN_SHARE: f64 = 0.002;
/// So many modules whose names differ only in numbers are gathered, if they have other siblings.
const MIN_ARRAY: usize = 3;

/// What a module holds, at any depth.
#[derive(Clone, Copy, Default)]
struct Content {
    macros: usize,
    cells: usize,
    area: f64,
}

impl Content {
    fn plus(self, other: Self) -> Self {
        Self {
            macros: self.macros + other.macros,
            cells: self.cells + other.cells,
            area: self.area + other.area,
        }
    }
}

struct Builder<'h> {
    source: &'h Hierarchy,
    contents: Vec<Content>,
    /// For each node, those of its children that are listed.
    children: Vec<Vec<usize>>,
    /// For each node that is listed, its index in `modules`.
    indices: Vec<Option<usize>>,
    modules: Vec<DrawnModule>,
}

/// The tree without groups, unless it would be only its root.
pub(super) fn build(design: &Design) -> Option<DrawnHierarchy> {
    let source = &*match design.hierarchy.instance_count() {
        0 => Cow::Owned(Hierarchy::of_names(design, design.divider())),
        _ => Cow::Borrowed(&design.hierarchy),
    };
    let (contents, count) = (contents(design, source), source.nodes.len());
    let mut children = vec![Vec::new(); count];
    for (node, content) in contents.iter().enumerate().skip(1) {
        if content.macros > 0 || content.area > MIN_SHARE * contents[0].area {
            children[parent(source, node)].push(node);
        }
    }
    let mut builder = Builder {
        source,
        contents,
        children,
        indices: vec![None; count],
        modules: Vec::new(),
    };
    builder.add_node(0, None);
    let mut homes = Vec::with_capacity(count);
    for (node, index) in builder.indices.iter().enumerate() {
        homes.push(index.unwrap_or_else(|| homes[parent(source, node)]));
    }
    let homes = |nodes: &[u32]| nodes.iter().map(|&it| homes[it as usize]).collect();
    (builder.modules.len() > 1).then(|| DrawnHierarchy {
        modules: builder.modules,
        macro_modules: homes(&source.macro_nodes),
        cell_modules: homes(&source.cell_nodes),
        ..DrawnHierarchy::default()
    })
}

fn parent(source: &Hierarchy, node: usize) -> usize {
    source.nodes[node].parent.unwrap_or(0) as usize
}

fn contents(design: &Design, source: &Hierarchy) -> Vec<Content> {
    let mut contents = vec![Content::default(); source.nodes.len()];
    for (instance, &node) in design.macros.iter().zip(&source.macro_nodes) {
        contents[node as usize].macros += 1;
        contents[node as usize].area += instance.area();
    }
    for (cell, &node) in design.cells.iter().zip(&source.cell_nodes) {
        contents[node as usize].cells += 1;
        contents[node as usize].area += cell.size.area();
    }
    for node in (1..contents.len()).rev() {
        let parent = parent(source, node);
        contents[parent] = contents[parent].plus(contents[node]);
    }
    contents
}

impl<'h> Builder<'h> {
    fn name(&self, node: usize) -> Cow<'h, str> {
        unescaped(&self.source.nodes[node].name)
    }

    fn add(&mut self, name: String, content: Content, parent: Option<usize>) -> usize {
        self.modules.push(DrawnModule {
            name,
            parent,
            macros: content.macros,
            cells: content.cells,
            share: content.area / self.contents[0].area.max(f64::MIN_POSITIVE),
            group: None,
        });
        self.modules.len() - 1
    }

    fn add_node(&mut self, node: usize, parent: Option<usize>) {
        let index = self.add(self.name(node).into(), self.contents[node], parent);
        self.indices[node] = Some(index);
        let arrays = self.arrays_in(node);
        for members in &arrays {
            let mut parent = index;
            if members.len() >= MIN_ARRAY && arrays.len() > 1 {
                let names = Vec::from_iter(members.iter().map(|&it| self.name(it)));
                let pattern = Array::new(names.iter().map(|it| &**it)).pattern();
                parent = self.add(pattern, self.total(members), Some(index));
            }
            for &member in members {
                self.add_node(member, Some(parent));
            }
        }
    }

    fn total(&self, nodes: &[usize]) -> Content {
        let contents = nodes.iter().map(|&it| self.contents[it]);
        contents.fold(Content::default(), Content::plus)
    }

    /// The children of `node` by their arrays, of which the largest comes first.
    fn arrays_in(&self, node: usize) -> Vec<Vec<usize>> {
        let mut arrays = HashMap::<_, Vec<_>>::new();
        for &child in &self.children[node] {
            arrays
                .entry(array_key(&self.name(child)))
                .or_default()
                .push(child);
        }
        let mut arrays = Vec::from_iter(arrays);
        // The bits of positive numbers are in the order of the numbers.
        arrays.sort_by_cached_key(|(key, it)| (!self.total(it).area.to_bits(), key.clone()));
        let in_order = |(_, mut members): (_, Vec<usize>)| {
            members.sort_by_key(|&it| (self.name(it).len(), self.name(it)));
            members
        };
        arrays.into_iter().map(in_order).collect()
    }
}
