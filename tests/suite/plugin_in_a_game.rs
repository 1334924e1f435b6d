//! What a game needs of the plugin: every kind as a component, hierarchies, events and assets.

use std::any::TypeId;
use std::path::Path;

use arcrail::geometry::{Curve, Flight, Obstacles, Surface};
use arcrail::plugin::*;
use bevy::asset::io::AssetSourceBuilder;
use bevy::asset::io::memory::{Dir, MemoryAssetReader};
use bevy::math::DVec3;
use bevy::prelude::*;

use crate::plugin::{STEP, app_in, get, line, named, update_until};
use crate::support::{Sandbox, assert_near};

fn app() -> App {
    let mut app = app_in(&Sandbox::new());
    app.add_plugins(TransformPlugin);
    app
}

fn spawn(app: &mut App, bundle: impl Bundle) -> Entity {
    app.world_mut().spawn(bundle).id()
}

#[track_caller]
fn assert_at(app: &App, entity: Entity, expected: [f32; 3]) {
    let found = get::<GlobalTransform>(app, entity).translation();
    assert!(found.distance(expected.into()) < 1e-4, "{found} is not {expected:?}");
}

/// The box round an entity's mesh, in the world.
fn extent(app: &App, entity: Entity) -> [Vec3; 2] {
    let mesh = app.world().resource::<Assets<Mesh>>().get(get::<Mesh3d>(app, entity).id()).unwrap();
    let placed = get::<GlobalTransform>(app, entity);
    let points = mesh.attribute(Mesh::ATTRIBUTE_POSITION).unwrap().as_float3().unwrap();
    let points = points.iter().map(|&point| placed.transform_point(point.into()));
    points.fold([Vec3::MAX, Vec3::MIN], |[min, max], point| [min.min(point), max.max(point)])
}

#[track_caller]
fn assert_fills(app: &App, entity: Entity, expected: [[f32; 3]; 2]) {
    let found = extent(app, entity);
    assert!(found.iter().zip(expected).all(|(a, b)| a.distance(b.into()) < 1e-2), "{found:?}");
}

/// What observers have heard, in order.
#[derive(Resource, Default)]
struct Heard(Vec<String>);

fn listen(app: &mut App) {
    app.init_resource::<Heard>()
        .add_observer(|key: On<KeyPassed>, mut heard: ResMut<Heard>| heard.0.push(format!("key {}", key.key)))
        .add_observer(|_: On<ShotLooped>, mut heard: ResMut<Heard>| heard.0.push("loop".into()))
        .add_observer(|_: On<ShotEnded>, mut heard: ResMut<Heard>| heard.0.push("end".into()));
}

#[test]
fn a_region_follows_its_loops_and_carries_an_offset_and_solids() {
    let mut app = app();
    let circle = |radius: f64| {
        Spline::new([DVec3::X, DVec3::Y, DVec3::NEG_X].map(|point| point * radius)).closed(true)
    };
    let [edge, bore] = [4.0, 1.0].map(|radius| spawn(&mut app, circle(radius)));
    let washer = spawn(&mut app, Loops(vec![bore, edge]));
    let grown = spawn(&mut app, (Offset::new(0.5), OfRegion(washer)));
    let plate = spawn(&mut app, (RoundedPrism::new([[0.0; 2]; 0], 1.0, 0.2), OfRegion(grown)));
    let rail = spawn(&mut app, Spline::new([DVec3::ZERO, DVec3::NEG_Z * 3.0]));
    let pipe = spawn(&mut app, (Sweep::new(Profile::Circle(1.0)), Along(rail), OfRegion(washer)));
    for radius in [4.0_f32, 6.0] {
        app.world_mut().entity_mut(edge).insert(circle(radius.into()));
        let reaches = |app: &App, entity, reach: f32| {
            app.world().get::<Mesh3d>(entity).is_some() && (extent(app, entity)[1].x - reach).abs() < 0.01
        };
        update_until(&mut app, |app| reaches(app, plate, radius + 0.5) && reaches(app, pipe, radius));
        let area = std::f64::consts::PI * ((f64::from(radius) + 0.5).powi(2) - 0.25);
        assert_near(get::<Region>(&app, grown).area(), area, 0.01);
        assert_fills(&app, pipe, [[-radius, -radius, -3.0], [radius, radius, 0.0]]);
        assert!([grown, plate, pipe].iter().all(|&entity| app.world().get::<BuildError>(entity).is_none()));
    }
    app.world_mut().despawn(bore);
    update_until(&mut app, |app| app.world().get::<BuildError>(washer).is_some());
}

