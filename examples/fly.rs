//! A tube round a knot, and a camera that flies above it.

use arcrail::plugin::{Along, ArcrailPlugin, FrameMode, Profile, Shot, Spline, Sweep};
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;

fn main() {
    App::new().add_plugins((DefaultPlugins, ArcrailPlugin)).add_systems(Startup, set_up).run();
}

fn set_up(mut commands: Commands, mut materials: ResMut<Assets<StandardMaterial>>) {
    let knot = |height: f64| {
        let point = |k: u8| {
            let t = f64::from(k) * std::f64::consts::TAU / 12.0;
            let reach = 4.0 + 1.5 * (3.0 * t).cos();
            [reach * (2.0 * t).cos(), height + (3.0 * t).sin(), reach * (2.0 * t).sin()]
        };
        Spline::new((0..12).map(point)).closed(true).fair(true)
    };
    let rail = commands.spawn(knot(0.0)).id();
    let path = commands.spawn(knot(0.7)).id();

    commands.spawn((
        Sweep::new(Profile::Circle(0.25)),
        Along(rail),
        MeshMaterial3d(materials.add(Color::srgb(0.2, 0.6, 0.8))),
    ));
    commands.spawn((
        Camera3d::default(),
        Tonemapping::AcesFitted,
        AmbientLight { brightness: 900.0, ..default() },
        Shot::default().seconds(15.0).fov(70.0).frame(FrameMode::Level),
        Along(path),
    ));
    commands.spawn((DirectionalLight::default(), Transform::default().looking_to(-Vec3::ONE, Vec3::Y)));
}
