//! The tree of module instances that a netlist had before it was flattened.

use hashbrown::HashMap;

use super::Design;
use crate::source::unescaped;

/// Further levels of a name count as one.
const MAX_DEPTH: usize = 32;

/// A design has nodes only if it was read from Verilog.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Hierarchy {
    /// The top module, and then each instance of a module after its parent.
    pub nodes: Vec<ModuleInstance>,
    /// For each macro, the index of the node that it lies in.
    pub macro_nodes: Vec<u32>,
    /// The same for each cell.
    pub cell_nodes: Vec<u32>,
    /// What parts the levels of a flattened name, if the design's files say.
    pub divider: Option<char>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ModuleInstance {
    /// Its own level of a flattened name. The top module's is the design's name.
    pub name: String,
    pub module: String,
    /// An index in [`Hierarchy::nodes`].
    pub parent: Option<u32>,
}

impl Hierarchy {
    /// The tree that the names of the macros and cells show. It knows no modules' own names.
    pub fn of_names(design: &Design, divider: char) -> Self {
        let node = |name: &str, parent| ModuleInstance {
            name: name.to_owned(),
            module: String::new(),
            parent,
        };
        let (mut nodes, mut children) = (vec![node(&design.name, None)], HashMap::new());
        let mut homes = HashMap::<&str, u32>::new();
        let mut leaves = design.instance_names().map(|name| {
            let path = name.rsplit_once(divider).map_or("", |it| it.0);
            *homes.entry(path).or_insert_with(|| {
                let levels = path.split(divider).filter(|it| !unescaped(it).is_empty());
                levels.take(MAX_DEPTH).fold(0, |parent, level| {
                    *children
                        .entry((parent, unescaped(level)))
                        .or_insert_with(|| {
                            nodes.push(node(level, Some(parent)));
                            nodes.len() as u32 - 1
                        })
                })
            })
        });
        Self {
            macro_nodes: leaves.by_ref().take(design.macros.len()).collect(),
            cell_nodes: leaves.collect(),
            nodes,
            divider: Some(divider),
        }
    }

    /// The instances of modules below the top one.
    pub fn instance_count(&self) -> usize {
        self.nodes.len().saturating_sub(1)
    }

    /// How many of those lie above the deepest macro or cell.
    pub fn depth(&self) -> usize {
        let mut depths: Vec<usize> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            depths.push(node.parent.map_or(0, |it| depths[it as usize] + 1));
        }
        let leaves = self.macro_nodes.iter().chain(&self.cell_nodes);
        leaves.map(|&it| depths[it as usize]).max().unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use crate::{ReadOptions, SourceFile, read_design};

    #[test]
    fn each_macro_and_cell_knows_its_module_instance() {
        let lef = "SITE s SIZE 1 BY 2 ; END s MACRO c CLASS CORE ; SIZE 1 BY 2 ; END c
            MACRO m CLASS BLOCK ; SIZE 20 BY 20 ; END m";
        let def = "DESIGN top ; UNITS DISTANCE MICRONS 100 ; DIEAREA ( 0 0 ) ( 9000 9000 ) ;
            COMPONENTS 2 ; - tap c ; - u/b\\[1\\]/ram m ; END COMPONENTS END DESIGN";
        let verilog = "module top; c x (); core u (); endmodule
            module core; bank b[1:0] (); c y (); endmodule
            module bank; m ram (); endmodule";
        let files = [("a.lef", lef), ("a.def", def), ("a.v", verilog)];
        let files = files.map(|(name, text)| SourceFile::new(name, text));
        let design = read_design(&files, &ReadOptions::default()).unwrap();
        let tree = &design.hierarchy;
        let nodes = tree
            .nodes
            .iter()
            .map(|it| (&*it.name, &*it.module, it.parent));
        let expected = [
            ("top", "top", None),
            ("u", "core", Some(0)),
            (r"b\[0\]", "bank", Some(1)),
            (r"b\[1\]", "bank", Some(1)),
        ];
        assert_eq!(Vec::from_iter(nodes), expected);
        let homes = tree.macro_nodes.iter().chain(&tree.cell_nodes).copied();
        let expected = [
            (r"u/b\[1\]/ram", 3),
            (r"u/b\[0\]/ram", 2),
            ("tap", 0),
            ("x", 0),
            ("u/y", 1),
        ];
        assert_eq!(Vec::from_iter(design.instance_names().zip(homes)), expected);
    }
}
