//! Shots with a `chase`.

use super::aiming::{most, off_centre};
use super::smoothing::assert_no_jump_in_acceleration;
use super::*;

fn switchbacks() -> Curve {
    let point = |step: u32| dvec3(4.0 * f64::from(step), 0.5 * f64::from(step), 12.0 * f64::from(step % 2));
    Spline::new((0..40).map(point)).sharp(0..40).build().unwrap()
}

#[test]
fn on_a_straight_the_offset_is_exact() {
    for smooth in [None, Some(1.0)] {
        let flight = Shot::default()
            .smooth(smooth)
            .chase(Chase::new(5.0, 2.0, 1.0))
            .build(&line(&[0.0, 30.0]))
            .unwrap();
        for time in times(&flight, 20) {
            assert_same_point(flight.position(time), dvec3(3.0 * time - 5.0, 2.0, 1.0), 1e-9);
            assert_same_point(flight.target(time).unwrap(), DVec3::X * 3.0 * time, 1e-9);
            assert_near(flight.tilt(time), 0.0, 1e-9);
            assert_near(flight.motion(time).speed, 3.0, 1e-6);
        }
    }
}

#[test]
fn round_a_circle_the_camera_settles_on_the_inner_circle_of_a_trailer() {
    let flight = Shot::default().chase(Chase::new(3.0, 1.0, 0.0)).build(&ring()).unwrap();
    for position in times(&flight, 50).map(|time| flight.position(time)) {
        assert_near(position.x.hypot(position.z), 4.0, 1e-3);
    }
}

#[test]
fn a_loop_closes_however_long_the_rod() {
    for behind in [1.0, 4.9, 8.0, 50.0] {
        let flight = Shot::default().chase(Chase::new(behind, 1.0, 0.0)).build(&ring()).unwrap();
        assert_same_point(flight.position(0.0), flight.position(10.0), 1e-6);
        assert_smooth(&flight, 10.0, 0.0);
    }
}

#[test]
fn the_camera_does_not_swing_round_at_switchbacks() {
    let path = switchbacks();
    let flight = Shot::default().seconds(60.0).smooth(1.0).chase(Chase::suiting(&path)).build(&path).unwrap();
    let heading = |time: f64| (flight.pose(time).rotation * DVec3::NEG_Z).with_y(0.0).angle_between(DVec3::X);
    assert!(most(&flight, heading).to_degrees() < 45.0, "the subject heads 72° off the way up");
    assert!(most(&flight, |time| off_centre(&flight, time, path.position(flight.distance(time)))) < 1e-9);
    assert!(most(&flight, |time| flight.tilt(time)) < 1e-9);
}

#[test]
fn a_smooth_chase_rests_in_a_hold() {
    let shot = Shot::default().smooth(1.0).chase(Chase::new(3.0, 1.0, 0.0));
    let flight = shot.keys([Key::at(1).time(3.0).hold(2.0)]).build(&ring()).unwrap();
    assert_same_point(flight.position(3.0), flight.position(5.0), 1e-12);
    assert_no_jump_in_acceleration(&flight);
}

#[test]
fn an_eased_chase_starts_and_ends_at_rest() {
    let shot = Shot::default().smooth(2.0).ease(1.0).chase(Chase::new(3.0, 1.0, 0.0));
    let flight = shot.build(&line(&[0.0, 30.0])).unwrap();
    assert!([0.0, 10.0].iter().all(|&time| flight.motion(time).speed < 1e-9));
    assert!(
        Vec::from_iter(times(&flight, 500).map(|time| (flight.position(time).x * 1e6).round())).is_sorted()
    );
}

#[test]
fn from_overhead_the_subject_heads_up_the_picture() {
    let flight = Shot::default().chase(Chase::new(0.0, 9.0, 0.0)).build(&line(&[0.0, 30.0])).unwrap();
    assert_same_point(flight.pose(4.0).rotation * DVec3::Y, DVec3::X, 1e-9);
}

#[test]
fn a_chase_needs_an_offset_but_no_way_to_go() {
    let chase = |behind| Shot::default().chase(Chase::new(behind, 0.0, 0.0)).build(&line(&[0.0, 0.0]));
    assert_eq!(chase(0.0).unwrap_err(), CameraError::NoChaseOffset);
    assert_eq!(chase(f64::NAN).unwrap_err().field(), Some("chase"));
    assert_near(chase(2.0).unwrap().position(1.0).length(), 2.0, 1e-12);
}
