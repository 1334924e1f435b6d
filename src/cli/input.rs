//! The file that a command reads, and the flags that say how.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use crate::scene::build::BuildOptions;
use crate::scene::import::ReadOptions;
use crate::scene::source::Source;
use crate::scene::{Scene, SceneError};

#[derive(Args)]
pub(super) struct Input {
    /// A scene (.ron), a point, pose or track file, a drawing, or a model
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: ReadFlags,
}

#[derive(Args)]
pub(super) struct ReadFlags {}

impl ReadFlags {
    pub(super) fn options(&self) -> ReadOptions {
        ReadOptions {}
    }
}

impl Input {
    pub(super) fn build(&self, options: BuildOptions) -> Result<Scene, SceneError> {
        Scene::build_whole(Source::open(&self.file, &self.reading.options())?, options)
    }
}
