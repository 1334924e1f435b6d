//! The command line. It is public only so that the binary can call it.

mod check;
mod completions;
mod drawing;
mod export;
mod import;
mod input;
#[cfg(feature = "viewer")]
mod render;
mod terminal;
mod values;
mod view;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use terminal::Failure;

const EXAMPLES: &str = "\
Examples:
  arcrail                              open the gallery
  arcrail track.csv                    fly along a list of points
  arcrail city.glb                     start a shot round a model
  arcrail check shot.ron               measure every item and list warnings
  arcrail export shot.ron -o shot.glb  write meshes, curves and animated cameras
  arcrail render shot.ron -o shot.mp4  render the shot, with no display needed

Exit status: 0 success, 1 bad input or a failed write, 2 bad usage.";

/// Fair camera paths, rounded rails and swept surfaces.
#[derive(Parser)]
#[command(name = "arcrail", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    view: view::ViewCommand,
}

#[derive(Subcommand)]
enum Command {
    View(view::ViewCommand),
    Check(check::Check),
    Export(Box<export::ExportCommand>),
    Import(import::Import),
    #[cfg(feature = "viewer")]
    Render(render::Render),
    Completions(completions::Completions),
}

/// Runs the command that the program's arguments name.
pub fn main() -> ExitCode {
    let Arguments { command, view } = Arguments::parse();
    let outcome = match command {
        Some(Command::View(command)) => command.run(),
        Some(Command::Check(command)) => command.run(),
        Some(Command::Export(command)) => command.run(),
        Some(Command::Import(command)) => command.run(),
        #[cfg(feature = "viewer")]
        Some(Command::Render(command)) => command.run(),
        Some(Command::Completions(command)) => command.run(),
        None => view.run(),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
