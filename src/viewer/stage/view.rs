//! The cameras that look at the stage.

use bevy::camera::visibility::RenderLayers;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::light::cluster::ClusterConfig;
use bevy::prelude::*;
use bevy::render::render_resource::TextureUsages;

use super::{framing, projection};
use crate::plugin::Playback;

/// The two ways of looking at the stage.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    /// From outside, with all overlays.
    Orbit,
    /// Through the scene's camera.
    Ride,
}

impl View {
    /// What only this view shows. Layer 0 is shown in both.
    pub(crate) fn own_layer(self) -> RenderLayers {
        RenderLayers::layer(1 + self as usize)
    }
}

/// A camera for one view of the stage. Give it a `RenderTarget`.
pub(crate) fn view_camera(view: View) -> impl Bundle {
    (
        view,
        // Splats read the depth of the meshes.
        Camera3d {
            depth_texture_usages: (TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING).into(),
            ..default()
        },
        Camera { order: view as isize - 2, ..default() },
        projection::perspective(framing::ORBIT_FOV),
        view.own_layer().with(0),
        Playback::paused_at(0.0),
        // The splats' shaders count on four samples.
        (Msaa::Sample4, Tonemapping::None, DebandDither::Disabled, ClusterConfig::Single),
    )
}
