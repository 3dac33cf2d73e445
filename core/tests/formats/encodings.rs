//! Files as editors and operating systems save them.

use macroplace_core::{Design, Placement, ReadOptions, SourceFile, read_design};

use crate::chip::{CHIP, ROWS, read_edited};
use crate::support::*;

#[test]
fn every_saving_gives_the_same_chip() {
    let seen = |design: Design| (design.summary(), design.drawing());
    for files in [&CHIP[..], &ROWS] {
        let clean = read_edited(files, &[]).map(seen);
        for (index, (name, text)) in files.iter().enumerate() {
            for (saving, bytes) in savings(text) {
                let mut saved = files_with(files, &[]);
                saved[index] = SourceFile::new(*name, bytes);
                let read = read_design(&saved, &ReadOptions::default());
                assert_eq!(read.map(seen), clean, "{name}, {saving}");
            }
        }
    }
}

#[test]
fn every_saving_gives_the_same_floorplan_and_constraints() {
    for files in [&PLAN[..], &COURSE, &[("tiny.yal", TINY), ("rules", RULES)]] {
        let clean = read_in_outline(&files_with(files, &[])).unwrap();
        for (index, (name, text)) in files.iter().enumerate() {
            let loose = ("blank lines", text.replace('\n', " \n\n").into());
            let comment = ("Latin-1", [text.as_bytes(), b"\n# 1 \xb5m"].concat());
            let comment = (*name != "tiny.yal").then_some(comment);
            for (saving, bytes) in savings(text).into_iter().chain([loose]).chain(comment) {
                let mut saved = files_with(files, &[]);
                saved[index] = SourceFile::new(*name, bytes);
                assert_eq!(
                    read_in_outline(&saved).as_ref(),
                    Ok(&clean),
                    "{name}, {saving}"
                );
            }
        }
    }
}

#[test]
fn every_saving_of_every_format_gives_the_same_placement() {
    let design = tiny(&[("hold", "größe")]);
    let placement = placement_of(&design, TINY_PLACED.replace("hold", "größe")).unwrap();
    for name in formats_of(&design) {
        let text = text_of(&design, &placement, name);
        let titled = ("title", format!("Final run, rev. B\n\n{text}").into());
        for (saving, bytes) in savings(&text).into_iter().chain([titled]) {
            let read = placement_of(&design, bytes).map(|it| it.macros);
            assert_eq!(read.as_ref(), Ok(&placement.macros), "{name}, {saving}");
        }
    }
}

#[test]
fn the_size_limit_holds_after_unpacking() {
    let mebibyte = gzip(vec![b' '; 1 << 20]);
    let start = "tiny.yal is, when unpacked, larger than the limit of 256 MiB";
    assert_refused(read(mebibyte.repeat(10_000)), start, "right file");
}

#[test]
fn every_saving_gives_the_same_design_and_the_same_error() {
    for (from, to) in [("hold", "größe"), ("latch carry", "latch carry spare")] {
        let text = edited(TINY, &[(from, to)]);
        for (saving, bytes) in savings(&text) {
            assert_eq!(read(bytes), read(&*text), "{saving}");
        }
    }
}

#[test]
fn every_saving_gives_the_same_placement_and_the_same_error() {
    let read = |bytes| Placement::from_json(&SourceFile::new("tiny.json", bytes));
    for (from, to) in [("hold", "größe"), ("\"x\": 50", "\"x\": null")] {
        let text = edited(TINY_PLACED, &[(from, to)]);
        for (saving, bytes) in savings(&text) {
            assert_eq!(read(bytes), read(text.clone().into_bytes()), "{saving}");
        }
    }
}

#[test]
fn a_latin_1_comment_changes_nothing() {
    let bytes = [b"/* \xb5m \x81 */", TINY.as_bytes()].concat();
    assert_eq!(read(bytes), Ok(tiny(&[])));
}

#[test]
fn a_latin_1_name_is_read_and_pointed_out() {
    let text = edited(TINY, &[("hold", "größe")]);
    let design = read(text.chars().map(|c| c as u8).collect::<Vec<_>>()).unwrap();
    assert_eq!(
        design.summary().assumptions,
        ["Text that is not UTF-8 is read as Windows-1252, which may affect names: größe."]
    );
}

#[test]
fn a_placement_s_names_are_never_guessed() {
    let with = |word: &str, bytes: &[u8]| {
        let (before, after) = TINY_PLACED.split_once(word).unwrap();
        let bytes = [before.as_bytes(), bytes, after.as_bytes()].concat();
        Placement::from_json(&SourceFile::new("tiny.json", bytes))
    };
    let start = "the name \"größe\" in tiny.json is in an unknown encoding";
    assert_refused(with("hold", b"gr\xf6\xdfe"), start, "UTF-8");
    // In Shift JIS, the second byte of a character can be a backslash.
    let start = "tiny.json:10:18: this is neither UTF-8 nor valid JSON";
    assert_refused(with("hold", b"\x95\x5cx"), start, "UTF-8");
    assert_eq!(with("1,", b"1, \"unit\": \"\xb5m\","), with("1,", b"1,"));
}

#[test]
fn files_joined_with_their_marks_are_one() {
    assert_eq!(tiny(&[("MODULE top", "\u{feff}MODULE top")]), tiny(&[]));
}

#[test]
fn utf_16_needs_no_mark_but_must_be_whole() {
    let saved = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    assert_eq!(ruled(saved(&format!("#µm\n{RULES}"))), ruled(RULES));
    assert_eq!(read([&saved(TINY)[..], b"\n"].concat()), Ok(tiny(&[])));
    for damage in [&b"\x00\xd8 \0"[..], b"odd"] {
        let bytes = [&saved(TINY), damage].concat();
        assert_refused(read(bytes), "tiny.yal begins as text in UTF-16", "UTF-8");
    }
}

#[test]
fn what_is_not_text_is_refused() {
    for (bytes, start, remedy) in [
        (&b""[..], "tiny.yal is empty", "right file"),
        (b"\xef\xbb\xbf \r\n", "tiny.yal is empty", "right file"),
        (
            b"\x89PNG\r\n\x1a\n\0\0\0\r",
            "tiny.yal is not a text file",
            "UTF-8",
        ),
        (
            b"\xff\xfe\0\0M\0\0\0",
            "tiny.yal is not a text file",
            "UTF-8",
        ),
        (
            b"\x1f\x8b\x08\0",
            "tiny.yal is compressed with gzip",
            "cut off",
        ),
    ] {
        assert_refused(read(bytes), start, remedy);
    }
}
