//! Shots with `smooth`.

use super::aiming::{level, most, view};
use super::*;

/// The accelerations of position, rotation and zoom at a time, which wraps round a loop.
fn accelerations(flight: &Flight, time: f64, step: f64) -> [DVec3; 3] {
    let wrapped =
        |time: f64| if flight.path().is_closed() { time.rem_euclid(flight.seconds()) } else { time };
    let [a, b, c] = [time - step, time, time + step].map(|time| flight.pose(wrapped(time)));
    let turn = b.rotation.change_to(c.rotation) - a.rotation.change_to(b.rotation);
    [a.position - 2.0 * b.position + c.position, turn, DVec3::X * (a.fov - 2.0 * b.fov + c.fov)]
        .map(|change| change / (step * step))
}

/// Compares the accelerations on both sides of every key, joint and seam with the shot's greatest.
#[track_caller]
pub(super) fn assert_no_jump_in_acceleration(flight: &Flight) {
    const STEP: f64 = 1e-4;
    let inside = |time: &f64| flight.path().is_closed() || (0.01..flight.seconds() - 0.01).contains(time);
    let greatest = times(flight, 500).filter(inside).fold([0.01; 3], |greatest: [f64; 3], time| {
        let sizes = accelerations(flight, time, STEP);
        [0, 1, 2].map(|figure| greatest[figure].max(sizes[figure].length()))
    });
    let keys = flight.key_times().iter().flat_map(|key| [key.arrival, key.departure]);
    let joints = flight.path().starts().iter().map(|&distance| flight.time_at_distance(distance));
    for time in keys.chain(joints).filter(inside) {
        let [before, after] = [time - STEP, time + STEP].map(|time| accelerations(flight, time, STEP));
        for figure in 0..3 {
            let jump = before[figure].distance(after[figure]) / greatest[figure];
            assert!(jump < 0.02, "figure {figure} jumps by {jump} of its greatest at {time} s");
        }
    }
}

fn trefoil() -> Curve {
    let point = |step: u32| {
        let t = TAU * f64::from(step) / 12.0;
        dvec3(t.sin() + 2.0 * (2.0 * t).sin(), -(3.0 * t).sin(), t.cos() - 2.0 * (2.0 * t).cos())
    };
    Spline::new((0..12).map(point)).closed(true).build().unwrap()
}

#[test]
fn legs_are_steady_between_changes_of_speed() {
    let keys = [(1, 10.0), (2, 14.0), (3, 24.0)].map(|(point, time)| Key::at(point).time(time));
    let flight = level().smooth(1.0).keys(keys).build(&line(&[0.0, 20.0, 60.0, 80.0])).unwrap();
    for (from, to, about) in [(0.0, 9.5, 2.0), (10.5, 13.5, 10.0), (14.5, 24.0, 2.0)] {
        assert_near(flight.motion(from).speed, about, 0.05 * about);
        for step in 1..=10 {
            assert_near(
                flight.motion(from + (to - from) * f64::from(step) / 10.0).speed,
                flight.motion(from).speed,
                1e-9,
            );
        }
    }
    assert_eq!([10.0, 14.0, 24.0].map(|time| flight.distance(time)), [20.0, 60.0, 80.0]);
    assert_near(flight.distance(14.0 - 1e-9), 60.0, 1e-7);
    assert_eq!(flight.short_ramp(), None);
    assert_no_jump_in_acceleration(&flight);
}

#[test]
fn keys_that_are_too_close_get_shorter_ramps() {
    let keys = [(1, 4.0), (2, 4.2), (3, 4.4), (4, 9.0)].map(|(point, time)| Key::at(point).time(time));
    let flight = level().smooth(6.0).keys(keys).build(&line(&[0.0, 1.0, 5.0, 5.01, 20.0])).unwrap();
    let short = flight.short_ramp().unwrap();
    assert!(short.seconds < 0.2 && (4.0..=4.4).contains(&short.time), "{short:?}");
    assert!(Vec::from_iter(times(&flight, 9000).map(|time| flight.distance(time))).is_sorted());
}

#[test]
fn an_eased_shot_starts_and_ends_at_rest() {
    let keys =
        [Key::at(0).rotation(view(0.0, 0.0)).fov(60.0), Key::at(1).rotation(view(90.0, 0.0)).fov(30.0)];
    let flight = level().smooth(2.0).ease(1.0).keys(keys).build(&line(&[0.0, 8.0])).unwrap();
    for time in [0.0, 10.0] {
        assert!(flight.motion(time).speed < 1e-12 && flight.motion(time).turn_rate < 1e-4);
    }
    for time in [2.0, 5.0, 8.0] {
        assert_near(flight.motion(time).speed, 1.0, 1e-12);
        assert_near(flight.motion(time).turn_rate, 11.25, 1e-5);
    }
}

