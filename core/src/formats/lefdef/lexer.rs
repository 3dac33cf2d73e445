//! The words of LEF and DEF, one at a time, so that what is not needed can be skipped unstored.

use crate::error::InputError;
use crate::formats::draft::Real;
use crate::formats::numbers::{self, WRITE_A_NUMBER};
use crate::formats::rows::{LONGEST_TITLE, note_title, rows};
use crate::formats::source::{Span, Text};
use crate::formats::wording::Assumptions;

#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    text: &'a Text,
    offset: usize,
    /// Where the word before the last one ends.
    previous_end: usize,
}

/// `word` in capitals, to match against keywords.
pub(super) fn keyword(word: Span) -> String {
    word.as_str().to_ascii_uppercase()
}

impl<'a> Lexer<'a> {
    /// Starts below any title, which ends at a line that has a `;` or starts with one of `openers`.
    pub fn new(text: &'a Text, openers: &[&str], assumptions: &mut Assumptions) -> Self {
        let first = (rows(text).take(LONGEST_TITLE + 1).enumerate()).find(|(_, row)| {
            row.line.as_str().contains(';') || openers.contains(&row.head.as_str())
        });
        let is_opener = |word: Span| openers.iter().any(|it| word.is(it));
        let titled = first.filter(|&(index, _)| {
            index > 0 && rows(text).take(index).all(|row| !is_opener(row.head))
        });
        if titled.is_some() {
            note_title(text, assumptions);
        }
        let offset = titled.map_or(0, |(_, row)| row.line.offset());
        Self {
            text,
            offset,
            previous_end: offset,
        }
    }

