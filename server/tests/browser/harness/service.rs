//! A child process that listens on a free port of loopback, and ends with the test.

use std::io;
use std::process::Command;

use crate::support::{Process, Transcript, program, wait_until};

pub struct Service {
    _process: Process,
    /// Such as `http://127.0.0.1:4321`.
    pub url: String,
}

impl Service {
    pub fn macroplace(flags: &[&str]) -> Self {
        let mut command = program();
        command
            .args(["serve", "--listen", "127.0.0.1:0"])
            .args(flags);
        Self::start(command, "Listening on http://127.0.0.1:").expect("the server starts")
    }

    /// Runs `command`, and waits for it to print its port after `announcement`. The error is
    /// the output of one that ended first.
    pub fn start(mut command: Command, announcement: &str) -> Result<Self, String> {
        let (output, input) = io::pipe().unwrap();
        command.stdout(input.try_clone().unwrap()).stderr(input);
        let mut process = Process(command.spawn().unwrap_or_else(|error| {
            panic!("cannot run {command:?}: {error}; `./run test` installs what is missing")
        }));
        let output = Transcript::of(output);
        let port = wait_until(announcement, || {
            let text = output.text();
            if process.0.try_wait().unwrap().is_some() {
                return Some(Err(text));
            }
            let (_, rest) = text.split_once(announcement)?;
            let (port, _) = rest.split_once(|next: char| !next.is_ascii_digit())?;
            Some(Ok(port.to_owned()))
        })?;
        Ok(Self {
            _process: process,
            url: format!("http://127.0.0.1:{port}"),
        })
    }
}
