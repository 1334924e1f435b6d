//! Curves, surfaces and camera flights in a Bevy app.
//!
//! The builders of [`geometry`](crate::geometry) are components, and so is what they build:
//!
//! | Spawn | The plugin adds |
//! |---|---|
//! | A curve's builder, such as [`Spline`]; or [`Offset`] and [`Along`] | [`Curve`](crate::geometry::Curve) |
//! | [`Sweep`] and [`Along`]; [`TwoRail`] and [`Between`]; or [`RoundedPrism`] | [`Surface`](crate::geometry::Surface), `Mesh3d` |
//! | [`Loops`]; or [`Offset`] and [`OfRegion`] | [`Region`], which [`OfRegion`] also gives a [`Sweep`] or a [`RoundedPrism`] |
//! | [`Shot`] and [`Along`] | [`Flight`](crate::geometry::Flight), [`Playback`] |
//! | [`Follower`] and [`Along`] | Nothing: it drives the entity |
//! | [`ArcrailSceneRoot`] | A named child for each item of the scene |
//! | [`SceneCamera`] | The flight of one of a scene's cameras, and [`Playback`] |
//!
//! Change a component and only what depends on it is built again: at once if that is quick, and
//! otherwise on the task pool. Meanwhile, and if it fails with a [`BuildError`], the entity keeps
//! its last good result. Observers hear of [`Built`] and [`BuildFailed`].
//!
//! The plugin sets the `Transform` of surfaces and of whatever flies or follows. To move them, give
//! their path a `Transform`, or give them all one parent.

mod builds;
mod components;
mod curves;
mod flights;
mod followers;
mod gizmos;
mod jobs;
mod meshes;
mod placement;
mod pose_table;
mod regions;
mod routes;
mod scene_asset;
mod scene_root;
mod steps;
mod surfaces;

pub use crate::geometry::{
    ArcSpline, Bezier, FrameMode, Key, Offset, Profile, Region, Rounded, RoundedPrism, Shot, Spline, Sweep,
    TwoRail,
};
pub use builds::{BuildError, BuildFailed, Built, PendingBuilds};
pub use components::{Along, Between};
pub use flights::{KeyPassed, Playback, ShotEnded, ShotLooped};
pub use followers::Follower;
pub use gizmos::{ArcrailGizmos, ArcrailGizmosPlugin};
pub(crate) use jobs::caught;
pub(crate) use meshes::{MadeMesh, MeshMaker};
pub use placement::WorldOrigin;
pub use regions::{Loops, OfRegion};
pub use routes::ClearOf;
pub use scene_asset::ArcrailScene;
pub(crate) use scene_root::SceneItem;
pub use scene_root::{ArcrailSceneRoot, SceneCamera};
pub use steps::{ArcrailPlugin, ArcrailSystems};
