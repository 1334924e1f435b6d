//! Spawns the items of a loaded scene, and follows its changes.

use std::collections::HashMap;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::components::conclude;
use super::surfaces::spawnable;
use super::{ArcrailScene, ArcrailSystems, Playback};
use crate::scene::description::{ItemId, ItemKind};
use crate::scene::diagnostic::suggest;
use crate::scene::{Scene, build::Revision};

pub(super) fn plugin(app: &mut App) {
    let systems = (spawn_items.run_if(resource_exists::<Assets<Mesh>>), board_cameras);
    app.add_systems(PostUpdate, systems.in_set(ArcrailSystems::BuildCurves));
}

/// Gives its entity a child for each item of a scene, with the item's `Name`.
///
/// A curve's child has its [`Curve`](crate::geometry::Curve), a surface's a mesh and a plain
/// material, and a camera's its [`Flight`](crate::geometry::Flight), which it plays. When the scene
/// is loaded again, children keep their entities, and those of unchanged items are left alone.
#[derive(Component, Clone, Debug)]
#[require(Transform, Visibility, Spawned)]
pub struct ArcrailSceneRoot(pub Handle<ArcrailScene>);

/// Makes its entity, usually a `Camera3d`, fly as one of a scene's cameras does.
#[derive(Component, Clone, Debug)]
#[require(Transform, Playback)]
pub struct SceneCamera {
    scene: Handle<ArcrailScene>,
    name: String,
}

impl SceneCamera {
    /// The camera of `scene` with this name.
    pub fn new(scene: Handle<ArcrailScene>, name: impl Into<String>) -> Self {
        Self { scene, name: name.into() }
    }
}

/// What a root last spawned.
#[derive(Component, Default)]
struct Spawned {
    children: HashMap<ItemId, (Entity, Option<Revision>)>,
}

#[derive(SystemParam)]
struct Scenes<'w, 's> {
    assets: Res<'w, Assets<ArcrailScene>>,
    events: MessageReader<'w, 's, AssetEvent<ArcrailScene>>,
}

impl Scenes<'_, '_> {
    /// The scenes that have arrived or changed since the system last ran.
    fn news(&mut self) -> Vec<AssetId<ArcrailScene>> {
        let changed = |event: &AssetEvent<_>| match *event {
            AssetEvent::Added { id } | AssetEvent::Modified { id } => Some(id),
            _ => None,
        };
        self.events.read().filter_map(changed).collect()
    }
}

fn spawn_items(
    mut commands: Commands,
    mut scenes: Scenes,
    mut roots: Query<(Entity, Ref<ArcrailSceneRoot>, &mut Spawned)>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: Option<ResMut<Assets<StandardMaterial>>>,
) {
    let news = scenes.news();
    for (root, handle, mut spawned) in &mut roots {
        let is_due = handle.is_changed() || news.contains(&handle.0.id());
        let Some(scene) = scenes.assets.get(&handle.0).filter(|_| is_due) else { continue };
        let mut leftovers = std::mem::take(&mut spawned.children);
        for item in scene.items() {
            let revision = scene.revision(&item);
            let known = leftovers.remove(&item).filter(|&(child, _)| commands.get_entity(child).is_ok());
            let child = known.map_or_else(
                || commands.spawn((Name::new(item.name.clone()), ChildOf(root))).id(),
                |(child, _)| child,
            );
            if known.is_none_or(|(_, before)| before != revision) {
                fill(
                    commands.entity(child),
                    &item,
                    scene,
                    &mut meshes,
                    materials.as_deref_mut().filter(|_| known.is_none()),
                );
            }
            spawned.children.insert(item, (child, revision));
        }
        for (child, _) in leftovers.into_values() {
            commands.entity(child).try_despawn();
        }
    }
}

fn fill(
    mut child: EntityCommands,
    item: &ItemId,
    scene: &Scene,
    meshes: &mut Assets<Mesh>,
    materials: Option<&mut Assets<StandardMaterial>>,
) {
    match item.kind {
        ItemKind::Curve => {
            scene.curve(&item.name).map(|curve| child.insert(curve.clone()));
        }
        ItemKind::Camera => {
            scene.camera(&item.name).map(|flight| child.insert(flight.clone()));
        }
        ItemKind::Surface => {
            scene.surface(&item.name).map(|surface| child.insert(spawnable(surface.mesh(), meshes)));
            if let Some(materials) = materials {
                child.insert(MeshMaterial3d(materials.add(StandardMaterial {
                    double_sided: true,
                    cull_mode: None,
                    ..default()
                })));
            }
        }
    }
}

fn board_cameras(mut commands: Commands, mut scenes: Scenes, riders: Query<(Entity, Ref<SceneCamera>)>) {
    let news = scenes.news();
    for (entity, rider) in &riders {
        let is_due = rider.is_changed() || news.contains(&rider.scene.id());
        let Some(scene) = scenes.assets.get(&rider.scene).filter(|_| is_due) else { continue };
        let flight = scene.camera(&rider.name).cloned().ok_or_else(|| {
            let advice = suggest(&rider.name, scene.cameras().map(|(name, _)| name));
            format!("the scene has no camera \"{}\"; {advice}", rider.name)
        });
        conclude(&mut commands, entity, flight);
    }
}
