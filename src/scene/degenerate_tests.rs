//! Every kind of curve, surface and camera, given repeated, collinear, reversing and wildly uneven
//! points at every scale, ends as finite geometry or as a clear error.

use glam::DVec3;
use proptest::prelude::*;
use proptest::sample::select;

use super::build::BuildOptions;
use super::report::Report;
use super::source::Source;
use super::{Scene, Severity};
use crate::geometry::testing::{any_point, seeded};

/// [`fill`] replaces the words in capitals.
const CURVES: [&str; 17] = [
    "Spline(points: POINTS, closed: CLOSED)",
    "Spline(points: POINTS, closed: CLOSED, blend: Position, ends: Natural)",
    "Spline(points: POINTS, closed: CLOSED, blend: Linear, sharp: [1])",
    "Spline(points: POINTS, closed: CLOSED, corridor: SIZE)",
    "Spline(points: POINTS, closed: CLOSED, fair: true)",
    "Spline(points: POINTS, closed: CLOSED, fair: true, corridor: SIZE)",
    "OnSphere(points: POINTS, radius: SIZE, center: (SIZE, 0, SIZE), closed: CLOSED)",
    "Bezier(points: CUBICS)",
    "Rounded(points: POINTS, closed: CLOSED)",
    "Rounded(points: POINTS, closed: CLOSED, transition: Spiral, rounding: 60)",
    "Rounded(points: POINTS, closed: CLOSED, transition: Exact, corners: {1: Radius(SIZE), 2: JoinBack})",
    "ArcSpline(points: FLAT, closed: CLOSED)",
    "ArcSpline(points: FLAT, closed: CLOSED, method: Expert)",
    "ArcSpline(points: FLAT, closed: CLOSED, arcs_only: true)",
    r#"Offset(curve: "base", distance: SIZE, tolerance: FINE), "base": Spline(points: FLAT, closed: CLOSED)"#,
    r#"Offset(curve: "base", distance: -SIZE, tolerance: FINE), "base": Bezier(points: PLANAR_CHAIN)"#,
    r#"Offset(curve: "base", distance: SIZE), "base": Rounded(points: FLAT, closed: CLOSED, transition: Exact)"#,
];

const SURFACES: [&str; 9] = [
    r#"Sweep(rail: "c", profile: Circle(SIZE))"#,
    r#"Sweep(rail: "c", profile: Rectangle(SIZE, SIZE), frame: Frenet, carry: Blended)"#,
    r#"Sweep(rail: "c", profile: Rectangle(SIZE, SIZE), frame: Level, twist: 90, scale: 0.5)"#,
    r#"Sweep(rail: "straight", profile: Curve("c"))"#,
    r#"TwoRail(rails: ("c", "straight"))"#,
    r#"TwoRail(rails: ("straight", "c"), handles: ((0, SIZE, 0), (SIZE, 0, 0)), carry: Blended)"#,
    "RoundedPrism(outline: FLAT, height: WHOLE, radius: SIZE)",
    "RoundedPrism(outline: FLAT, height: WHOLE, radius: SIZE, cavity: true)",
    "RoundedPrism(outline: FLAT, height: WHOLE, radius: SIZE, transition: Spiral)",
];

const CAMERAS: [&str; 5] = [
    r#"Camera(path: "c")"#,
    r#"Camera(path: "c", frame: Level, look_at: Point((0, 0, 0)))"#,
    r#"Camera(path: "c", frame: RotationMinimizing, look_at: Curve("c"))"#,
    r#"Camera(path: "c", frame: Radial, keys: [Key(point: 1, hold: 1, ease: 1, roll: 30)])"#,
    r#"Camera(path: "c", keys: [Key(point: 0, rotation: (0, 0, 0, 1)), Key(point: 1, time: 2, rotation: (0, 1, 0, 0))])"#,
];

const SMOOTH_CAMERAS: [&str; 9] = [
    r#"Camera(path: "c", smooth: 1, pace: View)"#,
    r#"Camera(path: "c", smooth: 1e9, frame: Level, ease: 1, keys: [Key(point: 1, hold: 1)])"#,
    r#"Camera(path: "c", smooth: 0.5, frame: Radial, pace: View, keys: [Key(point: 1, time: 1e-3, roll: 30)])"#,
    r#"Camera(path: "c", smooth: 1, pace: View, field_height: SIZE, look_at: Point((0, 0, 0)))"#,
    r#"Camera(path: "c", pace: View, field_height: SIZE, look_at: Curve("c"))"#,
    r#"Camera(path: "c", smooth: 1, pace: View, chase: (behind: SIZE, above: SIZE))"#,
    r#"Camera(path: "c", frame: Radial, chase: (above: -SIZE))"#,
    r#"Camera(path: "c", pace: View, field_height: SIZE, keys: [Key(point: 0, target: (0, 0, 0)), Key(point: 1, target: (0, SIZE, 0))])"#,
    r#"Camera(path: "c", smooth: 2, pace: View, keys: [Key(point: 0, target: (SIZE, 0, 0), rotation: (1, 0, 0, 1)), Key(point: 1, target: (SIZE, 0, 0))])"#,
];

