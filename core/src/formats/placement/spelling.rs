//! Names as a format can hold them. A name that would be read as syntax, markup or a formula is
//! respelt, and since a reader has the design, it can make the same table and find the name again.

use std::collections::{HashMap, HashSet};

/// Some names in order, each with a spelling of its own.
pub(super) struct Spellings<'a> {
    names: Vec<&'a str>,
    spelt: Vec<String>,
    indices: HashMap<String, usize>,
}

impl<'a> Spellings<'a> {
    /// A name that `spell` leaves alone keeps its spelling, unless an earlier one has it.
    pub fn new(names: impl IntoIterator<Item = &'a str>, spell: fn(&str) -> String) -> Self {
        let names: Vec<_> = names.into_iter().collect();
        let reserved: HashSet<_> = names.iter().copied().collect();
        let (mut spelt, mut indices) = (Vec::new(), HashMap::new());
        let mut copies = HashMap::new();
        for (index, &name) in names.iter().enumerate() {
            let mut spelling = spell(name);
            while indices.contains_key(&spelling)
                || spelling != name && reserved.contains(spelling.as_str())
            {
                let copy = copies.entry(name).or_insert(1);
                *copy += 1;
                spelling = format!("{}_{copy}", spell(name));
            }
            indices.insert(spelling.clone(), index);
            spelt.push(spelling);
        }
        Self {
            names,
            spelt,
            indices,
        }
    }

    pub fn spelt(&self, index: usize) -> &str {
        &self.spelt[index]
    }

    pub fn index_of(&self, spelling: &str) -> Option<usize> {
        self.indices.get(spelling).copied()
    }

    /// The name behind `spelling`. One that we never write is taken as it stands.
    pub fn name_of<'s>(&'s self, spelling: &'s str) -> &'s str {
        (self.index_of(spelling)).map_or(spelling, |index| self.names[index])
    }
}

/// `name` with `%` and the hexadecimal of its bytes for each character that `is_unsafe`, given the
/// text before it. White space and what is no text are always unsafe.
pub(super) fn percent_encoded(name: &str, is_unsafe: impl Fn(&str, char) -> bool) -> String {
    let mut spelling = String::new();
    for (index, it) in name.char_indices() {
        let is_text = !(it.is_whitespace() || it.is_control() || "\u{fffe}\u{ffff}".contains(it));
        if is_text && !is_unsafe(&name[..index], it) {
            spelling.push(it);
        } else {
            spelling.extend(it.to_string().bytes().map(|byte| format!("%{byte:02X}")));
        }
    }
    spelling
}
