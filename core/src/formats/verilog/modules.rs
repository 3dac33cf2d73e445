//! The modules of all files by their names, and the choice of the top one.

use hashbrown::{HashMap, HashSet};

use super::Context;
use super::directives::Definitions;
use super::flaw::Flaw;
use super::parser::parse;
use super::syntax::Module;
use crate::design::builder::{Assumptions, short_list};
use crate::error::{InputError, Result};
use crate::source::{Text, closest, shortened};

const NAME_THE_TOP: &str = "Name the top module (--top MODULE).";

pub(super) struct Modules<'a> {
    pub list: Vec<Module<'a>>,
    indices: HashMap<&'a str, usize>,
}

impl<'a> Modules<'a> {
    pub fn parse(texts: &[&'a Text], assumptions: &mut Assumptions) -> Result<Self> {
        let mut modules = Self {
            list: Vec::new(),
            indices: HashMap::new(),
        };
        let mut definitions = Definitions::default();
        for text in texts {
            for module in parse(text, &mut definitions).map_err(Flaw::into_error)? {
                modules.add(module);
            }
        }
        for include in definitions.includes {
            let file = |path: &str| path.rsplit(['/', '\\']).next().map(str::to_owned);
            let wanted = file(include.as_str().trim_matches('"'));
            if !texts
                .iter()
                .any(|it| file(it.name().trim_end_matches(".gz")) == wanted)
            {
                let statement = "Files that `include names are read only if they are given too";
                assumptions.note_case(statement, include);
            }
        }
        match modules.list.is_empty() {
            true => Err(texts[0].incomplete("the Verilog has no module")),
            false => Ok(modules),
        }
    }

    /// A stub gives way to the module itself, and a copy is dropped.
    fn add(&mut self, module: Module<'a>) {
        let name = module.name;
        let index = *self.indices.entry(name.as_str()).or_insert(self.list.len());
        match self.list.get_mut(index) {
            None => self.list.push(module),
            Some(first) if module.is_stub() || first.source == module.source => {}
            Some(first) if first.is_stub() => *first = module,
            Some(first) => {
                let cause = format!(
                    "module {name} is already defined differently in {}",
                    first.name.text.name()
                );
                first.flaw = Some(Flaw::new(name, cause, "Remove one of the two."));
            }
        }
    }

    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.indices.get(name).copied()
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.list.iter().map(|it| it.name.as_str())
    }

    /// The module that the user names, or else the DEF, or else the one that no other instantiates.
    pub fn top(&self, context: &Context, assumptions: &mut Assumptions) -> Result<usize> {
        let top = match (
            context.top,
            context.design.and_then(|it| self.index_of(it.as_str())),
        ) {
            (Some(name), _) => self.named(name, context)?,
            (None, Some(index)) => index,
            (None, None) => self.only_root(context)?,
        };
        let name = self.list[top].name;
        if let Some(design) = context.design.filter(|it| it.as_str() != name.as_str()) {
            assumptions.note(&format!(
                "The DEF is of the design {design}, but the top module is {name}"
            ));
        }
        Ok(top)
    }

    fn named(&self, name: &str, context: &Context) -> Result<usize> {
        self.index_of(name.trim().trim_start_matches('\\'))
            .ok_or_else(|| {
                let roots =
                    || short_list(self.roots(context).into_iter().map(|it| self.list[it].name));
                let similar = closest(name, self.names()).map_or_else(roots, str::to_owned);
                let cause = format!("the Verilog has no module {}", shortened(name, 80));
                InputError::new(cause, format!("Did you mean {similar}? {NAME_THE_TOP}"))
            })
    }

    fn only_root(&self, context: &Context) -> Result<usize> {
        let roots = self.roots(context);
        if let [root] = roots[..] {
            return Ok(root);
        }
        // What follows a flaw is not read, so the other roots may well be instantiated there.
        if let Some(mut flaw) = roots.iter().find_map(|&it| self.list[it].flaw.clone()) {
            flaw.remedy +=
                " If the design does not use this module, name the top one (--top MODULE).";
            return Err(flaw.into_error());
        }
        let names = short_list(roots.iter().map(|&it| self.list[it].name));
        let cause = format!("several modules could be the top one: {names}");
        Err(self.list[roots[1]].name.error(cause, NAME_THE_TOP))
    }

    /// The modules that are most likely to be the top one, of which there is at least one.
    fn roots(&self, context: &Context) -> Vec<usize> {
        let instances = self.list.iter().flat_map(|it| &it.instances);
        let used: HashSet<_> = instances.map(|it| it.master.as_str()).collect();
        let rank = |module: &Module| {
            let name = module.name.as_str();
            let is_master = context.masters.contains_key(name);
            let is_model = is_master && module.instances.is_empty();
            (module.is_stub() || is_model, used.contains(name), is_master)
        };
        let best = self.list.iter().map(rank).min();
        let mut roots =
            Vec::from_iter((0..self.list.len()).filter(|&it| Some(rank(&self.list[it])) == best));
        // If all are instantiated, one contains itself, which linking reports.
        if best.is_some_and(|(_, is_used, _)| is_used) {
            roots = vec![self.ancestor(roots[0])];
        }
        roots
    }

    /// The module that is reached by going from the one at `index` to one that instantiates it, for
    /// as long as that leads anywhere new.
    fn ancestor(&self, mut index: usize) -> usize {
        let mut parents = HashMap::new();
        for (parent, module) in self.list.iter().enumerate() {
            parents.extend(
                module
                    .instances
                    .iter()
                    .map(|it| (it.master.as_str(), parent)),
            );
        }
        while let Some(parent) = parents.remove(self.list[index].name.as_str()) {
            index = parent;
        }
        index
    }
}
