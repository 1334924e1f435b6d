//! What stands behind the scene: how far it has loaded, and its point clouds.

use std::sync::Arc;

use bevy::math::DAffine3;
use bevy::prelude::*;

use super::drawable::{DotStyle, Drawable, thinned};
use super::drawn::{DrawPlan, DrawnId};
use super::{Look, Shown, StageSpace, palette};
use crate::formats::read::Cloud;
use crate::geometry::Bounds;
use crate::scene::build::backdrop::Scenery;
use crate::scene::{Diagnostic, Scene};

/// A denser cloud is thinned to this many points.
const MOST_POINTS: usize = 1_500_000;

/// How far the models and the splats are on their way to the stage.
#[derive(Resource, Default)]
pub(crate) struct Backdrops {
    pub(super) models: Arrival,
    pub(super) splats: Arrival,
}

#[derive(Default)]
pub(super) struct Arrival {
    pub is_awaited: bool,
    pub errors: Vec<Diagnostic>,
}

impl Backdrops {
    /// Whether each is on the stage, or has failed.
    pub(crate) fn is_settled(&self) -> bool {
        !self.models.is_awaited && !self.splats.is_awaited
    }

    pub(crate) fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.models.errors.iter().chain(&self.splats.errors)
    }
}

pub(super) fn bounds(scene: &Scene) -> Option<Bounds> {
    scene.backdrop().map(|backdrop| backdrop.bounds).reduce(Bounds::union)
}

pub(super) fn plan(plan: &mut DrawPlan, shown: &Shown, _: &Look) {
    for (index, backdrop) in shown.scene.backdrop().enumerate() {
        if let Scenery::Cloud(cloud) = &backdrop.scenery {
            let (cloud, transform) = (cloud.clone(), backdrop.transform);
            let inputs = (Arc::as_ptr(&cloud), transform.to_cols_array().map(f64::to_bits));
            plan.add(DrawnId::Cloud(index), inputs, None, move |space| specks(&cloud, transform, space));
        }
    }
}

fn specks(cloud: &Cloud, transform: DAffine3, space: &StageSpace) -> Drawable {
    let count = cloud.positions.len();
    let color = |index: usize| {
        cloud
            .colors
            .as_ref()
            .map_or(palette::CONSTRUCTION, |colors| Srgba::from_u8_array_no_alpha(colors[index]))
    };
    let dots = thinned(count, MOST_POINTS)
        .map(|index| (space.point(transform.transform_point3(cloud.positions[index])), color(index).into()));
    // Sparse clouds need larger points to read as surfaces.
    Drawable::dots(dots, DotStyle::Speck { radius: (260.0 / (count as f32).sqrt()).clamp(1.0, 2.6) })
}
