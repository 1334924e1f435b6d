//! Taking the shake out of recordings.

use super::*;
use crate::geometry::camera::steady::Steadying;

#[test]
fn a_parabola_is_left_as_it_is_at_any_times() {
    let times: Vec<_> = (0..90).map(|index| 0.1 * f64::from(index) + 0.02 * f64::from(index).sin()).collect();
    let mut positions: Vec<_> = times.iter().map(|&time| dvec3(time, time * time, 3.0)).collect();
    for seconds in [0.01, 0.1, 1.0] {
        assert!(Steadying { times: &times, seconds, is_loop: false }.positions(&mut positions).most < 1e-9);
    }
}

#[test]
fn shake_goes_and_a_slow_loop_keeps_its_size() {
    let times: Vec<_> = (0..=1200).map(|frame| f64::from(frame) / 60.0).collect();
    let (shake, turned) = (|time: f64| (2.0 * TAU * time).sin(), |time: f64| yaw(18.0 * time));
    let mut positions: Vec<_> = times.iter().map(|&t| turned(t) * dvec3(0.0, 0.02 * shake(t), 8.0)).collect();
    let mut rotations: Vec<_> = times.iter().map(|&t| turned(t) * yaw(shake(t))).collect();
    let steadying = Steadying { times: &times, seconds: 1.0, is_loop: true };
    assert_near(steadying.positions(&mut positions).most, 0.02, 1e-3);
    assert_near(steadying.rotations(&mut rotations).usual, 0.5_f64.sqrt(), 0.02);
    for ((&time, position), rotation) in times.iter().zip(positions).zip(rotations) {
        assert_same_point(position, turned(time) * DVec3::Z * 8.0, 1e-3);
        assert_same_rotation(rotation, turned(time), 5e-4);
    }
}
