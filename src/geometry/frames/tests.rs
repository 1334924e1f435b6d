use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DVec3, dvec3};
use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::geometry::testing::{any_point, assert_near, assert_same_point, seeded};
use crate::geometry::{Bezier, Sphere, Spline};

const MODES: [FrameMode; 4] =
    [FrameMode::Frenet, FrameMode::RotationMinimizing, FrameMode::Level, FrameMode::Radial];

fn frames_of(spline: Spline, mode: FrameMode) -> Frames {
    Frames::new(&spline.build().unwrap(), mode, DVec3::Y)
}

fn along(frames: &Frames, steps: u32) -> Vec<Frame> {
    (0..=steps).map(|k| frames.frame(frames.curve.length() * f64::from(k) / f64::from(steps))).collect()
}

/// The greatest roll between neighbouring frames.
fn largest_roll(frames: &[Frame]) -> f64 {
    let roll = |[a, b]: &[Frame; 2]| {
        stations::roll_to(b.up, stations::carry(a.up, a.tangent, b.tangent, DVec3::ZERO), b.tangent)
    };
    frames.array_windows().map(|pair| roll(pair).abs()).fold(0.0, f64::max)
}

fn bank_degrees(frame: Frame) -> f64 {
    frame.right().y.atan2(frame.up.y).abs().to_degrees()
}

#[test]
fn the_picture_never_turns_over() {
    let spline = Spline::new([[0.0, 0.0, 0.0], [0.0, 1.0, -4.0], [0.0, 1.0, -8.0]]);
    for mode in MODES {
        let frames = along(&frames_of(spline.clone(), mode), 200);
        assert!(frames.iter().all(|frame| frame.up.y > -1e-9), "{mode:?} is upside down");
        assert!(largest_roll(&frames) < 1e-9, "{mode:?} rolls");
    }
}

#[test]
fn a_descending_turn_banks_unless_level() {
    let helix = Spline::new((0..=64).map(|k| {
        let (share, radius) = (f64::from(k) / 64.0, 5.0 / FRAC_PI_2);
        dvec3(radius * (share * FRAC_PI_2).cos(), -share, radius * (share * FRAC_PI_2).sin())
    }));
    let final_bank = |mode| bank_degrees(along(&frames_of(helix.clone(), mode), 1)[1]);
    assert_near(final_bank(FrameMode::Level), 0.0, 1e-9);
    assert_near(final_bank(FrameMode::RotationMinimizing), 17.65, 0.02);
}

#[test]
fn an_inflection_does_not_flip_the_frame() {
    let cubic = Spline::new([-2.0, -1.0, 0.0, 1.0, 2.0_f64].map(|x| dvec3(x, x.powi(3), 0.0)));
    let frames = along(&frames_of(cubic, FrameMode::Frenet), 1000);
    assert_near(frames[0].up.z.abs(), 1.0, 1e-12);
    frames.iter().for_each(|frame| assert_same_point(frame.up, frames[0].up, 1e-9));
}

#[test]
fn frames_are_the_same_far_from_the_origin() {
    let points = [DVec3::ZERO, dvec3(1.0, 0.0, 0.5), dvec3(2.0, 0.0, 0.0)];
    let shift = DVec3::X * 1e7;
    for mode in [FrameMode::Frenet, FrameMode::RotationMinimizing, FrameMode::Level] {
        let [near, far] =
            [DVec3::ZERO, shift].map(|by| along(&frames_of(Spline::new(points.map(|p| p + by)), mode), 100));
        for (near, far) in near.into_iter().zip(far) {
            assert_same_point(far.position - shift, near.position, 1e-6);
            assert_same_point(far.up, near.up, 1e-6);
        }
    }
}

#[test]
fn a_straight_takes_up_the_roll_between_its_bends() {
    let points = [
        [-1.0, 0.0, 1.0],
        [0.0; 3],
        [1.0, 0.0, 0.0],
        [2.0, 0.0, 0.0],
        [8.0, 0.0, 0.0],
        [9.0, 0.0, 0.0],
        [10.0, 0.0, 0.0],
        [11.0, 1.0, 1.0],
    ];
    let frames = along(&frames_of(Spline::new(points), FrameMode::Frenet), 1000);
    assert_same_point(frames[0].up, DVec3::Y, 1e-9);
    assert_near(frames[1000].up.dot(dvec3(0.0, 1.0, -1.0).normalize()), 1.0, 1e-9);
    assert!(largest_roll(&frames) < 0.003);
}

