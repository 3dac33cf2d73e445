//! A child process that listens on loopback, and ends with the test.

use std::io::{self, BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::thread;

pub struct Process {
    child: Child,
    /// Such as `http://127.0.0.1:4321`.
    pub url: String,
}

impl Process {
    /// The real program, serving on a free port.
    pub fn server() -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_macroplace"));
        command.args(["serve", "--listen", "127.0.0.1:0"]);
        Self::listening(command, "Listening on http://127.0.0.1:")
    }

    /// Starts `command`, and waits for it to print its port after `announcement`.
    pub(super) fn listening(mut command: Command, announcement: &str) -> Self {
        let (output, input) = io::pipe().unwrap();
        let program = command.get_program().to_owned();
        let child = (command.stdin(Stdio::null()))
            .stdout(input.try_clone().unwrap())
            .stderr(input)
            .spawn()
            .unwrap_or_else(|error| panic!("cannot run {program:?}: {error}; try `./run test`"));
        // It holds the pipe open, which would hide that the child has died.
        drop(command);
        let mut process = Self {
            child,
            url: String::new(),
        };

        let mut lines = BufReader::new(output).lines().map_while(Result::ok);
        let port = lines.find_map(|line| {
            eprintln!("{line}");
            let (_, rest) = line.split_once(announcement)?;
            Some(rest.chars().take_while(char::is_ascii_digit).collect())
        });
        let port: String = port.unwrap_or_else(|| panic!("{program:?} ended without listening"));
        process.url = format!("http://127.0.0.1:{port}");
        // A full pipe would block the child.
        thread::spawn(|| lines.for_each(|line| eprintln!("{line}")));
        process
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
