mod aiming;
mod chasing;
mod pacing;
mod smoothing;
mod steadying;

use std::f64::consts::TAU;

use glam::{DQuat, DVec3, dvec3};
use proptest::collection::vec;
use proptest::prelude::*;

use super::keyed::Keyed;
use super::motion::{MotionRates, Turn};
use super::*;
use crate::geometry::testing::{any_point, assert_near, assert_same_point, seeded};
use crate::geometry::{Bezier, Curve, FrameMode, Offset, Spline};

fn line(xs: &[f64]) -> Curve {
    Spline::new(xs.iter().map(|&x| DVec3::X * x)).build().unwrap()
}

fn ring() -> Curve {
    let points = [[5.0, 2.0, 0.0], [0.0, 2.0, 5.0], [-5.0, 2.0, 0.0], [0.0, 2.0, -5.0]];
    Spline::new(points).closed(true).build().unwrap()
}

fn fly(path: &Curve, keys: impl IntoIterator<Item = Key>) -> Flight {
    Shot::default().keys(keys).build(path).unwrap()
}

fn at_origin() -> Shot {
    Shot::default().look_at(LookAt::Point(DVec3::ZERO))
}

fn yaw(degrees: f64) -> DQuat {
    DQuat::from_rotation_y(degrees.to_radians())
}

#[test]
fn the_one_sharp_bend_of_a_huge_path_gives_its_peaks() {
    const KINK: i32 = 41_237;
    let point = |k: i32| dvec3(k.into(), 0.1 * f64::from(k).sin(), if k == KINK { 0.6 } else { 0.0 });
    let [huge, near] =
        [0..60_000, KINK - 8..KINK + 8].map(|run| Spline::new(run.map(point)).build().unwrap());
    assert_near(huge.max_curvature(), near.max_curvature(), 1e-9);
    assert_near(huge.max_stray(), near.max_stray(), 1e-9);
    let shot = Shot::default().frame(FrameMode::Level).speed(1.0);
    let acceleration = shot.build(&huge).unwrap().peak_motion().acceleration;
    assert_near(acceleration, near.max_curvature(), 0.02 * acceleration);
}

fn times(flight: &Flight, steps: u32) -> impl Iterator<Item = f64> {
    (0..=steps).map(move |step| flight.seconds() * f64::from(step) / f64::from(steps))
}

fn peak(flight: &Flight, figure: impl Fn(MotionRates) -> f64) -> f64 {
    // Steps this short leave no time between the probes in which a snap could hide.
    times(flight, 6000).map(|time| figure(flight.motion(time)).abs()).fold(0.0, f64::max)
}

#[track_caller]
fn assert_same_rotation(found: DQuat, expected: DQuat, radians: f64) {
    assert!(found.change_to(expected).length() <= radians, "{found} is not {expected}");
}

/// Checks that velocity and angular velocity are the same just before and just after two times.
#[track_caller]
fn assert_smooth(flight: &Flight, arriving: f64, leaving: f64) {
    const STEP: f64 = 1e-6;
    let rates = |time: f64| {
        let (from, to) = (flight.pose(time), flight.pose(time + STEP));
        [to.position - from.position, from.rotation.change_to(to.rotation), DVec3::X * (to.fov - from.fov)]
    };
    for (before, after) in rates(arriving - STEP).into_iter().zip(rates(leaving)) {
        assert_same_point(before / STEP, after / STEP, 2e-3 * (1.0 + after.length() / STEP));
    }
}

#[test]
fn an_orbit_is_a_level_circle() {
    let flight = at_origin().build(&ring()).unwrap();
    assert_near(flight.path().length(), 5.0 * TAU, 1e-9);
    for CameraPose { position, rotation, .. } in times(&flight, 97).map(|time| flight.pose(time)) {
        assert_near(position.x.hypot(position.z), 5.0, 1e-9);
        assert_same_point(rotation * DVec3::NEG_Z, -position.normalize(), 1e-12);
        assert_near((rotation * DVec3::X).y, 0.0, 1e-12);
        assert!((rotation * DVec3::Y).y > 0.9);
    }
}

