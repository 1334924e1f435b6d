//! Level, smooth and chasing shots, steadied recordings, and clearance, through the commands.

use std::fs;

use arcrail::glam::{DQuat, DVec3};
use arcrail::scene::Scene;

use crate::support::{Sandbox, assert_near, in_repository};

fn holding(fixture: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(fixture, fs::read(in_repository("tests/fixtures/shots").join(fixture)).unwrap());
    sandbox
}

fn position(row: &[f64]) -> DVec3 {
    DVec3::from_slice(&row[1..4])
}

fn rotation(row: &[f64]) -> DQuat {
    DQuat::from_slice(&row[4..8])
}

/// In degrees a second.
fn turn_rates(rows: &[Vec<f64>]) -> Vec<f64> {
    let rate = |[a, b]: &[Vec<f64>; 2]| rotation(a).angle_between(rotation(b)).to_degrees() / (b[0] - a[0]);
    rows.array_windows().map(rate).collect()
}

#[test]
fn the_horizon_is_level_between_level_views() {
    for row in holding("level-views.ron").run("export level-views.ron -o - --fps 30").rows() {
        assert_near((rotation(&row) * DVec3::X).y, 0.0, 1e-7);
    }
}

#[test]
fn yaws_of_0_180_and_360_are_one_whole_turn() {
    for row in holding("spin.ron").run("export spin.ron -o - --fps 2").rows() {
        assert_near(
            rotation(&row).angle_between(DQuat::from_rotation_y((45.0 * row[0]).to_radians())),
            0.0,
            1e-6,
        );
    }
}

#[test]
fn a_hand_held_take_is_steadied_and_never_stands_still() {
    let outcome = holding("handheld.csv").run("export handheld.csv -o - --fps 30 --smooth 1");
    let rows =
        outcome.ends_with(0, &["steadying over 1 s moved it by up to", "and turned it by up to"]).rows();
    let rates = turn_rates(&rows);
    assert_near((rates.iter().map(|rate| rate * rate).sum::<f64>() / rates.len() as f64).sqrt(), 4.6, 0.15);
    assert!(rows.array_windows().all(|[a, b]| position(a).distance(position(b)) > 0.01));
}

#[test]
fn a_noisy_hike_keeps_its_positions_and_gets_a_steady_aim() {
    let sandbox = holding("switchbacks.gpx");
    sandbox.run("check switchbacks.gpx --strict").ends_with(0, &["the aim is steadied"]);
    let fly = |flags: &str| sandbox.run(&format!("export switchbacks.gpx -o - --fps 10 {flags}")).rows();
    let (raw, steady, chase) = (fly("--smooth 0"), fly(""), fly("--chase"));
    let fastest = |rows: &[Vec<f64>]| turn_rates(rows).into_iter().fold(0.0, f64::max);
    assert!(fastest(&raw) > 300.0 && fastest(&steady) < 65.0 && fastest(&chase) < 10.0);
    for ((raw, steady), chase) in raw.iter().zip(&steady).zip(&chase) {
        assert_near(position(raw).distance(position(steady)), 0.0, 1e-6);
        assert_near((rotation(steady) * DVec3::X).z, 0.0, 1e-9);
        let to_walker = position(raw) - position(chase);
        assert!(
            (rotation(chase) * DVec3::NEG_Z).angle_between(to_walker) < 1e-6 && to_walker.length() > 100.0
        );
    }
    sandbox.run("check switchbacks.gpx --strict --chase").succeeds();
}

