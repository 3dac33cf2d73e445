//! Where designs come from: the user's files, or the examples that ship with the page.

use std::sync::Arc;

use gloo_net::http::Request;
use macroplace_app::DesignFile;
use macroplace_core::{InputError, ReadOptions, SourceFile};

/// All that a back end needs to read a design. The bytes are a copy, so a file that changes on
/// disk later cannot make a run differ from the design on show.
#[derive(Clone)]
pub struct Source {
    pub files: Arc<[DesignFile]>,
    pub options: ReadOptions,
}

impl Source {
    fn new(files: Vec<DesignFile>) -> Self {
        Self {
            files: files.into(),
            options: ReadOptions::default(),
        }
    }

    /// Loads files that the user chose or dropped.
    pub async fn from_files(chosen: Vec<gloo_file::File>) -> Result<Self, InputError> {
        let mut files = Vec::new();
        for file in chosen {
            let name = file.name();
            if file.size() > SourceFile::MAX_BYTES as u64 {
                let limit = SourceFile::MAX_BYTES >> 20;
                return Err(InputError::new(
                    format!("{name} is larger than the limit of {limit} MiB"),
                    "Check that it is the design's file.",
                ));
            }
            let Ok(bytes) = gloo_file::futures::read_as_bytes(&file).await else {
                return Err(InputError::new(
                    format!("the browser could not open {name}"),
                    "If it is a folder, choose the files inside it.",
                ));
            };
            files.push(DesignFile { name, bytes });
        }
        Ok(Self::new(files))
    }

    /// Fetches an example from the page's host.
    pub async fn from_example(example: Example) -> Result<Self, InputError> {
        let name = format!("{}.yal", example.name);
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
        Ok(Self::new(vec![DesignFile { name, bytes }]))
    }

    /// The files' names, as one line.
    pub fn names(&self) -> String {
        let names: Vec<_> = self.files.iter().map(|file| file.name.as_str()).collect();
        names.join(", ")
    }
}

/// A design in `public/examples`.
#[derive(Clone, Copy)]
pub struct Example {
    pub name: &'static str,
    pub size: &'static str,
    pub about: &'static str,
}

pub const EXAMPLES: [Example; 3] = [
    Example {
        name: "sensor-hub",
        size: "About 10 macros",
        about: "Small enough to follow every move.",
    },
    Example {
        name: "audio-dsp",
        size: "About 30 macros",
        about: "Good for comparing the methods.",
    },
    Example {
        name: "vision-soc",
        size: "About 100 macros",
        about: "Leaves Refine the most to gain.",
    },
];
