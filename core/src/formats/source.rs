//! The one place where bytes become text, however the file was saved, and where a piece of that
//! text finds its line and column again.

use std::borrow::Cow;
use std::fmt;
use std::io::Read;
use std::ops::Range;

use flate2::read::MultiGzDecoder;

use crate::error::{InputError, Location};

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
pub(super) const BYTE_ORDER_MARK: char = '\u{feff}';
/// Text that is pasted from a document has it for a space, which TOML and JSON would refuse.
pub(super) const NO_BREAK_SPACE: char = '\u{a0}';
const DOS_END_OF_FILE: char = '\x1a';

/// A file's name, for messages, and its bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceFile {
    name: String,
    bytes: Vec<u8>,
    holds_constraints: bool,
}

impl SourceFile {
    /// The largest file that is read, in bytes, before and after unpacking gzip.
    pub const MAX_BYTES: usize = 256 << 20;

    /// A file called `name` that holds `bytes`.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            name: name.into(),
            bytes: bytes.into(),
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

    fn refusal(&self, fault: &str, remedy: &str) -> InputError {
        InputError::new(format!("{} {fault}", self.name), remedy)
    }

    /// The bytes without any compression, which stops at the limit.
    fn unpack(&self) -> Result<Cow<'_, [u8]>, InputError> {
        let (mut bytes, mut state) = (Cow::from(&self.bytes), "is");
        if bytes.starts_with(GZIP_MAGIC) && bytes.len() <= Self::MAX_BYTES {
            let mut unpacked = Vec::new();
            let mut stream = MultiGzDecoder::new(&*bytes).take(Self::MAX_BYTES as u64 + 1);
            stream.read_to_end(&mut unpacked).map_err(|error| {
                let fault = format!("is compressed with gzip, but cannot be unpacked: {error}");
                self.refusal(&fault, "It looks cut off or damaged: copy it again.")
            })?;
            (bytes, state) = (unpacked.into(), "is, when unpacked,");
        }
        if bytes.len() > Self::MAX_BYTES {
            return Err(self.refusal(
                &format!(
                    "{state} larger than the limit of {} MiB",
                    Self::MAX_BYTES >> 20
                ),
                "Check that this is the right file, or split it into several.",
            ));
        }
        Ok(bytes)
    }

    pub(super) fn into_unpacked(mut self) -> Result<Self, InputError> {
        if let Cow::Owned(bytes) = self.unpack()? {
            self.bytes = bytes;
        }
        Ok(self)
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn decode(&self) -> Result<Text, InputError> {
        let refuse = |fault, remedy| Err(self.refusal(fault, remedy));
        let bytes = &*self.unpack()?;
        let (decoded, is_legacy) = match Utf16::of(bytes) {
            Some(encoding) => match encoding.decode_wholly(bytes) {
                Some(decoded) => (decoded, false),
                None => {
                    return refuse(
                        "begins as text in UTF-16, but does not go on so",
                        "It may be cut off, or joined with a file in another encoding. Save it as UTF-8.",
                    );
                }
            },
            None => decode_utf8_or_legacy(bytes),
        };
        if decoded.contains('\0') {
            return refuse(
                "is not a text file",
                "Check that this is the right file, and save it as plain text in UTF-8.",
            );
        }
        let mut content = decoded;
        content.truncate(content.trim_end_matches(DOS_END_OF_FILE).len());
        // Files that were joined end to end have byte-order marks in the middle too.
        for (odd, usual) in [(BYTE_ORDER_MARK, ""), (NO_BREAK_SPACE, " "), ('\r', "\n")] {
            if odd == '\r' && content.contains(odd) {
                content = content.replace("\r\n", "\n");
            }
            if content.contains(odd) {
                content = content.replace(odd, usual);
            }
        }
        // No constraints and no weights are both fine.
        let extension = split_name(&self.name).extension.to_ascii_lowercase();
        let may_be_empty = self.holds_constraints || ["toml", "wts"].contains(&&*extension);
        if content.trim().is_empty() && !may_be_empty {
            return refuse(
                "is empty",
                "Check that this is the right file, and that it was saved or copied in full.",
            );
        }
        Ok(Text {
            name: self.name.clone(),
            content,
            is_legacy,
            holds_constraints: self.holds_constraints,
        })
    }
}

/// The two encodings here are written out, as a library's tables for all others would be a tenth
/// of the web page.
#[derive(Clone, Copy)]
pub(super) enum Utf16 {
    Little,
    Big,
}

