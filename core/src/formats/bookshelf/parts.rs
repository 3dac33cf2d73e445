//! Which files make one Bookshelf design: those that are given, those that are missing, and where
//! to find the missing ones by name.

use std::iter;

use crate::error::InputError;
use crate::formats::kind::{Kind, Part, lists_parts};
use crate::formats::rows::rows;
use crate::formats::source::{SourceFile, Span, Text, split_name};

/// At most one file for each [`Part`].
pub(super) struct Parts<'a> {
    files: [Option<&'a Text>; Part::ALL.len()],
    /// The file whose name and folder the others share.
    anchor: &'a Text,
    /// What the .aux file names, if there is one.
    listed: Vec<(Part, Span<'a>)>,
}

impl<'a> Parts<'a> {
    /// Sorts `given`, which is not empty.
    pub fn new(given: &[(Part, &'a Text)]) -> Result<Self, InputError> {
        let mut files = [None; Part::ALL.len()];
        for &(part, text) in given {
            if let Some(first) = files[part as usize].replace(text) {
                let extension = part.extensions()[0];
                return Err(InputError::new(
                    format!(
                        "both {} and {} are .{extension} files",
                        first.name, text.name
                    ),
                    "Give one design at a time, and a placement to begin from as the start \
                     (--start).",
                ));
            }
        }
        let listed = files[Part::Aux as usize].map(listed_in).transpose()?;
        Ok(Self {
            files,
            anchor: files.into_iter().flatten().next().unwrap_or(given[0].1),
            listed: listed.unwrap_or_default(),
        })
    }

    pub fn get(&self, part: Part) -> Option<&'a Text> {
        self.files[part as usize]
    }

    /// Whether this is a design with rows of cells, and no floorplan.
    pub fn has_rows(&self) -> bool {
        let has = |part| self.get(part).is_some() || self.listed_as(part).is_some();
        has(Part::Nodes) || has(Part::Rows)
    }

    /// The file of `part`. If that is missing, the error also names those of `later` that are.
    pub fn require(&self, part: Part, later: Option<Part>) -> Result<&'a Text, InputError> {
        (self.get(part)).ok_or_else(|| self.missing(&Vec::from_iter(iter::once(part).chain(later))))
    }

    /// Refuses a design that lacks a file which its .aux names.
    pub fn require_listed(&self) -> Result<(), InputError> {
        let listed: Vec<_> = self.listed.iter().map(|&(part, _)| part).collect();
        match listed.iter().all(|&part| self.get(part).is_some()) {
            true => Ok(()),
            false => Err(self.missing(&listed)),
        }
    }

    fn missing(&self, wanted: &[Part]) -> InputError {
        let absent =
            (Part::ALL.into_iter()).filter(|it| wanted.contains(it) && self.get(*it).is_none());
        let described: Vec<_> = absent.map(|part| self.describe(part)).collect();
        let (verb, them) = match described.len() {
            1 => ("is", "it"),
            _ => ("are", "them"),
        };
        InputError::new(
            format!(
                "{} needs {}, which {verb} missing",
                self.anchor.name,
                described.join(" and ")
            ),
            format!("Give {them} too. The command line also looks in the same folder, by name."),
        )
    }

    fn describe(&self, part: Part) -> String {
        let content = match part {
            Part::Aux => "the list of files",
            Part::Blocks => "the blocks",
            Part::Nodes => "the nodes",
            Part::Rows => "the rows",
            Part::Nets => "the nets",
            Part::Positions => "the pads' positions",
            Part::Weights => "the nets' weights",
        };
        let name = match self.listed_as(part) {
            Some(name) => name.to_string(),
            None => format!("{}.{}", self.anchor.stem(), part.extensions()[0]),
        };
        format!("{name} ({content})")
    }

    fn listed_as(&self, part: Part) -> Option<Span<'a>> {
        let entry = self.listed.iter().find(|(listed, _)| *listed == part);
        entry.map(|&(_, name)| name)
    }

    /// The paths that the file of `part` may have, the likeliest first.
    fn candidates(&self, part: Part) -> Vec<String> {
        let folder = split_name(&self.anchor.name).folder;
        // A course file holds the pads' positions itself, so a .pl beside it is some run's result.
        let has_outline = |text| rows(text).take(8).any(|row| row.after("Outline").is_some());
        let is_course = self.get(Part::Blocks).is_some_and(has_outline);
        let is_usual = match part {
            Part::Aux => false,
            Part::Nets => true,
            Part::Blocks => !self.has_rows(),
            Part::Nodes | Part::Rows => self.get(Part::Blocks).is_none(),
            Part::Positions => !is_course,
            Part::Weights => !is_course && self.listed.is_empty(),
        };
        match self.listed_as(part).map(Span::as_str) {
            Some(name) if name.starts_with('/') => vec![name.to_owned()],
            Some(name) => vec![format!("{folder}{name}")],
            None if is_usual => (part.extensions().iter())
                .map(|extension| format!("{folder}{}.{extension}", self.anchor.stem()))
                .collect(),
            None => Vec::new(),
        }
    }
}