#[test]
fn offsets_bands_and_prisms_are_components() {
    let mut app = app();
    let path = line(&mut app, 0.0);
    let beside = spawn(&mut app, (Offset::new(2.0), Along(path)));
    let band = spawn(&mut app, (TwoRail::new(), Between(path, beside)));
    let prism = RoundedPrism::new([[0.0, 0.0], [6.0, 0.0], [6.0, 4.0], [0.0, 4.0]], 2.0, 0.5);
    let case = spawn(&mut app, (prism, Transform::from_xyz(0.0, 0.0, 5.0)));
    app.update();
    assert_fills(&app, band, [[0.0, -2.0, 0.0], [10.0, 0.0, 0.0]]);
    assert_fills(&app, case, [[0.0, 0.0, 5.0], [6.0, 4.0, 7.0]]);

    app.world_mut().get_mut::<Offset>(beside).unwrap().distance = -3.0;
    app.world_mut().get_mut::<RoundedPrism>(case).unwrap().height = 3.0;
    app.update();
    assert_fills(&app, band, [[0.0; 3], [10.0, 3.0, 0.0]]);
    assert_fills(&app, case, [[0.0, 0.0, 5.0], [6.0, 4.0, 8.0]]);
}

#[test]
fn a_spline_goes_round_what_it_is_clear_of() {
    let mut app = app();
    let spline = Spline::new([DVec3::X * -5.0, DVec3::X * 5.0]).clearance(1.0);
    let path = spawn(&mut app, (spline, ClearOf::new(Obstacles::from_points([DVec3::ZERO]))));
    update_until(&mut app, |app| app.world().get::<Curve>(path).is_some());
    assert!(get::<Curve>(&app, path).flatten(1e-4).all(|point| point.length() >= 1.0));
    app.world_mut().entity_mut(path).remove::<ClearOf>();
    app.update();
    assert!(get::<BuildError>(&app, path).to_string().contains("clearance"));
}

#[test]
fn an_offset_of_itself_is_an_error() {
    let mut app = app();
    let path = line(&mut app, 0.0);
    let first = spawn(&mut app, (Offset::new(1.0), Along(path)));
    let second = spawn(&mut app, (Offset::new(1.0), Along(first)));
    update_until(&mut app, |app| app.world().get::<Curve>(second).is_some());
    assert_near(get::<Curve>(&app, second).position(0.0).y, -2.0, 1e-12);
    app.world_mut().entity_mut(first).insert(Along(second));
    app.update();
    assert!(get::<BuildError>(&app, first).to_string().contains("of itself"));
}

#[test]
fn fields_are_reflected_and_a_clone_goes_its_own_way() {
    let mut app = app();
    let path = line(&mut app, 0.0);
    let tube = spawn(&mut app, (Sweep::new(Profile::Circle(1.0)), Along(path)));
    app.update();
    let copy = app.world_mut().entity_mut(tube).clone_and_spawn();

    let registry = app.world().resource::<AppTypeRegistry>().clone();
    let registry = registry.read();
    let kinds =
        [TypeId::of::<Spline>(), TypeId::of::<Offset>(), TypeId::of::<Shot>(), TypeId::of::<Follower>()];
    assert!(kinds.iter().all(|&kind| registry.get_type_data::<ReflectComponent>(kind).is_some()));
    let access = registry.get_type_data::<ReflectComponent>(TypeId::of::<Sweep>()).unwrap();
    let mut entity = app.world_mut().entity_mut(copy);
    *access.reflect_mut(&mut entity).unwrap().path_mut::<f64>("profile.0").unwrap() = 2.0;
    app.update();
    assert_fills(&app, tube, [[0.0, -1.0, -1.0], [10.0, 1.0, 1.0]]);
    assert_fills(&app, copy, [[0.0, -2.0, -2.0], [10.0, 2.0, 2.0]]);
}