#[test]
fn looking_straight_down_does_not_flip() {
    let path = Spline::new([[3.0, 4.0, 0.0], [0.0, 5.0, 0.0], [-3.0, 4.0, 0.0]]).build().unwrap();
    let flight = at_origin().build(&path).unwrap();
    assert_same_point(flight.pose(5.0).rotation * DVec3::NEG_Z, DVec3::NEG_Y, 1e-9);
    assert!(peak(&flight, |motion| motion.roll_rate) <= 90.0);
    let rates: Vec<_> = times(&flight, 1000).map(|time| flight.motion(time).roll_rate).collect();
    assert!(rates.array_windows().all(|[a, b]| (a - b).abs() < 1.0), "the roll starts abruptly");
    assert!([0.0, 10.0].iter().all(|&time| (flight.pose(time).rotation * DVec3::Y).y > 0.59));

    let carried = at_origin().frame(FrameMode::RotationMinimizing).build(&path).unwrap();
    assert!(peak(&carried, |motion| motion.roll_rate) < 1e-6);
}

#[test]
fn rotation_keys_take_the_short_way() {
    for last in [yaw(525.0), -yaw(525.0)] {
        let flight = fly(&line(&[0.0, 1.0]), [Key::at(0).rotation(yaw(596.0)), Key::at(1).rotation(last)]);
        for time in times(&flight, 10) {
            assert_same_rotation(flight.pose(time).rotation, yaw(596.0 - 7.1 * time), 1e-12);
        }
    }
}

#[test]
fn a_pan_on_the_spot_takes_its_time() {
    let pan = |first, second| {
        [Key::at(first).time(0.0).rotation(yaw(0.0)), Key::at(second).time(3.0).rotation(yaw(90.0))]
    };
    for keys in [pan(0, 1), pan(0, 0)] {
        let flight = fly(&line(&[2.0, 2.0]), keys);
        assert_eq!(flight.seconds(), 3.0);
        for time in times(&flight, 6) {
            assert_eq!(flight.pose(time).position, DVec3::X * 2.0);
            assert_same_rotation(flight.pose(time).rotation, yaw(30.0 * time), 1e-12);
        }
    }
}

#[test]
fn a_pan_with_no_time_takes_as_long_as_a_leg() {
    let keys = [Key::at(1).rotation(yaw(0.0)), Key::at(2).rotation(yaw(90.0))];
    let flight = Shot::default().seconds(9.0).keys(keys).build(&line(&[0.0, 1.0, 1.0, 2.0])).unwrap();
    assert_eq!([0, 1].map(|key| flight.key_times()[key].arrival), [3.0, 6.0]);
    assert_eq!(flight.distance(4.5), 1.0);
    assert_same_rotation(flight.pose(4.5).rotation, yaw(45.0), 1e-12);
}

#[test]
fn a_half_turn_is_the_same_in_both_directions() {
    let pan = |from, to| fly(&line(&[0.0, 1.0]), [Key::at(0).rotation(from), Key::at(1).rotation(to)]);
    let (forth, back) = (pan(yaw(0.0), yaw(180.0)), pan(-yaw(180.0), yaw(0.0)));
    assert_same_rotation(forth.pose(3.0).rotation, back.pose(7.0).rotation, 1e-9);
}

#[test]
fn a_hold_stops_the_camera_and_its_values() {
    let flight = fly(&line(&[0.0, 4.0, 8.0]), [Key::at(1).hold(2.0).fov(20.0), Key::at(2).fov(60.0)]);
    let held = flight.key_times()[0];
    assert_eq!((held.arrival, held.departure, flight.seconds()), (4.0, 6.0, 10.0));
    assert_eq!(flight.pose(4.0), flight.pose(5.9));
    assert_eq!([0.0, 5.0, 10.0].map(|time| flight.pose(time).fov), [50.0, 20.0, 60.0]);
    assert_eq!(flight.time_at_distance(4.0), 4.0);
    [4.0, 6.0].into_iter().for_each(|time| assert_smooth(&flight, time, time));
}

