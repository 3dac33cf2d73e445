//! Input text, and pieces of it that know their file, line and column. The readers and the design
//! builder share these, so that an error found late still names its place.

mod names;
mod pattern;

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub(crate) use names::{Names, REMOVE_ONE, closest, unescaped};
pub(crate) use pattern::Pattern;

use crate::error::{InputError, Location, Result};

/// A file's name, for messages, and its bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceFile {
    pub(crate) name: String,
    pub(crate) bytes: Arc<Vec<u8>>,
    pub(crate) holds_constraints: bool,
}

impl SourceFile {
    /// The largest file that is read, in bytes, before and after unpacking gzip.
    pub const MAX_BYTES: usize = 256 << 20;

    /// A file called `name` that holds `bytes`.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            name: name.into(),
            bytes: Arc::new(bytes.into()),
            holds_constraints: false,
        }
    }

    /// This file, to be read as constraints whatever it looks like.
    #[must_use]
    pub fn into_constraints(self) -> Self {
        Self {
            holds_constraints: true,
            ..self
        }
    }
}

/// A decoded file, whose lines all end in `\n`, or a name that a caller gave in code.
#[derive(Clone, Debug, Default)]
pub(crate) struct Text {
    /// Without a file, errors in the text have no location.
    pub file: Option<SourceFile>,
    pub content: String,
    /// Whether some bytes were not UTF-8, and were taken as Windows-1252.
    pub is_encoding_guessed: bool,
    /// The first of the texts that it [keeps](Self::keep), each of which holds the next.
    pub kept: OnceLock<Box<Text>>,
    /// The line and column at every [`LANDMARK_STEP`] bytes, since a library may have many flaws.
    pub landmarks: OnceLock<Vec<[usize; 2]>>,
}

const LANDMARK_STEP: usize = 4096;

/// The line and column that `bytes` of UTF-8 lead to from the given ones.
fn advanced(start: [usize; 2], bytes: &[u8]) -> [usize; 2] {
    bytes
        .iter()
        .fold(start, |[line, column], &byte| match byte {
            b'\n' => [line + 1, 1],
            0x80..0xc0 => [line, column],
            _ => [line, column + 1],
        })
}

impl From<&str> for Text {
    fn from(name: &str) -> Self {
        let content = name.to_owned();
        Self {
            content,
            ..Self::default()
        }
    }
}

impl Text {
    /// The file's name.
    pub fn name(&self) -> &str {
        self.file.as_ref().map_or("", |file| &file.name)
    }

    /// Lets `made`, such as the flattened names of a netlist, live for as long as this text.
    pub fn keep(&self, made: Self) -> &Self {
        match self.kept.get() {
            Some(next) => next.keep(made),
            None => self.kept.get_or_init(|| Box::new(made)),
        }
    }

    pub fn span(&self, bytes: Range<usize>) -> Span<'_> {
        Span {
            text: self,
            start: bytes.start as u32,
            end: bytes.end as u32,
        }
    }

    pub fn whole(&self) -> Span<'_> {
        self.span(0..self.content.len())
    }

    /// The place of the character that holds the byte at `offset`.
    pub fn place(&self, mut offset: usize) -> Span<'_> {
        offset = offset.min(self.content.len());
        while !self.content.is_char_boundary(offset) {
            offset -= 1;
        }
        self.span(offset..offset)
    }

    /// The place of the first visible character.
    pub fn start(&self) -> Span<'_> {
        self.place(self.content.len() - self.content.trim_start().len())
    }

    /// The place just after the last visible character.
    pub fn end(&self) -> Span<'_> {
        self.place(self.content.trim_end().len())
    }

    /// The file's name without its folders and its extension.
    pub fn stem(&self) -> &str {
        split_name(self.name()).stem
    }

    pub fn extension(&self) -> &str {
        split_name(self.name()).extension
    }

    /// The error for a file that ends in the middle of `what`.
    pub fn cut_off(&self, what: &str) -> InputError {
        let cause = format!("the file ends in the middle of {what}");
        (self.end()).error(cause, "It looks cut off: copy or export it again.")
    }

    /// The error for a file that lacks what it exists to list.
    pub fn incomplete(&self, cause: &str) -> InputError {
        let remedy = "Check that this is the right file, and that it is not cut off.";
        self.end().error(cause, remedy)
    }
}

