//! Hands the scene to `ArcrailPlugin`, which keeps its surfaces and flies the ride camera, and dresses
//! the entities that it makes.

use bevy::camera::visibility::NoFrustumCulling;
use bevy::prelude::*;

use super::drawable::Paint;
use super::{Look, Shading, Shown, StageSystems, View, palette, surfaces};
use crate::plugin::{Along, ArcrailScene, ArcrailSceneRoot, MeshMaker, SceneCamera, SceneItem, WorldOrigin};

pub(super) fn plugin(app: &mut App) {
    let scene = app.world().resource::<Shown>().scene.clone();
    let scene = app.world_mut().add_asset(ArcrailScene(scene));
    app.world_mut().spawn(ArcrailSceneRoot(scene));
    let systems = (show_scene.run_if(resource_changed::<Shown>), choose_meshes, board_camera, dress_surfaces);
    app.add_systems(Update, systems.before(super::drawn::style_drawings).in_set(StageSystems));
}

fn show_scene(
    shown: Res<Shown>,
    root: Single<(&ArcrailSceneRoot, &mut Transform)>,
    mut scenes: ResMut<Assets<ArcrailScene>>,
    mut origin: ResMut<WorldOrigin>,
) {
    let (root, mut transform) = root.into_inner();
    if let Some(mut scene) = scenes.get_mut(&root.0) {
        *scene = ArcrailScene(shown.scene.clone());
    }
    let center = shown.space.scene_point(Vec3::ZERO);
    origin.set_if_neq(WorldOrigin(center));
    transform.set_if_neq(shown.space.placing(center));
}

/// Curvatures take long, so a mesh has them only while they are shown.
fn choose_meshes(look: Res<Look>, mut maker: ResMut<MeshMaker>, mut had_curvatures: Local<Option<bool>>) {
    let has_curvatures = matches!(look.shading, Shading::Gaussian | Shading::Mean);
    if had_curvatures.replace(has_curvatures) != Some(has_curvatures) {
        maker.0 = Some(if has_curvatures { surfaces::solid::<true> } else { surfaces::solid::<false> });
    }
}

/// The camera is no child of the root, whose scale would distort its view.
fn board_camera(
    mut commands: Commands,
    (shown, look): (Res<Shown>, Res<Look>),
    root: Single<(Entity, &ArcrailSceneRoot)>,
    views: Query<(Entity, &View, Option<&SceneCamera>)>,
) {
    let (root, ArcrailSceneRoot(scene)) = *root;
    for (entity, _, boarded) in views.iter().filter(|(_, view, _)| **view == View::Ride) {
        match shown.ridden(&look) {
            Some((name, _)) if boarded.is_none_or(|boarded| boarded.name != name) => {
                commands.entity(entity).insert((SceneCamera::new(scene.clone(), name), Along(root)));
            }
            None if boarded.is_some() => _ = commands.entity(entity).remove::<SceneCamera>(),
            _ => {}
        }
    }
}

fn dress_surfaces(
    mut commands: Commands,
    (shown, look): (Res<Shown>, Res<Look>),
    mut surfaces: Query<(Entity, &SceneItem, &mut Paint)>,
) {
    for (entity, item, mut paint) in &mut surfaces {
        if !(shown.is_changed() || look.is_changed() || paint.is_changed()) {
            continue;
        }
        let index = shown.scene.source.description.surfaces.get_index_of(&item.id.name);
        if let Paint::Surface { tint, .. } = &mut *paint {
            *tint = palette::surface(index.unwrap_or(0));
        }
        let visibility =
            if look.hidden.contains(&item.id) { Visibility::Hidden } else { Visibility::Inherited };
        commands.entity(entity).try_insert((visibility, NoFrustumCulling));
    }
}
