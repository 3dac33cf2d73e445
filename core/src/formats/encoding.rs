//! The one place where bytes become text, however the file was saved. It can also replace a few
//! words of that text in the original bytes.

use std::borrow::Cow;
use std::io::Read;
use std::ops::Range;
use std::sync::LazyLock;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use crate::error::{InputError, Result};
use crate::source::{SourceFile, Text, split_name};

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
const BYTE_ORDER_MARK: char = '\u{feff}';
/// Text that is pasted from a document may have this for a space, which TOML and JSON refuse.
const NO_BREAK_SPACE: char = '\u{a0}';
const DOS_END_OF_FILE: char = '\x1a';

/// The character of each byte. Decoding stray bytes one by one takes seconds on a large file.
static WINDOWS_1252_CHARACTERS: LazyLock<Vec<char>> = LazyLock::new(|| {
    let bytes = Vec::from_iter(0..=u8::MAX);
    Vec::from_iter(WINDOWS_1252.decode_without_bom_handling(&bytes).0.chars())
});

fn file_error(file: &SourceFile, cause: &str, remedy: &str) -> InputError {
    InputError::new(format!("{} {cause}", file.name), remedy)
}

/// The bytes of `file`, decompressed if they are gzip.
pub(super) fn unpack(file: &SourceFile) -> Result<Cow<'_, [u8]>> {
    const LIMIT: usize = SourceFile::MAX_BYTES;
    let (mut bytes, mut verb) = (Cow::from(&*file.bytes), "is");
    if bytes.starts_with(GZIP_MAGIC) && bytes.len() <= LIMIT {
        let mut unpacked = Vec::new();
        let mut stream = MultiGzDecoder::new(&*bytes).take(LIMIT as u64 + 1);
        stream.read_to_end(&mut unpacked).map_err(|error| {
            let cause = format!("is compressed with gzip, but cannot be unpacked: {error}");
            file_error(file, &cause, "It looks cut off or damaged: copy it again.")
        })?;
        (bytes, verb) = (unpacked.into(), "is, when unpacked,");
    }
    if bytes.len() > LIMIT {
        let cause = format!("{verb} larger than the limit of {} MiB", LIMIT >> 20);
        let remedy = "Check that this is the right file, or split it into several.";
        return Err(file_error(file, &cause, remedy));
    }
    Ok(bytes)
}

pub(super) fn decode(file: &SourceFile) -> Result<Text> {
    decode_unpacked(file, &unpack(file)?)
}

/// Decodes `bytes`, which [`unpack`] gave for `file`.
pub(super) fn decode_unpacked(file: &SourceFile, bytes: &[u8]) -> Result<Text> {
    let decoded = match utf16_encoding(bytes) {
        Some(encoding) => decode_utf16(encoding, bytes).map(|content| (content, false)),
        None => Some(decode_utf8_or_windows_1252(bytes)),
    };
    let Some((mut content, is_encoding_guessed)) = decoded else {
        let cause = "begins as text in UTF-16, but part of it is not valid UTF-16";
        let remedy =
            "It may be cut off, or joined with a file in another encoding. Save it as UTF-8.";
        return Err(file_error(file, cause, remedy));
    };
    if content.contains('\0') {
        let remedy = "Check that this is the right file, and save it as plain text in UTF-8.";
        return Err(file_error(file, "is not a text file", remedy));
    }
    content.truncate(content.trim_end_matches(DOS_END_OF_FILE).len());
    // Files that were concatenated have byte-order marks in the middle too.
    for (from, to) in [(BYTE_ORDER_MARK, ""), (NO_BREAK_SPACE, " ")] {
        if content.contains(from) {
            content = content.replace(from, to);
        }
    }
    if content.contains('\r') {
        content = content.replace("\r\n", "\n").replace('\r', "\n");
    }
    // An empty list of constraints or of weights is valid.
    let extension = split_name(&file.name).extension.to_ascii_lowercase();
    let may_be_empty = file.holds_constraints || ["toml", "wts"].contains(&&*extension);
    if content.trim().is_empty() && !may_be_empty {
        let remedy = "Check that this is the right file, and that it was saved or copied in full.";
        return Err(file_error(file, "is empty", remedy));
    }
    Ok(Text {
        file: Some(file.clone()),
        content,
        is_encoding_guessed,
        ..Text::default()
    })
}

