//! Fair splines and routes, from the scene file to cameras and sweeps.

use std::f64::consts::TAU;

use arcrail::geometry::Curve;
use arcrail::glam::{DVec3, Vec3};
use arcrail::scene::Scene;

use crate::support::{Sandbox, assert_near, in_repository};

fn listed(points: impl Iterator<Item = DVec3>) -> String {
    points.map(|DVec3 { x, y, z }| format!("({x}, {y}, {z}),")).collect()
}

/// The greatest change of a `Frenet` camera's roll rate in half a millisecond, in degrees a second.
fn roll_rate_jump(points: &str, fair: bool, max_roll_rate: f64) -> f64 {
    const STEP: f64 = 5e-4;
    let text = format!(
        r#"Scene(curves: {{"knot": Spline(points: [{points}], closed: true, fair: {fair})}},
            cameras: {{"ride": Camera(path: "knot", frame: Frenet, seconds: 10, max_roll_rate: {max_roll_rate})}})"#
    );
    let scene = Scene::parse(&text, ".").unwrap();
    let turn = |k: u32| scene.camera("ride").unwrap().pose(f64::from(k) * STEP).rotation;
    let rate = |k: u32| {
        let step = turn(k).inverse() * turn(k + 1);
        (2.0 * step.z / step.w).to_degrees() / STEP
    };
    (0..19_998).map(|k| (rate(k + 1) - rate(k)).abs()).fold(0.0, f64::max)
}

#[test]
fn a_frenet_camera_rolls_at_a_continuous_rate_on_a_fair_trefoil() {
    let point = |t: f64| {
        DVec3::new(
            (2.0 + (3.0 * t).cos()) * (2.0 * t).cos(),
            (2.0 + (3.0 * t).cos()) * (2.0 * t).sin(),
            (3.0 * t).sin(),
        )
    };
    let points = listed((0..30).map(|k| point(TAU * f64::from(k) / 30.0)));
    let [plain, fair] = [false, true].map(|fair| roll_rate_jump(&points, fair, 0.0));
    assert!(plain > 30.0 && fair < 3.0, "{plain} and {fair}");
}

#[test]
fn a_frenet_sweep_on_a_fair_helix_keeps_the_radii_of_the_true_one() {
    let angles = (0..=27).map(|k| f64::from(k) * TAU / 9.0);
    let points = listed(angles.map(|angle| DVec3::new(12.0 * angle.cos(), 3.0 * angle, 12.0 * angle.sin())));
    let text = format!(
        r#"Scene(curves: {{"helix": Spline(points: [{points}], fair: true)}},
            surfaces: {{"rib": Sweep(rail: "helix", profile: Rectangle(0.6, 4), frame: Frenet)}})"#
    );
    let mesh = Scene::parse(&text, ".").unwrap().surface("rib").unwrap().mesh();
    // The profile's height is along the binormal, which leans from the axis by the helix's slope.
    let lean = 2.0 * 3.0 / 3_f64.hypot(12.0);
    let radius = |&position: &[f32; 3]| (mesh.origin + Vec3::from(position).as_dvec3()).with_y(0.0).length();
    let radii = mesh.positions.iter().map(radius);
    assert_near(radii.clone().fold(f64::INFINITY, f64::min), 11.7, 1e-3);
    assert_near(radii.fold(0.0, f64::max), lean.hypot(12.3), 1e-3);
}

