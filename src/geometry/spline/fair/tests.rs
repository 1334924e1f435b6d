use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec3};
use proptest::collection::vec;
use proptest::prelude::*;

use super::quintic_spline;
use crate::geometry::curve::points::distance_to_leg;
use crate::geometry::curve::{Curve, CurveNotice, Location, Sphere};
use crate::geometry::segment::Segment;
use crate::geometry::spline::{Blend, Ends, Spline};
use crate::geometry::testing::{any_point, assert_near, assert_same_point, seeded};

fn fair(points: impl IntoIterator<Item = impl Into<DVec3>>) -> Spline {
    Spline::new(points).fair(true)
}

fn flat(points: &[[f64; 2]]) -> Spline {
    fair(points.iter().map(|&[x, y]| [x, y, 0.0]))
}

fn locations(curve: &Curve, steps: u32) -> impl Iterator<Item = Location> {
    let along =
        move |segment| (0..=steps).map(move |k| Location { segment, u: f64::from(k) / f64::from(steps) });
    (0..curve.segments().len()).flat_map(along)
}

/// The first three derivatives by arc length, the third without its part along the tangent.
fn shape(segment: &Segment, u: f64) -> [DVec3; 3] {
    let [_, velocity, acceleration, jerk] = segment.jet(u);
    let (tangent, speed) = velocity.normalize_and_length();
    let bend = acceleration.reject_from_normalized(tangent) / speed.powi(2);
    let change = jerk.reject_from_normalized(tangent) - bend * (3.0 * speed * acceleration.dot(tangent));
    [tangent, bend, change / speed.powi(3)]
}

#[track_caller]
fn assert_g3(curve: &Curve, corners: &[usize]) {
    let is_corner = |next| corners.iter().any(|&point| curve.anchors()[point] == Location::start_of(next));
    for (index, segment) in curve.segments().iter().enumerate() {
        let Some(next) = curve.segment_after(index).filter(|&next| !is_corner(next)) else { continue };
        let leg = curve.segment_length(index).min(curve.segment_length(next));
        assert_same_point(
            segment.position(1.0),
            curve.segments()[next].position(0.0),
            1e-12 * curve.length(),
        );
        let sides = shape(segment, 1.0).into_iter().zip(shape(&curve.segments()[next], 0.0));
        for (order, (arriving, leaving)) in (0..).zip(sides) {
            assert_same_point(arriving, leaving, 1e-6 * (arriving.length() + leg.powi(-order)));
        }
    }
}

/// The greatest distance from each leg, with the leg's length.
fn strays(curve: &Curve) -> Vec<[f64; 2]> {
    let (points, mut found) = (curve.control_points(), Vec::new());
    found.resize(points.len() - usize::from(!curve.is_closed()), [0.0_f64; 2]);
    for place in locations(curve, 200) {
        let leg = curve.anchors().partition_point(|anchor| *anchor <= Location::start_of(place.segment)) - 1;
        let (start, end) = (points[leg], points[(leg + 1) % points.len()]);
        found[leg] =
            [found[leg][0].max(distance_to_leg(curve.position_at(place), start, end)), start.distance(end)];
    }
    found
}

/// L³ ∫ |x‴ across the tangent|² ds.
fn energy(curve: &Curve) -> f64 {
    const STEPS: u32 = 2000;
    let step = curve.length() / f64::from(STEPS);
    let density = |k: u32| {
        let Location { segment, u } = curve.locate((f64::from(k) + 0.5) * step);
        shape(&curve.segments()[segment], u)[2].length_squared()
    };
    curve.length().powi(3) * step * (0..STEPS).map(density).sum::<f64>()
}

fn trefoil(count: u32) -> Vec<DVec3> {
    let point = |t: f64| {
        DVec3::new(t.sin() + 2.0 * (2.0 * t).sin(), t.cos() - 2.0 * (2.0 * t).cos(), -(3.0 * t).sin())
    };
    (0..count).map(|k| point(TAU * f64::from(k) / f64::from(count))).collect()
}

/// Legs that differ up to ten thousandfold, in space or in a plane.
fn uneven_points() -> impl Strategy<Value = Vec<DVec3>> {
    (vec((any_point(), -4.0..0.0), 3..10), any::<bool>()).prop_map(|(steps, is_flat)| {
        let freedom = DVec3::new(1.0, 1.0, if is_flat { 0.0 } else { 1.0 });
        let walk = |at: &mut DVec3, (step, decades): (DVec3, f64)| {
            *at += step * freedom * 10_f64.powf(decades);
            Some(*at)
        };
        steps.into_iter().scan(DVec3::ZERO, walk).collect()
    })
}

