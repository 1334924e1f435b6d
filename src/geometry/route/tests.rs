use glam::{DQuat, DVec2, DVec3};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::geometry::testing::{assert_near, assert_same_point, seeded};
use crate::geometry::{Curve, CurveError, Obstacles, Sphere, Spline};

const HEIGHT: f64 = 3.0;
const ROOM: f64 = 6.0;

/// Rectangles along the axes, each by two opposite corners, to which distances need no index.
#[derive(Clone, Debug, Default)]
struct House(Vec<[DVec3; 2]>);

impl House {
    /// A closed box of so many rooms each way, with no inner walls yet.
    fn shell(columns: u32, rows: u32) -> Self {
        let far = DVec3::new(f64::from(columns) * ROOM, HEIGHT, f64::from(rows) * ROOM);
        Self(
            DVec3::AXES
                .iter()
                .flat_map(|&axis| [[DVec3::ZERO, far - far * axis], [far * axis, far]])
                .collect(),
        )
    }

    /// A wall a room long, with an opening between two distances along it and two heights.
    fn wall(mut self, start: DVec3, along: DVec3, [left, right]: [f64; 2], [sill, lintel]: [f64; 2]) -> Self {
        let at = |distance: f64, height: f64| start + along * distance + DVec3::Y * height;
        self.0.extend([
            [at(0.0, 0.0), at(left, HEIGHT)],
            [at(right, 0.0), at(ROOM, HEIGHT)],
            [at(left, 0.0), at(right, sill)],
            [at(left, lintel), at(right, HEIGHT)],
        ]);
        self
    }

    fn two_rooms(opening: [f64; 2], heights: [f64; 2]) -> Self {
        Self::shell(2, 1).wall(DVec3::X * ROOM, DVec3::Z, opening, heights)
    }

    fn triangles(&self) -> impl Iterator<Item = [DVec3; 3]> {
        self.0.iter().flat_map(|&[low, high]| {
            let side = (high - low) * DVec3::AXES[(high - low).max_position()];
            [[low, low + side, high], [low, high, high - side]]
        })
    }

    fn obstacles(&self) -> Obstacles {
        Obstacles::from_triangles(self.triangles())
    }

    fn route(&self, spline: &Spline) -> Result<Curve, CurveError> {
        spline.build_clear_of(&self.obstacles(), DVec3::Y)
    }

    fn least_distance(&self, curve: &Curve) -> f64 {
        let to_walls = |at: DVec3| self.0.iter().map(move |&[low, high]| at.clamp(low, high).distance(at));
        samples(curve).flat_map(to_walls).fold(f64::INFINITY, f64::min)
    }
}

fn samples(curve: &Curve) -> impl Iterator<Item = DVec3> {
    (0..=4000).map(|k| curve.position(curve.length() * f64::from(k) / 4000.0))
}

fn across(clearance: f64) -> Spline {
    Spline::new([[3.0, 1.5, 1.0], [9.0, 1.5, 1.0]]).clearance(clearance)
}

#[test]
fn a_door_is_found_by_a_short_level_way() {
    let house = House::two_rooms([4.0, 5.2], [0.0, 2.2]);
    for (fair, clearance) in [(false, 0.3), (true, 0.3), (true, 0.02)] {
        let curve = house.route(&across(clearance).fair(fair)).unwrap();
        // Two tangents to the circle round the door's post, and the arc between them.
        let to_post = DVec2::splat(3.0).length();
        let arc = 90_f64.to_radians() + 2.0 * (clearance / to_post).asin();
        let shortest = 2.0 * (to_post.powi(2) - clearance.powi(2)).sqrt() + clearance * arc;
        assert!((shortest..1.12 * shortest).contains(&curve.length()), "{} for {shortest}", curve.length());
        assert!(house.least_distance(&curve) >= clearance);
        assert!(samples(&curve).all(|at| (at.y - 1.5).abs() < 1e-9));
        assert!(
            curve.max_curvature() < 1.5 && curve.max_curvature_jump() < 1e-9,
            "{}",
            curve.max_curvature()
        );
        assert_eq!((curve.control_points().len(), curve.distance_of_point(1)), (2, Some(curve.length())));
    }
}

