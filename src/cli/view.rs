//! `arcrail view`

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::input::ReadFlags;
use super::terminal::Failure;

const EXAMPLES: &str = "\
Examples:
  arcrail view                 the gallery
  arcrail view shot.ron        a scene, reloaded whenever the file changes
  arcrail view track.csv       a flight along a list of points
  arcrail view scan.ply        a new scene, with an orbit round a point cloud";

/// Open the window (the default command)
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct ViewCommand {
    /// A scene (.ron), a point, pose or track file, a drawing, or a model [default: the gallery]
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadFlags,
}

impl ViewCommand {
    #[cfg(feature = "viewer")]
    pub(super) fn run(self) -> Result<(), Failure> {
        use crate::scene::Diagnostic;
        use crate::scene::source::Source;

        let reading = self.reading.options();
        let source = self.file.map(|file| Source::open(&file, &reading)).transpose()?;
        if crate::viewer::run(source, reading).map_err(Diagnostic::error)?.is_error() {
            return Err(Diagnostic::error(
                "the window closed after a graphics error; try another or a newer driver",
            )
            .into());
        }
        Ok(())
    }

    #[cfg(not(feature = "viewer"))]
    pub(super) fn run(self) -> Result<(), Failure> {
        Err(Failure::Usage(
            "this build has no window; name a command (see `--help`), or build with the feature `viewer`"
                .to_owned(),
        ))
    }
}