#[test]
fn a_path_moves_its_users_once_wherever_they_hang() {
    let mut app = app();
    let shared = spawn(&mut app, Transform::from_xyz(0.0, 100.0, 0.0));
    let other = spawn(&mut app, Transform::from_xyz(7.0, 7.0, 7.0).with_rotation(Quat::from_rotation_x(1.0)));
    let path = line(&mut app, 0.0);
    let turned = Transform::from_xyz(1.0, 0.0, 0.0).with_rotation(Quat::from_rotation_y(90_f32.to_radians()));
    app.world_mut().entity_mut(path).insert((turned, ChildOf(shared)));
    for parent in [None, Some(shared), Some(path), Some(other)] {
        let users = [
            spawn(&mut app, (Shot::default(), Along(path), Playback::paused_at(4.0))),
            spawn(&mut app, (Follower::at(4.0), Along(path))),
            spawn(&mut app, (Sweep::new(Profile::Rectangle(2.0, 2.0)), Along(path))),
        ];
        parent.into_iter().for_each(|parent| _ = app.world_mut().entity_mut(parent).add_children(&users));
        for x in [1.0, 3.0] {
            app.world_mut().get_mut::<Transform>(path).unwrap().translation.x = x;
            app.update();
            for rider in [users[0], users[1]] {
                assert_at(&app, rider, [x, 100.0, -4.0]);
                assert!(get::<GlobalTransform>(&app, rider).forward().distance(Vec3::NEG_Z) < 1e-5);
            }
            assert_fills(&app, users[2], [[x - 1.0, 99.0, -10.0], [x + 1.0, 101.0, 0.0]]);
        }
    }
}

#[test]
fn a_parent_moves_the_users_of_a_path_that_has_no_place() {
    let mut app = app();
    let (path, parent) = (line(&mut app, 0.0), spawn(&mut app, Transform::from_xyz(0.0, 5.0, 0.0)));
    let camera = spawn(&mut app, (Shot::default(), Along(path), Playback::paused_at(4.0), ChildOf(parent)));
    app.update();
    assert_at(&app, camera, [4.0, 5.0, 0.0]);
}

#[test]
fn observers_hear_of_builds_and_of_a_despawned_path_once() {
    let mut app = app();
    app.init_resource::<Heard>()
        .add_observer(|_: On<Built>, mut heard: ResMut<Heard>| heard.0.push("built".into()))
        .add_observer(|_: On<BuildFailed>, mut heard: ResMut<Heard>| heard.0.push("failed".into()));
    let path = line(&mut app, 0.0);
    let users = [
        spawn(&mut app, (Shot::default(), Along(path))),
        spawn(&mut app, (Sweep::new(Profile::Circle(1.0)), Along(path))),
        spawn(&mut app, (Follower::default(), Along(path))),
    ];
    app.update();
    app.world_mut().despawn(path);
    (0..3).for_each(|_| app.update());
    assert_eq!(app.world().resource::<Heard>().0, [["built"; 3], ["failed"; 3]].concat());

    let other = line(&mut app, 0.0);
    for user in users {
        assert!(get::<BuildError>(&app, user).to_string().contains("despawned"));
        app.world_mut().entity_mut(user).insert(Along(other));
    }
    app.update();
    assert!(users.iter().all(|&user| app.world().get::<BuildError>(user).is_none()));
}

#[test]
fn observers_hear_of_keys_ends_and_loops_in_order() {
    let mut backward = Playback::once();
    (backward.time, backward.rate) = (1.0, -1.0);
    for (playback, expected) in [
        (Playback::once(), "key 0, key 1, key 2, end"),
        (backward, "key 2, key 1, key 0, end"),
        (Playback::default(), "key 0, key 1, key 2, loop, key 0, key 1"),
        (Playback::paused_at(0.5), ""),
    ] {
        let mut app = app();
        listen(&mut app);
        let path = spawn(&mut app, Spline::new([0.0, 4.0, 10.0].map(|x| DVec3::X * x)));
        let shot = Shot::default().seconds(4.0 * STEP).keys([0, 1, 2].map(Key::at));
        spawn(&mut app, (shot, Along(path), playback));
        (0..8).for_each(|_| app.update());
        assert_eq!(app.world().resource::<Heard>().0.join(", "), expected);
    }
}

#[test]
fn a_follower_keeps_its_lane_and_stops_or_goes_round() {
    let mut app = app();
    let ring = spawn(&mut app, Spline::new([DVec3::X, DVec3::Z, DVec3::NEG_X].map(|p| p * 2.0)).closed(true));
    let road = line(&mut app, 0.0);
    let lapping = spawn(&mut app, (Follower::at(0.0).speed(10.0).offset([0.5, 0.25, 0.0]), Along(ring)));
    let stopping = spawn(&mut app, (Follower::at(3.0).speed(-4.0), Along(road)));
    for frame in 0..12_u8 {
        app.update();
        let (sin, cos) = (5.0 * STEP as f32 * f32::from(frame)).sin_cos();
        assert_at(&app, lapping, [1.5 * cos, 0.25, 1.5 * sin]);
        assert_at(&app, stopping, [(3.0 - f32::from(frame)).max(0.0), 0.0, 0.0]);
    }
}

