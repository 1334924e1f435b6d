//! Shots that are made from views alone, as a newcomer makes them.

use glam::{DQuat, DVec3, dvec3};
use proptest::prelude::*;

use crate::geometry::Flight;
use crate::geometry::testing::{any_point, seeded};
use crate::scene::description::{Description, ItemKind};
use crate::scene::edit::Viewpoint;
use crate::scene::text::print::print;
use crate::scene::{Scene, Severity};

const FOV: f64 = 34.38;

fn view(position: DVec3, target: DVec3) -> Viewpoint {
    let rotation = DQuat::look_at_rh(position, target, DVec3::Y).conjugate();
    Viewpoint { position, rotation, fov: FOV, target: Some(target) }
}

fn keyed(views: &[Viewpoint]) -> Description {
    let mut scene = Description::default();
    scene.start_shot(views[0]).unwrap();
    for &view in &views[1..] {
        scene.add_key("camera", view, None).unwrap();
    }
    scene
}

fn flown(description: &Description) -> Flight {
    let text = print(description).unwrap();
    let scene = Scene::parse(&text, ".").unwrap();
    let report = scene.report();
    assert!(
        report.diagnostics().iter().all(|said| said.severity() == Severity::Note),
        "{:?}",
        report.warnings
    );
    scene.camera("camera").unwrap().clone()
}

fn times(from: f64, to: f64) -> impl Iterator<Item = f64> {
    (0..=600).map(move |step| from + (to - from) * f64::from(step) / 600.0)
}

/// Checks that the shot shows each view, is level, starts and ends at rest, and neither whips nor stalls.
#[track_caller]
fn good_shot(views: &[Viewpoint]) -> Flight {
    let flight = flown(&keyed(views));
    for (view, key) in views.iter().zip(flight.key_times()) {
        let pose = flight.pose(key.arrival);
        assert!(
            pose.position.distance(view.position) < 1e-6 && pose.rotation.angle_between(view.rotation) < 1e-5
        );
    }
    let end = flight.seconds();
    for time in times(0.0, end) {
        let (tilt, turn) = (flight.tilt(time), flight.motion(time).turn_rate);
        assert!(tilt.abs() < 0.01 && turn < 50.0, "a tilt of {tilt}° and {turn}°/s at {time} s");
    }
    assert!(
        [0.0, end]
            .iter()
            .all(|&time| flight.motion(time).speed < 1e-6 && flight.motion(time).turn_rate < 0.01)
    );
    let change = |time: f64| {
        let range = flight.target(time).unwrap().distance(flight.position(time));
        flight.motion(time).turn_rate.to_radians().hypot(flight.motion(time).speed / range)
    };
    let (least, most) = times(1.5, end - 1.5).map(change).fold((9.0, 0.0), |(a, b), x| (x.min(a), x.max(b)));
    assert!(most < 2.5 * least, "the picture changes by {least} to {most} a second");
    flight
}

#[track_caller]
fn assert_centred(flight: &Flight, subject: DVec3, degrees: f64) {
    for pose in times(0.0, flight.seconds()).map(|time| flight.pose(time)) {
        let off = (pose.rotation * DVec3::NEG_Z).angle_between(subject - pose.position).to_degrees();
        assert!(off < degrees, "{off}° off centre");
    }
}

const ROUND_A_ROOM: [DVec3; 4] = [
    dvec3(25.363, 39.031, 40.589),
    dvec3(-15.748, 13.198, 13.169),
    dvec3(0.722, 15.68, -3.903),
    dvec3(11.685, 9.697, 3.654),
];

#[test]
fn four_views_of_one_point_keep_it_centred() {
    let subject = dvec3(0.07, 5.5, 1.9);
    let flight = good_shot(&ROUND_A_ROOM.map(|position| view(position, subject)));
    assert_centred(&flight, subject, 0.01);
    assert!(flight.key_times()[1].arrival < 0.5 * flight.seconds());
}

#[test]
fn an_orbit_that_sees_the_near_side_of_an_object_keeps_it_in_the_middle_third() {
    let places = [dvec3(0.0, 3.0, 9.0), dvec3(8.0, 5.0, 1.0), dvec3(1.0, 2.0, -7.0), dvec3(-9.0, 4.0, -1.0)];
    assert_centred(
        &good_shot(&places.map(|place| view(place, place.normalize() * 3.0))),
        DVec3::ZERO,
        FOV / 6.0,
    );
}