/// Two to nine points, each a repeat, a multiple of the last step, a tiny step or any step on.
fn awkward_points() -> impl Strategy<Value = Vec<DVec3>> {
    let of_last_step = select(&[0.0, 0.0, 1.0, 1e-5, 50.0, -1.0, -0.5, -2.0][..]);
    let of_new_step = select(&[0.0, 0.0, 1e-13, 1e-9, 1e-4, 1.0, 1.0][..]);
    let steps = prop::collection::vec((of_last_step, of_new_step, any_point()), 1..9);
    (select(&DVec3::AXES[..]), steps).prop_map(|(mut step, steps)| {
        let mut points = vec![DVec3::ZERO];
        for (again, anew, direction) in steps {
            let next = step * again + direction * anew;
            points.push(points[points.len() - 1] + next);
            step = if next.length() > 1e-3 { next.clamp_length_max(10.0) } else { step };
        }
        points
    })
}

/// The text of a scene at `scale`, with the curve `c`.
fn fill(scene: &str, points: &[DVec3], scale: f64, closed: bool) -> String {
    let list = |count: usize, depth: f64| {
        let scaled = points.iter().cycle().take(count).map(|point| *point * scale);
        format!("{:?}", Vec::from_iter(scaled.map(|point| (point.x, point.y, point.z * depth))))
    };
    let chain = points.len().div_ceil(3) * 3 + 1;
    let words = [
        ("POINTS", list(points.len(), 1.0)),
        ("FLAT", list(points.len(), 0.0)),
        ("CUBICS", list(chain, 1.0)),
        ("PLANAR_CHAIN", list(chain, 0.0)),
        ("SIZE", format!("{:e}", 0.3 * scale)),
        ("FINE", format!("{:e}", 1e-3 * scale)),
        ("WHOLE", format!("{:e}", 5.0 * scale)),
        ("CLOSED", closed.to_string()),
    ];
    words.iter().fold(scene.to_owned(), |text, (word, value)| text.replace(word, value))
}

fn assert_finite_or_refused(text: &str, tolerance: f64) {
    let source = Source::from_text("scene", "".as_ref(), text).unwrap();
    let scene =
        Scene::build(source, BuildOptions { tolerance: Some(tolerance), ..BuildOptions::default() }, None);
    for said in scene.diagnostics() {
        let has_way_out = [";", "counted from 0"].iter().any(|words| said.message().contains(words));
        let is_clear = said.subject().item.is_some() && (said.severity() < Severity::Error || has_way_out);
        assert!(is_clear && !said.message().contains("NaN"), "{said}\n{text}");
    }
    for (_, curve) in scene.curves() {
        for point in (0..=20).map(|k| curve.point(curve.length() * f64::from(k) / 20.0)) {
            assert!(
                (point.position + point.tangent + point.curvature_vector * point.torsion).is_finite(),
                "{point:?}\n{text}"
            );
        }
    }
    for (_, surface) in scene.surfaces() {
        let mesh = surface.mesh();
        assert!(
            mesh.positions.iter().flatten().chain(mesh.normals.iter().flatten()).all(|x| x.is_finite()),
            "{text}"
        );
    }
    for (_, flight) in scene.cameras() {
        for pose in (0..=20).map(|k| flight.pose(flight.seconds() * f64::from(k) / 20.0)) {
            assert!(pose.position.is_finite() && pose.rotation.is_normalized(), "{pose:?}\n{text}");
        }
    }
    // JSON writes a number that is not finite as null, which only an open surface's volume may be,
    // and a clearance without a backdrop.
    let report = serde_json::to_string(&Report::of(&scene)).unwrap();
    let figures = report.replace("\"volume\":null", "").replace("\"min_clearance\":null", "");
    assert!(!figures.contains("null"), "{report}\n{text}");
}

fn any_scale() -> impl Strategy<Value = f64> {
    (-6..=9).prop_map(|power| 10_f64.powi(power))
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn curves_and_cameras_are_finite_or_refused(
        (curve, camera) in (select(&CURVES[..]), select(&CAMERAS[..])),
        (points, scale, closed) in (awkward_points(), any_scale(), any::<bool>()),
    ) {
        let scene = format!(r#"Scene(curves: {{"c": {curve}}}, cameras: {{"k": {camera}}})"#);
        assert_finite_or_refused(&fill(&scene, &points, scale, closed), scale);
    }

    #[test]
    fn smooth_and_aimed_cameras_are_finite_or_refused(
        (curve, camera) in (select(&CURVES[..10]), select(&SMOOTH_CAMERAS[..])),
        (points, scale, closed) in (awkward_points(), any_scale(), any::<bool>()),
    ) {
        let scene = format!(r#"Scene(curves: {{"c": {curve}}}, cameras: {{"k": {camera}}})"#);
        assert_finite_or_refused(&fill(&scene, &points, scale, closed), scale);
    }

    #[test]
    fn surfaces_are_finite_or_refused(
        (curve, surface) in (select(&CURVES[..]), select(&SURFACES[..])),
        (points, scale, closed) in (awkward_points(), any_scale(), any::<bool>()),
    ) {
        let straight = "Spline(points: [(0, 0, WHOLE), (WHOLE, 0, WHOLE)])";
        let scene = format!(r#"Scene(curves: {{"c": {curve}, "straight": {straight}}}, surfaces: {{"s": {surface}}})"#);
        assert_finite_or_refused(&fill(&scene, &points, scale, closed), 0.05 * scale);
    }
}
