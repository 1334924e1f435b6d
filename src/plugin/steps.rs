//! The plugin, and the order of its steps.

use bevy::asset::AssetEventSystems;
use bevy::camera::CameraUpdateSystems;
use bevy::prelude::*;

use super::{
    PendingBuilds, WorldOrigin, components, curves, flights, followers, meshes, regions, scene_asset,
    scene_root, surfaces,
};

/// Builds curves, surfaces and flights, plays the flights, and loads scene files.
///
/// It needs no window. Without Bevy's `AssetPlugin` it still builds curves and plays flights.
#[derive(Clone, Copy, Debug, Default)]
pub struct ArcrailPlugin;

/// The plugin's steps, in their order. They run in `PostUpdate`, before transforms propagate.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ArcrailSystems {
    /// Builds curves and regions, and spawns scenes.
    BuildCurves,
    /// Builds the meshes and flights along the curves.
    BuildAlongCurves,
    /// Advances playback and moves what flies or follows.
    Fly,
}

impl Plugin for ArcrailPlugin {
    fn build(&self, app: &mut App) {
        use ArcrailSystems::{BuildAlongCurves, BuildCurves, Fly};
        app.init_resource::<WorldOrigin>()
            .init_resource::<PendingBuilds>()
            .add_systems(PostUpdate, PendingBuilds::forget.before(BuildCurves))
            .configure_sets(
                PostUpdate,
                (BuildCurves, BuildAlongCurves, Fly)
                    .chain()
                    .before(TransformSystems::Propagate)
                    // A mesh that the renderer hears of a frame late is not drawn in this one.
                    .before(AssetEventSystems)
                    // And a lens would zoom a frame late.
                    .before(CameraUpdateSystems),
            )
            .add_plugins((components::plugin, curves::plugin, surfaces::plugin, meshes::plugin))
            .add_plugins((regions::plugin, flights::plugin, followers::plugin));
        if app.is_plugin_added::<AssetPlugin>() {
            app.add_plugins((scene_asset::plugin, scene_root::plugin));
        }
    }
}
