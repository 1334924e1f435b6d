//! `arcrail check`

use clap::Args;

use super::input::Input;
use super::terminal::{Failure, print, say};
use super::values;
use crate::scene::Diagnostic;
use crate::scene::build::BuildOptions;

const EXAMPLES: &str = "\
Examples:
  arcrail check shot.ron
  arcrail check track.csv --json | jq .curves.path.length
  arcrail check part.ron --strict   in a build script: fail on any warning";

/// Measure every item of a scene, and warn of what looks wrong
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Check {
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// Exit with status 1 if there is a warning
    #[arg(long)]
    strict: bool,
    /// Greatest distance of a mesh from its surface [default: 1e-4 of the item's size]
    #[arg(long, value_name = "T", value_parser = values::positive)]
    tolerance: Option<f64>,
    #[command(flatten)]
    input: Input,
}

impl Check {
    pub(super) fn run(self) -> Result<(), Failure> {
        let scene =
            self.input.build(BuildOptions { tolerance: self.tolerance, ..BuildOptions::default() })?;
        let report = scene.report();
        let printed = print(|out| if self.json { report.write_json(out) } else { write!(out, "{report}") });
        say(report.diagnostics());
        if self.strict && !report.warnings.is_empty() {
            let message = "there are warnings, and `--strict` makes them errors";
            return Err(Diagnostic::error(message).in_file(&scene.source.name).into());
        }
        printed
    }
}
