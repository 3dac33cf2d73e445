//! A design as the user gave it, which is also how it is stored.

use macroplace_core::{Design, InputError, ReadOptions, SourceFile, read_design};

pub struct Source {
    pub name: String,
    pub bytes: Vec<u8>,
    /// Whether it was named as the constraints, whatever it looks like.
    pub is_constraints: bool,
}

impl Source {
    pub fn new(name: String, bytes: Vec<u8>) -> Self {
        Self {
            name,
            bytes,
            is_constraints: false,
        }
    }

    pub fn to_file(&self) -> SourceFile {
        let file = SourceFile::new(self.name.clone(), self.bytes.clone());
        match self.is_constraints {
            true => file.into_constraints(),
            false => file,
        }
    }
}

pub struct Sources {
    pub files: Vec<Source>,
    pub options: ReadOptions,
}

impl Sources {
    pub fn read(&self) -> Result<Design, InputError> {
        let files: Vec<_> = self.files.iter().map(Source::to_file).collect();
        read_design(&files, &self.options)
    }
}
