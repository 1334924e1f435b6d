//! `arcrail check`

use std::io::{self, Write};

use clap::Args;

use super::input::Input;
use super::terminal::{Failure, print, say};
use super::values;
use crate::scene::Diagnostic;
use crate::scene::build::BuildOptions;
use crate::scene::description::ItemKind;
use crate::scene::diagnostic::printable;
use crate::scene::report::{Figure, Report};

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
        let scene = self.input.build(BuildOptions { tolerance: self.tolerance })?;
        let report = Report::of(&scene);
        let printed =
            print(|out| if self.json { write_json(out, &report) } else { write_text(out, &report) });
        say(&report.diagnostics);
        if self.strict && !report.warnings.is_empty() {
            let message = "there are warnings, and `--strict` makes them errors";
            return Err(Diagnostic::error(message).in_file(&scene.source.name).into());
        }
        printed
    }
}

fn write_json(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, report)?;
    writeln!(out)
}

fn write_text(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let mut write_item = |kind: ItemKind, name: &str, figures: Vec<Figure>| {
        writeln!(out, "{}", printable(&kind.named(name).to_string()))?;
        figures.iter().try_for_each(|Figure { label, value }| writeln!(out, "  {label:<22}{value}"))
    };
    for (name, curve) in &report.curves {
        write_item(ItemKind::Curve, name, curve.figures())?;
    }
    for (name, surface) in &report.surfaces {
        write_item(ItemKind::Surface, name, surface.figures())?;
    }
    for (name, camera) in &report.cameras {
        write_item(ItemKind::Camera, name, camera.figures())?;
    }
    Ok(())
}
