//! A broken scene's message names the place, the cause and the way out.

use arcrail::scene::Scene;

use crate::support::Sandbox;

#[track_caller]
fn assert_error(text: &str, expected: &str) {
    let message = Scene::parse(text, ".").unwrap_err().to_string();
    assert!(message.contains(expected), "{expected:?} is not in: {message}");
}

fn with_curve(curve: &str) -> String {
    format!("Scene(\n  curves: {{\n    \"a\": {curve},\n  }},\n)")
}

#[test]
fn slips_of_the_pen_get_a_suggestion_at_their_place() {
    assert_error(
        &with_curve("Spline(pionts: [])"),
        "scene:3:17: unknown field `pionts`; did you mean `points`?",
    );
    assert_error(
        &with_curve("spline(points: [])"),
        "scene:3:10: unknown name `spline`; did you mean `Spline`?",
    );
    assert_error(&with_curve("Spline(points: [(1, 2, 3, 4)])"), "two or three numbers");
    assert_error(&with_curve("Spline(closed: true)"), "`points` is missing");
    assert_error("Scene(curves: {\"a\": Spline(points: [(1, 2), (3,", "ends too early");
    assert_error("", "starts with `Scene(`");
}

#[test]
fn a_fault_in_the_geometry_points_at_its_value() {
    assert_error(
        &with_curve("Spline(points: [(0, 0), (inf, 1)])"),
        "scene:3:34: curve \"a\": point 1 is not a number",
    );
    assert_error(
        &with_curve("OnSphere(lat_lon: [(0, 0), (139, 35)])"),
        "scene:3:37: curve \"a\": point 1 is no place",
    );
    assert_error(
        "Scene(cameras: {\"c\": Camera(path: \"a\")})",
        "scene:1:35: camera \"c\": there is no curve \"a\"",
    );
}

#[test]
fn a_name_used_twice_is_refused() {
    let line = "Spline(points: [(0, 0), (1, 1)])";
    assert_error(&format!("Scene(curves: {{\"a\": {line}, \"a\": {line}}})"), "\"a\" is used twice");
}

#[test]
fn a_newer_version_asks_for_an_upgrade_whatever_else_it_holds() {
    assert_error("Scene(lights: [Sun(1)], version: 2)", "upgrade arcrail");
}

#[test]
fn a_comment_may_end_the_file() {
    assert_eq!(Scene::parse("Scene() // done", ".").unwrap().curves().count(), 0);
}

#[test]
fn the_terminal_shows_the_line_with_a_mark() {
    let sandbox = Sandbox::new();
    sandbox.write("scene.ron", with_curve("Spline(pionts: [])"));
    sandbox.run("check scene.ron").ends_with(1, &["scene.ron:3:17", "\"a\": Spline(pionts: []),", "^^^^^^"]);
}
