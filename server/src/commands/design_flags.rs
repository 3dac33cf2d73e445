//! The arguments that name a design and change it as it is read.

use std::iter;
use std::path::{Path, PathBuf};

use macroplace_core::{Design, InputError, ReadOptions, read_design};

use crate::{files, terminal};

const HEADING: &str = "Outline";

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("new_outline").args(["outline", "whitespace"]))]
pub struct DesignFlags {
    /// The design, in YAL
    design: PathBuf,

    /// Libraries that the design needs, in any order
    #[arg(value_name = "MORE FILES")]
    libraries: Vec<PathBuf>,

    /// Replace the outline by one of this size at the origin
    #[arg(long, value_name = "WxH", value_parser = parse_size, help_heading = HEADING)]
    outline: Option<[f64; 2]>,

    /// Replace the outline by one at the origin with this much more area than the macros
    #[arg(long, value_name = "PERCENT", allow_negative_numbers = true, help_heading = HEADING)]
    whitespace: Option<f64>,

    /// Width over height of the outline that --whitespace makes [default: 1]
    #[arg(long, value_name = "R", allow_negative_numbers = true, help_heading = HEADING)]
    #[arg(requires = "whitespace", conflicts_with = "outline")]
    aspect: Option<f64>,

    /// Move the pads along with a replaced outline
    #[arg(long, requires = "new_outline", help_heading = HEADING)]
    scale_pads: bool,
}

impl DesignFlags {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        (iter::once(&self.design).chain(&self.libraries)).map(PathBuf::as_path)
    }

    pub fn read(&self) -> Result<Design, InputError> {
        let sources: Result<Vec<_>, _> = self.paths().map(files::read_source).collect();
        let mut options = ReadOptions::default();
        options.outline = self.outline;
        options.whitespace = self.whitespace;
        options.aspect = self.aspect;
        options.scale_pads = self.scale_pads;
        read_design(&sources?, &options)
    }

    /// Reads the design, and tells the user what had to be assumed.
    pub fn read_aloud(&self) -> Result<Design, InputError> {
        let design = self.read()?;
        for assumption in design.summary().assumptions {
            terminal::note(format_args!("note: {assumption}"));
        }
        Ok(design)
    }
}

fn parse_size(text: &str) -> Result<[f64; 2], &'static str> {
    let number = |text: &str| text.trim().parse().ok();
    text.split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some([number(width)?, number(height)?]))
        .ok_or("give a width and a height, as in 2000x1500")
}
