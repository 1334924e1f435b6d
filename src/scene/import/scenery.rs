//! The backdrop of an imported scene: what its camera saw, and where its photographs were taken.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::text::relative_path;
use super::{Draft, ImportOptions, orbit};
use crate::formats::read::{Contents, Files, Photos, ReadError, SceneryFile, photos_near};
use crate::geometry::Bounds;
use crate::scene::Diagnostic;
use crate::scene::build::LastRead;
use crate::scene::build::backdrop::{Scenery, read_options, upright};
use crate::scene::description::{BackdropItem, Up};

/// Photographs that lean by more degrees than this from the scene's up were not merely held askew.
const ASKEW: f64 = 5.0;

/// Reads the files round the one that is imported.
pub(super) struct Surroundings<'a> {
    /// The folder to which the scene's paths are relative.
    pub folder: &'a Path,
    pub options: &'a ImportOptions,
    pub last_read: &'a LastRead,
}

impl Surroundings<'_> {
    pub(super) fn relative(&self, path: &Path) -> PathBuf {
        path.strip_prefix(self.folder).map_or_else(|_| relative_path(path, self.folder), Path::to_owned)
    }

    fn read(&self, path: &Path) -> Result<Arc<Contents>, ReadError> {
        self.last_read.read(&Files::default(), path, &read_options()).outcome
    }

    fn photos(&self, path: &Path) -> Option<Arc<Photos>> {
        match &*self.read(path).ok()? {
            Contents::Photos(photos) => Some(photos.clone()),
            _ => None,
        }
    }

    /// The scene for a file that holds nothing to fly along.
    pub(super) fn describe(&self, path: &Path, scenery: &Scenery) -> Draft {
        let (own_up, what): (DVec3, _) = match scenery {
            Scenery::Photos(photos) => return self.describe_photos(photos),
            Scenery::Model(model) if model.is_gltf() => (model.up, None),
            Scenery::Model(model) => {
                (model.up, Some(format!("a model of {} triangles", model.triangles.indices.len())))
            }
            Scenery::Cloud(cloud) => {
                (cloud.guessed_up(), Some(format!("a cloud of {} points", cloud.positions.len())))
            }
            Scenery::Splats(splats) => (splats.up, Some(format!("{} splats", splats.splats.len()))),
        };
        let photos = photos_near(&Files::default(), path).and_then(|path| self.photos(&path));
        let up = self.options.up.unwrap_or(Up::along(photos.as_ref().map_or(own_up, |photos| photos.up)));
        let bounds: Bounds = scenery.bounds().transformed(scenery.stood_upright(up));
        let mut draft = orbit::describe(&self.relative(path), bounds, up, self.options);
        draft
            .diagnostics
            .extend(what.map(|what| Diagnostic::note(format!("read {what}, with {up} up (`--up`)"))));
        photos.iter().for_each(|photos| self.add_photos(&mut draft, photos));
        draft
    }

    /// Scattered photographs are no path, so the scene has only its backdrop.
    fn describe_photos(&self, photos: &Photos) -> Draft {
        let mut draft = Draft::new(self.options.up.unwrap_or(Up::along(photos.up)));
        draft.diagnostics.extend(photos.notices.iter().map(Diagnostic::from));
        self.add_best(&mut draft, &photos.scenery);
        self.add_photos(&mut draft, photos);
        draft
    }

    /// Adds the first of `candidates` that can be shown. A recording is of use without any.
    pub(super) fn add_best(&self, draft: &mut Draft, candidates: &[SceneryFile]) {
        for SceneryFile { path, placement } in candidates {
            match self.read(path).map(|contents| Scenery::of(&contents)) {
                Ok(Some(scenery)) => {
                    // A model that was stood upright would leave its own camera behind.
                    let undo = if scenery.is_gltf() {
                        upright(draft.description.up).inverse()
                    } else {
                        DAffine3::IDENTITY
                    };
                    return draft
                        .description
                        .backdrop
                        .push(BackdropItem::placed(self.relative(path), *placement * undo));
                }
                Ok(None) => {}
                Err(error) => {
                    draft.diagnostics.push(Diagnostic::warning(format!("a model is not shown: {error}")))
                }
            }
        }
    }

    pub(super) fn add_photos_of(&self, draft: &mut Draft, path: &Path) {
        self.photos(path).iter().for_each(|photos| self.add_photos(draft, photos));
    }

    fn add_photos(&self, draft: &mut Draft, photos: &Photos) {
        draft.description.backdrop.push(BackdropItem::at(self.relative(&photos.file)));
        let (Some(level), None, up) = (photos.level, self.options.up, draft.description.up) else { return };
        let lean = level.angle_between(up.vector()).to_degrees();
        if photos.up == level && matches!(up, Up::Toward(_)) {
            draft.diagnostics.push(Diagnostic::note(format!(
                "it lies askew, so its cameras level it, with {up} up (`--up`)"
            )));
        } else if lean > ASKEW {
            let level = Up::along(level);
            let text =
                format!("{up} is up, from which its cameras lean by {lean:.0}°; `--up {level}` levels it");
            draft.diagnostics.push(Diagnostic::note(text));
        }
    }
}
