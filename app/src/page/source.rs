//! Where designs come from: the user's files, or the examples that ship with the page.

use std::sync::Arc;

use gloo_net::http::Request;
use macroplace_app::DesignFile;
use macroplace_core::{InputError, ReadOptions, SourceFile};

/// The usual extensions of a chip's files. The engine goes by their content.
const VERILOG: &[&str] = &["v", "sv", "vg"];
const LEF: &[&str] = &["lef", "tlef"];
const DEF: &[&str] = &["def"];

/// Everything that a backend needs to read a design. The bytes are a copy, so a later change on
/// disk cannot make a run differ from the shown design.
#[derive(Clone, Default, PartialEq)]
pub struct Source {
    files: Vec<Arc<DesignFile>>,
    pub options: ReadOptions,
}

impl Source {
    pub fn new(files: Vec<DesignFile>, options: ReadOptions) -> Self {
        let files = files.into_iter().map(Arc::new).collect();
        Self { files, options }
    }

    /// Loads files that the user chose or dropped.
    pub async fn from_files(chosen: Vec<gloo_file::File>) -> Result<Self, InputError> {
        let mut source = Self::default();
        for file in chosen {
            source.files.push(load(file).await?.into());
        }
        Ok(source)
    }

    /// Fetches an example from the page's host.
    pub async fn from_example(example: Example) -> Result<Self, InputError> {
        let mut source = Self::default();
        for name in example.files {
            source.files.push(fetch_example(name).await?.into());
        }
        Ok(source)
    }

    pub fn files(&self) -> impl ExactSizeIterator<Item = &DesignFile> {
        self.files.iter().map(Arc::as_ref)
    }

    /// Adds the files of `more`. A file replaces one of the same name, and a constraints file
    /// replaces any other, as a design has only one.
    pub fn merged_with(mut self, more: &Self) -> Self {
        let replaces = |new: &str, old: &str| new == old || [new, old].map(is_toml) == [true; 2];
        (self.files).retain(|old| !more.files().any(|new| replaces(&new.name, &old.name)));
        self.files.extend(more.files.iter().cloned());
        self
    }

    pub fn with(mut self, file: DesignFile) -> Self {
        self.files.push(file.into());
        self
    }

    pub fn without(mut self, index: usize) -> Self {
        self.files.remove(index);
        self
    }

    /// Whether the names of the files of `more` suggest that they belong with these.
    pub fn is_related_to(&self, more: &Self) -> bool {
        let has_sibling = |name: &str| self.files().any(|old| stem(&old.name) == stem(name));
        let belongs = |new: &DesignFile| is_toml(&new.name) || has_sibling(&new.name);
        // A chip's files have any names. Several kinds at once, or a second DEF, are another chip.
        let are_all = |kind: &[&str]| more.files().all(|new| is_of(kind, &new.name));
        let is_part = are_all(VERILOG) || are_all(LEF) || (are_all(DEF) && !self.has(DEF));
        more.files().all(belongs) || (self.looks_like_chip() && is_part)
    }

    /// Whether a file's name suggests LEF, DEF or Verilog.
    pub fn looks_like_chip(&self) -> bool {
        [VERILOG, LEF, DEF].into_iter().any(|kind| self.has(kind))
    }

    /// Whether the files' names suggest a netlist without a floorplan.
    pub fn lacks_floorplan(&self) -> bool {
        self.has_verilog() && !self.has(DEF)
    }

    pub fn has_verilog(&self) -> bool {
        self.has(VERILOG)
    }

    fn has(&self, kind: &[&str]) -> bool {
        self.files().any(|file| is_of(kind, &file.name))
    }
}

/// Whether a file with this name can only be a placement.
pub fn is_placement(name: &str) -> bool {
    is_of(&["json", "csv", "svg", "tcl", "cfg"], name)
}

fn is_of(extensions: &[&str], name: &str) -> bool {
    extensions.contains(&&*extension(name))
}

pub fn is_toml(name: &str) -> bool {
    extension(name) == "toml"
}

/// The extension in lower case, ignoring any `.gz`.
fn extension(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let parts = name.trim_end_matches(".gz").rsplit_once('.');
    parts.unwrap_or_default().1.to_owned()
}

pub fn stem(name: &str) -> String {
    let stem = name.split_once('.').map_or(name, |(stem, _)| stem);
    stem.to_ascii_lowercase()
}

