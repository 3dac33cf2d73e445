//! What all readers say in the same way: assumptions, guesses at a misspelt name, repetitions.

use std::borrow::Cow;
use std::fmt::Display;

use super::source::Span;
use crate::error::InputError;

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

    /// Records that a header has `stated` another count of `what` than was `found`, if it has.
    pub fn note_count(&mut self, what: impl Display, stated: f64, found: usize) {
        if stated != found as f64 {
            self.note_case(
                "Stated counts are off, so a file may be cut off or edited; what is listed is used",
                format_args!("{what} is {stated} for {found}"),
            );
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
        match self.named.len() {
            0 => format!("{}.", self.statement),
            _ => format!(
                "{}: {}.",
                self.statement,
                and_more(&self.named, self.unnamed)
            ),
        }
    }
}

fn and_more(named: &[String], unnamed: usize) -> String {
    match unnamed {
        0 => named.join(", "),
        more => format!("{} and {more} more", named.join(", ")),
    }
}

/// "a, b, c and 9 more".
pub(super) fn some_of(mut names: impl Iterator<Item = impl Display>) -> String {
    let named = names.by_ref().take(NAMED_CASES).map(|it| it.to_string());
    and_more(&named.collect::<Vec<_>>(), names.count())
}

/// The one of the `known` names that is closest to `name`, if it is close.
pub(super) fn guess<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let slips = name.len() / 3;
    let (distance, nearest) = (known.into_iter())
        .filter(|other| other.len() <= LONGEST_GUESS && other.len().abs_diff(name.len()) <= slips)
        .map(|other| (strsim::osa_distance(&name, &other.to_lowercase()), other))
        .min()?;
    (distance <= slips).then_some(nearest)
}

/// `remedy`, led by a question if one of the `known` names is close to `name`.
pub(super) fn with_guess<'a>(
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
    remedy: &str,
) -> String {
    match guess(name, known) {
        Some(guess) => format!("Did you mean {guess}? {remedy}"),
        None => remedy.to_owned(),
    }
}

/// `name` without the backslashes that LEF and DEF put before signs, as in `mem\[0\]`.
pub(super) fn unescaped(name: &str) -> Cow<'_, str> {
    match name.contains('\\') {
        true => name.replace('\\', "").into(),
        false => name.into(),
    }
}

/// "1 pin" or "2 pins".
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The error for a `second` mention of `subject`, which may have only one.
pub(super) fn repeated(subject: &str, first: Span, second: Span, remedy: &str) -> InputError {
    let cause = format!("{subject} is given twice, first at {}", first.location());
    second.error(cause, remedy)
}