impl Utf16 {
    /// Without a byte-order mark, it shows in the zero half of the first character.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0xff, 0xfe, ..] | [1..=127, 0, ..] => Some(Self::Little),
            [0xfe, 0xff, ..] | [0, 1..=127, ..] => Some(Self::Big),
            _ => None,
        }
    }

    /// Turns a unit's bytes from big-endian order into this one, or back.
    pub fn in_order(self, [high, low]: [u8; 2]) -> [u8; 2] {
        match self {
            Self::Big => [high, low],
            Self::Little => [low, high],
        }
    }

    pub fn decode(self, bytes: &[u8]) -> impl Iterator<Item = char> {
        let pairs = bytes.as_chunks().0.iter();
        let units = pairs.map(move |&pair| u16::from_be_bytes(self.in_order(pair)));
        char::decode_utf16(units).map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER))
    }

    /// The text, if all of `bytes` is in this encoding but for a line's end that an editor has added.
    fn decode_wholly(self, bytes: &[u8]) -> Option<String> {
        let (text, odd_byte) = (
            String::from_iter(self.decode(bytes)),
            bytes.as_chunks::<2>().1,
        );
        let is_whole = odd_byte.iter().all(u8::is_ascii_control)
            && !text.contains(char::REPLACEMENT_CHARACTER);
        is_whole.then_some(text)
    }
}

/// What each byte is in Windows-1252, which differs from Latin-1 only from 0x80 to 0x9f.
pub(super) fn legacy_characters() -> [char; 256] {
    let mut characters = std::array::from_fn(|byte| char::from(byte as u8));
    let own = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ".chars();
    (characters[0x80..].iter_mut().zip(own)).for_each(|(usual, own)| *usual = own);
    characters
}

/// Falls back byte by byte, so that one Latin-1 comment does not garble the UTF-8 names around it.
fn decode_utf8_or_legacy(bytes: &[u8]) -> (String, bool) {
    let legacy = legacy_characters();
    let mut content = String::with_capacity(bytes.len());
    let mut is_legacy = false;
    for chunk in bytes.utf8_chunks() {
        content += chunk.valid();
        content.extend(
            chunk
                .invalid()
                .iter()
                .map(|&byte| legacy[usize::from(byte)]),
        );
        is_legacy |= !chunk.invalid().is_empty();
    }
    (content, is_legacy)
}

/// A decoded file, whose lines all end in `\n`.
pub(super) struct Text {
    pub name: String,
    pub content: String,
    /// Whether some bytes were not UTF-8, and were taken as Windows-1252.
    pub is_legacy: bool,
    /// Whether the user said that it does.
    pub holds_constraints: bool,
}

impl Text {
    pub fn span(&self, bytes: Range<usize>) -> Span<'_> {
        Span {
            text: self,
            start: bytes.start as u32,
            end: bytes.end as u32,
        }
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
        split_name(&self.name).stem
    }

    pub fn extension(&self) -> &str {
        split_name(&self.name).extension
    }
}

/// A path such as `folder/stem.extension.gz`, in parts.
pub(super) struct FileName<'a> {
    /// With its last separator.
    pub folder: &'a str,
    pub stem: &'a str,
    pub extension: &'a str,
}

pub(super) fn split_name(path: &str) -> FileName<'_> {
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
pub(super) struct Span<'a> {
    pub text: &'a Text,
    // Files are limited in size, and a large one has millions of spans.
    start: u32,
    end: u32,
}

impl<'a> Span<'a> {
    pub fn as_str(self) -> &'a str {
        &self.text.content[self.start as usize..self.end as usize]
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

    /// This name, unless it has a character that a terminal would obey.
    pub fn printable(self) -> Result<Self, InputError> {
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

    /// Counts lines from the top of the file, so it is for errors only.
    pub fn location(self) -> Location {
        let before = &self.text.content[..self.start as usize];
        Location {
            file: self.text.name.clone(),
            line: before.matches('\n').count() + 1,
            column: before.chars().rev().take_while(|&c| c != '\n').count() + 1,
        }
    }

    pub fn error(self, cause: impl Into<String>, remedy: impl Into<String>) -> InputError {
        InputError::new(cause, remedy).at(self.location())
    }
}

impl fmt::Display for Span<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&shortened(self.as_str(), 80))
    }
}

/// `text` for a message: cut off after `most` characters, and without control characters.
pub(super) fn shortened(text: &str, most: usize) -> String {
    let cut = text.char_indices().nth(most).map(|(cut, _)| cut);
    let kept = text[..cut.unwrap_or(text.len())].replace(char::is_control, "\u{fffd}");
    kept + cut.map_or("", |_| "…")
}
