//! A temporary folder with a few designs in it, where a test runs the program as a user would.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{PAIR, example, program};

/// Holds `pair.yal`, `hub.yal` (10 macros) and `dsp.yal` (30).
pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.write("pair.yal", PAIR);
        fs::copy(example("sensor-hub"), desk.path("hub.yal")).unwrap();
        fs::copy(example("audio-dsp"), desk.path("dsp.yal")).unwrap();
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<_> = names.collect();
        names.sort();
        names
    }

    /// The program with the arguments in `line`, which are split at spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = program();
        command.current_dir(&self.0).env("TMPDIR", self.0.path());
        command.args(line.split(' ').filter(|word| !word.is_empty()));
        command
    }

    /// Runs `line`, which must exit with `code`.
    #[track_caller]
    pub fn run(&self, code: i32, line: &str) -> Printed {
        Printed::of(code, &mut self.command(line))
    }

    /// Runs `line`, which must be refused as bad input in words that include `words`.
    #[track_caller]
    pub fn refuses(&self, line: &str, words: &str) {
        let Printed { stdout, stderr } = self.run(2, line);
        assert!(stderr.contains(words), "{line}: no {words:?} in {stderr}");
        assert_eq!(stdout, "");
    }
}

pub struct Printed {
    pub stdout: String,
    pub stderr: String,
}

impl Printed {
    /// Runs `command`, which must exit with `code`.
    #[track_caller]
    pub fn of(code: i32, command: &mut Command) -> Self {
        let Output {
            status,
            stdout,
            stderr,
        } = command.output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(status.code(), Some(code), "{command:?}\n{stdout}{stderr}");
        Self { stdout, stderr }
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}
