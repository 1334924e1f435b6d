//! The user's own models and point clouds, behind the scene.

use std::path::Path;
use std::sync::Arc;

use bevy::asset::{AssetPath, RecursiveDependencyLoadState};
use bevy::gltf::GltfLoaderSettings;
use bevy::math::DAffine3;
use bevy::prelude::*;
use bevy::world_serialization::{WorldInstance, WorldInstanceSpawner};

use super::drawable::{DotStyle, Drawable, thinned};
use super::drawn::{DrawPlan, DrawnId};
use super::{Look, Shown, StageSpace, StageSystems, View, palette};
use crate::formats::read::{Appearance, Cloud};
use crate::geometry::Bounds;
use crate::scene::build::FileStamp;
use crate::scene::build::backdrop::Scenery;
use crate::scene::{Diagnostic, Scene};

/// A denser cloud is thinned to this many points.
const MOST_POINTS: usize = 1_500_000;

pub(super) fn plugin(app: &mut App) {
    let systems = (place_models.run_if(resource_changed::<Shown>), finish_loading, light_models);
    app.init_resource::<Backdrops>().add_systems(Update, systems.chain().in_set(StageSystems));
}

/// The glTF models on the stage, which Bevy loads by itself.
#[derive(Resource, Default)]
pub(crate) struct Backdrops(Vec<Model>);

struct Model {
    file: FileStamp,
    asset: Handle<Gltf>,
    entity: Entity,
    state: Loading,
}

#[derive(PartialEq)]
enum Loading {
    Reading,
    Spawning,
    Done,
    Failed(Diagnostic),
}

impl Backdrops {
    /// Whether every model is on the stage, or has failed.
    pub(crate) fn is_settled(&self) -> bool {
        self.0.iter().all(|model| matches!(model.state, Loading::Done | Loading::Failed(_)))
    }

    pub(crate) fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.iter().filter_map(|model| match &model.state {
            Loading::Failed(error) => Some(error),
            _ => None,
        })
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
        } else if let Scenery::Splats(splats) = &backdrop.scenery {
            let (splats, transform) = (splats.clone(), backdrop.transform);
            let inputs = (Arc::as_ptr(&splats), transform.to_cols_array().map(f64::to_bits));
            plan.add(DrawnId::Cloud(index), inputs, None, move |space| {
                specks(&splats.to_cloud(), transform, space)
            });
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

fn place_models(
    mut commands: Commands,
    shown: Res<Shown>,
    mut backdrops: ResMut<Backdrops>,
    server: Res<AssetServer>,
) {
    let mut leftovers = std::mem::take(&mut backdrops.0);
    for backdrop in shown.scene.backdrop() {
        let Scenery::Model(model) = &backdrop.scenery else { continue };
        let Appearance::Gltf { path, .. } = &model.appearance else { continue };
        let file = FileStamp::of(path);
        let model = match leftovers.iter().position(|model| model.file == file) {
            Some(index) => leftovers.swap_remove(index),
            None => {
                let is_outdated = leftovers.iter().any(|model| model.file.path == file.path);
                Model {
                    asset: load(&server, path, is_outdated),
                    entity: commands.spawn_empty().id(),
                    file,
                    state: Loading::Reading,
                }
            }
        };
        let (scale, rotation, translation) = backdrop.transform.to_scale_rotation_translation();
        let own = Transform::from_rotation(rotation.as_quat()).with_scale(scale.as_vec3());
        commands.entity(model.entity).insert(shown.space.placing(translation) * own);
        backdrops.0.push(model);
    }
    for model in leftovers {
        commands.entity(model.entity).despawn();
    }
}

fn load(server: &AssetServer, path: &Path, is_outdated: bool) -> Handle<Gltf> {
    let path = AssetPath::from_path_buf(std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
    if is_outdated {
        server.reload(path.clone());
    }
    let as_scenery =
        |settings: &mut GltfLoaderSettings| (settings.load_cameras, settings.load_lights) = (false, false);
    server.load_builder().with_settings(as_scenery).load(path)
}

fn finish_loading(
    mut commands: Commands,
    mut backdrops: ResMut<Backdrops>,
    (server, files, spawner): (Res<AssetServer>, Res<Assets<Gltf>>, Res<WorldInstanceSpawner>),
    instances: Query<&WorldInstance>,
) {
    for model in &mut backdrops.0 {
        let failed = |cause: &dyn std::fmt::Display| {
            let message = format!(
                "the model cannot be shown ({cause}); export it again as a plain GLB, without compression"
            );
            Loading::Failed(Diagnostic::error(message).in_file(&model.file.path.display().to_string()))
        };
        model.state = match (&model.state, server.recursive_dependency_load_state(&model.asset)) {
            (Loading::Reading, RecursiveDependencyLoadState::Failed(error)) => failed(&error),
            (Loading::Reading, RecursiveDependencyLoadState::Loaded) => {
                match files
                    .get(&model.asset)
                    .and_then(|file| file.default_scene.as_ref().or(file.scenes.first()))
                {
                    Some(scene) => {
                        commands.entity(model.entity).insert(WorldAssetRoot(scene.clone()));
                        Loading::Spawning
                    }
                    None => failed(&"it has no scene"),
                }
            }
            (Loading::Spawning, _)
                if instances
                    .get(model.entity)
                    .is_ok_and(|instance| spawner.instance_is_ready(**instance)) =>
            {
                Loading::Done
            }
            _ => continue,
        };
    }
}

/// Only models need light; everything else on the stage lights itself.
fn light_models(
    mut commands: Commands,
    backdrops: Res<Backdrops>,
    unlit_views: Query<Entity, (With<View>, Without<EnvironmentMapLight>)>,
    suns: Query<(), With<DirectionalLight>>,
    mut images: ResMut<Assets<Image>>,
) {
    if backdrops.0.is_empty() {
        return;
    }
    if suns.is_empty() {
        let sun = DirectionalLight { illuminance: 2100.0, color: Color::srgb(1.0, 0.97, 0.92), ..default() };
        commands.spawn((sun, Transform::default().looking_to(Vec3::new(-0.35, -0.8, -0.5), Vec3::Y)));
    }
    for view in &unlit_views {
        let [sky, horizon, ground] =
            [Color::srgb(0.9, 0.94, 1.0), Color::srgb(0.8, 0.81, 0.84), Color::srgb(0.4, 0.4, 0.43)];
        let surroundings = EnvironmentMapLight::hemispherical_gradient(&mut images, sky, horizon, ground);
        commands.entity(view).insert(EnvironmentMapLight { intensity: 480.0, ..surroundings });
    }
}
