//! The way from a scene's coordinates to nerfstudio's training space, in which it reads camera paths.

use std::path::{Path, PathBuf};

use glam::DAffine3;

use crate::formats::read::{Contents, Dataparser, PoseSpace, is_camera_path, read};
use crate::scene::Diagnostic;
use crate::scene::build::backdrop::{Scenery, read_options};
use crate::scene::description::Up;
use crate::scene::export::Export;

/// The poses that a scene was laid against.
struct Capture {
    space: PoseSpace,
    file: PathBuf,
    /// From their file's coordinates to the scene's.
    placement: DAffine3,
}

impl Export<'_> {
    pub(super) fn training_space(&mut self) -> Result<DAffine3, Diagnostic> {
        let source = &self.scene.source;
        let capture = self.capture();
        if let Some(Capture { space: PoseSpace::Trained, placement, .. }) = capture {
            return Ok(placement.inverse());
        }
        let folders = [
            capture.as_ref().and_then(|capture| capture.file.parent()),
            source.path.as_deref(),
            Some(&source.folder),
        ];
        let beside = folders.map(|folder| Some(folder?.join(Dataparser::FILE)));
        let found = beside
            .into_iter()
            .flatten()
            .find(|path| source.files.is_file(path))
            .filter(|_| capture.is_some() || !self.is_trained());
        let Some(path) = self.options.dataparser.clone().or(found) else {
            self.say_if_up_is_not(Up::Z, "nerfstudio");
            self.said.extend(capture.map(|_| {
                Diagnostic::warning(format!(
                    "nerfstudio reads a path in its training space, but this one is in the capture's coordinates; \
                     give the model's {} with `--dataparser`",
                    Dataparser::FILE
                ))
            }));
            return Ok(DAffine3::IDENTITY);
        };
        let dataparser = Dataparser::read(&source.files, &path)?;
        let written = format!("the poses are written in nerfstudio's training space, by {}", path.display());
        self.said.push(Diagnostic::note(match capture {
            Some(_) => written,
            None => {
                format!("{written}; if the scene is in that space already, export it from another folder")
            }
        }));
        let mut neighbours =
            [source.folder.join("transforms.json"), path.with_file_name("transforms.json")].into_iter();
        Ok(match capture.or_else(|| neighbours.find_map(|path| self.capture_at(&path))) {
            Some(Capture { space, placement, .. }) => dataparser.to_training(space) * placement.inverse(),
            None => dataparser.to_training(PoseSpace::Colmap),
        })
    }

    /// The photographs in the backdrop, or else those that a `File` curve follows.
    fn capture(&self) -> Option<Capture> {
        let in_backdrop = self.scene.backdrop().find_map(|backdrop| match &backdrop.scenery {
            Scenery::Photos(photos) => Some(Capture {
                space: photos.space,
                file: photos.file.clone(),
                placement: backdrop.transform,
            }),
            _ => None,
        });
        in_backdrop.or_else(|| self.curve_files().find_map(|path| self.capture_at(&path)))
    }

    fn capture_at(&self, path: &Path) -> Option<Capture> {
        let Ok(Contents::Photos(photos)) = read(&self.scene.source.files, path, &read_options()) else {
            return None;
        };
        Some(Capture { space: photos.space, file: photos.file.clone(), placement: DAffine3::IDENTITY })
    }

    fn curve_files(&self) -> impl Iterator<Item = PathBuf> {
        let source = &self.scene.source;
        let count = source.description.paths().count() - source.description.backdrop.len();
        let mut paths: Vec<_> =
            source.description.paths().take(count).map(|path| source.folder.join(path)).collect();
        paths.sort();
        paths.dedup();
        paths.into_iter()
    }

    /// Whether the scene was laid against something that nerfstudio wrote: splats or a camera path.
    fn is_trained(&self) -> bool {
        let source = &self.scene.source;
        let is_exported = |scenery: &Scenery| match scenery {
            Scenery::Cloud(cloud) => cloud.stated_up.is_some(),
            other => matches!(other, Scenery::Splats(_)),
        };
        self.scene.backdrop().any(|backdrop| is_exported(&backdrop.scenery))
            || source
                .path
                .iter()
                .cloned()
                .chain(self.curve_files())
                .any(|path| is_camera_path(&source.files, &path))
    }
}
