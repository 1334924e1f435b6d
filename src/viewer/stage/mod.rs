//! The stage: a scene as Bevy draws it. The window and offscreen rendering show the same one.
//!
//! Set [`Shown`] and [`Look`], and point a [`view_camera`] at it. What is drawn follows, off the
//! main thread, and only for the items that changed.

mod art;
mod backdrop;
pub(crate) mod curves;
pub(crate) mod framing;
mod guide_rails;
mod look;
mod materials;
pub(crate) mod palette;
mod pieces;
mod sky;
mod space;
pub(crate) mod surfaces;

use std::sync::Arc;

use bevy::camera::visibility::RenderLayers;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::light::cluster::{ClusterConfig, GlobalClusterSettings};
use bevy::math::DVec3;
use bevy::prelude::*;

use crate::geometry::{Bounds, CameraPose, Flight};
use crate::scene::Scene;
use crate::scene::build::BuildOptions;
use crate::scene::source::Source;
pub(crate) use backdrop::Backdrops;
pub(crate) use look::{Look, Overlay, Shading};
pub(crate) use pieces::{ON_TOP, Pieces};
pub(crate) use space::{STAGE_SIZE, StageSpace};

pub(crate) fn plugin(app: &mut App) {
    app.init_resource::<Shown>().init_resource::<Look>().add_plugins((
        materials::plugin,
        sky::plugin,
        pieces::plugin,
        backdrop::plugin,
    ));
    // The stage has no point lights to sort, and a software driver is slow to find that out.
    app.add_systems(Startup, |mut clusters: ResMut<GlobalClusterSettings>| clusters.gpu_clustering = None);
}

/// The systems in `Update` that make the stage follow [`Shown`] and [`Look`].
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StageSystems;

/// The scene on the stage.
#[derive(Resource, Clone, Debug)]
pub(crate) struct Shown {
    pub scene: Arc<Scene>,
    pub space: StageSpace,
    /// The height of the ground on the stage.
    pub ground: f32,
}

impl Default for Shown {
    fn default() -> Self {
        Self::new(Scene::build(Source::default(), BuildOptions::default(), None))
    }
}

impl Shown {
    pub(crate) fn new(scene: Scene) -> Self {
        let bounds = whole_bounds(&scene);
        let space = StageSpace::fitting(bounds, scene.up());
        let lowest = space.point(bounds.min).y;
        // Only a model has a floor of its own to stand on.
        let clearance = if scene.backdrop().next().is_some() { 0.0 } else { 0.025 * STAGE_SIZE as f32 };
        Self { scene: Arc::new(scene), space, ground: lowest - clearance }
    }

    /// An edited version of this scene, in the same place on the stage if it still fits there.
    pub(crate) fn edited(&self, scene: Scene) -> Self {
        if self.space.suits(whole_bounds(&scene), scene.up()) {
            Self { scene: Arc::new(scene), ..*self }
        } else {
            Self::new(scene)
        }
    }

    /// The camera that the ride view shows, with its name.
    pub(crate) fn ridden(&self, look: &Look) -> Option<(&str, &Flight)> {
        let is_chosen = |(name, _): &(&str, _)| look.camera.as_deref() == Some(name);
        self.scene.cameras().find(is_chosen).or_else(|| self.scene.cameras().next())
    }

    /// The distance between the grid's major lines, in scene units.
    pub(crate) fn grid_spacing(&self) -> f64 {
        10_f64.powf((0.7 * STAGE_SIZE / self.space.scale).log10().floor())
    }

    /// Puts a view's camera where a scene's camera is.
    pub(crate) fn aim(&self, pose: &CameraPose, transform: &mut Transform, projection: &mut Projection) {
        *transform = self.space.camera(pose);
        if let Projection::Perspective(lens) = projection {
            lens.fov = pose.fov.to_radians() as f32;
        }
    }
}

/// The box round everything that is drawn; for an empty scene, room to start one.
pub(crate) fn whole_bounds(scene: &Scene) -> Bounds {
    let spheres = scene.curves().filter_map(|(_, curve)| curve.sphere());
    let globes = spheres
        .map(|sphere| Bounds { min: sphere.center - sphere.radius, max: sphere.center + sphere.radius });
    let everything = scene.bounds().into_iter().chain(globes).chain(backdrop::bounds(scene));
    let level = (DVec3::ONE - scene.up()) * 5.0;
    everything.reduce(Bounds::union).unwrap_or(Bounds { min: -level, max: level + scene.up() * 2.0 })
}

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
    // Depth is reversed and has no far plane, so a very near plane costs no precision.
    let lens = PerspectiveProjection { fov: framing::ORBIT_FOV, near: 1e-4, far: 1e6, ..default() };
    (
        view,
        Camera3d::default(),
        Camera { order: view as isize - 2, ..default() },
        Projection::Perspective(lens),
        view.own_layer().with(0),
        (Tonemapping::None, DebandDither::Disabled, ClusterConfig::Single),
    )
}
