//! Curves, sweeps and camera flights in a Bevy app.
//!
//! The builders of [`geometry`](crate::geometry) are components, and so is what they build:
//!
//! | Spawn | The plugin adds |
//! |---|---|
//! | A curve's builder, such as [`Spline`] | [`Curve`](crate::geometry::Curve) |
//! | [`Sweep`] and [`Along`] a curve's entity | `Mesh3d` |
//! | [`Shot`] and [`Along`] a curve's entity | [`Flight`](crate::geometry::Flight), [`Playback`] |
//! | [`ArcrailSceneRoot`] | A named child for each item of the scene |
//! | [`SceneCamera`] | The flight of one of a scene's cameras, and [`Playback`] |
//!
//! Change a component and only what depends on it is built again. If a build fails, the entity
//! gets a [`BuildError`] and keeps its last good result.
//!
//! The plugin sets the `Transform` of sweeps and of whatever flies. To move them as a whole, give
//! them one parent.

mod components;
mod curves;
mod flights;
mod scene_asset;
mod scene_root;
mod surfaces;

use bevy::prelude::*;

pub use crate::geometry::{ArcSpline, Bezier, FrameMode, Profile, Rounded, Shot, Spline, Sweep};
pub use components::{Along, BuildError, WorldOrigin};
pub use flights::Playback;
pub use scene_asset::ArcrailScene;
pub use scene_root::{ArcrailSceneRoot, SceneCamera};

/// Builds curves, sweeps and flights, plays the flights, and loads scene files.
///
/// It needs no window. Without Bevy's `AssetPlugin` it still builds curves and plays flights.
#[derive(Clone, Copy, Debug, Default)]
pub struct ArcrailPlugin;

/// The plugin's steps, in their order. They run in `PostUpdate`, before transforms propagate.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ArcrailSystems {
    /// Builds curves and spawns scenes.
    BuildCurves,
    /// Builds the meshes and flights along the curves.
    BuildAlongCurves,
    /// Advances playback and moves what flies.
    Fly,
}

impl Plugin for ArcrailPlugin {
    fn build(&self, app: &mut App) {
        use ArcrailSystems::{BuildAlongCurves, BuildCurves, Fly};
        app.init_resource::<WorldOrigin>()
            .configure_sets(
                PostUpdate,
                (BuildCurves, BuildAlongCurves, Fly).chain().before(TransformSystems::Propagate),
            )
            .add_plugins((curves::plugin, flights::plugin, surfaces::plugin));
        if app.is_plugin_added::<AssetPlugin>() {
            app.add_plugins((scene_asset::plugin, scene_root::plugin));
        }
    }
}
