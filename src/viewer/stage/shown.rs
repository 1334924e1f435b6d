//! The scene on the stage, and its place there.

use std::sync::Arc;

use bevy::prelude::*;

use super::{Look, STAGE_SIZE, StageSpace, backdrop, framing};
use crate::geometry::{Bounds, Flight};
use crate::scene::Scene;
use crate::scene::build::BuildOptions;
use crate::scene::source::Source;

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
        let lowest =
            framing::corners(bounds).map(|corner| space.point(corner).y).into_iter().fold(f32::MAX, f32::min);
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
}

/// The box round everything that is drawn; for an empty scene, room to start one.
pub(crate) fn whole_bounds(scene: &Scene) -> Bounds {
    let spheres = scene.curves().filter_map(|(_, curve)| curve.sphere());
    let globes = spheres
        .map(|sphere| Bounds { min: sphere.center - sphere.radius, max: sphere.center + sphere.radius });
    let everything = scene.bounds().into_iter().chain(globes).chain(backdrop::bounds(scene));
    let level = (1.0 - scene.up().abs()) * 5.0;
    everything
        .reduce(Bounds::union)
        .unwrap_or(Bounds { min: -level, max: level }.union(Bounds::at(scene.up() * 2.0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ground_is_below_the_scene_whichever_way_is_up() {
        for up in ["Y", "Z", "MinusY"] {
            let text = format!(r#"Scene(up: {up}, curves: {{"a": Spline(points: [(0, 0, 0), (1, 2, 3)])}})"#);
            let Shown { scene, space, ground } = Shown::new(Scene::parse(&text, ".").unwrap());
            let points = scene.curve("a").unwrap().control_points();
            assert!(points.iter().all(|&point| space.point(point).y > ground), "{up}");
        }
    }
}
