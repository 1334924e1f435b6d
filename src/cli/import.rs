//! `arcrail import`

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::input::Input;
use super::terminal::{Failure, print, say};
use crate::formats::atomic::write_atomically;
use crate::scene::Diagnostic;
use crate::scene::build::BuildOptions;
use crate::scene::import::text;

const EXAMPLES: &str = "\
Examples:
  arcrail import flight.tum -o flight.ron --simplify 0.01
  arcrail import survey.csv -o survey.ron --columns x=East,y=North,z=Height
  arcrail import hike.gpx -o hike.ron --part 2 --seconds 30
  arcrail import hike.gpx -o chase.ron --chase
  arcrail import handheld.csv -o steady.ron --smooth 1
  arcrail import city.glb -o city.ron   an orbit round the model";

/// Write an editable scene for a point, pose or track file, a model, or a capture's folder
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Import {
    /// The scene to write, or - for standard output
    #[arg(short, long, value_name = "SCENE.ron", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    #[command(flatten)]
    input: Input,
}

impl Import {
    pub(super) fn run(self) -> Result<(), Failure> {
        let scene = self.input.build(BuildOptions::default())?;
        let refuse = |message| Err(Diagnostic::error(message).in_file(&scene.source.name).into());
        if scene.source.text.is_some() {
            return refuse("it is a scene already; edit or copy it as it is");
        }
        if scene.is_read_from(&self.output) {
            return refuse("the scene would replace a file that it is made from; choose another name");
        }
        say(scene.diagnostics());
        let text = text::write(&scene, self.output.parent().unwrap_or(Path::new("")))?;
        if self.output == Path::new("-") {
            return print(|out| out.write_all(text.as_bytes()));
        }
        write_atomically(&self.output, |out| out.write_all(text.as_bytes()))
            .map_err(|error| Diagnostic::write_failed(&self.output, &error).into())
    }
}