#[test]
fn two_points_give_a_line() {
    let curve = flat(&[[1.0, 2.0], [4.0, 6.0]]).build().unwrap();
    assert!(matches!(curve.segments(), [Segment::Line { .. }]));
    assert_eq!(curve.length(), 5.0);
}

#[test]
fn points_half_a_turn_apart_give_their_circle() {
    for closed in [false, true] {
        let curve = fair([0.0, PI, 4.0].map(|angle| [angle.cos(), angle.sin(), 0.0])).closed(closed);
        assert_near(curve.build().unwrap().length(), if closed { TAU } else { 4.0 }, 1e-9);
    }
}

#[test]
fn a_helix_of_nine_points_a_turn_keeps_its_torsion_to_its_ends() {
    for pitch in [0.05, 0.3, 1.0, 3.0] {
        let angles = (0..=18).map(|k| f64::from(k) * TAU / 9.0);
        let curve = fair(angles.map(|angle| [angle.cos(), angle.sin(), pitch * angle])).build().unwrap();
        for point in locations(&curve, 8).map(|place| curve.point_at(place)) {
            assert_near(point.torsion * (1.0 + pitch * pitch) / pitch, 1.0, 0.02);
            assert_near(point.position.truncate().length(), 1.0, 1e-4);
        }
    }
}

#[test]
fn a_hallway_keeps_to_its_corridor_and_is_still_g3() {
    let hallway = flat(&[[0.0, 0.0], [14.0, 0.0], [14.0, 3.0], [30.0, 3.0], [30.0, 15.0]]);
    assert!(hallway.build().unwrap().max_stray() < 2.0);
    let curve = hallway.corridor(0.5).build().unwrap();
    assert!(curve.max_stray() <= 0.5 && curve.notices().is_empty());
    assert_g3(&curve, &[]);
}

#[test]
fn a_cluster_between_long_legs_does_not_throw_them_out() {
    let curve = flat(&[[0.0, 0.0], [10.0, 0.0], [10.5, 0.05], [11.0, 0.4], [20.0, 3.0]]).build().unwrap();
    assert!(curve.max_stray() < 0.6, "{}", curve.max_stray());
}

#[test]
fn a_knot_is_as_fair_as_the_quintic_and_far_fairer_than_the_circle_spline() {
    for points in [15, 20, 32].map(trefoil) {
        let plain = Spline::new(points.clone()).closed(true);
        let quintic = energy(&quintic_spline(&points, true).unwrap());
        assert!(energy(&plain.clone().fair(true).build().unwrap()) <= 1.1 * quintic);
        assert!(energy(&plain.build().unwrap()) > 1.5 * quintic);
    }
}

#[test]
fn the_quintic_is_of_degree_five_and_goes_by_arc_length() {
    let curve = quintic_spline(&trefoil(20), true).unwrap();
    assert_g3(&curve, &[]);
    for (index, segment) in curve.segments().iter().enumerate() {
        let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|k| segment.jet::<4>(k / 3.0)[3]);
        assert_same_point(a - 3.0 * b + 3.0 * c - d, DVec3::ZERO, 1e-7);
        let next = (index + 1) % 20;
        let speed = |leg: usize, u| curve.segments()[leg].jet::<2>(u)[1].length() / curve.segment_length(leg);
        assert_near(speed(index, 1.0), speed(next, 0.0), 1e-5);
    }
}

#[test]
fn natural_ends_and_corners_have_no_curvature() {
    let curve = fair(trefoil(12)).ends(Ends::Natural).sharp([5]).build().unwrap();
    for place in [Location::start_of(0), Location::end_of(4), Location::start_of(5), curve.end()] {
        assert_near(curve.point_at(place).curvature(), 0.0, 1e-9);
    }
}

#[test]
fn a_blend_is_said_to_be_unused() {
    let curve = fair(trefoil(12)).blend(Blend::Linear).build().unwrap();
    assert_eq!(curve.notices(), [CurveNotice::BlendUnused]);
}

