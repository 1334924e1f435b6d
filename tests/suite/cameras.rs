//! Directing a camera from a scene file, and what `check` says about it.

use crate::support::{Sandbox, assert_near};

/// A scene of one path and one camera on it.
pub fn shot(path: &str, camera: &str) -> Sandbox {
    Sandbox::with_scene(&format!(
        r#"curves: {{"path": Spline({path})}}, cameras: {{"fly": Camera(path: "path", {camera})}}"#
    ))
}

const RING: &str = "points: [(5, 2, 0), (0, 2, 5), (-5, 2, 0), (0, 2, -5)], closed: true";

fn corner(scale: f64) -> String {
    format!("points: [(0, 0, 0), ({scale}, 0, 0), ({scale}, 0, {scale})], sharp: [1]")
}

#[test]
fn an_orbit_is_measured_and_draws_no_warning() {
    let report = shot(RING, "look_at: Point((0, 2, 0))").run("check scene.ron --json --strict").json();
    let speed = std::f64::consts::PI;
    for (figure, expected) in [
        ("seconds", 10.0),
        ("max_speed", speed),
        ("max_acceleration", speed * speed / 5.0),
        ("max_turn_rate", 36.0),
        ("max_roll_rate", 0.0),
    ] {
        assert_near(report["cameras"]["fly"][figure].as_f64().unwrap(), expected, 1e-6);
    }
}

#[test]
fn every_field_of_a_key_reaches_the_export() {
    let keys = "keys: [Key(point: 0, ease: true, rotation: (0, 0, 0, 2)), Key(point: 1, time: 2, hold: 1, ease: 1, roll: 180, fov: 20)]";
    let rows = shot("points: [(0, 0), (4, 0)]", keys).run("export scene.ron -o - --only fly --fps 2").rows();
    assert_eq!(rows.len(), 7);
    assert_near(rows[1][1], 0.625, 1e-12);
    for (found, expected) in rows[5].iter().zip([2.5, 4.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0, 20.0]) {
        assert_near(*found, expected, 1e-12);
    }
}

#[test]
fn a_whip_is_reported_with_its_time() {
    shot("points: [(-5, 0, 0.05), (5, 0, 0.05)]", "look_at: Point((0, 0, 0))")
        .run("check scene.ron --strict")
        .ends_with(1, &["camera \"fly\"", "whips round", "at 5.0 s", "further from the target"]);
}

#[test]
fn a_corner_is_a_jolt_at_any_scale_unless_the_camera_stops_there() {
    for scale in [1e-6, 1.0, 1e9] {
        shot(&corner(scale), "")
            .run("check scene.ron")
            .ends_with(0, &["jolts at", "(near point 1)", "`ease: 1`"]);
        shot(&corner(scale), "keys: [Key(point: 1, ease: 1)]").run("check scene.ron --strict").succeeds();
    }
}

#[test]
fn a_camera_on_its_side_gets_a_note() {
    let hill = "points: [(0, 0, 0), (5, 2, 0), (10, 0, 0)]";
    shot(hill, "").run("check scene.ron --strict").ends_with(0, &["on its side", "`frame: Level`"]);
    assert_eq!(shot(hill, "frame: Level").run("check scene.ron").succeeds().stderr, "");
}

#[test]
fn a_bad_key_is_marked_in_the_file() {
    shot(RING, "keys: [Key(point: 1, time: 4),\nKey(point: 2, time: 3)]")
        .run("check scene.ron")
        .ends_with(1, &["scene.ron:2:1", "key 1", "until 4 s", "later `time`"]);
    shot(RING, "keys: [Key(point: 1, ease: InOut)]")
        .run("check scene.ron")
        .ends_with(1, &["`ease` is a number"]);
    shot(RING, "look_at: Curve(\"pth\")").run("check scene.ron").ends_with(1, &["did you mean `path`"]);
}
