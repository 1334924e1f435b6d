//! A road with cars in two lanes. The road is swept along the path that they follow.

use arcrail::plugin::{Along, ArcrailPlugin, Follower, FrameMode, Profile, Spline, Sweep};
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;

fn main() {
    App::new().add_plugins((DefaultPlugins, ArcrailPlugin)).add_systems(Startup, set_up).run();
}

fn set_up(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    // A figure of eight, which crosses itself on a bridge.
    let point = |k: u8| {
        let t = f64::from(k) * std::f64::consts::TAU / 12.0;
        [30.0 * t.sin(), 2.5 + 2.5 * t.cos(), 13.0 * (2.0 * t).sin()]
    };
    let path = commands.spawn(Spline::new((0..12).map(point)).closed(true).fair(true)).id();
    for (width, height, color) in [(6.0, 0.4, Color::srgb(0.25, 0.26, 0.29)), (0.15, 0.44, Color::WHITE)] {
        let strip = Sweep::new(Profile::Rectangle(width, height)).frame(FrameMode::Level);
        commands.spawn((strip, Along(path), MeshMaterial3d(materials.add(color))));
    }

    let body = meshes.add(Cuboid::new(1.5, 0.9, 3.2));
    for car in 0..16_u8 {
        let side = if car % 2 == 0 { 1.0 } else { -1.0 };
        commands.spawn((
            Follower::at(11.0 * f64::from(car)).speed(9.0 * side).offset([1.5 * side, 0.65, 0.0]),
            Along(path),
            Mesh3d(body.clone()),
            MeshMaterial3d(materials.add(Color::hsl(22.5 * f32::from(car), 0.75, 0.55))),
        ));
    }

    let view = Transform::from_xyz(8.0, 34.0, 46.0).looking_at(Vec3::ZERO, Vec3::Y);
    commands.spawn((Camera3d::default(), Tonemapping::AcesFitted, view));
    commands.spawn((DirectionalLight::default(), Transform::default().looking_to(-Vec3::ONE, Vec3::Y)));
}
