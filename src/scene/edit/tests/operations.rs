use glam::{DQuat, DVec3};

use super::{curve, open};
use crate::geometry::testing::assert_near;
use crate::limits::MAX_UNDO_BYTES;
use crate::scene::Scene;
use crate::scene::build::BuildOptions;
use crate::scene::description::{CurveItem, Description};
use crate::scene::edit::{CurveKind, Document, Site, SurfaceKind, Viewpoint};

fn built(document: &Document) -> Scene {
    Scene::build_whole(document.source(), BuildOptions::default()).unwrap()
}

#[test]
fn one_drag_is_one_step() {
    let mut document = open(r#"Scene(curves: {"a": Spline(points: [(0, 0), (1, 0)])})"#);
    let drag = |document: &mut Document, heights: &[f64]| {
        for &height in heights {
            document.adjust("move", |scene| scene.move_point(&curve("a"), 0, DVec3::Y * height)).unwrap();
        }
    };
    drag(&mut document, &[1.0, 2.0, 3.0]);
    document.settle();
    document.undo();
    assert_eq!((document.is_dirty(), document.undo_label()), (false, None));

    drag(&mut document, &[5.0]);
    document.cancel();
    drag(&mut document, &[5.0, 0.0]);
    document.settle();
    assert_eq!((document.undo_label(), document.redo_label()), (None, Some("move")));
}

#[test]
fn undo_holds_bounded_memory_on_a_long_path() {
    let mut document = open(r#"Scene(curves: {"a": Spline(points: [])})"#);
    for step in 0..130 {
        let fill = |scene: &mut Description| {
            if let CurveItem::Spline(spline) = &mut scene.curves["a"] {
                spline.points.resize(100_000, DVec3::ZERO);
                spline.points[0].x = f64::from(step);
            }
            Ok(())
        };
        document.edit("move", fill).unwrap();
    }
    assert!((MAX_UNDO_BYTES * 9 / 10..=MAX_UNDO_BYTES).contains(&document.history.bytes()));
}

#[test]
fn points_stay_on_their_sphere_and_in_their_plane() {
    let mut document = open(
        r#"Scene(curves: {
            "tour": OnSphere(center: (1, 2, 3), radius: 2, lat_lon: [(0, 0), (10, 50), (40, 90)]),
            "arcs": ArcSpline(points: [(0, 0, 0.3), (1, 1, 0.3), (2, 0, 0.3)]),
            "base": Spline(points: [(0, 0, 0), (1, 1, 0), (2, 2, 5)]),
            "beside": Offset(curve: "base", distance: 0.1),
        })"#,
    );
    for (name, expected) in [
        ("tour", [1.0 + 4.0 / 3.0, 2.0 - 2.0 / 3.0, 3.0 + 4.0 / 3.0]),
        ("arcs", [3.0, 1.0, 0.3]),
        ("base", [2.0, 2.0, 5.0]),
    ] {
        document.edit("move", |scene| scene.move_point(&curve(name), 1, DVec3::new(3.0, 1.0, 5.0))).unwrap();
        let moved = document.description().handles(&curve(name)).unwrap().positions[1];
        assert_near(moved.distance(expected.into()), 0.0, 1e-7);
    }
    assert!(document.edit("move", |scene| scene.move_point(&curve("arcs"), 0, DVec3::NAN)).is_err());
}

