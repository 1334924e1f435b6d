//! Level horizons, keyed targets and the dolly zoom.

use super::*;

pub(super) fn level() -> Shot {
    Shot::default().frame(FrameMode::Level)
}

pub(super) fn view(heading: f64, pitch: f64) -> DQuat {
    yaw(heading) * DQuat::from_rotation_x(pitch.to_radians())
}

pub(super) fn most(flight: &Flight, figure: impl Fn(f64) -> f64) -> f64 {
    times(flight, 2000).map(|time| figure(time).abs()).fold(0.0, f64::max)
}

/// Degrees between the middle of the picture and a point.
pub(super) fn off_centre(flight: &Flight, time: f64, point: DVec3) -> f64 {
    let pose = flight.pose(time);
    let (ahead, offset) = (pose.rotation * DVec3::NEG_Z, point - pose.position);
    ahead.cross(offset).length().atan2(ahead.dot(offset)).to_degrees()
}

#[test]
fn a_tripod_that_pans_and_tilts_stays_level() {
    let keys = [Key::at(0).rotation(view(0.0, 0.0)), Key::at(1).rotation(view(120.0, -50.0))];
    for smooth in [None, Some(1.0)] {
        let flight = level().smooth(smooth).keys(keys).build(&line(&[2.0, 2.0])).unwrap();
        for time in times(&flight, 10) {
            assert_same_rotation(flight.pose(time).rotation, view(12.0 * time, -5.0 * time), 1e-9);
        }
    }
    let free = fly(&line(&[2.0, 2.0]), keys);
    assert!(most(&free, |time| free.tilt(time)) > 10.0, "other frames keep the short way");
}

#[test]
fn a_view_straight_down_keeps_its_heading() {
    let keys = [Key::at(0).rotation(view(0.0, -20.0)), Key::at(1).rotation(view(90.0, -90.0))];
    let flight = level().keys(keys).build(&line(&[0.0, 5.0])).unwrap();
    assert_same_rotation(flight.pose(5.0).rotation, view(45.0, -55.0), 1e-9);
    assert_same_rotation(flight.pose(10.0).rotation, view(90.0, -90.0), 1e-9);
}

#[test]
fn a_banked_key_leaves_the_other_legs_level() {
    let banked = view(200.0, 10.0) * DQuat::from_rotation_z(-0.5);
    let keys = [view(0.0, 0.0), view(100.0, -40.0), banked].into_iter().zip(0..);
    let shot = level().keys(keys.map(|(rotation, point)| Key::at(point).rotation(rotation)));
    let flight = shot.build(&line(&[0.0, 1.0, 2.0])).unwrap();
    assert!(most(&flight, |time| flight.tilt(0.5 * time)) < 1e-9);
    assert_near(flight.tilt(10.0), 0.5_f64.to_degrees(), 1e-9);
}

#[test]
fn two_half_turns_are_a_whole_turn_unless_they_return_to_the_same_quaternion() {
    for shot in [Shot::default(), level(), Shot::default().smooth(1.0), level().pace(Pace::View)] {
        let turn = |last: DQuat| {
            let keys = [yaw(0.0), yaw(180.0), last].into_iter().zip(0..);
            let shot = shot.clone().keys(keys.map(|(rotation, point)| Key::at(point).rotation(rotation)));
            shot.build(&line(&[0.0; 3])).unwrap()
        };
        let whole = turn(yaw(360.0));
        times(&whole, 8)
            .for_each(|time| assert_same_rotation(whole.pose(time).rotation, yaw(36.0 * time), 1e-9));
        let back = turn(yaw(0.0));
        assert_same_rotation(back.pose(3.0).rotation, back.pose(7.0).rotation, 1e-9);
    }
}

#[test]
fn each_target_is_centred_at_its_time() {
    let targets = [(0.0, dvec3(0.0, 0.0, -9.0)), (2.0, dvec3(5.0, 3.0, -7.0)), (9.0, dvec3(30.0, -2.0, 4.0))];
    let keys =
        targets.iter().zip(0..).map(|(&(time, target), point)| Key::at(point).time(time).target(target));
    for smooth in [None, Some(1.0)] {
        let flight =
            Shot::default().smooth(smooth).keys(keys.clone()).build(&line(&[0.0, 6.0, 12.0])).unwrap();
        for (time, target) in targets {
            assert_same_point(flight.target(time).unwrap(), target, 1e-9);
        }
        assert_smooth(&flight, 2.0, 2.0);
        assert!(most(&flight, |time| flight.tilt(time)) < 1e-6);
    }
}