#[test]
fn easing_both_ends_is_a_smooth_step() {
    let flight = fly(&line(&[0.0, 10.0]), [Key::at(0).ease(1.0), Key::at(1).ease(1.0)]);
    for time in times(&flight, 20) {
        assert_near(flight.distance(time), 0.3 * time * time - 0.02 * time.powi(3), 1e-12);
        assert_near(flight.motion(time).speed, 0.6 * time - 0.06 * time * time, 1e-12);
        assert_near(flight.motion(time).acceleration, (0.6 - 0.12 * time).abs(), 1e-12);
        assert_near(flight.time_at_distance(flight.distance(time)), time, 1e-9);
    }
}

#[test]
fn keys_that_only_set_values_leave_the_pace_alone() {
    let (path, eased) = (line(&[0.0, 3.0, 10.0]), Key::at(0).ease(1.0));
    let (plain, zoomed) = (fly(&path, [eased]), fly(&path, [Key::at(1).fov(20.0).roll(30.0), eased]));
    assert!(times(&plain, 10).all(|time| plain.distance(time) == zoomed.distance(time)));
    let passing = zoomed.pose(zoomed.key_times()[0].arrival);
    assert_same_point(passing.position, DVec3::X * 3.0, 1e-12);
    // Heading along +X, the right is +Z.
    assert_same_point(passing.rotation * DVec3::Y, dvec3(0.0, 0.75_f64.sqrt(), 0.5), 1e-12);
}

#[test]
fn the_duration_follows_from_what_is_given() {
    let path = line(&[0.0, 4.0, 8.0]);
    let seconds = |shot: Shot, key| shot.keys([key]).build(&path).map(|flight| flight.seconds());
    let shot = Shot::default;
    assert_eq!(seconds(shot(), Key::at(1).time(2.0)), Ok(10.0));
    assert_eq!(seconds(shot(), Key::at(1).time(30.0)), Ok(60.0));
    assert_eq!(seconds(shot(), Key::at(2).time(4.0).hold(1.0)), Ok(5.0));
    assert_eq!(seconds(shot().seconds(7.0), Key::at(2).time(4.0)), Ok(7.0));
    assert_eq!(seconds(shot().speed(2.0), Key::at(1).hold(1.5)), Ok(5.5));
    assert_eq!(seconds(shot().speed(2.0), Key::at(1).time(7.0)), Ok(9.0));
    assert_eq!(
        seconds(shot().seconds(3.0), Key::at(2).time(4.0)),
        Err(CameraError::TooShort { seconds: 3.0, needed: 4.0 })
    );
}

#[test]
fn a_shot_too_brief_to_have_rates_is_refused() {
    let shot = Shot::default().keys([Key::at(1).time(4e-201), Key::at(2).time(1e-200)]);
    assert_eq!(shot.build(&line(&[0.0, 4.0, 8.0])).unwrap_err(), CameraError::TooBrief { seconds: 1e-200 });
}

#[test]
fn a_loop_without_control_points_has_no_point_for_a_key() {
    let path = Offset::new(1.0).build(&ring()).unwrap();
    let error = Shot::default().keys([Key::at(0).hold(1.0)]).build(&path).unwrap_err();
    assert_eq!(error, CameraError::NoSuchPoint { key: 0, point: 0, count: 0 });
}

#[test]
fn bad_keys_are_named() {
    let path = line(&[0.0, 4.0, 8.0]);
    let first = Key::at(1).time(3.0).hold(1.0).fov(30.0);
    for bad in [
        Key::at(3),
        Key::at(2).time(4.0),
        Key::at(1).time(3.5),
        Key::at(1).time(4.0).fov(40.0),
        Key::at(2).time(f64::NAN),
        Key::at(2).hold(-1.0),
        Key::at(2).ease(1.5),
        Key::at(2).fov(180.0),
        Key::at(2).roll(f64::INFINITY),
        Key::at(2).rotation(DQuat::from_xyzw(0.0, 0.0, 0.0, 0.0)),
    ] {
        let error = Shot::default().keys([first, bad]).build(&path).unwrap_err();
        assert_eq!(error.key(), Some(1), "{error}");
    }
}

