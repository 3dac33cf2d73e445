//! Which macros or pins the constraints mean by a name or a pattern.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::HashMap;

use super::value::{QUOTE_NAMES, Value};
use crate::design::builder::{Draft, limits};
use crate::error::{InputError, Result};
use crate::source::{Pattern, Span, unescaped};

/// All that tables of one kind can name.
pub(super) struct Targets<'a> {
    names: Vec<&'a str>,
    by_name: HashMap<Cow<'a, str>, usize>,
    words: Words,
    design: &'a str,
    /// The patterns that have been matched so far.
    patterns: Cell<usize>,
}

/// What messages call the targets.
struct Words {
    kind: &'static str,
    article: &'static str,
    /// What is said of the design if there are no names.
    why_none: &'static str,
}

impl<'a> Targets<'a> {
    pub fn of_macros(draft: &Draft<'a>) -> Self {
        let words = Words {
            kind: "macro",
            article: "a",
            why_none: "has only standard cells",
        };
        Self::new(draft.macros.iter().map(|it| it.name), words, draft.name)
    }

    pub fn of_io_pins(draft: &Draft<'a>) -> Self {
        let words = Words {
            kind: "unplaced IO pin",
            article: "an",
            why_none: "has no IO pin without a place",
        };
        Self::new(draft.io_pins.iter().map(|it| it.name), words, draft.name)
    }

    fn new(names: impl Iterator<Item = Span<'a>>, words: Words, design: &'a str) -> Self {
        let names = Vec::from_iter(names.map(Span::as_str));
        // A name may be written without DEF's escapes, unless another one is spelt that way.
        let aliases = names.iter().map(|name| unescaped(name)).zip(0..);
        let spelt = names.iter().map(|&name| name.into()).zip(0..);
        Self {
            by_name: aliases.chain(spelt).collect(),
            patterns: Cell::new(0),
            names,
            words,
            design,
        }
    }

    /// Each of `tables` with the indices of the names that it matches, in the order in which they
    /// apply: patterns first, and then exact names.
    pub fn select<'t, 'v>(
        &self,
        mut tables: Vec<Value<'t, 'v>>,
    ) -> Result<Vec<(Value<'t, 'v>, Vec<usize>)>> {
        tables.sort_by_key(|it| self.by_name.contains_key(it.key));
        let select = |it: Value<'t, 'v>| Ok((it, self.matches(it.key, it.key_place, QUOTE_NAMES)?));
        tables.into_iter().map(select).collect()
    }

    /// The indices of what a name or a pattern in a list stands for, with `ram2` before `ram10`.
    pub fn listed(&self, text: &str, place: Span) -> Result<Vec<usize>> {
        let mut matches = self.matches(text, place, "A pattern has * for any text.")?;
        matches.sort_by_cached_key(|&it| natural_order(self.names[it]));
        Ok(matches)
    }

    /// There is at least one. `hint` ends the remedy for a name that is unknown.
    fn matches(&self, text: &str, place: Span, hint: &str) -> Result<Vec<usize>> {
        if let Some(&index) = self.by_name.get(text) {
            return Ok(vec![index]);
        }
        let (pattern, names) = (Pattern::new(text), &self.names);
        let matches = Vec::from_iter((0..names.len()).filter(|&it| pattern.matches(names[it])));
        if matches.is_empty() {
            return Err(self.matches_nothing(text, place, hint));
        }
        self.patterns.set(self.patterns.get() + 1);
        limits::PATTERNS.check(self.patterns.get(), place)?;
        Ok(matches)
    }

    fn matches_nothing(&self, text: &str, place: Span, hint: &str) -> InputError {
        let Words {
            kind,
            article,
            why_none,
        } = self.words;
        let design = self.design.escape_debug();
        let Some(example) = self.names.first() else {
            let cause = format!("{place} is not {article} {kind}, because {design} {why_none}");
            return place.error(cause, "Remove this table.");
        };
        if text.contains(['*', '?']) {
            let cause = format!("the pattern {place} matches no {kind} of {design}");
            return place.error(cause, Pattern::remedy(example));
        }
        let remedy = format!("Use an instance's name, such as {example}. {hint}");
        let cause = format!("{place} is not {article} {kind} of {design}");
        place.unknown(cause, self.names.iter().copied(), &remedy)
    }
}

/// A key that sorts the numbers in names by their values.
fn natural_order(name: &str) -> Vec<(usize, &[u8])> {
    let runs = name
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    Vec::from_iter(runs.map(|run| (usize::from(run[0].is_ascii_digit()) * run.len(), run)))
}