fn listed_in(aux: &Text) -> Result<Vec<(Part, Span<'_>)>, InputError> {
    let Some(mut row) = rows(aux).find(|&row| lists_parts(row)) else {
        return Err(aux.start().error(
            "this .aux file lists no design",
            "Write a line such as `BlockPacking : a.blocks a.nets a.pl`.",
        ));
    };
    let mut listed = Vec::new();
    while let Some(name) = row.word() {
        if let Some(Kind::Bookshelf(part)) = Kind::of_extension(split_name(name.as_str()).extension)
        {
            listed.push((part, name));
        }
    }
    Ok(listed)
}

/// The paths of the Bookshelf files that belong with `files` and are not among them.
///
/// `list` gives the names in a folder, which is empty or ends in a separator. A name matches in
/// any case, with or without `.gz`. What is wrong or still missing is left for
/// [`read_design`](crate::read_design) to say.
pub fn find_companions(
    files: &[SourceFile],
    mut list: impl FnMut(&str) -> Vec<String>,
) -> Vec<String> {
    // Unpacking a DEF only to find that it is one would double the time that reading takes.
    let is_def = |file: &SourceFile| {
        Kind::of_extension(split_name(file.name()).extension) == Some(Kind::Def)
    };
    let given: Vec<_> = (files
        .iter()
        .filter(|it| !is_def(it))
        .flat_map(SourceFile::decode))
    .filter_map(|text| match Kind::of(&text)? {
        Kind::Bookshelf(part) => Some((part, text)),
        _ => None,
    })
    .collect();
    let given: Vec<_> = given.iter().map(|(part, text)| (*part, text)).collect();
    let Some(Ok(parts)) = (!given.is_empty()).then(|| Parts::new(&given)) else {
        return Vec::new();
    };
    let mut find = |path: &String| {
        let folder = split_name(path).folder;
        nearest(&path[folder.len()..], list(folder)).map(|name| format!("{folder}{name}"))
    };
    let absent = (Part::ALL.into_iter()).filter(|&part| parts.get(part).is_none());
    let found =
        absent.filter_map(|part| Some((part, parts.candidates(part).iter().find_map(&mut find)?)));
    let mut found = Vec::from_iter(found);
    if found.iter().any(|&(part, _)| part == Part::Blocks) {
        found.retain(|(part, _)| ![Part::Nodes, Part::Rows].contains(part));
    }
    found.into_iter().map(|(_, path)| path).collect()
}

/// The one of `names` that is most like `wanted`, if any differs only in case and compression.
fn nearest(wanted: &str, names: Vec<String>) -> Option<String> {
    let ideal = split_name(wanted);
    let is_alike = |name: &String| {
        let name = split_name(name);
        name.stem.eq_ignore_ascii_case(ideal.stem)
            && name.extension.eq_ignore_ascii_case(ideal.extension)
    };
    (names.into_iter().filter(is_alike)).min_by_key(|name| {
        let other_stem = split_name(name).stem != ideal.stem;
        (name != wanted, other_stem, name.len(), name.clone())
    })
}