#[test]
fn one_target_on_any_keys_is_a_look_at() {
    let arch = Spline::new([[3.0, 4.0, 0.0], [0.0, 5.0, 0.0], [-3.0, 4.0, 0.0]]).build().unwrap();
    for path in [ring(), arch] {
        let plain = at_origin().build(&path).unwrap();
        for points in [&[1][..], &[0, 2], &[0, 1, 2]] {
            let keyed = fly(&path, points.iter().map(|&point| Key::at(point).target(DVec3::ZERO)));
            for time in times(&plain, 41) {
                assert_same_rotation(keyed.pose(time).rotation, plain.pose(time).rotation, 1e-2);
                assert!(off_centre(&keyed, time, DVec3::ZERO) < 1e-6);
            }
        }
    }
}

#[test]
fn beside_a_target_a_rotation_only_banks() {
    let key =
        Key::at(0).target(dvec3(0.0, 0.0, -5.0)).rotation(view(50.0, -30.0) * DQuat::from_rotation_z(-0.2));
    let flight = level().keys([key]).build(&line(&[0.0, 4.0])).unwrap();
    assert!(most(&flight, |time| off_centre(&flight, time, dvec3(0.0, 0.0, -5.0))) < 1e-9);
    assert_near(flight.tilt(7.0), 0.2_f64.to_degrees(), 1e-9);
}

#[test]
fn passing_over_a_target_turns_round_while_no_horizon_is_in_view() {
    let below = dvec3(0.0, -4.0, 0.0);
    let keys = [(0, -90.0), (1, 90.0)]
        .map(|(point, heading)| Key::at(point).target(below).rotation(view(heading, -26.565_051)));
    let flight = level().pace(Pace::View).smooth(1.0).keys(keys).build(&line(&[-8.0, 8.0])).unwrap();
    assert!(most(&flight, |time| off_centre(&flight, time, below)) < 1e-6);
    let is_shallow = |time: f64| (flight.pose(time).rotation * DVec3::Z).y < 0.866;
    assert!(most(&flight, |time| if is_shallow(time) { flight.tilt(time) } else { 0.0 }) < 1e-6);
    assert!(peak(&flight, |motion| motion.roll_rate) < 120.0);
}

#[test]
fn a_dolly_zoom_keeps_its_subject_at_one_size() {
    let path = line(&[20.0, 3.0]);
    for shot in [at_origin(), level().keys([0, 1].map(|point| Key::at(point).target(DVec3::ZERO)))] {
        let flight = shot.field_height(4.0).build(&path).unwrap();
        for pose in times(&flight, 20).map(|time| flight.pose(time)) {
            assert_near(2.0 * pose.position.x * (0.5 * pose.fov.to_radians()).tan(), 4.0, 1e-9);
        }
        assert_eq!(flight.constant_fov(), None);
    }
    assert_eq!(level().field_height(4.0).build(&path).unwrap_err(), CameraError::NoTarget);
    let both = Shot { fov: Some(30.0), ..at_origin().field_height(4.0) };
    assert_eq!(both.build(&path).unwrap_err(), CameraError::FovAndFieldHeight);
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn level_views_are_met_and_joined_level(
        views in vec((any_point(), -180.0..180.0, -55.0..55.0, proptest::option::of(0.5..30.0)), 3..7),
        closed: bool, smooth: bool, by_view: bool, z_up: bool,
    ) {
        let world = if z_up { DQuat::from_rotation_x(0.25 * TAU) } else { DQuat::IDENTITY };
        let path = Spline::new(views.iter().map(|view| view.0)).closed(closed).corridor(3.0).build().unwrap();
        let key = |(&(position, heading, pitch, range), point): (&(DVec3, f64, f64, Option<f64>), usize)| {
            let rotation = world * view(heading, pitch);
            Key::at(point).rotation(rotation).target(range.map(|range| position + rotation * DVec3::NEG_Z * range))
        };
        let shot = level().world_up(world * DVec3::Y).smooth(smooth.then_some(0.7)).keys(views.iter().zip(0..).map(key));
        let flight = shot.clone().pace(if by_view { Pace::View } else { Pace::Distance }).build(&path).unwrap();
        for (key, time) in shot.keys.iter().zip(flight.key_times()) {
            assert_same_point(flight.pose(time.arrival).position, views[key.point].0, 1e-7);
            assert_same_rotation(flight.pose(time.arrival).rotation, key.rotation.unwrap(), 1e-7);
        }
        let has_horizon = |time: f64| (flight.pose(time).rotation * DVec3::Z).dot(world * DVec3::Y).abs() < 0.866;
        let tilt = most(&flight, |time| if has_horizon(time) { flight.tilt(time) } else { 0.0 });
        prop_assert!(tilt < 1e-6, "{tilt}");
    }
}
