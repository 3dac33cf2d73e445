//! What all readers say in the same way: their assumptions, and guesses at a misspelt name.

use std::borrow::Cow;
use std::fmt::Display;

/// An assumption names this many of its cases and counts the rest.
const NAMED_CASES: usize = 3;
/// Comparing two names takes the product of their lengths.
const LONGEST_GUESS: usize = 64;

/// What a reader had to assume: one sentence for each kind, however many cases it has.
#[derive(Default)]
pub(super) struct Assumptions(Vec<Assumption>);

struct Assumption {
    statement: String,
    named: Vec<String>,
    unnamed: usize,
}

impl Assumptions {
    /// Records `statement`, which has no full stop.
    pub fn note(&mut self, statement: &str) {
        self.entry(statement);
    }

    /// Records one more case of `statement`.
    pub fn note_case(&mut self, statement: &str, case: impl Display) {
        let entry = self.entry(statement);
        let name = (entry.named.len() < NAMED_CASES).then(|| case.to_string());
        match name.filter(|name| !entry.named.contains(name)) {
            Some(name) => entry.named.push(name),
            None => entry.unnamed += 1,
        }
    }

    fn entry(&mut self, statement: &str) -> &mut Assumption {
        let known = self.0.iter().position(|it| it.statement == statement);
        let index = known.unwrap_or_else(|| {
            self.0.push(Assumption {
                statement: statement.to_owned(),
                named: Vec::new(),
                unnamed: 0,
            });
            self.0.len() - 1
        });
        &mut self.0[index]
    }

    pub fn into_sentences(self) -> Vec<String> {
        self.0.iter().map(Assumption::sentence).collect()
    }
}

impl Assumption {
    fn sentence(&self) -> String {
        let (statement, cases) = (&self.statement, self.named.join(", "));
        match (self.named.len(), self.unnamed) {
            (0, _) => format!("{statement}."),
            (_, 0) => format!("{statement}: {cases}."),
            (_, more) => format!("{statement}: {cases} and {more} more."),
        }
    }
}

/// `remedy`, led by a question if one of the `known` names is close to `name`.
pub(super) fn with_guess<'a>(
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
    remedy: &str,
) -> String {
    let name = name.to_lowercase();
    let slips = name.len() / 3;
    let nearest = (known.into_iter())
        .filter(|other| other.len() <= LONGEST_GUESS && other.len().abs_diff(name.len()) <= slips)
        .map(|other| (strsim::osa_distance(&name, &other.to_lowercase()), other))
        .min();
    match nearest {
        Some((distance, guess)) if distance <= slips => format!("Did you mean {guess}? {remedy}"),
        _ => remedy.to_owned(),
    }
}

/// "1 pin" or "2 pins".
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `text`, cut off after `most` characters.
pub(super) fn shortened(text: &str, most: usize) -> Cow<'_, str> {
    match text.char_indices().nth(most) {
        Some((cut, _)) => format!("{}…", &text[..cut]).into(),
        None => text.into(),
    }
}
