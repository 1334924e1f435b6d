//! The sky and the ground grid, or a plain colour in their place.

use bevy::asset::RenderAssetUsages;
use bevy::camera::visibility::NoFrustumCulling;
use bevy::mesh::PrimitiveTopology;
use bevy::prelude::*;

use super::materials::Sky;
use super::{Look, Overlay, STAGE_SIZE, Shown, StageSystems};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn_sky).add_systems(
        Update,
        lay_ground.run_if(resource_changed::<Shown>.or_else(resource_changed::<Look>)).in_set(StageSystems),
    );
}

fn spawn_sky(mut commands: Commands, mut meshes: ResMut<Assets<Mesh>>, mut skies: ResMut<Assets<Sky>>) {
    let over_the_view = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
        .with_inserted_attribute(
            Mesh::ATTRIBUTE_POSITION,
            vec![[-1.0_f32, -1.0, 0.0], [3.0, -1.0, 0.0], [-1.0, 3.0, 0.0]],
        );
    commands.spawn((
        Mesh3d(meshes.add(over_the_view)),
        MeshMaterial3d(skies.add(Sky::default())),
        NoFrustumCulling,
    ));
}

fn lay_ground(
    shown: Res<Shown>,
    look: Res<Look>,
    sky: Single<(&MeshMaterial3d<Sky>, &mut Visibility)>,
    mut clear_color: ResMut<ClearColor>,
    mut skies: ResMut<Assets<Sky>>,
) {
    let (sky, mut visibility) = sky.into_inner();
    visibility.set_if_neq(if look.background.is_some() { Visibility::Hidden } else { Visibility::Inherited });
    clear_color.0 = look.background.unwrap_or(Srgba::BLACK).into();
    let Some(mut sky) = skies.get_mut(sky) else { return };
    let spacing = shown.grid_spacing();
    let crossing = (shown.space.scene_point(Vec3::ZERO) / spacing).round() * spacing;
    // On a globe the ground is the globe; a grid would hang in its sky.
    let has_globe =
        look.shows(Overlay::Sphere) && shown.scene.curves().any(|(_, curve)| curve.sphere().is_some());
    *sky = Sky {
        anchor: shown.space.point(crossing),
        ground: shown.ground,
        spacing: if look.shows(Overlay::Grid) && !has_globe {
            (spacing * shown.space.scale) as f32
        } else {
            0.0
        },
        reach: 1.3 * STAGE_SIZE as f32,
    };
}