    /// The next word, quoted string or `;`.
    pub fn try_word(&mut self) -> Option<Span<'a>> {
        let bytes = self.text.content.as_bytes();
        let until = |from: usize, is_end: fn(&u8) -> bool| {
            (bytes[from..].iter().position(is_end)).map_or(bytes.len(), |length| from + length)
        };
        let mut start = until(self.offset, |it| !it.is_ascii_whitespace());
        while *bytes.get(start)? == b'#' {
            let line_end = until(start, |&it| it == b'\n');
            start = until(line_end, |it| !it.is_ascii_whitespace());
        }
        self.previous_end = self.offset;
        self.offset = match bytes[start] {
            b'"' => end_of_string(bytes, start),
            _ => {
                let end = until(start, u8::is_ascii_whitespace);
                // The standard wants a space before `;`, which people leave out.
                let has_stop = matches!(bytes[start..end], [.., before, b';'] if before != b'\\');
                end - usize::from(has_stop)
            }
        };
        Some(self.text.span(start..self.offset))
    }

    /// The next word, in a place where the file may not end.
    pub fn word(&mut self) -> Result<Span<'a>, InputError> {
        self.try_word().ok_or_else(|| self.cut_off())
    }

    /// The place just after the last word but one.
    pub fn previous_end(&self) -> Span<'a> {
        self.text.place(self.previous_end)
    }

    fn cut_off(&self) -> InputError {
        self.text.end().error(
            "the file ends too early",
            "It looks cut off, or lacks a `;`, an END or a closing quote: copy or export it again.",
        )
    }

    pub fn peek(mut self) -> Option<Span<'a>> {
        self.try_word()
    }

    /// Takes the next word if it is `keyword`.
    pub fn take(&mut self, keyword: &str) -> bool {
        let mut ahead = *self;
        let is_next = ahead.try_word().is_some_and(|word| word.is(keyword));
        if is_next {
            *self = ahead;
        }
        is_next
    }

    /// Takes `keyword`, which has to come next in a statement of the given `form`.
    pub fn expect(&mut self, keyword: &str, form: &str) -> Result<(), InputError> {
        match self.word()? {
            word if word.is(keyword) => Ok(()),
            word => Err(unexpected(word, &format!("`{keyword}`"), form)),
        }
    }

    pub fn name(&mut self, form: &str) -> Result<Span<'a>, InputError> {
        match self.word()? {
            word if word.is(";") => Err(unexpected(word, "a name", form)),
            word => word.printable(),
        }
    }

    pub fn number(&mut self) -> Result<f64, InputError> {
        coordinate(self.word()?)
    }

    /// The next number, which is the `what` of something and has to be above 0.
    pub fn positive(&mut self, what: &str) -> Result<f64, InputError> {
        let word = self.word()?;
        let refuse = || {
            word.error(
                format!("{what} cannot be {word}"),
                "Write a number above 0.",
            )
        };
        Some(coordinate(word)?)
            .filter(|&it| it > 0.0)
            .ok_or_else(refuse)
    }

    /// Two numbers, with or without parentheses around them.
    pub fn point(&mut self) -> Result<Real, InputError> {
        let is_enclosed = self.take("(");
        let point = Real::new(self.number()?, self.number()?);
        if is_enclosed {
            self.expect(")", "( x y )")?;
        }
        Ok(point)
    }

    /// The points that come next. A `*` repeats the coordinate of the point before.
    pub fn points(&mut self) -> Result<Vec<Real>, InputError> {
        let mut points: Vec<Real> = Vec::new();
        let opens = |word: Span| word.is("(") || numbers::parse(word.as_str()).is_some();
        while self.peek().is_some_and(opens) {
            let is_enclosed = self.take("(");
            let mut next = |last: Option<f64>| match last {
                Some(last) if self.take("*") => Ok(last),
                _ => self.number(),
            };
            let last = points.last();
            let point = Real::new(next(last.map(|it| it.x))?, next(last.map(|it| it.y))?);
            points.push(point);
            if is_enclosed {
                self.expect(")", "( x y )")?;
            }
        }
        Ok(points)
    }

    /// Skips to the end of the statement that `first`, which is taken, belongs to.
    pub fn skip_statement(&mut self, first: Span) -> Result<(), InputError> {
        if !first.is(";") {
            self.skip_past(";")?;
        }
        Ok(())
    }

    pub fn skip_past(&mut self, keyword: &str) -> Result<(), InputError> {
        while !self.word()?.is(keyword) {}
        Ok(())
    }

    /// Skips free text, in which quotes and `#` mean nothing, and the `;` that ends it.
    pub fn skip_prose(&mut self) -> Result<(), InputError> {
        let length = self.text.content[self.offset..].find(';');
        self.offset += length.ok_or_else(|| self.cut_off())? + 1;
        Ok(())
    }

    /// Skips all up to and including `END name`.
    pub fn skip_block(&mut self, name: &str) -> Result<(), InputError> {
        loop {
            self.skip_past("END")?;
            if self.take(name) {
                return Ok(());
            }
        }
    }
}

/// Hands `read` the keyword of each LEF statement up to END. It tells whether it has read on to the
/// end of that statement or block; if not, the rest is skipped.
pub(super) fn until_end<'a>(
    words: &mut Lexer<'a>,
    mut read: impl FnMut(&str, &mut Lexer<'a>) -> Result<bool, InputError>,
) -> Result<(), InputError> {
    loop {
        let word = words.word()?;
        if word.is("END") {
            return Ok(());
        }
        if !read(&keyword(word), words)? {
            words.skip_statement(word)?;
        }
    }
}

/// The offset after the string that opens at `start`, or the end of the file.
fn end_of_string(bytes: &[u8], start: usize) -> usize {
    let mut is_escaped = false;
    let length = bytes[start + 1..].iter().position(|&byte| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    });
    length.map_or(bytes.len(), |length| start + length + 2)
}

pub(super) fn coordinate(word: Span) -> Result<f64, InputError> {
    numbers::in_range(word, numbers::number(word, WRITE_A_NUMBER)?)
}

pub(super) fn unexpected(word: Span, wanted: &str, form: &str) -> InputError {
    word.error(
        format!("expected {wanted}, but found `{word}`"),
        format!("Write `{form}`, with spaces between its parts."),
    )
}