#[test]
fn a_chain_keeps_its_shape_when_split_and_stays_a_loop() {
    let mut document = open(r#"Scene(curves: {"a": Bezier(points: [(0, 0), (1, 2), (3, 2), (4, 0)])})"#);
    let a = curve("a");
    let length = |document: &Document| built(document).curve("a").unwrap().length();
    let whole = length(&document);
    assert_eq!(
        document.edit("add", |scene| scene.insert_point(&a, 2, Some(DVec3::new(1.0, 1.0, 0.0)))),
        Ok(3)
    );
    // Lengths come from a quadrature, whose nodes differ between the whole and its halves.
    assert_near(length(&document), whole, 1e-10);

    document.edit("close", |scene| scene.set_closed(&a, true)).unwrap();
    document.edit("move", |scene| scene.move_point(&a, 0, DVec3::NEG_ONE)).unwrap();
    for index in [9, 0] {
        document.edit("delete", |scene| scene.delete_point(&a, index)).unwrap();
        assert!(built(&document).curve("a").unwrap().is_closed());
    }
}

#[test]
fn a_shot_of_views_passes_through_each_view() {
    let view = |step: f64| Viewpoint {
        position: DVec3::new(step, step * step, 1.0),
        rotation: DQuat::from_rotation_y(0.4 * step),
        fov: 40.0 + step,
        target: None,
    };
    let mut document = open("Scene()");
    let camera = document.edit("key", |scene| scene.start_shot(view(0.0))).unwrap().name;
    assert_eq!(built(&document).camera(&camera).unwrap().pose(5.0).fov, 40.0);
    for (step, after) in [(1.0, None), (3.0, None), (2.0, Some(1))] {
        document.edit("key", |scene| scene.add_key(&camera, view(step), after)).unwrap();
    }
    for (key, time) in [(1, 7.0), (2, 1.0), (3, 99.0)] {
        let retime = |scene: &mut Description| {
            scene.cameras[&camera].retime(key, time, 10.0);
            Ok(())
        };
        document.edit("retime", retime).unwrap();
    }
    document.edit("key", |scene| scene.add_key(&camera, view(4.0), None)).unwrap();

    let scene = built(&document);
    let flight = scene.camera(&camera).unwrap();
    let arrivals: Vec<_> = flight.key_times().iter().map(|times| times.arrival).collect();
    assert_eq!(arrivals, [0.0, 7.0, 7.1, 9.9, 11.9]);
    for (step, time) in arrivals.into_iter().enumerate() {
        let (pose, view) = (flight.pose(time), view(step as f64));
        assert_near(pose.position.distance(view.position) + (pose.fov - view.fov).abs(), 0.0, 1e-6);
        assert_near(pose.rotation.angle_between(view.rotation), 0.0, 1e-5);
    }

    for key in [4, 2, 2, 0] {
        document.edit("delete", |scene| scene.delete_key(&camera, key)).unwrap();
    }
    assert_eq!(built(&document).curve("path").unwrap().control_points(), [view(1.0).position; 2]);
}

#[test]
fn opening_a_loop_drops_the_keys_of_its_return() {
    let mut document = open(
        r#"Scene(curves: {"a": Spline(points: [(0, 0), (1, 1), (2, 0)], closed: true)},
            cameras: {"c": Camera(path: "a", keys: [Key(point: 0), Key(point: 2), Key(point: 3, time: 9)])})"#,
    );
    let points = |document: &Document| {
        document.description().cameras["c"].keys.iter().map(|key| key.point).collect::<Vec<_>>()
    };
    document.edit("add", |scene| scene.insert_point(&curve("a"), 3, None)).unwrap();
    assert_eq!(points(&document), [0, 2, 4]);
    document.edit("open", |scene| scene.set_closed(&curve("a"), false)).unwrap();
    assert_eq!(points(&document), [0, 2]);
}

#[test]
fn every_new_item_builds_at_any_scale() {
    use CurveKind::{ArcSpline, Bezier, Offset, OnSphere, Rounded, Spline};
    for (up, size) in [("Y", 1e-6), ("Z", 3.7), ("Y", 1e9)] {
        let mut document = open(&format!("Scene(up: {up})"));
        let site = Site { center: DVec3::splat(size * 7.3), size, curve: None };
        for kind in [Spline, Rounded, ArcSpline, Bezier, OnSphere, Offset] {
            document.edit("add", |scene| scene.add_curve(kind, &site)).unwrap();
        }
        for kind in [SurfaceKind::Sweep, SurfaceKind::TwoRail, SurfaceKind::RoundedPrism] {
            document.edit("add", |scene| scene.add_surface(kind, &site)).unwrap();
        }
        document.edit("add", |scene| scene.add_camera(&site)).unwrap();
        let region = document.edit("add", |scene| scene.add_region(None, &site)).unwrap();
        document.edit("add", |scene| scene.add_region(Some(region.name.clone()), &site)).unwrap();
        document.rename(&region, "plate").unwrap();
        document.rename(&curve("outline"), "edge").unwrap();
        assert_eq!(built(&document).diagnostics(), []);
        for kind in [Rounded, ArcSpline, OnSphere, Spline] {
            document.edit("convert", |scene| scene.convert(&curve("curve"), kind, None)).unwrap();
            assert_eq!(built(&document).curve("curve").unwrap().control_points().len(), 4);
        }
    }
}

#[test]
fn no_edit_makes_a_name_too_long_to_save() {
    let mut document = open(r#"Scene(curves: {"a": Spline(points: [(0, 0), (1, 0)])})"#);
    assert!(document.rename(&curve("a"), &"é".repeat(129)).unwrap_err().message().contains("256 bytes"));
    let longest = "é".repeat(128);
    document.rename(&curve("a"), &longest).unwrap();
    let copy = document.edit("duplicate", |scene| scene.duplicate(&curve(&longest))).unwrap();
    assert_eq!(copy.name, "é".repeat(127) + " 2");
    assert!(super::text_of(&document).contains(&copy.name));
}