#[test]
fn a_door_and_a_high_window_that_only_just_fit_are_found() {
    for heights in [[0.0, 2.2], [2.0, 2.84]] {
        for left in [2.13, 3.0, 4.31] {
            let house = House::two_rooms([left, left + 0.82], heights);
            assert!(house.least_distance(&house.route(&across(0.4)).unwrap()) >= 0.4 - 1e-6);
        }
    }
}

#[test]
fn it_may_fly_at_just_its_clearance_above_the_floor() {
    let house = House::two_rooms([3.0, 5.0], [0.0, 2.2]);
    let curve = house.route(&Spline::new([[3.0, 0.5, 1.0], [9.0, 0.5, 1.0]]).clearance(0.5)).unwrap();
    assert!(samples(&curve).all(|at| (at.y - 0.5).abs() < 1e-9));
    assert_near(house.least_distance(&curve), 0.5, 1e-6);
}

#[test]
fn it_goes_over_a_wall_only_where_round_is_much_longer() {
    for (half_width, keeps_height) in [(1.2, true), (9.0, false)] {
        let wall =
            House(vec![[DVec3::new(6.0, -9.0, 1.0 - half_width), DVec3::new(6.0, 2.2, 1.0 + half_width)]]);
        let curve = wall.route(&across(0.3)).unwrap();
        assert_eq!(samples(&curve).all(|at| (at.y - 1.5).abs() < 1e-9), keeps_height);
        assert!(curve.length() < 7.2 && wall.least_distance(&curve) >= 0.3);
    }
}

#[test]
fn clear_legs_are_left_alone() {
    let house = House::two_rooms([4.0, 5.2], [0.0, 2.2]);
    let points = [[1.0, 1.0, 4.0], [1.5, 1.5, 2.5], [2.5, 1.5, 1.7], [4.0, 1.5, 1.5], [9.0, 1.5, 1.0]];
    for fair in [false, true] {
        let indoors = Spline::new(points[..4].iter().copied()).fair(fair);
        assert_eq!(
            house.route(&indoors.clone().clearance(0.3)).unwrap().segments(),
            indoors.build().unwrap().segments()
        );

        let onward = Spline::new(points).fair(fair);
        let (direct, routed) = (onward.build().unwrap(), house.route(&onward.clearance(0.3)).unwrap());
        for share in [0.2, 0.5, 0.7, 0.9] {
            let at = |curve: &Curve| curve.position(share * curve.distance_of_point(3).unwrap());
            assert_same_point(at(&routed), at(&direct), 0.02);
        }
    }
}

#[test]
fn it_turns_round_in_a_dead_end_unless_the_point_is_sharp() {
    let house = House::two_rooms([4.0, 5.2], [0.0, 2.2]);
    let visit = Spline::new([[3.0, 1.5, 1.0], [9.0, 1.5, 2.0], [3.0, 1.5, 1.0]]).fair(true).clearance(0.3);
    let curve = house.route(&visit).unwrap();
    assert!(curve.notices().is_empty() && curve.max_curvature() < 5.0, "{}", curve.max_curvature());
    let sharp = house.route(&visit.sharp([1])).unwrap();
    let [before, after] =
        [-1e-6, 1e-6].map(|step| sharp.point(sharp.distance_of_point(1).unwrap() + step).tangent);
    assert!(before.dot(after) < -0.9);
}

#[test]
fn a_cloud_is_routed_round_in_any_place_and_at_any_scale() {
    let wall =
        (0..61 * 61).map(|k| DVec3::new(6.0, 0.1 * f64::from(k / 61) - 1.5, 0.1 * f64::from(k % 61) - 3.0));
    for (scale, shift) in [(1.0, 0.0), (1e-4, 0.0), (1e3, 5e6)] {
        let turn = DQuat::from_rotation_x(0.7);
        let carry = |point: DVec3| turn * point * scale + shift;
        let cloud = Obstacles::from_points(wall.clone().map(carry));
        let spline = Spline::new(across(0.3).points.into_iter().map(carry)).clearance(0.3 * scale);
        let curve = spline.build_clear_of(&cloud, turn * DVec3::Y).unwrap();
        assert!(samples(&curve).all(|at| cloud.distance(at) >= 0.3 * scale) && curve.length() < 8.4 * scale);
    }
}

