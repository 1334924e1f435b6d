//! Spawns the items of a loaded scene, and follows its changes.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use bevy::prelude::*;

use super::builds::{build, conclude};
use super::{ArcrailScene, ArcrailSystems, MeshMaker, Playback};
use crate::geometry::Offset;
use crate::scene::Scene;
use crate::scene::build::Revision;
use crate::scene::description::{ItemId, ItemKind};
use crate::scene::diagnostic::suggest;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(
        PostUpdate,
        (spawn_items, board_cameras).before(build::<Offset, 1, ()>).in_set(ArcrailSystems::BuildCurves),
    );
}

/// Gives its entity a child for each item of a scene, with the item's `Name`.
///
/// A curve's child has its [`Curve`](crate::geometry::Curve), a region's its
/// [`Region`](crate::geometry::Region), a surface's a mesh and a plain
/// material, and a camera's its [`Flight`](crate::geometry::Flight), which it plays. When the scene
/// is loaded again, children keep their entities, and those of unchanged items are left alone.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component)]
#[require(Transform, Visibility, LastScene)]
pub struct ArcrailSceneRoot(pub Handle<ArcrailScene>);

/// Makes its entity, usually a `Camera3d`, fly as one of a scene's cameras does.
///
/// For it to move with an [`ArcrailSceneRoot`], make it that entity's child, or put it
/// [`Along`](super::Along) that entity.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component)]
#[require(Transform, Playback, LastScene)]
#[non_exhaustive]
pub struct SceneCamera {
    /// The scene.
    pub scene: Handle<ArcrailScene>,
    /// The name of one of its cameras.
    pub name: String,
}

impl SceneCamera {
    /// The camera of `scene` with this name.
    pub fn new(scene: Handle<ArcrailScene>, name: impl Into<String>) -> Self {
        Self { scene, name: name.into() }
    }
}

/// The version of the scene that an entity last followed. A clone starts afresh.
#[derive(Component, Default)]
struct LastScene(Weak<Scene>);

impl LastScene {
    /// The scene, if it has been loaded and is news to the entity.
    fn news<'a>(&mut self, scene: Option<&'a ArcrailScene>, is_edited: bool) -> Option<&'a Scene> {
        let scene = scene.filter(|scene| is_edited || self.0.as_ptr() != Arc::as_ptr(&scene.0))?;
        self.0 = Arc::downgrade(&scene.0);
        Some(scene)
    }
}

/// The item that a root's child stands for, and the build of it that the child has.
#[derive(Component, Clone)]
pub(crate) struct SceneItem {
    pub id: ItemId,
    revision: Option<Revision>,
}

type Root<'a> = (Entity, Ref<'a, ArcrailSceneRoot>, &'a mut LastScene, Option<&'a Children>);

fn spawn_items(
    mut commands: Commands,
    (scenes, maker): (Res<Assets<ArcrailScene>>, Res<MeshMaker>),
    mut roots: Query<Root>,
    items: Query<(Entity, &SceneItem)>,
    mut materials: Option<ResMut<Assets<StandardMaterial>>>,
) {
    for (root, handle, mut last, children) in &mut roots {
        let Some(scene) = last.news(scenes.get(&handle.0), handle.is_changed()) else { continue };
        let known = items.iter_many(children.into_iter().flatten());
        let mut leftovers: HashMap<_, _> =
            known.map(|(child, item)| (&item.id, (child, item.revision))).collect();
        for id in scene.items().filter(|id| scene.has_built(id)) {
            let (revision, known) = (scene.revision(&id), leftovers.remove(&id));
            if known.is_some_and(|(_, before)| before == revision) {
                continue;
            }
            let child = known.map_or_else(
                || commands.spawn((Name::new(id.name.clone()), ChildOf(root))).id(),
                |(child, _)| child,
            );
            let wants_material = known.is_none() && id.kind == ItemKind::Surface && maker.0.is_none();
            if let Some(materials) = materials.as_mut().filter(|_| wants_material) {
                let both_sides = StandardMaterial { double_sided: true, cull_mode: None, ..default() };
                commands.entity(child).try_insert(MeshMaterial3d(materials.add(both_sides)));
            }
            commands.entity(child).try_insert(SceneItem { id: id.clone(), revision });
            let commands = &mut commands;
            match id.kind {
                ItemKind::Curve => {
                    scene.curve(&id.name).map(|curve| conclude(commands, child, Ok(curve.clone()), true))
                }
                ItemKind::Region => {
                    scene.region(&id.name).map(|region| conclude(commands, child, Ok(region.clone()), true))
                }
                ItemKind::Camera => {
                    scene.camera(&id.name).map(|flight| conclude(commands, child, Ok(flight.clone()), true))
                }
                ItemKind::Surface => scene
                    .surface(&id.name)
                    .map(|surface| conclude(commands, child, Ok(surface.clone()), false)),
            };
        }
        for (child, _) in leftovers.into_values() {
            commands.entity(child).try_despawn();
        }
    }
}

fn board_cameras(
    mut commands: Commands,
    scenes: Res<Assets<ArcrailScene>>,
    mut riders: Query<(Entity, Ref<SceneCamera>, &mut LastScene)>,
) {
    for (entity, rider, mut last) in &mut riders {
        let Some(scene) = last.news(scenes.get(&rider.scene), rider.is_changed()) else { continue };
        let flight = scene.camera(&rider.name).cloned().ok_or_else(|| {
            let advice = suggest(&rider.name, scene.cameras().map(|(name, _)| name));
            format!("the scene has no camera \"{}\"; {advice}", rider.name)
        });
        conclude(&mut commands, entity, flight, true);
    }
}