#[test]
fn a_loop_runs_smoothly_into_its_start() {
    let keys = [Key::at(1).time(1.0).fov(30.0).roll(200.0), Key::at(3).time(5.0).roll(330.0)];
    for back in [4, 0] {
        let flight =
            at_origin().keys(keys.into_iter().chain([Key::at(back).time(8.0)])).build(&ring()).unwrap();
        assert_eq!(flight.seconds(), 8.0);
        assert_same_rotation(flight.pose(8.0).rotation, flight.pose(0.0).rotation, 1e-9);
        assert_smooth(&flight, 8.0, 0.0);
    }
    let keyed = fly(&ring(), [1, 2, 3].map(|point| Key::at(point).rotation(yaw(100.0 * point as f64))));
    assert_same_rotation(keyed.pose(10.0).rotation, keyed.pose(0.0).rotation, 1e-9);
    assert_smooth(&keyed, 10.0, 0.0);
}

#[test]
fn the_camera_swings_round_sharp_points() {
    let square = [DVec3::ZERO, DVec3::X, dvec3(1.0, 0.0, 1.0), DVec3::Z];
    for closed in [false, true] {
        let path = Spline::new(square).closed(closed).sharp(0..4).build().unwrap();
        assert_near(peak(&fly(&path, []), |motion| motion.turn_rate), 90.0, 0.01);
        let held = fly(&path, [Key::at(1).time(2.0).hold(3.0)]);
        assert_same_rotation(held.pose(2.0).rotation, yaw(-90.0), 1e-9);
        assert_same_rotation(held.pose(3.5).rotation, yaw(-135.0), 1e-9);
        assert_same_rotation(held.pose(5.0).rotation, yaw(-180.0), 1e-9);
        if closed {
            assert_same_rotation(held.pose(10.0).rotation, held.pose(0.0).rotation, 1e-9);
            assert_near(held.motion(10.0).turn_rate, held.motion(0.0).turn_rate, 0.1);
        }
    }
    let reversal = fly(&line(&[0.0, 10.0, 5.0]), []);
    assert!(peak(&reversal, |motion| motion.turn_rate) < 90.01);
    assert!(times(&reversal, 100).all(|time| (reversal.pose(time).rotation * DVec3::Y).y > 0.999));
}

#[test]
fn a_tripod_follows_a_moving_target() {
    let flight = Shot::default().look_at(LookAt::Curve(ring())).build(&line(&[0.0, 0.0])).unwrap();
    assert_same_point(flight.pose(2.5).rotation * DVec3::NEG_Z, dvec3(0.0, 2.0, 5.0).normalize(), 1e-9);
}

#[test]
fn arriving_at_the_target_keeps_the_direction() {
    let flight = at_origin().build(&line(&[-5.0, 0.0])).unwrap();
    assert!(peak(&flight, |motion| motion.turn_rate) < 1e-9);
}

#[test]
fn the_roll_limit_holds_on_a_fast_leg() {
    let points = [
        [0.0, 0.0, 0.0],
        [3.0, 0.0, 2.0],
        [6.0, 0.02, -2.0],
        [9.0, 0.0, 0.0],
        [12.0, 0.0, 2.0],
        [13.0, 0.0, 2.0],
        [14.0, 0.0, 4.0],
    ];
    let flight = fly(&Bezier::new(points).build().unwrap(), [Key::at(0).ease(1.0), Key::at(3).time(3.0)]);
    assert!((30.0..=90.0).contains(&peak(&flight, |motion| motion.roll_rate)));
}