#[test]
fn a_frenet_camera_rolls_without_jumps() {
    let jump = |flight: &Flight, steps: u32| {
        let rates: Vec<_> = times(flight, steps).map(|time| flight.motion(time).roll_rate).collect();
        rates.array_windows().map(|[a, b]| (a - b).abs()).fold(0.0, f64::max)
    };
    let shot = Shot::default().seconds(16.0);
    let (rough, smooth) =
        (shot.build(&trefoil()).unwrap(), shot.clone().smooth(1.0).build(&trefoil()).unwrap());
    assert!(jump(&rough, 8000) > 50.0);
    // What is no jump shrinks with the steps.
    assert!(jump(&smooth, 8000) < 0.3 * jump(&smooth, 2000) && jump(&smooth, 8000) < 1.0);
    assert!(most(&smooth, |time| smooth.pose(time).rotation.angle_between(rough.pose(time).rotation)) < 0.15);
    assert_no_jump_in_acceleration(&smooth);
}

#[test]
fn a_steadied_aim_is_level_and_rests_in_a_hold() {
    let flight = level().seconds(20.0).smooth(1.0).keys([Key::at(4).hold(2.0)]).build(&trefoil()).unwrap();
    assert!(most(&flight, |time| flight.tilt(time)) < 1e-6);
    let held = flight.key_times()[0];
    assert_same_rotation(flight.pose(held.arrival).rotation, flight.pose(held.departure).rotation, 1e-12);
    assert_no_jump_in_acceleration(&flight);
}

#[test]
fn a_steadied_aim_is_exact_on_a_circle() {
    for frame in [FrameMode::Frenet, FrameMode::Level, FrameMode::RotationMinimizing] {
        let [rough, smooth] = [None, Some(2.0)]
            .map(|smooth| Shot::default().frame(frame).smooth(smooth).build(&ring()).unwrap());
        times(&rough, 37).for_each(|time| {
            assert_same_rotation(smooth.pose(time).rotation, rough.pose(time).rotation, 1e-6)
        });
    }
}

#[test]
fn a_steadied_aim_passes_the_vertical_within_the_roll_limit() {
    let hoop = Spline::new([DVec3::X, DVec3::Y, -DVec3::X, -DVec3::Y]).closed(true).build().unwrap();
    let arch = Spline::new([[3.0, 4.0, 0.0], [0.0, 5.0, 0.0], [-3.0, 4.0, 0.0]]).build().unwrap();
    for flight in [level().seconds(20.0).smooth(0.5).build(&hoop), at_origin().smooth(0.5).build(&arch)]
        .map(Result::unwrap)
    {
        let roll = peak(&flight, |motion| motion.roll_rate);
        assert!(roll < 91.0, "{roll}");
        assert_no_jump_in_acceleration(&flight);
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn acceleration_is_continuous_and_keys_are_met(
        stops in vec((any_stop(), any_point(), proptest::bool::weighted(0.3)), 3..7),
        closed: bool, aim in 0..5, by_view: bool,
    ) {
        let (path, keys) = directed(&Vec::from_iter(stops.iter().map(|stop| stop.0)), closed);
        let key = |(key, &(_, other, holds)): (Key, &(_, DVec3, bool))| {
            let key = key.time(key.time.map(|time| 2.0 * time)).hold(if holds { 0.2 } else { 0.0 });
            let target = dvec3(0.0, 0.0, 40.0) + other * if holds { 5.0 } else { 0.2 };
            match aim {
                0 => key,
                1 => key.rotation(view(30.0 * other.x, 3.0 * other.y)),
                2 => key.rotation(None).target(target),
                3 => key.rotation(None).roll(9.0 * other.x),
                _ => key.rotation(view(180.0, 0.0)).target(target),
            }
        };
        let shot = if aim == 0 { Shot::default() } else { level() };
        let shot = shot.smooth(1.0).pace(if by_view { Pace::View } else { Pace::Distance });
        let seconds = 2.0 * keys[keys.len() - 1].time.unwrap() + 5.0;
        let shot = shot.seconds(seconds).keys(keys.into_iter().zip(&stops).map(key));
        let flight = shot.build(&path).unwrap();
        prop_assert!(Vec::from_iter(times(&flight, 3000).map(|time| flight.distance(time))).is_sorted());
        for key in &shot.keys {
            let pose = flight.pose((key.time.unwrap() - 1e-9).max(0.0));
            assert_same_point(pose.position, path.control_points()[key.point], 1e-5);
            assert_near(pose.fov, key.fov.unwrap(), 1e-6);
        }
        assert_no_jump_in_acceleration(&flight);
    }
}
