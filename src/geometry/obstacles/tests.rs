use glam::{DVec3, Mat3, Vec3};
use proptest::collection::vec;
use proptest::prelude::*;

use super::shapes::{Facet, IndexedShape};
use super::{Obstacles, Speck};
use crate::geometry::testing::{any_point, assert_near, assert_same_point, seeded};

/// Points of the plane z = 0, a tenth apart.
fn sheet(side: u32) -> impl Iterator<Item = DVec3> {
    (0..side * side).map(move |k| DVec3::new(f64::from(k % side), f64::from(k / side), 0.0) * 0.1)
}

#[test]
fn nothing_is_infinitely_far_and_stops_nothing() {
    let nothing = Obstacles::from_points([DVec3::NAN, DVec3::splat(1e300)]);
    assert_eq!((nothing.distance(DVec3::ZERO), nothing.bounds()), (f64::INFINITY, None));
    assert_eq!(
        (nothing.crossing(DVec3::ZERO, DVec3::X), nothing.pick(DVec3::ZERO, DVec3::X, 0.01)),
        (None, None)
    );
    assert!(nothing.is_clear(DVec3::ZERO, DVec3::X, 1.0));
}

#[test]
fn a_triangle_without_area_is_its_edges() {
    let (a, b) = (DVec3::ZERO, DVec3::X * 2.0);
    for corners in [[a, a, b], [a, b, a], [a, DVec3::X, b], [DVec3::X; 3]] {
        let sliver = Obstacles::from_triangles([corners]);
        assert_eq!(sliver.distance(DVec3::new(1.0, 3.0, 0.0)), 3.0);
        let approach = sliver.approach(DVec3::new(1.0, 3.0, -1.0), DVec3::new(1.0, 3.0, 1.0), f64::INFINITY);
        assert_near(approach.unwrap().distance, 3.0, 1e-12);
    }
}

#[test]
fn a_wall_that_is_not_drawn_from_behind_is_not_picked_from_there_but_is_in_the_way() {
    let facing_z = Facet { corners: [DVec3::ZERO, DVec3::X * 4.0, DVec3::Y * 4.0], is_one_sided: true };
    let wall = Obstacles::new([facing_z], [], []);
    let (front, back) = (DVec3::ONE, DVec3::ONE.with_z(-1.0));
    assert_same_point(wall.pick(front, DVec3::NEG_Z, 0.0).unwrap(), front.with_z(0.0), 1e-12);
    assert_eq!(wall.pick(back, DVec3::Z, 0.0), None);
    assert!(wall.crossing(back, front).is_some());
}

#[test]
fn a_cloud_stops_a_ray_at_its_surface_and_not_at_a_stray_point() {
    let stray = DVec3::new(2.03, 2.04, 3.0);
    let cloud = Obstacles::from_points(sheet(40).chain([stray]));
    assert_same_point(cloud.pick(stray + DVec3::Z, DVec3::NEG_Z, 0.002).unwrap(), stray.with_z(0.0), 1e-9);
    assert!(cloud.crossing(DVec3::new(1.05, 1.05, 0.01), DVec3::new(1.05, 1.05, -0.01)).is_some());
    assert_eq!(cloud.crossing(DVec3::new(0.0, 1.0, 0.2), DVec3::new(4.0, 1.0, 0.2)), None);
    assert_eq!(cloud.crossing(DVec3::new(4.2, 1.0, 1.0), DVec3::new(4.2, 1.0, -1.0)), None);
}

#[test]
fn a_flat_splat_stops_what_passes_through_it_and_not_what_passes_along_it() {
    let disc = Speck {
        center: DVec3::ZERO,
        covariance: Mat3::from_diagonal(Vec3::new(1.0, 1.0, 0.0)),
        opacity: 0.95,
    };
    let wall = Obstacles::new([], [], [disc]);
    let hit = wall.crossing(DVec3::new(0.0, 0.0, 1.0), DVec3::new(1.6, 0.0, -1.0));
    assert_same_point(hit.unwrap(), DVec3::X * 0.8, 1e-3);
    assert_eq!(wall.crossing(DVec3::new(-3.0, 0.0, 0.05), DVec3::new(3.0, 0.0, 0.05)), None);
    assert_eq!(wall.distance(DVec3::new(3.0, 0.0, 4.0)), 5.0);
}

#[test]
fn shapes_that_share_leaves_are_all_found() {
    let cloud = Obstacles::from_points(sheet(520));
    for point in sheet(520).step_by(97) {
        assert_eq!(cloud.nearest(point + DVec3::new(0.02, -0.03, 0.5)), Some(point));
        let approach = cloud.approach(point + DVec3::Z, point - DVec3::Z, 1.0);
        assert_eq!(approach.map(|approach| approach.on_obstacle), Some(point));
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_index_agrees_with_trying_every_shape(
        triangles in vec([any_point(), any_point(), any_point()], 1..20),
        points in vec(any_point(), 0..5),
        ends in [any_point(), any_point()],
        decades in -6..=6,
    ) {
        let scale = 10_f64.powi(decades);
        let shrink = |[a, b, c]: [DVec3; 3]| [a, a + 0.3 * b, a + 0.3 * c].map(|corner| corner * scale);
        let triangles: Vec<_> = triangles.into_iter().map(shrink).collect();
        let points: Vec<_> = points.into_iter().map(|point| point * scale).collect();
        let obstacles = Obstacles::new(triangles.iter().copied().map(Facet::from), points.clone(), []);
        let distance = |at: DVec3| {
            let nearest = triangles.iter().map(|&corners| Facet::from(corners).nearest(at)).chain(points.iter().copied());
            nearest.map(|nearest| nearest.distance(at)).fold(f64::INFINITY, f64::min)
        };
        let [start, end] = ends.map(|end| end * scale);
        assert_near(obstacles.distance(start), distance(start), 1e-12 * scale);

        let approach = obstacles.approach(start, end, f64::INFINITY).unwrap();
        let sampled = (0..=400).map(|k| distance(start.lerp(end, f64::from(k) / 400.0))).fold(f64::INFINITY, f64::min);
        prop_assert!(approach.distance <= sampled + 1e-12 * scale);
        assert_near(distance(approach.on_path), approach.distance, 1e-9 * scale);
        prop_assert!(!obstacles.is_clear(start, end, approach.distance + 1e-9 * scale));
        prop_assert!(approach.distance == 0.0 || obstacles.is_clear(start, end, 0.999 * approach.distance));
        prop_assert_eq!(obstacles.crossing(start, end).is_some(), approach.distance == 0.0);
    }

    #[test]
    fn no_ray_slips_between_two_triangles(corners in [any_point(), any_point(), any_point()], eye in any_point(), share in 0.01..0.99) {
        let [a, b, c] = corners;
        let wall = Obstacles::from_triangles([[a, b, c], [b, a, a + b - c]]);
        let seam = a.lerp(b, share);
        assert_same_point(wall.pick(eye, seam - eye, 0.0).unwrap(), seam, 1e-8);
    }
}