#[test]
fn each_of_a_crowd_of_followers_is_on_its_own_road() {
    let mut app = app();
    let heights = [0.0, 5.0];
    let roads = heights.map(|y| spawn(&mut app, Spline::new([[0.0, y, 0.0], [200.0, y, 0.0]])));
    let road_of = |k: u8| usize::from(k / 3 % 2);
    let cars: Vec<_> =
        (0..150).map(|k| spawn(&mut app, (Follower::at(k.into()), Along(roads[road_of(k)])))).collect();
    app.update();
    for (k, car) in (0..).zip(cars) {
        assert_at(&app, car, [k.into(), heights[road_of(k)] as f32, 0.0]);
    }
}

#[test]
fn a_heavy_build_keeps_the_last_result_and_ends_on_the_newest_change() {
    let mut app = app();
    let path = spawn(&mut app, Spline::new((0..5000).map(|k| [f64::from(k), 0.0, 0.0])));
    let camera = spawn(&mut app, (Shot::default(), Along(path)));
    let is_done = |app: &mut App| {
        assert!(app.world().get::<BuildError>(camera).is_none());
        app.world().resource::<PendingBuilds>().is_empty()
    };
    update_until(&mut app, is_done);
    for end in [6000.0, 7000.0, 8000.0] {
        app.world_mut().get_mut::<Spline>(path).unwrap().points[4999].x = end;
        app.update();
        assert!(app.world().resource::<PendingBuilds>().contains(path));
        assert!(get::<Curve>(&app, path).length() < end - 1.0);
    }
    update_until(&mut app, is_done);
    assert_near(get::<Flight>(&app, camera).path().length(), 8000.0, 1e-6);
}

#[test]
fn a_scene_comes_whole_from_any_asset_source_without_its_backdrop() {
    let folder = Dir::default();
    let scene = r#"Scene(curves: {"a": File(path: "../data/a.csv")}, backdrop: ["absent.glb"],
        surfaces: {"tube": Sweep(rail: "a", profile: Circle(1))})"#;
    folder.insert_asset_text(Path::new("shots/one.arcrail.ron"), scene);
    folder.insert_asset_text(Path::new("data/a.csv"), "x,y,z\n0,0,0\n8,0,0\n");
    let mut app = App::new();
    let packed = AssetSourceBuilder::new(move || Box::new(MemoryAssetReader { root: folder.clone() }));
    app.register_asset_source("pack", packed).add_plugins((
        MinimalPlugins,
        AssetPlugin::default(),
        ArcrailPlugin,
    ));
    let server = app.world().resource::<AssetServer>().clone();
    let root = spawn(&mut app, ArcrailSceneRoot(server.load("pack://shots/one.arcrail.ron")));
    update_until(&mut app, |app| named(app, "a").is_some());
    assert!(bevy::tasks::block_on(server.get_asset_loader_with_extension("arcrail.ron")).is_ok());
    assert!(bevy::tasks::block_on(server.get_asset_loader_with_extension("ron")).is_err());

    let copy = app.world_mut().entity_mut(root).clone_and_spawn();
    app.update();
    for root in [root, copy] {
        let children = app.world().get::<Children>(root).unwrap();
        assert_eq!(children.len(), 2);
        assert_near(get::<Curve>(&app, children[0]).length(), 8.0, 1e-12);
        assert!(app.world().get::<Surface>(children[1]).is_some());
    }
}

#[cfg(feature = "viewer")]
#[test]
fn saving_a_scene_or_a_file_that_it_names_reloads_it() {
    let assets = Sandbox::with_scene(r#"curves: {"a": File(path: "a.csv")}"#);
    assets.write("a.csv", "x,y,z\n0,0,0\n8,0,0\n");
    let mut app = app_in(&assets);
    let scene = app.world().resource::<AssetServer>().load("scene.ron");
    spawn(&mut app, ArcrailSceneRoot(scene));
    let wait_for = |app: &mut App, length: f64| {
        update_until(app, |app| {
            named(app, "a").is_some_and(|curve| get::<Curve>(app, curve).length() == length)
        });
    };
    wait_for(&mut app, 8.0);
    assets.write("a.csv", "x,y,z\n0,0,0\n9,0,0\n");
    wait_for(&mut app, 9.0);
    assets.write("scene.ron", r#"Scene(curves: {"a": Spline(points: [(0, 0), (3, 4)])})"#);
    wait_for(&mut app, 5.0);
}
