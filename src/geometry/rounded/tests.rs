use std::f64::consts::{PI, TAU};

use glam::DVec3;
use proptest::prelude::*;

use super::*;
use crate::geometry::curve::{CurveNotice, Location};
use crate::geometry::testing::{any_point, assert_near, assert_same_point, seeded};
use crate::geometry::{Curve, CurveError, FrameMode, Frames};

const TRANSITIONS: [Transition; 3] = [Transition::Exact, Transition::Blended, Transition::Spiral];

fn flat(points: &[[i32; 2]]) -> Rounded {
    Rounded::new(points.iter().map(|&[x, y]| [x, y, 0].map(f64::from))).transition(Transition::Exact)
}

fn elbow() -> Rounded {
    flat(&[[0, 0], [10, 0], [10, 10]]).radius(Corner::Radius(2.0))
}

fn stairs() -> Rounded {
    flat(&[[0, 0], [4, 0], [4, 6], [9, 6], [9, 14]])
}

#[track_caller]
fn assert_radii(rounded: &Rounded, expected: &[f64]) {
    let radii = rounded.build().unwrap().radii();
    assert_eq!(radii.len(), expected.len());
    radii.iter().zip(expected).for_each(|(&found, &expected)| assert_near(found, expected, 1e-11));
}

/// Signed curvatures along a curve in the XY plane.
fn curvatures(curve: &Curve, to: f64) -> Vec<f64> {
    let points = (0..=4000).map(|step| curve.point(to * f64::from(step) / 4000.0));
    points.map(|point| point.tangent.cross(point.curvature_vector).z).collect()
}

#[test]
fn fair_share_matches_the_reference() {
    assert_radii(&flat(&[[0, 0], [4, 0], [4, 2], [9, 2], [9, 8]]), &[0.0, 1.0, 1.0, 4.0, 0.0]);
    assert_radii(
        &flat(&[[0, 0], [10, 0], [11, 3], [6, 9], [-1, 4]]).closed(true),
        &[2.640388203202, 2.193712943361, 2.838383484316, 6.711291266955, 3.027877313224],
    );
    let spatial = [[0, 0, 0], [5, 0, 0], [5, 3, 1], [2, 4, 6], [2, 12, 6]].map(|point| point.map(f64::from));
    assert_radii(&Rounded::new(spatial), &[0.0, 1.581138830084, 2.49708324771, 5.141664350307, 0.0]);
}

#[test]
fn a_regular_polygon_rounds_to_a_circle() {
    for sides in 3..12 {
        let corner = |k| glam::DVec2::from_angle(TAU * f64::from(k) / f64::from(sides)).extend(0.0);
        let circle = Rounded::new((0..sides).map(corner)).closed(true).build().unwrap();
        let radius = (PI / f64::from(sides)).cos();
        assert_near(circle.length(), TAU * radius, 1e-12);
        assert_near(circle.max_curvature(), radius.recip(), 1e-12);
    }
}

#[test]
fn joins_and_shares_fit_round_given_radii() {
    assert_radii(&stairs().radius(Corner::JoinBack), &[0.0, 4.0, 2.0, 3.0, 0.0]);
    let ahead = stairs().radius(Corner::JoinAhead).corners([(3, Corner::Radius(1.0))]);
    assert_radii(&ahead, &[0.0, 2.0, 4.0, 1.0, 0.0]);
    assert_radii(&stairs().corners([(2, Corner::Radius(1.0))]), &[0.0, 4.0, 1.0, 4.0, 0.0]);
    assert_radii(&stairs().corners([(2, Corner::Radius(1.0))]).rounding(25.0), &[0.0, 1.0, 1.0, 1.0, 0.0]);
    let after_auto = stairs().corners([(3, Corner::JoinBack)]).rounding(40.0);
    assert_radii(&after_auto, &[0.0, 1.4, 1.0, 4.0, 0.0]);
}

#[test]
fn joins_with_nothing_to_start_from_are_refused() {
    let facing = stairs().corners([(1, Corner::JoinAhead), (2, Corner::JoinBack)]);
    assert_eq!(facing.build().unwrap_err(), CurveError::NothingToJoin { point: 1 });
    let ring = stairs().closed(true).radius(Corner::JoinBack);
    assert_eq!(ring.build().unwrap_err(), CurveError::NothingToJoin { point: 0 });
}

#[test]
fn a_radius_that_does_not_fit_names_its_corner_and_the_largest_that_would() {
    let message = |rounded: Rounded| rounded.build().unwrap_err().to_string();
    let one = message(stairs().corners([(2, Corner::Radius(7.0))]));
    assert!(one.contains("point 2") && one.contains("largest that fits is 5;"), "{one}");
    let all = message(stairs().radius(Corner::Radius(7.0)));
    assert!(all.contains("point 2") && all.contains("largest that fits is 2.5;"), "{all}");
}

#[test]
fn the_blended_transition_overshoots_as_computed_independently() {
    let curve = elbow().transition(Transition::Blended).ease(0.02).build().unwrap();
    let around_joint = (0..=400).map(|step| curve.point(7.98 + 1e-4 * f64::from(step)).curvature_vector.y);
    assert_near(2.0 * around_joint.fold(0.0, f64::min), -0.39, 0.01);
    assert_near(2.0 * curve.max_curvature(), 1.39, 0.01);
}

#[test]
fn spiral_ramps_are_monotone_and_keep_the_arms_and_the_radius() {
    let curve = elbow().transition(Transition::Spiral).ease(0.5).build().unwrap();
    let rising = curvatures(&curve, 0.5 * curve.length());
    assert!(rising.array_windows().all(|[before, after]| *after >= before - 1e-15));
    assert_near(curve.max_curvature(), 0.5, 1e-14);
    assert_near(curve.segment_length(1), 1.0, 1e-15);
    assert_same_point(curve.position(curve.length() - 5.0), DVec3::new(10.0, 5.0, 0.0), 1e-14);
}

