//! `arcrail completions`

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::Arguments;
use super::terminal::{Failure, print};

const EXAMPLES: &str = "\
Examples:
  arcrail completions bash > ~/.local/share/bash-completion/completions/arcrail
  arcrail completions fish > ~/.config/fish/completions/arcrail.fish";

/// Print a script that makes a shell complete arcrail's commands and flags
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(super) fn run(self) -> Result<(), Failure> {
        // The generator panics if a write fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "arcrail", &mut script);
        print(|out| out.write_all(&script))
    }
}