/// Takes a copy of a file that the user chose or dropped.
pub async fn load(file: gloo_file::File) -> Result<DesignFile, InputError> {
    let name = file.name();
    if file.size() > SourceFile::MAX_BYTES as u64 {
        let limit = SourceFile::MAX_BYTES >> 20;
        return Err(InputError::new(
            format!("{name} is larger than the limit of {limit} MiB"),
            "Check that it is the right file.",
        ));
    }
    match gloo_file::futures::read_as_bytes(&file).await {
        Ok(bytes) => Ok(DesignFile { name, bytes }),
        Err(_) => Err(InputError::new(
            format!("the browser could not open {name}"),
            "If it is a folder, choose the files inside it.",
        )),
    }
}

async fn fetch_example(name: &str) -> Result<DesignFile, InputError> {
    let bytes = match Request::get(&format!("examples/{name}")).send().await {
        Ok(response) if response.ok() => response.binary().await.ok(),
        _ => None,
    };
    let bytes = bytes.ok_or_else(|| {
        InputError::new(
            format!("the example {name} could not be fetched"),
            "Check that the server is still running, then try again.",
        )
    })?;
    let name = name.to_owned();
    Ok(DesignFile { name, bytes })
}

/// A design in `public/examples`.
#[derive(Clone, Copy)]
pub struct Example {
    pub name: &'static str,
    files: &'static [&'static str],
    pub about: &'static str,
}

pub const EXAMPLES: [Example; 6] = [
    Example {
        name: "sensor-hub",
        files: &["sensor-hub.yal"],
        about: "About 10 macros, few enough to follow every move.",
    },
    Example {
        name: "audio-dsp",
        files: &["audio-dsp.yal"],
        about: "About 30 macros, good for comparing the methods.",
    },
    Example {
        name: "vision-soc",
        files: &["vision-soc.yal"],
        about: "About 100 macros, where Refine helps the most.",
    },
    Example {
        name: "with constraints",
        files: &["sensor-hub.yal", "sensor-hub.toml"],
        about: "sensor-hub with a fixed macro, a region, a blockage and halos.",
    },
    Example {
        name: "packet-switch",
        files: &["packet-switch.def", "packet-switch.lef"],
        about: "A small chip in LEF and DEF, with standard cells and congestion.",
    },
    Example {
        name: "edge-npu",
        files: &["edge-npu.def", "edge-npu.lef"],
        about: "A chip with 40 memories in banks, coloured by its hierarchy.",
    },
];

#[cfg(test)]
mod tests {
    use super::*;

    fn source(names: &[&str]) -> Source {
        let file = |name: &&str| DesignFile {
            name: (*name).to_owned(),
            bytes: Vec::new(),
        };
        Source::new(names.iter().map(file).collect(), ReadOptions::default())
    }

    #[test]
    fn new_files_replace_those_of_the_same_name_and_the_constraints() {
        let old = source(&["a.blocks", "a.nets", "old.toml"]);
        let joined = old.merged_with(&source(&["NEW.TOML.gz", "a.nets"]));
        let names: Vec<_> = joined.files().map(|file| &file.name).collect();
        assert_eq!(names, ["a.blocks", "NEW.TOML.gz", "a.nets"]);
    }

    #[test]
    fn files_with_the_same_stem_and_constraints_are_related() {
        let design = source(&["a.blocks"]);
        assert!(design.is_related_to(&source(&["A.nets.gz", "rules.toml"])));
        assert!(!design.is_related_to(&source(&["b.blocks", "rules.toml"])));
    }

    #[test]
    fn a_chip_takes_its_parts_one_kind_at_a_time() {
        let (netlist, chip) = (source(&["soc.v"]), source(&["floor.def", "tech.lef"]));
        assert!(netlist.is_related_to(&source(&["tech.tlef", "rams.LEF"])));
        assert!(netlist.is_related_to(&source(&["floor.def.gz"])));
        assert!(chip.is_related_to(&source(&["soc.v.gz", "uart.sv"])));
        assert!(!chip.is_related_to(&source(&["other.def"])));
        assert!(!chip.is_related_to(&source(&["other.v", "other.lef"])));
        assert!(!source(&["a.yal"]).is_related_to(&netlist));
    }
}
