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
        Self::start(command, "Listening on http://127.0.0.1:")
    }

    /// Runs `command`, and waits for it to print its port after `announcement`.
    pub fn start(mut command: Command, announcement: &str) -> Self {
        let (output, input) = io::pipe().unwrap();
        command.stdout(input.try_clone().unwrap()).stderr(input);
        let process = Process(command.spawn().unwrap_or_else(|error| {
            panic!("cannot run {command:?}: {error}; `./run test` installs what is missing")
        }));
        let output = Transcript::of(output);
        let port = wait_until("the rest of the announcement", || {
            let text = output.wait_for(announcement);
            let (_, rest) = text.split_once(announcement)?;
            let (port, _) = rest.split_once(|next: char| !next.is_ascii_digit())?;
            Some(port.to_owned())
        });
        Self {
            _process: process,
            url: format!("http://127.0.0.1:{port}"),
        }
    }
}
