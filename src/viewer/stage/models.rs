//! The user's own models, behind the scene. Bevy loads glTF with its materials; the rest are clay.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy::asset::io::embedded::{EMBEDDED, EmbeddedAssetRegistry};
use bevy::asset::{AssetLoadError, AssetPath, RecursiveDependencyLoadState, RenderAssetUsages};
use bevy::camera::visibility::NoFrustumCulling;
use bevy::ecs::system::SystemParam;
use bevy::gltf::GltfLoaderSettings;
use bevy::math::DVec3;
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;
use bevy::world_serialization::{WorldInstance, WorldInstanceSpawner};

use super::backdrop::Arrival;
use super::materials::Clay;
use super::{Backdrops, Shown, StageSystems, View};
use crate::formats::read::{Appearance, Model};
use crate::scene::Diagnostic;
use crate::scene::build::backdrop::Scenery;
use crate::viewer::platform::worker::Worker;

/// Plain enough for curves and surfaces to stand out against it.
const CLAY: Srgba = Srgba::rgb(0.76, 0.75, 0.73);

pub(super) fn plugin(app: &mut App) {
    let systems = (place_models.run_if(resource_changed::<Shown>), advance_models, light_models);
    app.init_resource::<Models>().add_systems(Update, systems.chain().in_set(StageSystems));
}

#[derive(Resource, Default)]
struct Models(Vec<StagedModel>);

struct StagedModel {
    model: Arc<Model>,
    entity: Entity,
    state: Loading,
}

enum Loading {
    Preparing(Worker<Prepared>),
    Reading(Handle<Gltf>),
    Spawning(Handle<Gltf>),
    /// While the handle lives, another entry of the same file shares what was loaded.
    Done(#[expect(dead_code)] Option<Handle<Gltf>>),
    Failed(Diagnostic),
}

/// What takes too long to make on the main thread.
enum Prepared {
    Mesh(Box<Mesh>),
    Glb(Vec<u8>),
}

fn gltf_path(model: &Model) -> Option<&Path> {
    match &model.appearance {
        Appearance::Gltf { path, .. } => Some(path),
        Appearance::Plain { .. } => None,
    }
}

fn place_models(
    mut commands: Commands,
    shown: Res<Shown>,
    mut models: ResMut<Models>,
    server: Res<AssetServer>,
) {
    let mut leftovers = std::mem::take(&mut models.0);
    for backdrop in shown.scene.backdrop() {
        let Scenery::Model(model) = &backdrop.scenery else { continue };
        let staged = match leftovers.iter().position(|staged| Arc::ptr_eq(&staged.model, model)) {
            Some(index) => leftovers.swap_remove(index),
            None => {
                let is_outdated = leftovers.iter().any(|old| gltf_path(&old.model) == gltf_path(model));
                let state = start_loading(model, &server, is_outdated);
                StagedModel { model: model.clone(), entity: commands.spawn_empty().id(), state }
            }
        };
        let origin = if model.is_gltf() { DVec3::ZERO } else { model.bounds.center() };
        let (scale, rotation, _) = backdrop.transform.to_scale_rotation_translation();
        let own = Transform::from_rotation(rotation.as_quat()).with_scale(scale.as_vec3());
        let placing = shown.space.placing(backdrop.transform.transform_point3(origin));
        commands.entity(staged.entity).insert(placing * own);
        models.0.push(staged);
    }
    for staged in leftovers {
        commands.entity(staged.entity).despawn();
    }
}

fn start_loading(model: &Arc<Model>, server: &AssetServer, is_outdated: bool) -> Loading {
    if let Appearance::Gltf { path, repaired: None } = &model.appearance {
        let path = AssetPath::from_path_buf(std::path::absolute(path).unwrap_or_else(|_| path.clone()));
        if is_outdated {
            server.reload(path.clone());
        }
        return Loading::Reading(load(server, path));
    }
    let (model, mut worker) = (model.clone(), Worker::default());
    worker.start(move || match &model.appearance {
        Appearance::Gltf { repaired: Some(bytes), .. } => Prepared::Glb(bytes.clone()),
        _ => Prepared::Mesh(Box::new(mesh_of(&model))),
    });
    Loading::Preparing(worker)
}

fn load(server: &AssetServer, path: AssetPath<'static>) -> Handle<Gltf> {
    let as_scenery =
        |settings: &mut GltfLoaderSettings| (settings.load_cameras, settings.load_lights) = (false, false);
    server.load_builder().with_settings(as_scenery).load(path)
}

/// Counted from the middle of the model's box.
fn mesh_of(model: &Model) -> Mesh {
    let shaded = model.shaded();
    let mut mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::RENDER_WORLD)
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, shaded.positions)
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, shaded.normals)
        .with_inserted_indices(Indices::U32(shaded.indices));
    if let Some(colors) = shaded.colors {
        let linear = |color| LinearRgba::from(Srgba::from_u8_array_no_alpha(color)).to_f32_array();
        mesh.insert_attribute(Mesh::ATTRIBUTE_COLOR, Vec::from_iter(colors.into_iter().map(linear)));
    }
    mesh
}

