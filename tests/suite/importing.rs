//! Point, pose and model files as scenes, as `File` curves and as backdrops.

use std::f64::consts::TAU;
use std::fs;

use arcrail::glam::DVec3;
use arcrail::scene::Scene;

use crate::support::{Sandbox, assert_near, in_repository};

fn with_fixtures(names: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    for name in names {
        sandbox.write(name, fs::read(in_repository("tests/fixtures/formats").join(name)).unwrap());
    }
    sandbox
}

/// `steps` of the `of` equal steps round a unit circle, with a ripple that looks like noise.
fn ring(steps: u32, of: u32, ripple: f64) -> String {
    let row = |k| {
        let (sin, cos) = (f64::from(k) * TAU / f64::from(of)).sin_cos();
        let radius = 1.0 + ripple * f64::from(k * k).sin();
        format!("{},{}\n", radius * cos, radius * sin)
    };
    (0..=steps).map(row).collect()
}

#[test]
fn a_loop_is_detected_with_or_without_its_repeated_point() {
    let sandbox = Sandbox::new();
    for (steps, flags, closed, turns) in [
        (12, "", true, 1.0),
        (11, "", true, 1.0),
        (10, "", false, 10.0 / 12.0),
        (11, "--closed false", false, 11.0 / 12.0),
    ] {
        sandbox.write("ring.csv", ring(steps, 12, 0.0));
        let path = &sandbox.run(&format!("check ring.csv --json --strict {flags}")).json()["curves"]["path"];
        assert_eq!(path["closed"], closed, "{steps} {flags}");
        assert_near(path["length"].as_f64().unwrap(), turns * TAU, 1e-9);
    }
    assert_eq!(Scene::open(sandbox.path("ring.csv")).unwrap().up(), DVec3::Z);
}

