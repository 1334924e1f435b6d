//! A scene file as an asset, with its paths drawn. Edit `examples/assets/arches.arcrail.ron` while it runs.

use arcrail::plugin::{ArcrailGizmosPlugin, ArcrailPlugin, ArcrailSceneRoot, Built, KeyPassed};
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;

fn main() {
    // Bevy's `file_watcher` feature is what reloads it.
    let assets = AssetPlugin { file_path: "examples/assets".to_owned(), ..default() };
    App::new()
        .add_plugins((DefaultPlugins.set(assets), ArcrailPlugin, ArcrailGizmosPlugin))
        .add_systems(Startup, set_up)
        .add_observer(|built: On<Built>, names: Query<&Name>| {
            names.get(built.entity).iter().for_each(|name| info!("built {name}"));
        })
        .add_observer(|passed: On<KeyPassed>| info!("passed key {}", passed.key))
        .run();
}

fn set_up(mut commands: Commands, assets: Res<AssetServer>) {
    commands.spawn(ArcrailSceneRoot(assets.load("arches.arcrail.ron")));

    let view = Transform::from_xyz(9.0, 9.0, 15.0).looking_at(Vec3::Y, Vec3::Y);
    commands.spawn((Camera3d::default(), Tonemapping::AcesFitted, view));
    commands.spawn((DirectionalLight::default(), Transform::default().looking_to(-Vec3::ONE, Vec3::Y)));
}
