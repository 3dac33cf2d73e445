//! `macroplace completions`: prints the script that completes the program's commands in a shell.

use clap_complete::Shell;
use macroplace_core::InputError;

use super::Exit;
use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// The shell to write it for
    shell: Shell,
}

pub fn run(args: &Args, mut program: clap::Command) -> Result<Exit, InputError> {
    // Straight to standard output, a closed pipe would be a panic.
    let mut script = Vec::new();
    clap_complete::generate(
        args.shell,
        &mut program,
        env!("CARGO_PKG_NAME"),
        &mut script,
    );
    terminal::print(String::from_utf8_lossy(&script).lines())?;
    Ok(Exit::Done)
}
