//! Writing a scene's items in other programs' formats.

mod cameras;
mod drawing;
mod format;
mod glb;
mod meshes;
mod samples;
mod selection;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::{Diagnostic, Scene};
use crate::formats::atomic::write_atomically;
use crate::formats::drawing::Units;
use crate::formats::drawing::gcode::Machining;
use crate::formats::picture::PictureSize;
use crate::formats::pose::RotationOrder;
pub(crate) use format::{Format, FormatInfo};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ExportOptions {
    /// The name of the one item to write.
    pub only: Option<String>,
    pub sampling: Option<Sampling>,
    pub fps: Option<f64>,
    /// The size of the pictures that a camera's file describes.
    pub size: Option<PictureSize>,
    /// The order of a `.chan` file's angles.
    pub rotation_order: RotationOrder,
    /// What a unit of the scene is in a drawing or on a machine.
    pub units: Option<Units>,
    pub machining: Machining,
    /// The greatest distance of the output from the true shape.
    pub tolerance: Option<f64>,
}

impl ExportOptions {
    pub(crate) const DEFAULT_FPS: f64 = 30.0;

    fn fps(&self) -> f64 {
        self.fps.unwrap_or(Self::DEFAULT_FPS)
    }
}

/// Where a curve is sampled, if not by tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sampling {
    /// This many samples, equally spaced in arc length, both ends included.
    Count(usize),
    /// This many equal steps of the parameter on each segment.
    PerSegment(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Destination {
    File(PathBuf),
    StandardOutput,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ExportError {
    /// The scene or the options do not suit the format.
    #[error("{0}")]
    Unsuitable(Diagnostic),
    #[error("{0}")]
    Write(#[from] io::Error),
}

impl From<Diagnostic> for ExportError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Unsuitable(diagnostic)
    }
}

impl ExportError {
    /// The message for a failure to export `scene` to `destination`.
    pub(crate) fn explain(self, scene: &Scene, destination: &Destination) -> Diagnostic {
        match (self, destination) {
            (Self::Unsuitable(diagnostic), _) => diagnostic.in_file(&scene.source.name),
            (Self::Write(error), Destination::File(path)) => Diagnostic::write_failed(path, &error),
            (Self::Write(error), Destination::StandardOutput) => {
                Diagnostic::error(format!("cannot write to standard output: {error}"))
            }
        }
    }
}

/// One export in progress.
pub(crate) struct Export<'a> {
    scene: &'a Scene,
    options: &'a ExportOptions,
    destination: &'a Destination,
    /// Notes and warnings, such as what the format drops.
    said: Vec<Diagnostic>,
}

impl<'a> Export<'a> {
    /// Writes the scene, and returns what the user should know about the result.
    pub(crate) fn run(
        scene: &'a Scene,
        format: Format,
        options: &'a ExportOptions,
        destination: &'a Destination,
    ) -> Result<Vec<Diagnostic>, ExportError> {
        let mut export = Self { scene, options, destination, said: Vec::new() };
        match format {
            Format::Csv => export.samples()?,
            Format::Obj => export.obj()?,
            Format::Stl => export.stl()?,
            Format::Ply => export.ply()?,
            Format::Glb => export.glb()?,
            Format::Chan => export.chan()?,
            Format::Nerfstudio => export.nerfstudio()?,
            Format::Colmap => export.colmap()?,
            Format::Tum => export.tum()?,
            Format::Kitti => export.kitti()?,
            Format::Svg => export.svg()?,
            Format::Dxf => export.dxf()?,
            Format::Gcode => export.gcode()?,
        }
        Ok(export.said)
    }

    fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), ExportError> {
        match self.destination {
            Destination::File(path) => {
                self.refuse_input(path)?;
                Ok(write_atomically(path, write)?)
            }
            Destination::StandardOutput => {
                let mut out = io::BufWriter::new(io::stdout().lock());
                write(&mut out)?;
                Ok(out.flush()?)
            }
        }
    }

    fn refuse_input(&self, path: &Path) -> Result<(), Diagnostic> {
        if !self.scene.is_read_from(path) {
            return Ok(());
        }
        Err(Diagnostic::error(format!(
            "{} is read by the scene and would be lost; write to another file",
            path.display()
        )))
    }
}
