//! The tokens of Verilog, without its comments and attributes.

use super::flaw::{Flaw, Parsed};
use crate::source::{Span, Text};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A name or a keyword.
    Word,
    /// A name such as `\a[3] `, which is never a keyword. Its span leaves the backslash out.
    Escaped,
    /// Digits, which may be the width of a `Based` number.
    Number,
    /// The `'hff` of `8'hff`.
    Based,
    String,
    /// A compiler directive or a text macro, with its backtick.
    Directive,
    Symbol,
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub span: Span<'a>,
}

impl<'a> Token<'a> {
    /// Its text if it can be a keyword or a symbol, and else nothing.
    pub fn word(self) -> &'a str {
        match self.kind {
            Kind::Word | Kind::Symbol => self.span.as_str(),
            _ => "",
        }
    }

    pub fn is(self, word: &str) -> bool {
        self.span.len() == word.len() && self.word() == word
    }

    pub fn is_name(self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Escaped)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    text: &'a Text,
    pub offset: usize,
    end: usize,
    /// Whether an attribute or a comment that it has passed marks a black box.
    pub has_seen_black_box: bool,
}

/// Bytes beyond ASCII count as letters, so no token ends inside a character.
fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$' || !byte.is_ascii()
}

impl<'a> Lexer<'a> {
    pub fn new(span: Span<'a>) -> Self {
        Self {
            text: span.text,
            offset: span.offset(),
            end: span.after().offset(),
            has_seen_black_box: false,
        }
    }

    /// Moves on even if it fails.
    pub fn next(&mut self) -> Parsed<'a, Token<'a>> {
        self.skip_blanks()?;
        let mut start = self.offset;
        let (kind, end) = match *self.bytes(start) {
            [] => (Kind::End, start),
            [b'\\', next, ..] if !next.is_ascii_whitespace() => {
                start += 1;
                (
                    Kind::Escaped,
                    self.pass(start, |it| !it.is_ascii_whitespace()),
                )
            }
            [b'0'..=b'9', ..] => (
                Kind::Number,
                self.pass(start, |it| is_in_word(it) || it == b'.'),
            ),
            [first, ..] if is_in_word(first) => (Kind::Word, self.pass(start, is_in_word)),
            [b'`', ..] => (Kind::Directive, self.pass(start + 1, is_in_word)),
            [b'\'', next, ..] if next.is_ascii_alphanumeric() => {
                (Kind::Based, self.end_of_based(start))
            }
            [b'"', ..] => (Kind::String, self.end_of_string(start)),
            [b'+' | b'-', b':', ..]
            | [b'<', b'<', ..]
            | [b'>', b'>', ..]
            | [b'*', b'*', ..]
            | [b'=', b'=', ..] => (Kind::Symbol, start + 2),
            _ => (Kind::Symbol, start + 1),
        };
        self.offset = end;
        let span = self.text.span(start..end);
        if matches!(kind, Kind::Word | Kind::Escaped | Kind::Symbol)
            && !self.bytes(start)[..end - start]
                .iter()
                .all(u8::is_ascii_graphic)
            && let Some(control) = span.as_str().chars().find(|it| it.is_control())
        {
            let cause = format!("there is a control character, U+{:04X}", control as u32);
            return Err(Flaw::new(
                span,
                cause,
                "Remove it, and save the file as plain text in UTF-8.",
            ));
        }
        Ok(Token { kind, span })
    }

    /// Takes the rest of the line, and the lines that a backslash joins to it.
    pub fn rest_of_line(&mut self) -> Span<'a> {
        let start = self.offset;
        loop {
            self.offset = match *self.bytes(self.offset) {
                [] | [b'\n', ..] => return self.text.span(start..self.offset),
                [b'\\', b'\n', ..] => self.offset + 2,
                [b'/', b'/', ..] => self.pass(self.offset, |it| it != b'\n'),
                [b'/', b'*', ..] => self.end_of_comment(self.offset).unwrap_or(self.end),
                [b'"', ..] => self.end_of_string(self.offset),
                _ => self.offset + 1,
            };
        }
    }

    fn bytes(&self, from: usize) -> &'a [u8] {
        &self.text.content.as_bytes()[from..self.end]
    }

    /// The offset of the first byte after `from` that fails `test`.
    fn pass(&self, from: usize, test: impl Fn(u8) -> bool) -> usize {
        let length = self.bytes(from).iter().position(|&it| !test(it));
        length.map_or(self.end, |length| from + length)
    }

    fn skip_blanks(&mut self) -> Parsed<'a> {
        loop {
            self.offset = self.pass(self.offset, |it| it.is_ascii_whitespace());
            let start = self.offset;
            let (end, what) = match *self.bytes(start) {
                [b'\\', b'\n', ..] => (Some(start + 2), ""),
                [b'/', b'/', ..] => {
                    let end = self.pass(start, |it| it != b'\n');
                    self.has_seen_black_box |= self.text.content[start..end]
                        .trim_end()
                        .ends_with("sta-blackbox");
                    (Some(end), "")
                }
                [b'/', b'*', ..] => (self.end_of_comment(start), "comment"),
                // `@(*)` is no attribute.
                [b'(', b'*', ref rest @ ..] if !rest.trim_ascii_start().starts_with(b")") => {
                    (self.end_of_attribute(start), "attribute")
                }
                _ => return Ok(()),
            };
            self.offset = end.unwrap_or(self.end);
            end.ok_or_else(|| Flaw::unclosed(self.text.place(start), what))?;
        }
    }

    fn end_of_comment(&self, start: usize) -> Option<usize> {
        let length = self.text.content[start + 2..self.end].find("*/")?;
        Some(start + length + 4)
    }

    fn end_of_attribute(&mut self, start: usize) -> Option<usize> {
        let mut offset = start + 2;
        loop {
            offset = match *self.bytes(offset) {
                [] => return None,
                [b'*', b')', ..] => return Some(offset + 2),
                [b'"', ..] => self.end_of_string(offset),
                [first, ..] if is_in_word(first) => {
                    let end = self.pass(offset, is_in_word);
                    let word = &self.text.content[offset..end];
                    self.has_seen_black_box |=
                        matches!(word, "blackbox" | "black_box" | "syn_black_box");
                    end
                }
                _ => offset + 1,
            };
        }
    }

    /// A string that is not closed ends with its line.
    fn end_of_string(&self, start: usize) -> usize {
        let mut offset = start + 1;
        loop {
            offset += match *self.bytes(offset) {
                [] | [b'\n', ..] => return offset,
                [b'"', ..] => return offset + 1,
                [b'\\', _, ..] => 2,
                _ => 1,
            };
        }
    }

    /// There may be spaces between a base and its digits.
    fn end_of_based(&self, start: usize) -> usize {
        let is_digit = |it| is_in_word(it) || it == b'?';
        let end = self.pass(start + 1, is_digit);
        match self.text.content.as_bytes()[start + 1..end] {
            [base] | [b's' | b'S', base] if b"bodh".contains(&base.to_ascii_lowercase()) => {
                self.pass(self.pass(end, |it| it == b' ' || it == b'\t'), is_digit)
            }
            _ => end,
        }
    }
}
