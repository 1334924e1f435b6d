//! What is asked of a reader.

use std::path::{Path, PathBuf};

use super::contents::Recording;
use super::error::Notice;
use super::files::Files;
use super::format::InputFormat;
use crate::formats::drawing::Units;
use crate::formats::pose::RotationOrder;

/// What to take from a file that could be both something to fly along and something to look at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Purpose {
    #[default]
    Path,
    Backdrop,
    /// A path if it has one, or else whatever there is to see.
    Scene,
}

/// What a file does not say, or what its user knows better.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ReadOptions {
    pub purpose: Purpose,
    pub format: Option<InputFormat>,
    /// Which columns of a table hold what, as in `x=East,y=North,t=1`.
    pub columns: Option<String>,
    /// The frame rate of KITTI and `.chan` files.
    pub fps: Option<f64>,
    /// The order of a `.chan` file's angles.
    pub rotation_order: Option<RotationOrder>,
    /// Accepts photographs that were not taken along a path.
    pub allow_scattered: bool,
    /// nerfstudio's `dataparser_transforms.json`, where it is not beside the poses.
    pub dataparser: Option<PathBuf>,
    /// That in which a drawing is read, if it states its size.
    pub units: Units,
}

impl ReadOptions {
    /// A warning for each choice that had no effect on `recording`.
    pub(super) fn unused_for(&self, format: Option<InputFormat>, recording: &Recording) -> Vec<Notice> {
        use InputFormat::{Chan, Kitti, Table};
        let has_clock =
            !matches!(format, Some(Kitti | Chan)) && recording.tracks().all(|track| track.times.is_some());
        [
            (
                self.columns.is_some() && format != Some(Table),
                "it is no table, so the choice of columns is not used",
            ),
            (
                self.fps.is_some() && has_clock,
                "`--input-fps` is not used for this file; `--seconds` sets its duration",
            ),
            (
                self.rotation_order.is_some() && format != Some(Chan),
                "it is no .chan file, so `--input-order` is not used",
            ),
        ]
        .into_iter()
        .filter_map(|(is_unused, text)| is_unused.then_some(text))
        .map(Notice::warning)
        .collect()
    }
}

/// A file to read, with the way to its neighbours.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub files: &'a Files,
    pub path: &'a Path,
    pub options: &'a ReadOptions,
}

impl Request<'_> {
    pub(super) fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(self.path)
    }

    pub(super) fn beside(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder().join(name)
    }
}
