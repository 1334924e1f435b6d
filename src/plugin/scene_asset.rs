//! Scene files as Bevy assets.

use std::collections::HashMap;
use std::ops::Deref;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use bevy::asset::io::Reader;
use bevy::asset::{AssetLoader, AssetPath, LoadContext};
use bevy::prelude::*;

use crate::formats::read::Files;
use crate::formats::read::source::decode;
use crate::scene::build::BuildOptions;
use crate::scene::source::Source;
use crate::scene::{Diagnostic, Scene, SceneError, Severity};

pub(super) fn plugin(app: &mut App) {
    app.init_asset::<ArcrailScene>().init_asset_loader::<SceneLoader>();
}

/// A built [`Scene`] as an asset.
///
/// It is loaded from an `.arcrail.ron` file, or from any other whose handle has this type. The files
/// that a scene names are read from beside it, through the same asset source.
#[derive(Asset, TypePath, Clone, Debug)]
pub struct ArcrailScene(pub(crate) Arc<Scene>);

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

#[derive(TypePath, Default)]
struct SceneLoader {
    /// The scenes that are still in use, so that a reload builds only the items that changed.
    loaded: Mutex<HashMap<AssetPath<'static>, Weak<Scene>>>,
}

impl SceneLoader {
    fn loaded(&self) -> MutexGuard<'_, HashMap<AssetPath<'static>, Weak<Scene>>> {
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
        let path = context.path().clone_owned();
        let name = path.path().display().to_string();
        let text = decode(bytes).map_err(|error| SceneError::from(Diagnostic::from(error).in_file(&name)))?;
        let mut source = Source::from_text(&name, path.path().parent().unwrap_or(Path::new("")), &text)?;
        source.files = Files::in_memory();
        // A backdrop can be huge, and a game need not ship it unless a path is routed round it.
        if !source.description.curves.values().any(|curve| curve.clearance().is_some()) {
            Arc::make_mut(&mut source.description).backdrop.clear();
        }
        let mut last = self.loaded().get(&path).and_then(Weak::upgrade);
        // Asking for a file is what makes it wanted.
        for file in source.description.paths() {
            source.files.stamp(&source.folder.join(file));
        }
        let mut wanted = source.files.wanted();
        // A file can name others in turn, which shows only when it is read.
        let scene = loop {
            for file in wanted {
                let beside = AssetPath::from_path_buf(file.clone()).with_source(path.source().clone_owned());
                source.files.supply(&file, context.read_asset_bytes(beside).await.ok());
            }
            let scene = Arc::new(Scene::build(source.clone(), BuildOptions::default(), last.as_deref()));
            wanted = source.files.wanted();
            if wanted.is_empty() {
                break scene;
            }
            last = Some(scene);
        };
        if let Some(error) = scene.error() {
            return Err(error.into());
        }
        self.loaded().insert(path, Arc::downgrade(&scene));
        for warning in scene.diagnostics().iter().filter(|said| said.severity() == Severity::Warning) {
            warn!("{warning}");
        }
        Ok(ArcrailScene(scene))
    }

    fn extensions(&self) -> &[&str] {
        &["arcrail.ron"]
    }
}
