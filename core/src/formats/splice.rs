//! Changes a few words of a file and keeps every other byte, however the file was saved.

use std::ops::Range;

use super::source::{BYTE_ORDER_MARK, NO_BREAK_SPACE, Utf16, legacy_characters};

/// `bytes` with each of the `edits` made. Their ranges are of the decoded text, in rising order,
/// and their new text is ASCII.
pub(super) fn splice(bytes: &[u8], edits: &[(Range<usize>, String)]) -> Vec<u8> {
    let Some(encoding) = Utf16::of(bytes) else {
        let legacy = &legacy_characters();
        let characters = bytes.utf8_chunks().flat_map(|chunk| {
            let strays = chunk
                .invalid()
                .iter()
                .map(|&it| (legacy[usize::from(it)], 1));
            (chunk.valid().chars().map(|it| (it, it.len_utf8()))).chain(strays)
        });
        return rewrite(bytes, edits, characters, |byte| [byte]);
    };
    let characters = encoding.decode(bytes).map(|it| (it, 2 * it.len_utf16()));
    rewrite(bytes, edits, characters, |byte| {
        encoding.in_order([0, byte])
    })
}

/// `characters` are those of `bytes`, each with the number of bytes that it takes there.
fn rewrite<const N: usize>(
    bytes: &[u8],
    edits: &[(Range<usize>, String)],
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
