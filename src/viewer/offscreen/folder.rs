//! A folder of numbered frames, which runs can share and resume.
//!
//! A frame appears whole or not at all, so one that exists is done. A small file records what the
//! frames show, so that those of another scene or size are never taken for this one's.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use bevy::color::Srgba;
use image::RgbImage;

use super::fingerprint::fingerprint;
use super::write_png;
use crate::formats::atomic::write_atomically;
use crate::formats::picture::{PictureSize, frame_file_name, is_frame_file_name};
use crate::scene::{Diagnostic, Scene};
use crate::viewer::stage::Shading;

/// Hidden, so that the folder lists nothing but frames.
const RECIPE_FILE: &str = ".arcrail-render";

/// Everything on which the frames depend.
pub(crate) struct Recipe<'a> {
    pub scene: &'a Scene,
    pub camera: &'a str,
    pub size: PictureSize,
    pub fps: f64,
    pub shading: Shading,
    pub background: Option<Srgba>,
}

impl Recipe<'_> {
    /// A line for each ingredient, as `name: value`.
    fn text(&self) -> io::Result<String> {
        let Self { scene, camera, size, fps, shading, background } = self;
        let background =
            background.map_or(String::new(), |color| format!("background: {}\n", color.to_hex()));
        Ok(format!(
            "scene: {:016x}\ncamera: {camera:?}\nsize: {size}\nframe rate: {fps}\nshading: {shading:?}\n{background}version of arcrail: {}\n",
            fingerprint(scene)?,
            env!("CARGO_PKG_VERSION")
        ))
    }
}

pub(crate) struct FrameFolder(PathBuf);

impl FrameFolder {
    /// Creates the folder or joins it. If it holds frames of another recipe, `overwrite` removes
    /// them; without it they are an error.
    pub(crate) fn open(path: &Path, recipe: &Recipe, overwrite: bool) -> Result<Self, Diagnostic> {
        let failed = |error: io::Error| Diagnostic::write_failed(path, &error);
        let (text, recipe_file) = (recipe.text().map_err(failed)?, path.join(RECIPE_FILE));
        fs::create_dir_all(path).map_err(failed)?;
        // Another run writes its recipe before its frames, so look for them in the opposite order.
        let has_frames = frames_in(path).map_err(failed)?.next().is_some();
        let conflict = match fs::read_to_string(&recipe_file) {
            Ok(found) if found == text => return Ok(Self(path.to_owned())),
            Ok(found) => Some(format!("it was rendered with another {}", difference(&found, &text))),
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(failed(error)),
            Err(_) => has_frames.then(|| "it holds frames of unknown origin".to_owned()),
        };
        if let Some(conflict) = conflict {
            if !overwrite {
                let message =
                    format!("{conflict}; render to another folder, or replace its frames with `--overwrite`");
                return Err(Diagnostic::error(message).in_file(&path.display().to_string()));
            }
            frames_in(path).and_then(|mut frames| frames.try_for_each(fs::remove_file)).map_err(failed)?;
        }
        write_atomically(&recipe_file, |out| out.write_all(text.as_bytes())).map_err(failed)?;
        Ok(Self(path.to_owned()))
    }

    pub(crate) fn has(&self, frame: usize) -> bool {
        fs::metadata(self.0.join(frame_file_name(frame))).is_ok_and(|file| file.len() > 0)
    }

    pub(crate) fn picture(&self, frame: usize, size: PictureSize) -> Result<RgbImage, Diagnostic> {
        let path = self.0.join(frame_file_name(frame));
        let picture = image::open(&path).map(|picture| picture.into_rgb8());
        picture.ok().filter(|picture| picture.dimensions() == (size.width, size.height)).ok_or_else(|| {
            let message = format!("it is no whole picture of {size}; remove it, and it is rendered again");
            Diagnostic::error(message).in_file(&path.display().to_string())
        })
    }

    pub(crate) fn keep(&self, frame: usize, picture: &RgbImage) -> Result<(), Diagnostic> {
        write_png(&self.0.join(frame_file_name(frame)), picture)
    }
}

fn frames_in(folder: &Path) -> io::Result<impl Iterator<Item = PathBuf>> {
    let entries = fs::read_dir(folder)?.flatten();
    Ok(entries
        .filter(|entry| entry.file_name().to_str().is_some_and(is_frame_file_name))
        .map(|entry| entry.path()))
}

/// The name of the first ingredient that two recipes do not share.
fn difference<'a>(found: &'a str, wanted: &'a str) -> &'a str {
    let lacking = |one: &'a str, other: &str| one.lines().find(|line| !other.lines().any(|own| own == *line));
    let differing = lacking(wanted, found)
        .or_else(|| lacking(found, wanted).filter(|line| line.starts_with("background:")));
    differing.and_then(|line| line.split(':').next()).unwrap_or("program")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_of_another_recipe_are_refused_or_replaced_but_never_mixed() {
        let (folder, scene) = (tempfile::tempdir().unwrap(), Scene::parse("Scene()", ".").unwrap());
        let open = |width, overwrite| {
            let size = PictureSize { width, height: 2 };
            let recipe = Recipe {
                scene: &scene,
                camera: "fly",
                size,
                fps: 30.0,
                shading: Shading::Lit,
                background: None,
            };
            FrameFolder::open(folder.path(), &recipe, overwrite)
        };
        let is_refused =
            |width, why| open(width, false).err().is_some_and(|error| error.message().contains(why));
        let bystander = folder.path().join("frame_notes.png");
        fs::write(&bystander, "mine").unwrap();

        open(2, false).unwrap().keep(7, &RgbImage::new(2, 2)).unwrap();
        assert!(open(2, false).unwrap().has(7) && open(2, true).unwrap().has(7));
        assert!(is_refused(4, "another size"));
        fs::remove_file(folder.path().join(RECIPE_FILE)).unwrap();
        assert!(is_refused(2, "unknown origin"));
        assert!(!open(4, true).unwrap().has(7) && bystander.exists());
    }
}
