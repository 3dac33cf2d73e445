//! Looking names up, with the errors for one that is repeated or unknown.

use std::borrow::{Borrow, Cow};
use std::fmt::Display;
use std::hash::{Hash, Hasher};

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use super::Span;
use crate::error::{InputError, Result};

/// Longer names are never suggested, because comparing two takes the product of their lengths.
const MAX_SUGGESTION_LENGTH: usize = 64;
pub(crate) const REMOVE_ONE: &str = "Remove one of the two.";

/// A symbol table that refuses a name which it already has.
pub(crate) struct Names<'a, T> {
    /// The words before a repeated name in its error, such as `instance` or `the position of`.
    subject: &'static str,
    remedy: &'static str,
    entries: HashMap<Key<'a>, T>,
}

/// A name that is compared by its text, and still knows its place.
struct Key<'a>(Span<'a>);

impl Borrow<str> for Key<'_> {
    fn borrow(&self) -> &str {
        self.0.as_str()
    }
}

impl PartialEq for Key<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_str() == other.0.as_str()
    }
}

impl Eq for Key<'_> {}

impl Hash for Key<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.as_str().hash(state);
    }
}

impl<'a, T> Names<'a, T> {
    pub fn new(subject: &'static str, remedy: &'static str) -> Self {
        Self {
            subject,
            remedy,
            entries: HashMap::new(),
        }
    }

    pub fn reserve(&mut self, additional: usize) {
        self.entries.reserve(additional);
    }

    pub fn insert(&mut self, name: Span<'a>, value: T) -> Result<()> {
        match self.entries.entry(Key(name)) {
            Entry::Occupied(first) => Err(name.repeats(
                first.key().0,
                &format!("{} {name}", self.subject),
                self.remedy,
            )),
            Entry::Vacant(new) => {
                new.insert(value);
                Ok(())
            }
        }
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.entries.get(name)
    }

    /// The value of `name`, or else an error that suggests a similar name.
    pub fn find(&self, name: Span, cause: impl Display, remedy: &str) -> Result<&T> {
        let known = self.entries.keys().map(|it| it.0.as_str());
        let unknown = || name.unknown(cause.to_string(), known, remedy);
        self.get(name.as_str()).ok_or_else(unknown)
    }
}

impl Span<'_> {
    /// The error for this second mention of `subject`, which may have only one.
    pub fn repeats(self, first: Span, subject: &str, remedy: &str) -> InputError {
        let mut cause = format!("{subject} is given twice");
        if first.text.file.is_some() {
            cause += &format!(", first at {}", first.location());
        }
        self.error(cause, remedy)
    }

    /// The error for this word, which is none of the `known` ones. It suggests one that is close.
    pub fn unknown<'k>(
        self,
        cause: String,
        known: impl IntoIterator<Item = &'k str>,
        remedy: &str,
    ) -> InputError {
        match closest(self.as_str().trim_matches(['"', '\'']), known) {
            Some(similar) => self.error(cause, format!("Did you mean {similar}? {remedy}")),
            None => self.error(cause, remedy),
        }
    }

    /// The error for this word, which is not `what` because it is none of the `keywords`.
    pub fn unknown_keyword(self, what: &str, keywords: &[&str]) -> InputError {
        let remedy = format!("Write one of {}.", keywords.join(", "));
        let cause = format!("`{self}` is not {what}");
        self.unknown(cause, keywords.iter().copied(), &remedy)
    }
}

/// The one of the `known` names that is closest to `name`, if a typing error could explain it.
pub(crate) fn closest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let max_edits = name.len() / 3;
    let (distance, nearest) = (known.into_iter())
        .filter(|it| {
            it.len() <= MAX_SUGGESTION_LENGTH && it.len().abs_diff(name.len()) <= max_edits
        })
        .map(|other| (strsim::osa_distance(&name, &other.to_lowercase()), other))
        .min()?;
    (distance <= max_edits).then_some(nearest)
}

/// `name` without the backslashes that LEF and DEF put before special characters, as in `mem\[0\]`.
pub(crate) fn unescaped(name: &str) -> Cow<'_, str> {
    match name.contains('\\') {
        true => name.replace('\\', "").into(),
        false => name.into(),
    }
}