/// The least distance of samples of a curve from the triangles that fan out over an OBJ file's faces.
fn distance_from_model(curve: &Curve, model: &str) -> f64 {
    let rows = |key: &'static str| model.lines().filter_map(move |line| line.strip_prefix(key));
    let vertex =
        |row: &str| DVec3::from_slice(&Vec::from_iter(row.split_whitespace().flat_map(str::parse::<f64>)));
    let vertices: Vec<_> = rows("v ").map(vertex).collect();
    let corner = |word: &str| vertices[word.split('/').next().unwrap().parse::<usize>().unwrap() - 1];
    let samples: Vec<_> =
        (0..=1500).map(|k| curve.position(curve.length() * f64::from(k) / 1500.0)).collect();
    let mut least = f64::INFINITY;
    for face in rows("f ").map(|row| Vec::from_iter(row.split_whitespace().map(corner))) {
        for &[b, c] in face[1..].array_windows() {
            let (a, normal) = (face[0], (b - face[0]).cross(c - face[0]).normalize());
            let edges = [(a, b - a), (b, c - b), (c, a - c)];
            for &at in &samples {
                let to_edge = |(start, step): (DVec3, DVec3)| {
                    at.distance(
                        start + step * ((at - start).dot(step) / step.length_squared()).clamp(0.0, 1.0),
                    )
                };
                let is_over = edges.iter().all(|&(start, step)| step.cross(at - start).dot(normal) >= 0.0);
                let to_plane = if is_over { (at - a).dot(normal).abs() } else { f64::INFINITY };
                least = edges.map(to_edge).into_iter().fold(least.min(to_plane), f64::min);
            }
        }
    }
    least
}

#[test]
fn the_gallerys_tour_keeps_its_clearance_and_its_height() {
    let scene = Scene::open(in_repository("scenes/rooms.ron")).unwrap();
    let (tour, model) = (scene.curve("tour").unwrap(), include_str!("../../scenes/rooms.obj"));
    assert!((0.45..0.6).contains(&distance_from_model(tour, model)));
    assert!(tour.flatten(1e-3).all(|at| (at.y - 1.6).abs() < 1e-9));
}

#[test]
fn a_door_that_is_too_narrow_is_an_error_at_its_leg_with_a_clearance_that_fits() {
    let sandbox = Sandbox::new();
    sandbox.write("rooms.obj", include_str!("../../scenes/rooms.obj"));
    let curve = "Spline(points: [(-5, 1.6, -3),\n(-4.5, 1.6, -3.2),\n(4.5, 1.6, -3)], clearance: 1.2)";
    sandbox.write("scene.ron", format!(r#"Scene(curves: {{"tour": {curve}}}, backdrop: ["rooms.obj"])"#));
    sandbox
        .run("check scene.ron")
        .ends_with(1, &["scene.ron:2:1", "from point 1 to point 2", "`clearance` to 0.7"]);
}

#[test]
fn a_saved_scene_with_fair_and_routed_curves_keeps_its_geometry() {
    let scene = Scene::open(in_repository("tests/frozen/v1/fair-and-clear.ron")).unwrap();
    for (name, length) in [("flight", 27.732831), ("hallway", 45.399431), ("globe", 5.949958)] {
        assert_near(scene.curve(name).unwrap().length(), length, 1e-5 * length);
    }
    // A route is the end of a search, and may change a little within what it promises.
    assert_near(scene.curve("detour").unwrap().length(), 8.7, 0.1);
}

mod real_files {
    use super::*;

    #[test]
    #[ignore = "reads ../shared/data"]
    fn a_tour_of_the_dungeon_keeps_its_clearance() {
        let folder = in_repository("../shared/data/captures/interiors");
        let text = r#"Scene(backdrop: ["dungeon.obj"], curves: {"tour": Spline(fair: true, clearance: 0.5,
            points: [(40, 12, 0), (0, 12, -20), (-19, 6, -5), (19, 12, -45), (20, 17, -72)])})"#;
        let scene = Scene::parse(text, &folder).unwrap();
        let model = std::fs::read_to_string(folder.join("dungeon.obj")).unwrap();
        assert!((0.5..0.7).contains(&distance_from_model(scene.curve("tour").unwrap(), &model)));
    }

    #[test]
    #[ignore = "reads ../shared/data"]
    fn a_frenet_camera_rolls_at_a_continuous_rate_on_the_real_trefoil() {
        let scene = Scene::open(in_repository("../shared/data/knots/trefoil_3_1.xyz")).unwrap();
        let points = listed(scene.curve("path").unwrap().control_points().iter().copied());
        let [plain, fair] = [false, true].map(|fair| roll_rate_jump(&points, fair, 90.0));
        assert!(plain > 30.0 && fair < 3.0, "{plain} and {fair}");
    }
}