#[derive(SystemParam)]
struct Loader<'w, 's> {
    commands: Commands<'w, 's>,
    server: Res<'w, AssetServer>,
    in_memory: Res<'w, EmbeddedAssetRegistry>,
    files: Res<'w, Assets<Gltf>>,
    meshes: ResMut<'w, Assets<Mesh>>,
    clays: ResMut<'w, Assets<Clay>>,
    spawner: Res<'w, WorldInstanceSpawner>,
    instances: Query<'w, 's, &'static WorldInstance>,
}

impl Loader<'_, '_> {
    /// The model's next state, if it has reached one.
    fn advance(&mut self, StagedModel { model, entity, state }: &mut StagedModel) -> Option<Loading> {
        let repaired_name = PathBuf::from(format!("repaired-{entity}.glb"));
        Some(match state {
            Loading::Preparing(worker) => match worker.poll() {
                Some(Prepared::Mesh(mesh)) => {
                    let clay = self.clays.add(Clay { tint: LinearRgba::from(CLAY).to_vec4() });
                    let body = (Mesh3d(self.meshes.add(*mesh)), MeshMaterial3d(clay), NoFrustumCulling);
                    self.commands.entity(*entity).insert(body);
                    Loading::Done(None)
                }
                Some(Prepared::Glb(bytes)) => {
                    self.in_memory.insert_asset(PathBuf::new(), &repaired_name, bytes);
                    let path = AssetPath::from_path_buf(repaired_name).with_source(EMBEDDED);
                    Loading::Reading(load(&self.server, path))
                }
                // The worker has crashed, and says so itself.
                None if worker.busy_for().is_none() => Loading::Done(None),
                None => return None,
            },
            Loading::Reading(file) => {
                let next = self.spawn_once_read(file, *entity)?.unwrap_or_else(|cause| failed(model, &cause));
                self.in_memory.remove_asset(&repaired_name);
                next
            }
            Loading::Spawning(file) => {
                let instance = self.instances.get(*entity).ok()?;
                self.spawner.instance_is_ready(**instance).then(|| Loading::Done(Some(file.clone())))?
            }
            Loading::Done(_) | Loading::Failed(_) => return None,
        })
    }

    fn spawn_once_read(&mut self, file: &Handle<Gltf>, entity: Entity) -> Option<Result<Loading, String>> {
        match self.server.recursive_dependency_load_state(file) {
            RecursiveDependencyLoadState::Failed(error) => Some(Err(match &*error {
                AssetLoadError::AssetLoaderError(error) => {
                    error.error().to_string().lines().next().unwrap_or_default().to_owned()
                }
                other => other.to_string(),
            })),
            RecursiveDependencyLoadState::Loaded => {
                let gltf = self.files.get(file);
                let Some(scene) = gltf.and_then(|gltf| gltf.default_scene.as_ref().or(gltf.scenes.first()))
                else {
                    return Some(Err("it has no scene".to_owned()));
                };
                self.commands.entity(entity).insert(WorldAssetRoot(scene.clone()));
                Some(Ok(Loading::Spawning(file.clone())))
            }
            _ => None,
        }
    }
}

fn failed(model: &Model, cause: &dyn Display) -> Loading {
    let error = Diagnostic::error(format!(
        "the model cannot be shown ({cause}); export it again as a GLB file with PNG or JPEG textures"
    ));
    Loading::Failed(match gltf_path(model) {
        Some(path) => error.in_file(&path.display().to_string()),
        None => error,
    })
}

fn advance_models(mut models: ResMut<Models>, mut backdrops: ResMut<Backdrops>, mut loader: Loader) {
    let mut arrival = Arrival::default();
    for staged in &mut models.0 {
        if let Some(next) = loader.advance(staged) {
            staged.state = next;
        }
        match &staged.state {
            Loading::Done(_) => {}
            Loading::Failed(error) => arrival.errors.push(error.clone()),
            _ => arrival.is_awaited = true,
        }
    }
    backdrops.models = arrival;
}

/// Only glTF needs light; everything else on the stage lights itself.
fn light_models(
    mut commands: Commands,
    models: Res<Models>,
    unlit_views: Query<Entity, (With<View>, Without<EnvironmentMapLight>)>,
    suns: Query<(), With<DirectionalLight>>,
    mut images: ResMut<Assets<Image>>,
) {
    if !models.0.iter().any(|staged| staged.model.is_gltf()) {
        return;
    }
    if suns.is_empty() {
        let sun = (2100.0, Color::srgb(1.0, 0.97, 0.92), Vec3::new(-0.35, -0.8, -0.5));
        // Without it the two walls of a room that face away from the sun would merge.
        let fill = (650.0, Color::srgb(0.92, 0.95, 1.0), Vec3::new(0.9, 0.3, 0.25));
        for (illuminance, color, direction) in [sun, fill] {
            let light = DirectionalLight { illuminance, color, ..default() };
            commands.spawn((light, Transform::default().looking_to(direction, Vec3::Y)));
        }
    }
    for view in &unlit_views {
        let [sky, horizon, ground] =
            [Color::srgb(0.9, 0.94, 1.0), Color::srgb(0.8, 0.81, 0.84), Color::srgb(0.55, 0.54, 0.54)];
        let surroundings = EnvironmentMapLight::hemispherical_gradient(&mut images, sky, horizon, ground);
        commands.entity(view).insert(EnvironmentMapLight { intensity: 480.0, ..surroundings });
    }
}
