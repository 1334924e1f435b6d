//! One export, from its scene to its file or its writer.

use std::borrow::Cow;
use std::cell::RefCell;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::{ExportOptions, Format};
use crate::formats::atomic::{is_same_file, write_atomically};
use crate::formats::cameras::Footage;
use crate::geometry::Flight;
use crate::scene::build::BuildOptions;
use crate::scene::{Diagnostic, Scene};

impl Scene {
    /// Writes the scene to `out`, and returns what is worth knowing about the result, such as what
    /// the format drops. Of a COLMAP model, `out` gets only the `images.txt`.
    ///
    /// # Errors
    ///
    /// If the scene or the options do not suit the format, and then nothing is written; or if `out` fails.
    pub fn export(
        &self,
        format: Format,
        options: &ExportOptions,
        out: impl Write,
    ) -> Result<Vec<Diagnostic>, ExportError> {
        let (scene, out) = (self.prepared(format, options)?, RefCell::new(out));
        Export::to(Sink::Writer(&out), &scene, format, options)
    }

    /// Like [`Self::export`], but replaces a file whole or not at all. A COLMAP model is a folder.
    ///
    /// # Errors
    ///
    /// Also if the scene is made from that file.
    pub fn export_file(
        &self,
        format: Format,
        options: &ExportOptions,
        path: impl AsRef<Path>,
    ) -> Result<Vec<Diagnostic>, ExportError> {
        Export::to(Sink::File(path.as_ref()), &*self.prepared(format, options)?, format, options)
    }

    /// The scene with its surfaces meshed and its drawings read as the options ask, once those are checked.
    fn prepared(&self, format: Format, options: &ExportOptions) -> Result<Cow<'_, Self>, Diagnostic> {
        options.check()?;
        // A tolerance for a curve can be far finer than any mesh allows.
        let tolerance =
            options.tolerance.filter(|_| format.holds_meshes() && self.surfaces().next().is_some());
        let has_files = self.source.description.paths().next().is_some();
        let wanted = BuildOptions {
            tolerance: tolerance.or(self.options.tolerance),
            units: options.units.filter(|_| has_files).unwrap_or(self.options.units),
        };
        if wanted == self.options {
            return Ok(Cow::Borrowed(self));
        }
        let scene = Self::build_whole(self.source.clone(), wanted);
        scene.map(Cow::Owned).map_err(|error| error.diagnostics()[0].clone())
    }
}

/// What the user named as the output.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Destination {
    File(PathBuf),
    StandardOutput,
}

/// Why an export failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The scene or the options do not suit the format.
    #[error("{0}")]
    Unsuitable(Diagnostic),
    /// The file or the writer failed.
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

#[derive(Clone, Copy)]
pub(super) enum Sink<'a> {
    File(&'a Path),
    Writer(&'a RefCell<dyn Write + 'a>),
}

/// One export in progress.
pub(crate) struct Export<'a> {
    pub(super) scene: &'a Scene,
    pub(super) options: &'a ExportOptions,
    pub(super) sink: Sink<'a>,
    /// Notes and warnings, such as what the format drops.
    pub(super) said: Vec<Diagnostic>,
}

impl<'a> Export<'a> {
    /// Writes the scene, and returns what the user should know about the result.
    pub(crate) fn run(
        scene: &Scene,
        format: Format,
        options: &ExportOptions,
        destination: &Destination,
    ) -> Result<Vec<Diagnostic>, ExportError> {
        match destination {
            Destination::File(path) => scene.export_file(format, options, path),
            Destination::StandardOutput => scene.export(format, options, io::stdout().lock()),
        }
    }

    fn to(
        sink: Sink<'a>,
        scene: &'a Scene,
        format: Format,
        options: &'a ExportOptions,
    ) -> Result<Vec<Diagnostic>, ExportError> {
        let mut export = Self { scene, options, sink, said: Vec::new() };
        match format {
            Format::Csv => export.samples()?,
            Format::Obj => export.obj()?,
            Format::Stl => export.stl()?,
            Format::Ply => export.ply()?,
            Format::Glb => export.glb()?,
            Format::Usd => export.usd()?,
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

    /// The frames of a camera, with a note if its loop is stretched.
    pub(super) fn footage_of(&mut self, flight: &'a Flight) -> Result<Footage<'a>, Diagnostic> {
        let footage = Footage::of(flight, self.options.fps())?;
        self.said.extend(footage.stretch_note().map(Diagnostic::note));
        Ok(footage)
    }

    pub(super) fn write(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), ExportError> {
        match self.sink {
            Sink::File(path) => {
                self.refuse_input(path)?;
                Ok(write_atomically(path, write)?)
            }
            Sink::Writer(out) => {
                let mut out = out.borrow_mut();
                let mut out = io::BufWriter::new(&mut *out);
                write(&mut out)?;
                Ok(out.flush()?)
            }
        }
    }

    pub(super) fn refuse_input(&self, path: &Path) -> Result<(), Diagnostic> {
        let is_dataparser = self.options.dataparser.as_ref().is_some_and(|own| is_same_file(own, path));
        if !self.scene.is_read_from(path) && !is_dataparser {
            return Ok(());
        }
        Err(Diagnostic::error(format!(
            "{} is read by the scene and would be lost; write to another file",
            path.display()
        )))
    }
}