/// A path such as `folder/stem.extension.gz`, in parts.
pub(crate) struct FileName<'a> {
    /// With its last separator.
    pub folder: &'a str,
    pub stem: &'a str,
    pub extension: &'a str,
}

pub(crate) fn split_name(path: &str) -> FileName<'_> {
    let (folder, file) = path.split_at(path.rfind(['/', '\\']).map_or(0, |index| index + 1));
    let (stem, extension) = match file.rsplit_once('.') {
        Some((packed, gz)) if gz.eq_ignore_ascii_case("gz") => {
            packed.rsplit_once('.').unwrap_or((packed, ""))
        }
        parts => parts.unwrap_or((file, "")),
    };
    FileName {
        folder,
        stem,
        extension,
    }
}

/// A piece of a [`Text`]. It displays shortened, for messages.
#[derive(Clone, Copy)]
pub(crate) struct Span<'a> {
    pub text: &'a Text,
    // Files are limited in size, and a large one has millions of spans.
    start: u32,
    end: u32,
}

impl<'a> Span<'a> {
    pub fn as_str(self) -> &'a str {
        &self.text.content[self.start as usize..self.end as usize]
    }

    /// Its length in bytes.
    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    /// Whether this is `keyword`, in any case.
    pub fn is(self, keyword: &str) -> bool {
        self.as_str().eq_ignore_ascii_case(keyword)
    }

    /// What follows `keyword`, if this starts with it in any case.
    pub fn strip_keyword(self, keyword: &str) -> Option<Self> {
        let head = self.as_str().get(..keyword.len())?;
        head.eq_ignore_ascii_case(keyword).then_some(Self {
            start: self.start + keyword.len() as u32,
            ..self
        })
    }

    /// The text before the first character that `is_cut`, and the text from there on.
    pub fn split_where(self, is_cut: impl Fn(char) -> bool) -> (Self, Self) {
        let cut = (self.as_str().find(is_cut)).map_or(self.end, |index| self.start + index as u32);
        (Self { end: cut, ..self }, Self { start: cut, ..self })
    }

    /// This name, unless it has a control character, which a terminal could act on.
    pub fn printable(self) -> Result<Self> {
        let (_, rest) = self.split_where(char::is_control);
        match rest.as_str().chars().next() {
            None => Ok(self),
            Some(control) => Err(rest.error(
                format!("there is a control character, U+{:04X}", control as u32),
                "Remove it, and save the file as plain text in UTF-8.",
            )),
        }
    }

    /// Where this starts in its text, in bytes.
    pub fn offset(self) -> usize {
        self.start as usize
    }

    /// The empty span that follows this one.
    pub fn after(self) -> Self {
        Self {
            start: self.end,
            ..self
        }
    }

    /// The first call goes through the whole file, so it is for errors only.
    pub fn location(self) -> Location {
        let bytes = self.text.content.as_bytes();
        let landmarks = self.text.landmarks.get_or_init(|| {
            let mut landmarks = vec![[1, 1]];
            for (index, chunk) in bytes.chunks(LANDMARK_STEP).enumerate() {
                landmarks.push(advanced(landmarks[index], chunk));
            }
            landmarks
        });
        let index = self.offset() / LANDMARK_STEP;
        let [line, column] = advanced(
            landmarks[index],
            &bytes[index * LANDMARK_STEP..self.offset()],
        );
        let file = self.text.name().to_owned();
        Location { file, line, column }
    }

    pub fn error(self, cause: impl Into<String>, remedy: impl Into<String>) -> InputError {
        let error = InputError::new(cause, remedy);
        match self.text.file {
            Some(_) => error.at(self.location()),
            None => error,
        }
    }

    /// The error for this word, which stands where `what` should.
    pub fn expected(self, what: &str, remedy: impl Into<String>) -> InputError {
        self.error(format!("expected {what}, but found `{self}`"), remedy)
    }
}

impl fmt::Display for Span<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&shortened(self.as_str(), 80))
    }
}

/// `text` for a message: cut off after `length` characters, and without control characters.
pub(crate) fn shortened(text: &str, length: usize) -> String {
    let cut = text.char_indices().nth(length).map(|(cut, _)| cut);
    let kept = text[..cut.unwrap_or(text.len())].replace(char::is_control, "\u{fffd}");
    kept + cut.map_or("", |_| "…")
}
