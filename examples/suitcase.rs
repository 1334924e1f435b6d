//! A suitcase whose corners swell and shrink. Changing a field is all it takes to build it again.

use arcrail::plugin::{ArcrailPlugin, RoundedPrism};
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, ArcrailPlugin))
        .add_systems(Startup, set_up)
        .add_systems(Update, change_radius)
        .run();
}

fn set_up(mut commands: Commands, mut materials: ResMut<Assets<StandardMaterial>>) {
    let outline = [[-3.0, -2.0], [3.0, -2.0], [3.0, 2.0], [-3.0, 2.0]];
    let leather = StandardMaterial { perceptual_roughness: 0.35, ..Color::srgb(0.75, 0.36, 0.16).into() };
    commands.spawn((
        RoundedPrism::new(outline, 2.0, 0.5),
        Transform::from_xyz(0.0, 0.0, -1.0),
        MeshMaterial3d(materials.add(leather)),
    ));

    let view = Transform::from_xyz(6.0, 4.0, 7.0).looking_at(Vec3::ZERO, Vec3::Y);
    commands.spawn((Camera3d::default(), Tonemapping::AcesFitted, view));
    let light = Transform::default().looking_to(Vec3::new(-0.3, -0.8, -0.6), Vec3::Y);
    commands.spawn((DirectionalLight::default(), light));
}

fn change_radius(time: Res<Time>, mut case: Single<&mut RoundedPrism>) {
    case.radius = 0.55 + 0.4 * time.elapsed_secs_f64().sin();
}