#[test]
fn errors_name_the_place_and_a_clearance_that_fits() {
    let house = House::two_rooms([3.0, 4.0], [0.0, 2.2]);
    assert_eq!(house.route(&across(1.2)).unwrap_err(), CurveError::PointTooNear { point: 0, distance: 1.0 });
    let Err(CurveError::NoWayThrough { point: 0, next: 1, fits: Some(fits) }) = house.route(&across(0.9))
    else {
        panic!("the door is too narrow");
    };
    assert!((0.46..=0.5).contains(&fits) && house.route(&across(fits)).is_ok(), "{fits}");
    let sealed = House::two_rooms([3.0, 3.0], [0.0, 0.0]).route(&across(0.9));
    assert_eq!(sealed.unwrap_err(), CurveError::NoWayThrough { point: 0, next: 1, fits: None });

    assert_eq!(across(0.3).build().unwrap_err(), CurveError::NoObstacles);
    assert_eq!(house.route(&across(-1.0)).unwrap_err().field(), Some("clearance"));
    let on_sphere = across(0.3).on_sphere(Sphere { center: DVec3::ZERO, radius: 1.0 });
    assert_eq!(house.route(&on_sphere).unwrap_err(), CurveError::ClearanceOnSphere);
}

#[test]
fn a_moved_point_gives_the_curve_of_a_new_build() {
    let obstacles = House::two_rooms([4.0, 5.2], [0.0, 2.2]).obstacles();
    let mut tour =
        Spline::new([[3.0, 1.5, 1.0], [9.0, 1.5, 1.0], [2.0, 1.5, 3.0], [10.0, 2.0, 2.0]]).clearance(0.3);
    let earlier = tour.build_clear_of(&obstacles, DVec3::Y).unwrap();
    tour.points[3].z += 0.5;
    let [moved, anew] =
        [Some(&earlier), None].map(|earlier| tour.reroute(&obstacles, DVec3::Y, earlier).unwrap());
    assert_eq!(moved.segments(), anew.segments());
}

/// Three rooms by two, with an opening in every inner wall: a door, or a window if it has a sill.
fn any_house() -> impl Strategy<Value = House> {
    vec((0.2..4.0, 1.05..1.8, prop::option::weighted(0.3, 0.3..1.8)), 7).prop_map(|openings| {
        let lengthwise = [(1, 0), (2, 0), (1, 1), (2, 1)].map(|corner| (corner, DVec3::Z));
        let walls = lengthwise.into_iter().chain([(0, 1), (1, 1), (2, 1)].map(|corner| (corner, DVec3::X)));
        walls.zip(openings).fold(House::shell(3, 2), |house, (((x, z), along), (left, width, sill))| {
            let heights = sill.map_or([0.0, 2.2], |sill: f64| [sill, sill + 1.1]);
            house.wall(
                DVec3::new(f64::from(x), 0.0, f64::from(z)) * ROOM,
                along,
                [left, left + width],
                heights,
            )
        })
    })
}

fn any_place() -> impl Strategy<Value = DVec3> {
    (0..3, 0..2, 0.51..5.49, 0.51..2.49, 0.51..5.49).prop_map(|(column, row, x, y, z)| {
        DVec3::new(f64::from(column) * ROOM + x, y, f64::from(row) * ROOM + z)
    })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn tours_of_random_rooms_keep_their_clearance(
        house in any_house(),
        points in vec(any_place(), 3..5),
        clearance in 0.15..0.5,
        [fair, closed, level] in any::<[bool; 3]>(),
        sharp in vec(0..3_usize, 0..2),
    ) {
        let points: Vec<_> = points.into_iter().map(|point| if level { point.with_y(1.5) } else { point }).collect();
        let spline = Spline::new(points.clone()).fair(fair).closed(closed).sharp(sharp).clearance(clearance);
        let curve = house.route(&spline).unwrap();
        prop_assert!(house.least_distance(&curve) >= clearance * (1.0 - 1e-6));
        prop_assert!(curve.max_curvature_jump() < 1e-6 * curve.max_curvature() + 1e-12);
        prop_assert!(curve.control_points() == points && curve.max_point_distance() < 1e-9);

        let route = curve.route().unwrap();
        prop_assert!(route.spline.build().unwrap().segments() == curve.segments());
        prop_assert!(route.given.iter().map(|&index| route.spline.points[index]).eq(points));
    }
}
