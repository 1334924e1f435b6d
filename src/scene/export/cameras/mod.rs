//! One camera's poses, in the formats that hold nothing else.

#[cfg(test)]
mod tests;
mod training;

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use super::run::Sink;
use super::{Export, ExportError};
use crate::formats::atomic::PendingFile;
use crate::formats::cameras::{Footage, chan, colmap, kitti, nerfstudio, tum};
use crate::formats::picture::PictureSize;
use crate::formats::read::has_extension;
use crate::scene::Diagnostic;
use crate::scene::description::Up;

/// The shorter side of a picture whose size is not given, in pixels.
const DEFAULT_SIDE: u32 = 1080;

impl<'a> Export<'a> {
    pub(super) fn tum(&mut self) -> Result<(), ExportError> {
        let footage = self.footage()?;
        self.say_lens_is_dropped(footage, "TUM", "nerfstudio, COLMAP, .chan and GLB keep it");
        self.write(|out| tum::write(out, footage))
    }

    pub(super) fn kitti(&mut self) -> Result<(), ExportError> {
        let footage = self.footage()?;
        self.say_lens_is_dropped(footage, "KITTI", "nerfstudio, COLMAP, .chan and GLB keep it");
        self.say_times_are_dropped(footage, "KITTI");
        self.write(|out| kitti::write(out, footage))
    }

    pub(super) fn chan(&mut self) -> Result<(), ExportError> {
        let (footage, order) = (self.footage()?, self.options.rotation_order);
        self.said.push(Diagnostic::note(format!(
            ".chan holds no frame rate, aspect ratio or rotation order; on import choose {} frames a second \
             and the order {order} (`--rotation-order`; Blender's is xyz, Nuke's zxy)",
            footage.fps
        )));
        self.say_if_up_is_not(Up::Y, ".chan");
        self.write(|out| chan::write(out, footage, order))
    }

    pub(super) fn nerfstudio(&mut self) -> Result<(), ExportError> {
        let footage = self.footage()?;
        let space = self.training_space()?;
        self.write(|out| nerfstudio::write(out, footage, self.picture_size(footage), space))
    }

    /// A folder gets a whole model. A `.txt` file, or a writer, gets only its `images.txt`.
    pub(super) fn colmap(&mut self) -> Result<(), ExportError> {
        let footage = self.footage()?;
        self.say_times_are_dropped(footage, "COLMAP");
        let folder = match self.sink {
            Sink::File(path) if path.is_dir() || !has_extension(path, &["txt"]) => path,
            _ => {
                self.say_lens_is_dropped(footage, "images.txt alone", "name a folder to get cameras.txt too");
                return self.write(|out| colmap::write_images(out, footage));
            }
        };
        let size = self.picture_size(footage);
        let paths = colmap::FILES.map(|name| folder.join(name));
        for path in paths.iter().chain([&folder.join("images.bin")]) {
            self.refuse_input(path)?;
            if path.exists() && !is_our_colmap(path) {
                return Err(Diagnostic::error(format!(
                    "{} belongs to another COLMAP model, which would be spoilt; write to a new folder",
                    path.display()
                ))
                .into());
            }
        }
        if !folder.is_dir() {
            fs::create_dir(folder)?;
        }
        let [cameras, points, images] = &paths;
        // The poses refer to the lenses, so no file is replaced until all are written.
        let drafts = [
            PendingFile::holding(cameras, |out| colmap::write_cameras(out, footage, size))?,
            PendingFile::holding(points, colmap::write_points)?,
            PendingFile::holding(images, |out| colmap::write_images(out, footage))?,
        ];
        Ok(drafts.into_iter().try_for_each(PendingFile::commit)?)
    }

    fn footage(&mut self) -> Result<Footage<'a>, Diagnostic> {
        let (_, flight) = self.chosen_one("camera", self.scene.cameras())?;
        if self.options.sampling.is_some() {
            return Err(Diagnostic::error("a camera is sampled in time; use `--fps`"));
        }
        self.footage_of(flight)
    }

    fn picture_size(&self, footage: Footage) -> PictureSize {
        self.options.size.unwrap_or_else(|| PictureSize::with_aspect(footage.flight.aspect(), DEFAULT_SIDE))
    }

    /// A constant field of view can be typed in again. A zoom is lost, which is worth a warning.
    fn say_lens_is_dropped(&mut self, footage: Footage, format: &str, remedy: &str) {
        self.said.push(match footage.flight.constant_fov() {
            Some(fov) => Diagnostic::note(format!(
                "{format} holds no field of view; this camera's is {fov}°, vertically"
            )),
            None => Diagnostic::warning(format!(
                "{format} holds no field of view, so the zoom is dropped; {remedy}"
            )),
        });
    }

    fn say_times_are_dropped(&mut self, footage: Footage, format: &str) {
        self.said.push(Diagnostic::note(format!(
            "{format} holds no times; there are {} poses a second",
            footage.fps
        )));
    }

    fn say_if_up_is_not(&mut self, usual: Up, format: &str) {
        let up = self.scene.source.description.up;
        if up != usual {
            self.said.push(Diagnostic::note(format!(
                "the poses keep the scene's coordinates, with {up} up; {format} worlds usually have {usual} up"
            )));
        }
    }
}

fn is_our_colmap(path: &Path) -> bool {
    const HEAD_BYTES: u64 = 256;
    let head = File::open(path).and_then(|file| io::read_to_string(file.take(HEAD_BYTES)));
    head.is_ok_and(|head| head.lines().nth(1) == Some(colmap::SIGNATURE))
}