#[test]
fn a_walk_past_near_and_far_walls_is_calm() {
    let walk = [
        ((0.0, 0.0), (0.0, -1.5)),
        ((3.0, 0.5), (25.0, 1.0)),
        ((7.0, 2.0), (7.5, 3.2)),
        ((9.0, -1.0), (-4.0, -2.0)),
    ];
    good_shot(&walk.map(|((x, z), (to_x, to_z))| view(dvec3(x, 1.6, z), dvec3(to_x, 1.3, to_z))));
}

#[test]
fn a_turn_on_the_spot_is_even() {
    let walls = [(0.0, 2.0), (40.0, 15.0), (150.0, 1.0), (240.0, 6.0)];
    let wall =
        |(degrees, range): (f64, f64)| DQuat::from_rotation_y(degrees.to_radians()) * DVec3::NEG_Z * range;
    let flight = good_shot(&walls.map(|seen| view(DVec3::ZERO, wall(seen))));
    let rate = flight.motion(1.5).turn_rate;
    assert!(
        times(1.5, flight.seconds() - 1.5)
            .all(|time| (flight.motion(time).turn_rate - rate).abs() < 0.05 * rate)
    );
}

#[test]
fn views_that_look_opposite_ways_are_joined_by_a_pan() {
    good_shot(&[view(DVec3::ZERO, DVec3::NEG_X * 6.0), view(DVec3::X * 4.0, DVec3::X * 9.0)]);
    good_shot(&[view(DVec3::ZERO, DVec3::NEG_X * 6.0), view(DVec3::ZERO, DVec3::X * 6.0)]);
}

#[test]
fn a_target_that_the_path_passes_through_or_by_does_not_whip() {
    for miss in [0.0, 0.05, 0.45, 0.6, 2.0] {
        good_shot(&[-5.0, 5.0].map(|x| view(DVec3::X * x, DVec3::Z * miss)));
    }
    let door = dvec3(4.0, 0.0, 0.0);
    good_shot(&[
        view(DVec3::ZERO, door),
        view(door * 1.5, door * 3.0),
        view(dvec3(9.0, 0.0, 4.0), door * 3.0),
    ]);
}

#[test]
fn the_ends_stay_gentle_and_the_pace_stays_as_keys_come_and_go() {
    let on_ring =
        |degrees: f64| view(DQuat::from_rotation_y(degrees.to_radians()) * DVec3::Z * 8.0, DVec3::ZERO);
    let mut scene = keyed(&[0.0, 90.0, 180.0].map(on_ring));
    let check = |scene: &Description| {
        let flight = flown(scene);
        let end = flight.seconds();
        assert_eq!(
            flight.motion(0.0).speed < 1e-9 && flight.motion(end).speed < 1e-9,
            !flight.path().is_closed()
        );
        assert!(times(1.5, end - 1.5).all(|time| (18.0..25.0).contains(&flight.motion(time).turn_rate)));
    };
    check(&scene);
    scene.add_key("camera", on_ring(270.0), None).unwrap();
    check(&scene);
    scene.add_key("camera", on_ring(45.0), Some(0)).unwrap();
    check(&scene);
    let mut closed = scene.clone();
    closed.set_closed(&ItemKind::Curve.named("path"), true).unwrap();
    check(&closed);
    for key in [4, 0] {
        scene.delete_key("camera", key).unwrap();
        check(&scene);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn no_views_of_a_room_or_an_object_make_a_whip(
        views in prop::collection::vec((any_point(), any_point()), 2..6),
        of_one_object: bool,
    ) {
        let flat = dvec3(1.0, 0.1, 1.0);
        let seen = |&(position, target): &(DVec3, DVec3)| match of_one_object {
            true => view(position, 0.1 * target),
            false => view(position * flat, target * flat),
        };
        let description = keyed(&Vec::from_iter(views.iter().map(seen)));
        let flight = Scene::parse(&print(&description).unwrap(), ".").unwrap().camera("camera").unwrap().clone();
        let peak = flight.peak_motion();
        prop_assert!(peak.turn_rate < 90.0 && peak.roll_rate < 90.0, "{peak:?}");
    }
}