#[test]
fn a_moved_point_is_rebuilt_locally_into_the_curve_of_a_new_build() {
    for closed in [false, true] {
        let mut spline = fair(trefoil(400)).closed(closed).sharp([220]);
        let mut curve = spline.build().unwrap();
        for point in [0, 1, 39, 40, 41, 90, 219, 220, 360, 399] {
            spline.points[point].z += 0.02;
            assert!(spline.fair_segments_round(&curve, point, spline.points[point]).is_some(), "{point}");
            spline.rebuild(&mut curve).unwrap();
            let whole = spline.build().unwrap();
            assert_eq!((curve.control_points(), curve.anchors()), (whole.control_points(), whole.anchors()));
            for place in locations(&whole, 3) {
                assert_same_point(curve.position_at(place), whole.position_at(place), 1e-11);
            }
        }
        // A reversal and a repeat, each made and unmade.
        for position in [spline.points[98], spline.points[99], spline.points[100]] {
            spline.points[100] = position;
            spline.rebuild(&mut curve).unwrap();
            let whole = spline.build().unwrap();
            assert_eq!((curve.notices(), curve.length()), (whole.notices(), whole.length()));
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn uneven_points_give_a_g3_curve_within_half_of_each_leg(
        points in uneven_points(),
        closed: bool,
        sharp in vec(0..3_usize, 0..2),
        corridor in prop::option::of(0.002..0.5),
    ) {
        let curve = fair(points).closed(closed).sharp(sharp.clone()).corridor(corridor).build().unwrap();
        assert_g3(&curve, &sharp);
        prop_assert!(curve.notices().is_empty() && curve.max_point_distance() < 1e-12);
        for [stray, leg] in strays(&curve) {
            prop_assert!(stray <= corridor.unwrap_or(leg).min(0.5 * leg) * (1.0 + 1e-9), "{stray} of {leg}");
        }
    }

    #[test]
    fn points_on_a_line_give_that_line(start in any_point(), step in any_point(), gaps in vec(-3.0..1.0, 2..9)) {
        let along = gaps.iter().scan(0.0, |sum, &decades| { *sum += 10_f64.powf(decades); Some(*sum) });
        let points: Vec<_> = along.map(|share| start + step * share).collect();
        let (first, last) = (points[0], points[points.len() - 1]);
        let curve = fair(points).build().unwrap();
        for share in (0..=50).map(|k| f64::from(k) / 50.0) {
            assert_same_point(curve.position(share * curve.length()), first.lerp(last, share), 1e-7 * curve.length());
        }
    }

    #[test]
    fn points_on_a_circle_give_that_circle(
        center in any_point(),
        tilt in any_point(),
        gaps in vec(-3.0..0.0, 3..9),
        closed: bool,
    ) {
        let gaps: Vec<_> = gaps.iter().map(|&decades| 10_f64.powf(decades)).collect();
        // The widest gap twice keeps each under half a turn.
        let widest = gaps.iter().copied().fold(0.0, f64::max);
        let gaps = [&gaps[..], &[widest]].concat();
        let scale = TAU / gaps.iter().sum::<f64>();
        let turn = DQuat::from_scaled_axis(tilt);
        let angles = gaps.iter().scan(0.0, |sum, gap| { *sum += gap * scale; Some(*sum) });
        let points = angles.map(|angle| center + turn * DVec3::new(angle.cos(), angle.sin(), 0.0));
        let curve = fair(points).closed(closed).build().unwrap();
        for place in locations(&curve, 8) {
            let local = turn.inverse() * (curve.position_at(place) - center);
            assert_near((local.truncate().length() - 1.0).hypot(local.z), 0.0, 1e-7);
        }
    }

    #[test]
    fn on_a_sphere_it_stays_there_and_is_g3(
        points in vec(any_point(), 3..8),
        closed: bool,
        natural: bool,
        corridor in prop::option::of(0.02..1.0),
    ) {
        let sphere = Sphere { center: DVec3::new(1.0, -2.0, 0.5), radius: 3.0 };
        let ends = if natural { Ends::Natural } else { Ends::Circular };
        let curve = fair(points).on_sphere(sphere).closed(closed).ends(ends).corridor(corridor).build().unwrap();
        assert_g3(&curve, &[]);
        for place in locations(&curve, 8) {
            assert_near(curve.position_at(place).distance(sphere.center), 3.0, 1e-12);
        }
        prop_assert!(curve.max_stray() <= corridor.unwrap_or(f64::INFINITY) * (1.0 + 1e-9));
        for segment in curve.segments() {
            let [before, at, after] = [0.3 - 1e-5, 0.3, 0.3 + 1e-5].map(|u| segment.jet::<4>(u));
            for order in 0..3 {
                let difference = (after[order] - before[order]) / 2e-5;
                assert_same_point(difference, at[order + 1], 1e-5 * (1.0 + difference.length()));
            }
        }
    }

    #[test]
    fn reversal_rigid_motion_and_scale_carry_the_curve_along(
        points in vec(any_point(), 3..9),
        turn in any_point(),
        decades in -6..=9,
    ) {
        let scale = 10_f64.powi(decades);
        let carry = |point: DVec3| DQuat::from_scaled_axis(turn) * point * scale;
        let curve = fair(points.clone()).build().unwrap();
        let moved = fair(points.into_iter().rev().map(carry)).build().unwrap();
        for share in [0.1, 0.45, 0.8] {
            let found = moved.position((1.0 - share) * moved.length());
            assert_same_point(found, carry(curve.position(share * curve.length())), 1e-6 * scale);
        }
    }
}
