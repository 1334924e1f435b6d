//! The plugin in an app without a window or a renderer.

use std::f64::consts::TAU;
use std::time::Duration;

use arcrail::geometry::{Curve, Flight};
use arcrail::plugin::{
    Along, ArcrailPlugin, ArcrailScene, ArcrailSceneRoot, BuildError, Playback, Profile, SceneCamera, Shot,
    Spline, Sweep, WorldOrigin,
};
use bevy::asset::LoadState;
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;

use crate::support::{Sandbox, assert_near};

pub const STEP: f64 = 0.25;

pub fn app_in(assets: &Sandbox) -> App {
    let mut app = App::new();
    let file_path = assets.path("").to_string_lossy().into_owned();
    app.add_plugins((MinimalPlugins, AssetPlugin { file_path, ..default() }, ArcrailPlugin))
        .init_asset::<Mesh>()
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs_f64(STEP)));
    app
}

pub fn line(app: &mut App, from: f64) -> Entity {
    app.world_mut().spawn(Spline::new([DVec3::X * from, DVec3::X * (from + 10.0)])).id()
}

pub fn get<C: Component + Clone>(app: &App, entity: Entity) -> C {
    app.world().get::<C>(entity).unwrap().clone()
}

pub fn update_until(app: &mut App, is_done: impl Fn(&mut App) -> bool) {
    for _ in 0..30_000 {
        app.update();
        if is_done(app) {
            return;
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    panic!("the app never got there");
}

pub fn named(app: &mut App, name: &str) -> Option<Entity> {
    let mut names = app.world_mut().query::<(Entity, &Name)>();
    names.iter(app.world()).find(|(_, found)| found.as_str() == name).map(|(entity, _)| entity)
}

#[test]
fn a_camera_flies_at_constant_speed_and_stops_or_loops() {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, ArcrailPlugin))
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs_f64(STEP)));
    let path = line(&mut app, 0.0);
    let shot = (Shot::default().seconds(2.0).fov(40.0), Along(path), Projection::default());
    let looping = app.world_mut().spawn(shot.clone()).id();
    let once = app.world_mut().spawn((shot, Playback::once())).id();
    for frame in 0..12 {
        app.update();
        let travelled = 5.0 * STEP * f64::from(frame);
        assert_near(get::<Transform>(&app, looping).translation.x.into(), travelled % 10.0, 1e-6);
        assert_near(get::<Transform>(&app, once).translation.x.into(), travelled.min(10.0), 1e-6);
    }
    assert!(!get::<Playback>(&app, once).playing);
    assert!(get::<Transform>(&app, once).forward().distance(Vec3::X) < 1e-6);
    assert!(
        matches!(get(&app, once), Projection::Perspective(lens) if (lens.fov.to_degrees() - 40.0).abs() < 1e-4)
    );
}

#[test]
fn only_what_changed_is_built_again() {
    let mut app = app_in(&Sandbox::new());
    let rails = [0.0, 20.0].map(|from| line(&mut app, from));
    let tubes = rails.map(|rail| app.world_mut().spawn((Sweep::new(Profile::Circle(0.5)), Along(rail))).id());
    let meshes = |app: &mut App| {
        app.update();
        tubes.map(|tube| get::<Mesh3d>(app, tube).id())
    };
    let first = meshes(&mut app);
    assert_eq!(meshes(&mut app), first);

    app.world_mut().get_mut::<Spline>(rails[1]).unwrap().points_mut()[1].x = 50.0;
    let second = meshes(&mut app);
    assert!(second[0] == first[0] && second[1] != first[1]);
    assert_near(get::<Curve>(&app, rails[1]).length(), 30.0, 1e-12);
}

#[test]
fn a_failed_build_says_why_and_keeps_the_last_result() {
    let mut app = app_in(&Sandbox::new());
    let path = line(&mut app, 0.0);
    app.update();
    app.world_mut().get_mut::<Spline>(path).unwrap().points_mut().pop();
    app.update();
    assert!(get::<BuildError>(&app, path).to_string().contains("at least 2"));
    assert_near(get::<Curve>(&app, path).length(), 10.0, 1e-12);

    app.world_mut().get_mut::<Spline>(path).unwrap().points_mut().push(DVec3::Y);
    app.update();
    assert!(app.world().get::<BuildError>(path).is_none());
}

#[test]
fn an_origin_keeps_a_far_flight_steady() {
    let mut app = app_in(&Sandbox::new());
    app.insert_resource(WorldOrigin(DVec3::X * 1e7));
    let path = line(&mut app, 1e7);
    let camera = app.world_mut().spawn((Shot::default(), Along(path), Playback::paused_at(0.123))).id();
    app.update();
    assert_near(get::<Transform>(&app, camera).translation.x.into(), 0.123, 1e-6);
}

#[test]
fn a_curve_is_a_bevy_curve_by_arc_length() {
    use bevy::math::curve::{Curve as BevyCurve, CurveExt};
    let circle = Spline::new([DVec3::X, DVec3::Y, DVec3::NEG_X]).closed(true).build().unwrap();
    assert_near(BevyCurve::<Vec3>::domain(&circle).end().into(), TAU, 1e-6);
    let quarters: Vec<Vec3> = circle.samples(5).unwrap().collect();
    assert!(quarters[3].distance(Vec3::NEG_Y) < 1e-6);
}

#[test]
fn a_scene_asset_spawns_its_items_and_reloads_only_the_changed_ones() {
    let assets = Sandbox::with_scene(
        r#"curves: {"path": File(path: "path.csv"), "rail": Spline(points: [(0, 0), (0, 5)])},
        surfaces: {"tube": Sweep(rail: "rail", profile: Circle(1))},
        cameras: {"fly": Camera(path: "path", seconds: 4)}"#,
    );
    assets.write("path.csv", "x,y,z\n0,0,0\n8,0,0\n");
    let mut app = app_in(&assets);
    let scene: Handle<ArcrailScene> = app.world().resource::<AssetServer>().load("scene.ron");
    app.world_mut().spawn(ArcrailSceneRoot(scene.clone()));
    let camera = app.world_mut().spawn((SceneCamera::new(scene, "fly"), Playback::paused_at(1.0))).id();
    update_until(&mut app, |app| app.world().get::<Flight>(camera).is_some());
    assert_near(get::<Transform>(&app, camera).translation.x.into(), 2.0, 1e-6);
    let tube = named(&mut app, "tube").unwrap();
    let mesh = get::<Mesh3d>(&app, tube).id();

    assets.write("path.csv", "x,y,z\n0,0,0\n16,0,0\n");
    app.world().resource::<AssetServer>().reload("scene.ron");
    let path = named(&mut app, "path").unwrap();
    update_until(&mut app, |app| {
        get::<Curve>(app, path).length() == 16.0 && get::<Transform>(app, camera).translation.x == 4.0
    });
    assert_eq!(get::<Mesh3d>(&app, tube).id(), mesh);
}

#[test]
fn a_broken_scene_asset_fails_with_its_place() {
    let assets = Sandbox::with_scene("curvs: {}");
    let mut app = app_in(&assets);
    let server = app.world().resource::<AssetServer>().clone();
    let scene: Handle<ArcrailScene> = server.load("scene.ron");
    update_until(&mut app, |_| server.load_state(&scene).is_failed());
    assert!(
        matches!(server.load_state(&scene), LoadState::Failed(error) if error.to_string().contains("scene.ron:1:7"))
    );
}