#[test]
fn noise_is_simplified_unless_every_point_is_asked_for() {
    let sandbox = Sandbox::with_scene(r#"curves: {"lap": File(path: "ring.csv")}"#);
    sandbox.write("ring.csv", ring(999, 1000, 1e-3));
    for (file, name) in [("ring.csv", "path"), ("scene.ron", "lap")] {
        let said = ["simplified from 1000 to", "x from column 1"];
        let curve = &sandbox.run(&format!("check {file} --json")).ends_with(0, &said).json()["curves"][name];
        assert_near(curve["length"].as_f64().unwrap(), TAU, 0.01);
        assert!(curve["points"].as_u64().unwrap() < 100 && curve["max_curvature"].as_f64().unwrap() < 2.0);
        assert_eq!(
            sandbox.run(&format!("check {file} --json --simplify 0")).json()["curves"][name]["points"],
            1000
        );
    }
}

#[test]
fn a_corridor_is_chosen_where_the_curve_would_swing_wide() {
    let sandbox = Sandbox::new();
    sandbox.write("hook.xyz", "0 0 0\n10 0 0\n5 0.001 0\n");
    let report = sandbox.run("check hook.xyz --json --strict").ends_with(0, &["a corridor of 5 "]).json();
    assert!(report["curves"]["path"]["max_stray"].as_f64().unwrap() <= 5.0);
    sandbox.run("check hook.xyz --strict --corridor 0").ends_with(1, &["strays"]);
}

#[test]
fn every_part_is_a_curve_and_one_can_be_chosen() {
    let sandbox = with_fixtures(&["drones.csv"]);
    let scene = Scene::open(sandbox.path("drones.csv")).unwrap();
    assert_eq!(scene.curves().map(|(name, _)| name).collect::<Vec<_>>(), ["path", "path_1"]);
    let report = sandbox.run("check drones.csv --json --part 1").json();
    assert_near(report["curves"]["path"]["length"].as_f64().unwrap(), 2_f64.sqrt(), 1e-12);
    sandbox.run("check drones.csv --part 2").ends_with(1, &["drones.csv", "no part 2", "from 0 to 1"]);
}

#[test]
fn a_file_curve_takes_the_same_choices_as_the_flags() {
    let sandbox = Sandbox::with_scene(
        r#"curves: {"c": File(path: "a b.txt", columns: "4,2", closed: true, format: Table, simplify: 0)}"#,
    );
    sandbox.write("a b.txt", "9 0 9 1\n9 1 9 0\n9 0 9 -1\n");
    assert_near(Scene::open(sandbox.path("scene.ron")).unwrap().curve("c").unwrap().length(), TAU, 1e-12);
    sandbox.write("a b.txt", "9 0 9 1\n9 1 9 0\n9 x 9 -1\n");
    sandbox.run("check scene.ron").ends_with(1, &["scene.ron:1:", "a b.txt, line 3: column 2 is `x`"]);
}

#[test]
fn an_imported_scene_is_the_scene_that_the_file_stands_for() {
    let files = ["poses.csv", "walk.gpx", "world.geojson", "two_loops.xyz", "triangle.glb", "splats.ply"];
    let sandbox = with_fixtures(&files);
    fs::create_dir(sandbox.path("shots")).unwrap();
    for file in files {
        sandbox.run(&format!("import {file} -o shots/a.ron")).succeeds();
        for command in ["export -o - --only path --count 9", "export -o - --only camera --fps 2"] {
            let [direct, imported] =
                [file, "shots/a.ron"].map(|file| sandbox.run(&format!("{command} {file}")).rows());
            assert_eq!(direct, imported, "{file}");
        }
    }
    assert!(sandbox.read("shots/a.ron").contains("\"../splats.ply\""));
}

#[test]
fn recorded_poses_are_flown_at_their_times() {
    let sandbox = with_fixtures(&["poses.csv", "poses.tum"]);
    let cells = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    let recorded: Vec<Vec<f64>> = sandbox.read("poses.csv").lines().skip(1).map(cells).collect();
    for (arguments, columns) in
        [("poses.csv --fps 10", 9), ("poses.tum --fps 10", 8), ("poses.csv --fps 1 --seconds 2", 9)]
    {
        let flown = sandbox.run(&format!("export -o - {arguments}")).rows();
        assert_eq!(flown.len(), 3);
        for (flown, recorded) in flown.iter().zip(&recorded) {
            // A quaternion and its negative are one rotation.
            (1..columns).for_each(|column| assert_near(flown[column].abs(), recorded[column].abs(), 1e-6));
        }
    }
}

#[test]
fn a_pan_while_standing_survives_simplifying() {
    // Two seconds along X, a quarter turn on the spot in two more, and two seconds onward.
    let row = |k: u32| {
        let (time, shake) = (f64::from(k) / 100.0, 1e-3 * f64::from(k * k).sin());
        let stood = (time - 2.0).clamp(0.0, 2.0);
        let (sin, cos) = (stood * TAU / 16.0).sin_cos();
        format!("{time},{},{shake},0,0,{sin},0,{cos}\n", time - stood)
    };
    let sandbox = Sandbox::new();
    sandbox.write("pan.csv", format!("t,x,y,z,qx,qy,qz,qw\n{}", String::from_iter((0..=600).map(row))));
    let frames = sandbox.run("export pan.csv -o - --fps 1").ends_with(0, &["simplified from 601"]).rows();
    for (frame, (x, degrees)) in frames[2..=4].iter().zip([(2.0, 0.0), (2.0, 45.0), (2.0, 90.0)]) {
        assert_near(frame[1], x, 0.02);
        assert_near(2.0 * frame[5].abs().asin().to_degrees(), degrees, 1.0);
    }
}

#[test]
fn import_never_replaces_its_input() {
    let sandbox = with_fixtures(&["poses.csv"]);
    let before = sandbox.read("poses.csv");
    sandbox.run("import poses.csv -o ./poses.csv").ends_with(1, &["choose another name"]);
    assert_eq!(sandbox.read("poses.csv"), before);
}

#[test]
fn a_model_gets_an_orbit_that_holds_it_in_view() {
    let scene = Scene::open(in_repository("tests/fixtures/formats/triangle.glb")).unwrap();
    let (orbit, center, radius) = (scene.curve("path").unwrap(), DVec3::new(3.0, 2.0, 3.0), 14_f64.sqrt());
    assert!(orbit.is_closed());
    for share in [0.0, 0.1, 0.6] {
        let half_angle =
            (radius / orbit.position(share * orbit.length()).distance(center)).asin().to_degrees();
        assert_near(half_angle, 24.5, 0.5);
    }
}

#[test]
fn stray_points_do_not_widen_the_orbit_of_a_cloud() {
    let sandbox = Sandbox::new();
    let header = "ply\nformat ascii 1.0\nelement vertex 101\nproperty float x\nproperty float y\nproperty float z\nend_header\n";
    sandbox.write(
        "a.ply",
        format!("{header}{}9000 0 0\n", ring(99, 100, 0.0).replace(',', " ").replace('\n', " 0\n")),
    );
    assert!(Scene::open(sandbox.path("a.ply")).unwrap().curve("path").unwrap().length() < 25.0);
}

#[test]
fn a_backdrop_is_checked_with_its_scene() {
    let sandbox = with_fixtures(&["triangle.glb", "cloud.ply", "poses.csv"]);
    let check = |entry: &str| {
        sandbox.write("scene.ron", format!("Scene(backdrop: [\"triangle.glb\",\n{entry}])"));
        sandbox.run("check scene.ron")
    };
    check(r#"Backdrop(path: "cloud.ply", scale: 2, rotate: (90, 0, 0), translate: (1, 2))"#).succeeds();
    check(r#""gone.glb""#).ends_with(1, &["scene.ron:2:1", "gone.glb: there is no such file"]);
    check(r#""poses.csv""#).ends_with(1, &["make it a `File` curve"]);
    check(r#"Backdrop(path: "cloud.ply", scale: 0)"#).ends_with(1, &["`scale` is 0"]);
    check(r#"Backdrop(path: "cloud.ply", scal: 1)"#).ends_with(1, &["did you mean `scale`?"]);
}

#[test]
fn a_scene_is_read_in_any_encoding_and_under_any_name() {
    let sandbox = Sandbox::new();
    let text = "\u{FEFF}// Übung\rScene(curves: {\"é\": Spline(points: [(0, 0), (3, 4)])})\r";
    sandbox.write("shot.txt", Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)));
    assert_eq!(sandbox.run("check shot.txt --json").json()["curves"]["é"]["length"], 5.0);
}
