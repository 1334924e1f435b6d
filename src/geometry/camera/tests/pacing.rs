//! Shots with `pace: View`.

use super::aiming::{level, view};
use super::*;

#[test]
fn an_approach_closes_by_the_same_factor_each_second() {
    let keyed = level().keys([0, 1].map(|point| Key::at(point).target(DVec3::ZERO)));
    for shot in [at_origin(), keyed, at_origin().smooth(2.0)] {
        let flight = shot.pace(Pace::View).build(&line(&[1000.0, 1.0])).unwrap();
        for time in times(&flight, 40) {
            assert_near(flight.pose(time).position.x / 1000_f64.powf(1.0 - 0.1 * time), 1.0, 1e-4);
        }
        assert_near(flight.motion(5.0).speed, 1000_f64.sqrt() * 100_f64.ln() * 0.15, 1e-2);
        assert_near(flight.time_at_distance(900.0), 10.0 / 3.0, 1e-4);
    }
}

#[test]
fn an_orbit_is_even_either_way() {
    let flight = at_origin().pace(Pace::View).build(&ring()).unwrap();
    times(&flight, 50).for_each(|time| assert_near(flight.distance(time), 0.5 * TAU * time, 1e-6));
}

#[test]
fn pans_and_zooms_take_time_by_their_sizes() {
    let zoomed = 2.0 * (25_f64.to_radians().tan() / 60_f64.to_radians().exp()).atan().to_degrees();
    let keys = [(0.0, 50.0), (30.0, 50.0), (120.0, 50.0), (120.0, zoomed)].into_iter().zip(0..);
    let keys = keys.map(|((heading, fov), point)| Key::at(point).rotation(view(heading, 0.0)).fov(fov));
    let flight = level().seconds(18.0).pace(Pace::View).keys(keys).build(&line(&[1.0; 4])).unwrap();
    for (key, expected) in flight.key_times().iter().zip([0.0, 3.0, 12.0, 18.0]) {
        assert_near(key.arrival, expected, 1e-9);
    }
}

#[test]
fn a_camera_slows_down_as_it_passes_close_by_its_target() {
    let path = Spline::new([[-5.0, 0.0, 0.1], [5.0, 0.0, 0.1]]).build().unwrap();
    let turn = |pace| peak(&at_origin().pace(pace).build(&path).unwrap(), |motion| motion.turn_rate);
    assert!(turn(Pace::Distance) > 500.0 && turn(Pace::View) < 50.0, "{}", turn(Pace::View));
}

#[test]
fn a_camera_that_reaches_its_target_still_gets_there() {
    for path in [line(&[-5.0, 0.0]), line(&[-5.0, 5.0]), line(&[0.0, 0.0])] {
        let flight = at_origin().pace(Pace::View).build(&path).unwrap();
        // The speed falls with the range, down to a fiftieth of the first.
        let slowest = times(&flight, 100).map(|time| flight.motion(time).speed).fold(f64::INFINITY, f64::min);
        let expected = 0.1 * path.length() * (1.0 + 50_f64.ln()) / 50.0;
        assert_near(slowest, expected, 0.05 * expected);
        assert_eq!(flight.distance(10.0), path.length());
    }
}

#[test]
fn a_speed_is_the_mean_speed_and_times_are_kept() {
    let shot = at_origin().pace(Pace::View);
    let path = line(&[100.0, 50.0, 10.0]);
    assert_eq!(shot.clone().speed(9.0).build(&path).unwrap().seconds(), 10.0);
    assert_near(shot.keys([Key::at(1).time(8.0)]).build(&path).unwrap().distance(8.0), 50.0, 1e-9);
}
