//! A design's hierarchy as a viewer shows it: a tree of modules, the few groups in it that get a
//! colour, the nets between those, and short labels for the macros.

mod groups;
mod labels;
mod names;
mod tree;

use serde::{Deserialize, Serialize};

use super::Design;

/// A part of the hierarchy: an instance of a module, or an array of such instances.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct DrawnModule {
    /// Its own level of a name, without escapes. An array has `*` for the numbers that differ.
    pub name: String,
    /// The index of the module that it lies in. Only the first, which is the design, has none.
    pub parent: Option<usize>,
    /// The macros in it, at any depth.
    pub macros: usize,
    /// The standard cells in it, at any depth.
    pub cells: usize,
    /// Its share of the area of all macros and cells.
    pub share: f64,
    /// The index of the innermost group that it lies in, or is.
    pub group: Option<usize>,
}

/// The nets between two groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct DrawnBundle {
    /// The two groups, as indices into [`DrawnHierarchy::groups`].
    pub groups: [usize; 2],
    /// The nets that reach both. Those that reach most of the chip, such as clocks, do not count.
    pub nets: usize,
}

/// The modules of a Verilog netlist, or else those that the instances' names show.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct DrawnHierarchy {
    /// Each module is followed by those in it. A tiny one without macros counts as its parent.
    pub modules: Vec<DrawnModule>,
    /// For each macro, the index of the module that it lies in.
    pub macro_modules: Vec<usize>,
    /// The same for each standard cell.
    pub cell_modules: Vec<usize>,
    /// The indices of the modules that get a colour of their own: none, or from two to eight.
    pub groups: Vec<usize>,
    /// The pairs of groups that share nets, with the most nets first.
    pub bundles: Vec<DrawnBundle>,
}

impl DrawnHierarchy {
    /// The most groups that a design has. More colours could not be told apart.
    pub const MAX_GROUPS: usize = 8;

    /// The group of the macro with this index.
    pub fn group_of_macro(&self, index: usize) -> Option<usize> {
        self.modules[self.macro_modules[index]].group
    }

    /// The group of the standard cell with this index.
    pub fn group_of_cell(&self, index: usize) -> Option<usize> {
        self.modules[self.cell_modules[index]].group
    }
}

impl Design {
    /// Gives none if the design is flat.
    pub(crate) fn drawn_hierarchy(&self) -> Option<DrawnHierarchy> {
        let mut hierarchy = tree::build(self)?;
        groups::choose(&mut hierarchy);
        hierarchy.bundles = groups::bundles(self, &hierarchy);
        Some(hierarchy)
    }

    /// For each macro, the labels of [`DrawnMacro`](super::DrawnMacro).
    pub(crate) fn macro_labels(&self) -> Vec<Vec<String>> {
        let names = Vec::from_iter(self.macros.iter().map(|it| it.name.as_str()));
        labels::of(&names, self.divider())
    }

    /// What parts the levels of a name. Synthesis that flattens a design often leaves dots.
    fn divider(&self) -> char {
        let mut candidates = self.hierarchy.divider.into_iter().chain(['/']);
        let is_used = |&divider: &char| self.instance_names().any(|it| it.contains(divider));
        candidates.find(is_used).unwrap_or('.')
    }
}