/// Without a byte-order mark, UTF-16 is recognized by the zero byte in its first character.
fn utf16_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The text, if all of `bytes` is valid. An editor may have added a line break of a single byte.
fn decode_utf16(encoding: &'static Encoding, bytes: &[u8]) -> Option<String> {
    let (units, odd_byte) = bytes.split_at(bytes.len() & !1);
    let text = encoding.decode_without_bom_handling_and_without_replacement(units)?;
    (odd_byte.iter().all(u8::is_ascii_control)).then(|| text.into_owned())
}

/// Falls back byte by byte, so that one Latin-1 comment does not garble the UTF-8 names around it.
/// Also tells whether it had to fall back.
fn decode_utf8_or_windows_1252(bytes: &[u8]) -> (String, bool) {
    // This check is many times faster than the loop.
    if let Ok(valid) = str::from_utf8(bytes) {
        return (valid.to_owned(), false);
    }
    let (mut content, mut has_fallen_back) = (String::with_capacity(bytes.len()), false);
    for chunk in bytes.utf8_chunks() {
        content += chunk.valid();
        content.extend(chunk.invalid().iter().map(windows_1252));
        has_fallen_back |= !chunk.invalid().is_empty();
    }
    (content, has_fallen_back)
}

fn windows_1252(byte: &u8) -> char {
    WINDOWS_1252_CHARACTERS[usize::from(*byte)]
}

/// A range of the decoded text, and the ASCII text to put in its place.
pub(super) type Edit = (Range<usize>, String);

/// `bytes` with the `edits` made, which are in ascending order. Every other byte is kept.
pub(super) fn splice(bytes: &[u8], edits: &[Edit]) -> Vec<u8> {
    let Some(encoding) = utf16_encoding(bytes) else {
        let characters = bytes.utf8_chunks().flat_map(|chunk| {
            let invalid = chunk.invalid().iter().map(|it| (windows_1252(it), 1));
            (chunk.valid().chars().map(|it| (it, it.len_utf8()))).chain(invalid)
        });
        return rewrite(bytes, edits, characters, |byte| [byte]);
    };
    let (text, _) = encoding.decode_without_bom_handling(bytes);
    let characters = text.chars().map(|it| (it, 2 * it.len_utf16()));
    let encode = |byte| match encoding == UTF_16BE {
        true => [0, byte],
        false => [byte, 0],
    };
    rewrite(bytes, edits, characters, encode)
}

/// `characters` are those of `bytes`, each with the number of bytes that it takes there.
fn rewrite<const N: usize>(
    bytes: &[u8],
    edits: &[Edit],
    characters: impl Iterator<Item = (char, usize)>,
    encode: impl Fn(u8) -> [u8; N],
) -> Vec<u8> {
    let mut follows_return = false;
    let lengths = characters.map(|(character, in_file)| {
        let in_text = match character {
            BYTE_ORDER_MARK => return (0, in_file),
            NO_BREAK_SPACE => 1,
            '\n' if follows_return => 0,
            _ => character.len_utf8(),
        };
        follows_return = character == '\r';
        (in_text, in_file)
    });
    let (mut lengths, mut in_text, mut in_file) = (lengths.peekable(), 0, 0);
    let mut locate = |offset: usize| {
        while let Some(length) = lengths.next_if(|length| in_text + length.0 <= offset) {
            in_text += length.0;
            in_file += length.1;
        }
        in_file
    };
    let (mut result, mut copied) = (Vec::with_capacity(bytes.len()), 0);
    for (range, new) in edits {
        result.extend(&bytes[copied..locate(range.start)]);
        result.extend(new.bytes().flat_map(&encode));
        copied = locate(range.end);
    }
    result.extend(&bytes[copied..]);
    result
}