#[test]
fn an_almost_inflection_rolls_half_a_turn_unless_limited() {
    let curve =
        Bezier::new([[0.0, 0.0, 0.0], [3.0, 0.0, 2.0], [6.0, 0.02, -2.0], [9.0, 0.0, 0.0]]).build().unwrap();
    let frames = Frames::new(&curve, FrameMode::Frenet, DVec3::Y);
    let step = curve.length() / 2000.0;
    let free = along(&frames, 2000);
    assert!(largest_roll(&free) / step > 20.0);
    assert!(free[0].up.y > 0.99 && free[2000].up.y < -0.99);

    let limited = along(&frames.limit_roll(1.5), 2000);
    assert!(largest_roll(&limited) / step <= 1.5);
    assert_same_point(limited[2000].up, free[2000].up, 1e-9);
}

#[test]
fn level_rolls_over_smoothly_in_a_vertical_loop() {
    let circle = Spline::new([DVec3::NEG_Y, DVec3::X, DVec3::Y, DVec3::NEG_X]).closed(true);
    let frames = along(&frames_of(circle, FrameMode::Level), 4000);
    assert!(largest_roll(&frames) < 0.1);
    assert_same_point(frames[2000].up, DVec3::Y, 1e-9);
}

#[test]
fn a_loop_that_cannot_keep_up_with_its_binormal_still_closes() {
    let coil = Spline::new((0..90).map(|k| {
        let angle = f64::from(k) * TAU / 90.0;
        let reach = 4.0 + (9.0 * angle).cos();
        dvec3(reach * angle.cos(), (9.0 * angle).sin(), reach * angle.sin())
    }));
    let limited = frames_of(coil.closed(true), FrameMode::Frenet).limit_roll(0.1);
    let frames = along(&limited, 4000);
    assert_same_point(frames[0].up, frames[4000].up, 1e-9);
    assert!(largest_roll(&frames) <= 0.1001 * limited.curve.length() / 4000.0);
}

#[test]
fn extreme_limits_leave_a_level_loop_level() {
    let ring = Spline::new([DVec3::X, DVec3::Z, DVec3::NEG_X]).closed(true);
    for limit in [5e-324, f64::MAX] {
        for frame in along(&frames_of(ring.clone(), FrameMode::Level).limit_roll(limit), 10) {
            assert_same_point(frame.up, DVec3::Y, 1e-12);
        }
    }
}

/// A curve of many segments is surveyed in runs, which must join without a trace.
#[test]
fn frames_run_on_through_a_long_curve() {
    let points =
        (0..700).map(f64::from).map(|k| DVec3::new((0.3 * k).cos(), (0.01 * k).sin(), (0.3 * k).sin()));
    let spline = Spline::new(points).on_sphere(Sphere { center: DVec3::ZERO, radius: 2.0 });
    let [radial, carried] = [FrameMode::Radial, FrameMode::RotationMinimizing]
        .map(|mode| frames_of(spline.clone(), mode).sample(2000));
    for (outward, frame) in radial.iter().zip(&carried) {
        assert_same_point(outward.up, outward.position / 2.0, 1e-9);
        assert_near(frame.up.dot(outward.up), carried[0].up.dot(radial[0].up), 1e-4);
    }
    assert_same_point(carried[1999].position, spline.build().unwrap().position(f64::MAX), 1e-9);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn frames_are_orthonormal_closed_and_within_their_limit(points in vec(any_point(), 4..8), closed: bool, mode in 0..4_usize, limit in 0.3..3.0) {
        let limited = frames_of(Spline::new(points).closed(closed).corridor(3.0), MODES[mode]).limit_roll(limit);
        let frames = along(&limited, 4000);
        for frame in &frames {
            assert_near(frame.up.length(), 1.0, 1e-12);
            assert_near(frame.up.dot(frame.tangent), 0.0, 1e-12);
        }
        if closed {
            assert_same_point(frames[0].up, frames[4000].up, 1e-9);
        }
        let rate = largest_roll(&frames) * 4000.0 / limited.curve.length();
        prop_assert!(rate <= 1.01 * limit, "rolls at {rate}");
    }

    #[test]
    fn the_frenet_up_is_the_binormal(points in vec(any_point(), 4..8), share in 0.0..1.0) {
        let frames = frames_of(Spline::new(points), FrameMode::Frenet);
        let distance = share * frames.curve.length();
        let normal = frames.curve.point(distance).curvature_vector.normalize();
        assert_near(frames.frame(distance).up.dot(normal), 0.0, 1e-9);
    }

    /// On a sphere the radial frame is known to be rotation-minimising.
    #[test]
    fn the_carried_frame_keeps_its_angle_to_a_sphere(points in vec(any_point(), 4..8), center in any_point()) {
        let spline = Spline::new(points).on_sphere(Sphere { center, radius: 2.0 });
        let [radial, carried] = [FrameMode::Radial, FrameMode::RotationMinimizing].map(|mode| along(&frames_of(spline.clone(), mode), 50));
        for (outward, frame) in radial.iter().zip(&carried) {
            assert_same_point(outward.up, (outward.position - center) / 2.0, 1e-9);
            assert_near(frame.up.dot(outward.up), carried[0].up.dot(radial[0].up), 1e-5);
        }
    }
}