#[test]
fn fair_and_smooth_reach_an_import_and_a_scene() {
    let sandbox =
        Sandbox::with_scene(r#"curves: {"a": File(path: "a.csv")}, cameras: {"fly": Camera(path: "a")}"#);
    sandbox.write("a.csv", "0,0,0\n4,1,0\n6,2,3\n5,4,8\n0,3,9\n");
    let imported = sandbox.run("import a.csv -o - --fair --smooth 2").succeeds().stdout;
    assert!(imported.contains("fair: true") && imported.contains("smooth: 2"), "{imported}");
    let flagged = sandbox.run("export scene.ron -o - --fps 5 --fair --smooth 2");
    assert!(!flagged.stderr.contains("warning"), "{}", flagged.stderr);
    let set = r#"Scene(curves: {"a": File(path: "a.csv", fair: true)}, cameras: {"fly": Camera(path: "a", smooth: 2)})"#;
    sandbox.write("set.ron", set);
    assert_eq!(flagged.stdout, sandbox.run("export set.ron -o - --fps 5").stdout);
    assert_ne!(flagged.stdout, sandbox.run("export scene.ron -o - --fps 5").stdout);
}

#[test]
fn keys_too_close_for_smooth_and_overruled_fields_are_named() {
    let shot =
        |camera| crate::cameras::shot("points: [(0, 0), (1, 0), (9, 0)]", camera).run("check scene.ron");
    shot("smooth: 4, keys: [Key(point: 1, time: 0.5), Key(point: 2, time: 2)]")
        .ends_with(0, &["note", "too close", "at 0.5 s"]);
    shot("chase: (behind: 2), look_at: Point((0, 5))")
        .ends_with(0, &["`chase` aims it, so `look_at` is not used"]);
    shot("field_height: 2").ends_with(1, &["`field_height`", "add `look_at`"]);
    shot("smooth: -1").ends_with(1, &["`smooth` is -1"]);
    shot("chase: (back: 1)").ends_with(1, &["back"]);
}

/// A wall with no thickness in the plane x = 0, from z = -1 to 1.
fn beside_a_wall(curve: &str, camera: &str) -> Sandbox {
    let sandbox = Sandbox::with_scene(&format!(
        r#"curves: {{"path": {curve}}}, cameras: {{"fly": Camera(path: "path", frame: Level, {camera})}}, backdrop: ["wall.obj"]"#
    ));
    sandbox.write("wall.obj", "v 0 -9 -1\nv 0 -9 1\nv 0 9 1\nv 0 9 -1\nf 1 2 3 4\n");
    sandbox
}

fn min_clearance(sandbox: &Sandbox) -> Option<f64> {
    sandbox.run("check scene.ron --json").json()["cameras"]["fly"].get("min_clearance").unwrap().as_f64()
}

#[test]
fn a_thin_wall_is_found_however_fast_it_is_passed() {
    let sandbox = beside_a_wall("Spline(points: [(-3001, 2, 0), (7000, 2, 0)])", "");
    assert_eq!(min_clearance(&sandbox), Some(0.0));
    sandbox
        .run("check scene.ron --strict")
        .ends_with(1, &["passes through the backdrop at 3.0 s (near point 0", "`clearance`"]);
    assert_eq!(min_clearance(&crate::cameras::shot("points: [(0, 0), (1, 0)]", "")), None);
}

#[test]
fn the_clearance_of_a_curve_is_exact_and_warns_only_when_asked() {
    for radius in [1.001, 1.3, 40.0] {
        let ring =
            format!("Spline(points: [({radius}, 0, 0), (0, 0, {radius}), (-{radius}, 0, 0)], closed: true)");
        let least = radius - 1.0;
        assert_near(min_clearance(&beside_a_wall(&ring, "")).unwrap(), least, 2e-3 * least);
        beside_a_wall(&ring, &format!("clearance: {least}")).run("check scene.ron --strict").succeeds();
        beside_a_wall(&ring, &format!("clearance: {}", 1.01 * least))
            .run("check scene.ron --strict")
            .ends_with(
                1,
                &["nearer the backdrop than its `clearance`", "2.5 s (near point 1", "(0, 0, 1)", "7.5 s"],
            );
    }
}

#[test]
fn a_chase_is_measured_where_the_camera_is() {
    let sandbox = beside_a_wall("Spline(points: [(-5, 0, 0), (9, 0, 0)])", "chase: (behind: 2, right: 4)");
    assert_near(min_clearance(&sandbox).unwrap(), 3.0, 1e-6);
}

#[test]
fn a_hidden_target_is_a_note_but_one_on_a_wall_is_not_hidden() {
    let past = "Spline(points: [(-4, 0, -10), (-4, 0, 10)])";
    beside_a_wall(past, "look_at: Point((4, 0, 0))")
        .run("check scene.ron --strict")
        .ends_with(0, &["target is hidden", "from 4.0 to 6.0 s"]);
    let stderr = beside_a_wall(past, "look_at: Point((0, 0, 0))").run("check scene.ron").succeeds().stderr;
    assert!(!stderr.contains("hidden"), "{stderr}");
}

#[test]
fn the_orbit_with_which_a_model_opens_has_no_hidden_target() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "walls.obj",
        "v -1 -3 -1\nv -1 -3 1\nv -1 3 0\nv 1 -3 -1\nv 1 -3 1\nv 1 3 0\nf 1 2 3\nf 4 5 6\n",
    );
    let stderr = sandbox.run("check walls.obj").succeeds().stderr;
    assert!(!stderr.contains("hidden"), "{stderr}");
}

#[test]
fn a_file_curve_keeps_clear() {
    let sandbox = beside_a_wall(r#"File(path: "a.csv", clearance: 0.5)"#, "clearance: 0.5");
    sandbox.write("a.csv", "-6,0,0\n6,0,0\n");
    sandbox.run("check scene.ron --strict").succeeds();
    assert!(min_clearance(&sandbox).unwrap() >= 0.499);
}

#[test]
fn a_scene_with_every_field_of_a_shot_keeps_its_flights() {
    let scene = Scene::open(in_repository("tests/frozen/v1/shots.ron")).unwrap();
    let frozen = fs::read_to_string(in_repository("tests/frozen/v1/shots.csv")).unwrap();
    for line in frozen.lines().skip(1) {
        let (camera, numbers) = line.split_once(',').unwrap();
        let row: Vec<f64> = numbers.split(',').map(|cell| cell.parse().unwrap()).collect();
        let pose = scene.camera(camera).unwrap().pose(row[0]);
        assert_near(pose.position.distance(position(&row)), 0.0, 1e-2);
        assert_near(pose.rotation.angle_between(rotation(&row).normalize()), 0.0, 2e-3);
        assert_near(pose.fov, row[8], 1e-2);
    }
    assert!(frozen.lines().count() > 20);
}
