//! `check`, `export` to CSV, and what all commands share.

use std::f64::consts::TAU;
use std::io::Read;
use std::process::Stdio;

use crate::support::{Sandbox, assert_near};

fn flight_along(points: &str) -> Sandbox {
    Sandbox::with_scene(&format!(
        r#"curves: {{"path": Spline({points})}}, cameras: {{"fly": Camera(path: "path", seconds: 10)}}"#
    ))
}

fn circle() -> Sandbox {
    flight_along("points: [(2, 0), (0, 2), (-2, 0)], closed: true")
}

#[test]
fn uneven_points_give_even_speed() {
    let rows =
        flight_along("points: [(0, 0), (1, 0), (10, 0)]").run("export scene.ron -o - --only fly").rows();
    assert_eq!(rows.len(), 301);
    rows.iter().for_each(|row| assert_near(row[1], row[0], 1e-12));
}

#[test]
fn an_open_path_ends_on_its_last_point() {
    let rows = flight_along("points: [(0, 0), (10, 0)]").run("export scene.ron -o - --fps 1").rows();
    assert_eq!(rows.len(), 11);
    (0..=10).for_each(|k| assert_near(rows[k][1], k as f64, 1e-12));
}

#[test]
fn a_closed_path_leaves_out_the_repeated_frame() {
    let outcome = circle().run("export scene.ron -o - --only fly --fps 2");
    assert!(outcome.stdout.starts_with("t,x,y,z,qx,qy,qz,qw,fov\n"));
    assert_eq!(outcome.rows().len(), 20);
}

#[test]
fn curve_samples_follow_the_options() {
    let sandbox = circle();
    sandbox.run("export scene.ron -o out.CSV --count 5").succeeds();
    assert!(sandbox.read("out.CSV").starts_with("s,x,y,z,tx,ty,tz,curvature,torsion\n"));
    for (k, row) in sandbox.run("export scene.ron -o - --count 5").rows().iter().enumerate() {
        assert_near(row[0], k as f64 * TAU / 2.0, 1e-12);
        assert_near(row[7], 0.5, 1e-12);
    }
    assert_eq!(sandbox.run("export scene.ron -o - --per-segment 4").rows().len(), 13);
    // A chord of length c is c²/8r from its arc.
    for pair in sandbox.run("export scene.ron -o - --tolerance 0.001").rows().windows(2) {
        assert!((pair[1][0] - pair[0][0]).powi(2) / 16.0 <= 0.001);
    }
}

#[test]
fn check_reports_and_strict_fails_on_a_warning() {
    let report = circle().run("check scene.ron --json --strict").json();
    assert_near(report["curves"]["path"]["length"].as_f64().unwrap(), 2.0 * TAU, 1e-12);
    assert_near(report["curves"]["path"]["max_stray"].as_f64().unwrap(), 2.0, 1e-9);

    let straying = flight_along("points: [(0, 0), (10, 0), (5, 0.001)]");
    straying.run("check scene.ron").ends_with(0, &["warning: scene.ron:1:", "`corridor`"]);
    straying.run("check scene.ron --strict").ends_with(1, &["--strict"]);
}

#[test]
fn bad_usage_is_status_2_and_bad_input_status_1() {
    let sandbox = circle();
    sandbox.run("export scene.ron -o out.what").ends_with(2, &["--format"]);
    sandbox.run("export scene.ron -o - --count 1").ends_with(2, &["2 or more"]);
    sandbox.run("export scene.ron -o - --fps NaN").ends_with(2, &["positive"]);
    sandbox.run("export scene.ron -o - --only pth").ends_with(1, &["did you mean `path`?"]);
    sandbox.run("export scene.ron -o - --count 99999999999").ends_with(1, &["limit"]);
    sandbox.run("export scene.ron -o - --fps 1e9").ends_with(1, &["limit"]);
    sandbox.run("export scene.ron -o - --tolerance 1e-300").ends_with(1, &["tolerance"]);
    sandbox.run("export scene.ron -o missing/out.csv").ends_with(1, &["out.csv", "folder"]);
    sandbox.run("export scene.ron -o scene.ron --format csv").ends_with(1, &["would be lost"]);
    sandbox.run("check absent.ron").ends_with(1, &["absent.ron"]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = circle();
    let mut command = sandbox.command();
    command.args(["export", "scene.ron", "-o", "-", "--count", "100000"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 16]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn completions_name_the_flags() {
    assert!(Sandbox::new().run("completions bash").succeeds().stdout.contains("--per-segment"));
}