#[test]
fn a_loop_starts_at_a_first_point_that_is_in_line() {
    let points = [[3, 0], [5, 0], [10, 0], [10, 10], [0, 10], [0, 0], [2, 0]];
    for transition in TRANSITIONS {
        let curve =
            flat(&points).closed(true).radius(Corner::Radius(1.0)).transition(transition).build().unwrap();
        assert_near(curve.distance_of_point(0).unwrap(), 0.0, 0.0);
        for point in [0, 1, 6] {
            let passed = curve.position(curve.distance_of_point(point).unwrap());
            assert_same_point(passed, curve.control_points()[point], 1e-14);
        }
    }
}

#[test]
fn a_reversal_stays_sharp_with_a_notice() {
    let curve = flat(&[[0, 0], [10, 0], [5, 0]]).build().unwrap();
    assert_eq!(curve.notices(), [CurveNotice::NotRounded { points: vec![1] }]);
    assert_eq!(curve.length(), 15.0);
}

#[test]
fn a_radius_or_an_ease_too_small_to_resolve_leaves_the_tangents_right() {
    for transition in TRANSITIONS {
        let sharp = elbow().transition(transition).radius(Corner::Radius(1e-200)).build().unwrap();
        assert_eq!((sharp.length(), sharp.segments().len()), (20.0, 2));
        let abrupt = elbow().transition(transition).ease(1e-200).build().unwrap();
        assert_near(abrupt.length(), 16.0 + PI, 1e-12);
        assert!(abrupt.segments().iter().all(|segment| segment.point(0.5).tangent.z == 0.0));
    }
}

#[test]
fn heading_straight_up_gives_one_quarter_turn_and_no_spin() {
    let curve = Rounded::new([DVec3::ZERO, DVec3::Y, DVec3::X + DVec3::Y]).build().unwrap();
    for mode in [FrameMode::Frenet, FrameMode::RotationMinimizing, FrameMode::Level] {
        let frames = Frames::new(&curve, mode, DVec3::Y);
        let turns: Vec<_> =
            (0..=200).map(|k| frames.frame(curve.length() * f64::from(k) / 200.0).rotation()).collect();
        let turned: f64 = turns.array_windows().map(|[before, after]| before.angle_between(*after)).sum();
        assert_near(turned, 0.5 * PI, 1e-4);
    }
}

#[test]
fn a_point_in_line_is_not_rounded() {
    let rounded = flat(&[[0, 0], [10, 0], [20, 0], [30, -10]]).radius(Corner::Radius(2.0));
    assert_radii(&rounded, &[0.0, 0.0, 2.0, 0.0]);
    let curve = rounded.build().unwrap();
    assert_near(20.0 - curve.position_at(Location::start_of(1)).x, 0.8284, 5e-5);
    assert_near(curve.distance_of_point(1).unwrap(), 10.0, 1e-14);
}

#[test]
fn a_loop_may_repeat_its_first_point_and_keep_corners_sharp() {
    let rounded = flat(&[[0, 0], [4, 0], [4, 4], [0, 4], [0, 0]]).closed(true).radius(Corner::Radius(1.0));
    let rounded = rounded.corners([(2, Corner::Radius(0.0)), (4, Corner::Radius(0.0))]);
    assert_radii(&rounded, &[0.0, 1.0, 0.0, 1.0, 0.0]);
    for transition in TRANSITIONS {
        let curve = rounded.clone().transition(transition).build().unwrap();
        for point in [0, 2, 4] {
            let passed = curve.position(curve.distance_of_point(point).unwrap());
            assert_same_point(passed, curve.control_points()[point], 1e-14);
        }
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn joints_are_as_smooth_as_promised_at_every_scale(
        points in prop::collection::vec(any_point(), 3..9),
        closed: bool,
        rounding in prop_oneof![Just(100.0), 10.0..100.0],
        ease in prop::option::of(0.01..3.0),
        scale in prop::sample::select(vec![1e-6, 1.0, 1e9]),
    ) {
        let rounded = Rounded::new(points.iter().map(|point| point * scale)).closed(closed).rounding(rounding);
        for transition in TRANSITIONS {
            let curve = rounded.clone().transition(transition).ease(ease.map(|ease| ease * scale)).build().unwrap();
            for segment in 0..curve.segments().len() {
                let Some(next) = curve.segment_after(segment) else { continue };
                let [arriving, leaving] = [Location::end_of(segment), Location::start_of(next)].map(|at| curve.point_at(at));
                assert_same_point(arriving.position, leaving.position, 1e-11 * scale);
                assert_same_point(arriving.tangent, leaving.tangent, 1e-9);
            }
            prop_assert!(transition == Transition::Exact || curve.max_curvature_jump() <= 1e-7 * curve.max_curvature());
            prop_assert!(curve.anchors().is_sorted());
        }
    }

    #[test]
    fn the_radius_that_an_error_offers_fits_and_a_larger_one_does_not(
        points in prop::collection::vec(any_point(), 3..9),
        closed: bool,
        transition in prop::sample::select(TRANSITIONS.to_vec()),
    ) {
        let with = |radius| Rounded::new(points.clone()).closed(closed).transition(transition).radius(Corner::Radius(radius)).build();
        let message = with(1e9).unwrap_err().to_string();
        let offered: f64 = message.split(" fits is ").nth(1).unwrap().split(';').next().unwrap().parse().unwrap();
        prop_assert!(with(offered).is_ok() && with(1.001 * offered).is_err());
    }
}