#[test]
fn a_long_recording_is_reproduced_at_its_times() {
    let recorded = |index: usize| {
        let time = 0.01 * index as f64 + 0.003 * (index as f64).sin();
        let position = dvec3(time.cos(), 0.1 * time, (0.7 * time).sin());
        (time, position, DQuat::from_scaled_axis(dvec3(time.sin(), 0.3 * time, 0.2)))
    };
    let samples: Vec<_> = (0..20_000).map(recorded).collect();
    let path = Spline::new(samples.iter().map(|sample| sample.1)).build().unwrap();
    let key = |(point, &(time, _, rotation)): (usize, &(f64, DVec3, DQuat))| {
        Key::at(point).time(time).rotation(rotation)
    };
    let flight = fly(&path, samples.iter().enumerate().map(key));
    for (time, position, rotation) in samples {
        assert_same_point(flight.pose(time).position, position, 1e-9);
        assert_same_rotation(flight.pose(time).rotation, rotation, 1e-9);
    }
}

/// A point, the seconds that the leg to it takes, an ease, and a rotation.
fn any_stop() -> impl Strategy<Value = (DVec3, f64, f64, DQuat)> {
    (any_point(), 0.5..4.0, 0.0..1.0, any_point().prop_map(DQuat::from_scaled_axis))
}

/// The path through `stops`, and a timed key with a rotation on each.
fn directed(stops: &[(DVec3, f64, f64, DQuat)], closed: bool) -> (Curve, Vec<Key>) {
    let path = Spline::new(stops.iter().map(|stop| stop.0)).closed(closed).corridor(3.0).build().unwrap();
    let mut time = -stops[0].1;
    let key = |(point, &(_, seconds, ease, rotation)): (usize, &(DVec3, f64, f64, DQuat))| {
        time += seconds;
        Key::at(point).time(time).ease(ease).rotation(rotation).fov(20.0 + 9.0 * seconds)
    };
    (path, stops.iter().enumerate().map(key).collect())
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn time_runs_forward_and_rates_are_continuous(stops in vec(any_stop(), 3..7), closed: bool) {
        let (path, keys) = directed(&stops, closed);
        let flight = fly(&path, keys);
        let distances: Vec<_> = times(&flight, 1000).map(|time| flight.distance(time)).collect();
        prop_assert!(distances.is_sorted());
        for time in &flight.key_times()[1..stops.len() - 1] {
            assert_smooth(&flight, time.arrival, time.departure);
        }
        if closed {
            assert_smooth(&flight, flight.seconds(), 0.0);
        }
    }

    #[test]
    fn a_reversed_shot_is_the_shot_played_backward(stops in vec(any_stop(), 2..7)) {
        let (path, keys) = directed(&stops, false);
        let forth = fly(&path, keys.clone());
        let path = Spline::new(stops.iter().rev().map(|stop| stop.0)).corridor(3.0).build().unwrap();
        let mirrored = |(point, key): (usize, &Key)| {
            let time = key.time.map(|time| forth.seconds() - time);
            Key::at(point).time(time).ease(key.ease).rotation(key.rotation)
        };
        let back = fly(&path, keys.iter().rev().enumerate().map(mirrored));
        for time in times(&forth, 50) {
            let (ahead, behind) = (forth.pose(time), back.pose(forth.seconds() - time));
            assert_same_point(ahead.position, behind.position, 1e-5);
            assert_same_rotation(ahead.rotation, behind.rotation, 1e-9);
        }
    }

    #[test]
    fn the_roll_limit_holds_with_keys(stops in vec(any_stop(), 4..7), closed: bool, aimed: bool) {
        let (path, keys) = directed(&stops, closed);
        let shot = if aimed { at_origin() } else { Shot::default() };
        let shot = shot.max_roll_rate(60.0).keys(keys.into_iter().map(|key| key.rotation(None)));
        let flight = shot.build(&path).unwrap();
        let rotations: Vec<_> = times(&flight, 8000).map(|time| flight.pose(time).rotation).collect();
        let largest = rotations.array_windows().map(|&[a, b]| Turn::between(a, b).roll.abs()).fold(0.0, f64::max);
        prop_assert!(largest * 8000.0 / flight.seconds() <= 60.6, "{}", largest * 8000.0 / flight.seconds());
    }
}
