//! Scene files as Bevy assets.

use std::collections::HashMap;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use bevy::asset::io::Reader;
use bevy::asset::io::file::FileAssetReader;
use bevy::asset::{AssetLoader, LoadContext};
use bevy::prelude::*;

use crate::formats::read::source::decode;
use crate::scene::build::BuildOptions;
use crate::scene::source::Source;
use crate::scene::{Diagnostic, Scene, SceneError, Severity};

pub(super) fn plugin(app: &mut App) {
    let folder = app.get_added_plugins::<AssetPlugin>().first().map(|assets| assets.file_path.clone());
    let root = FileAssetReader::get_base_path().join(folder.unwrap_or_default());
    app.init_asset::<ArcrailScene>().register_asset_loader(SceneLoader { root, loaded: Mutex::default() });
}

/// A built [`Scene`] as an asset, loaded from a `.ron` file.
///
/// The files that a scene names are read from beside it, in the app's asset folder on disk.
#[derive(Asset, TypePath, Clone, Debug)]
pub struct ArcrailScene(Arc<Scene>);

impl From<Scene> for ArcrailScene {
    fn from(scene: Scene) -> Self {
        Self(Arc::new(scene))
    }
}

impl Deref for ArcrailScene {
    type Target = Scene;

    fn deref(&self) -> &Scene {
        &self.0
    }
}

#[derive(TypePath)]
struct SceneLoader {
    /// The app's asset folder.
    root: PathBuf,
    /// The scenes that are still in use, so that a reload builds only the items that changed.
    loaded: Mutex<HashMap<PathBuf, Weak<Scene>>>,
}

impl SceneLoader {
    fn loaded(&self) -> MutexGuard<'_, HashMap<PathBuf, Weak<Scene>>> {
        self.loaded.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl AssetLoader for SceneLoader {
    type Asset = ArcrailScene;
    type Settings = ();
    type Error = BevyError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        _: &(),
        context: &mut LoadContext<'_>,
    ) -> Result<ArcrailScene> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).await?;
        let path = context.path().path().to_owned();
        let folder = self.root.join(path.parent().unwrap_or(Path::new("")));
        let name = path.display().to_string();
        let text = decode(bytes).map_err(|error| SceneError::from(Diagnostic::from(error).in_file(&name)))?;
        let source = Source::from_text(&name, &folder, &text)?;
        let previous = self.loaded().get(&path).and_then(Weak::upgrade);
        let scene = Arc::new(Scene::build(source, BuildOptions::default(), previous.as_deref()));
        if let Some(error) = scene.error() {
            return Err(error.into());
        }
        self.loaded().insert(path, Arc::downgrade(&scene));
        for file in scene.files().filter_map(|file| file.path.strip_prefix(&self.root).ok()) {
            // Reading a file through Bevy is what makes its change reload the scene.
            let _ = context.read_asset_bytes(file.to_owned()).await;
        }
        for warning in scene.diagnostics().iter().filter(|said| said.severity() == Severity::Warning) {
            warn!("{warning}");
        }
        Ok(ArcrailScene(scene))
    }

    fn extensions(&self) -> &[&str] {
        &["arcrail.ron", "ron"]
    }
}
