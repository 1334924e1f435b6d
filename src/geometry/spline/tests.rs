use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec3, dvec3};
use proptest::collection::vec;
use proptest::prelude::*;
use serde::Deserialize;

use super::*;
use crate::geometry::curve::Location;
use crate::geometry::curve::points::distance_to_leg;
use crate::geometry::segment::Segment;
use crate::geometry::testing::{any_point, assert_near, assert_same_point, seeded};
use crate::geometry::{Curve, CurveError, CurveNotice, Sphere};

/// Positions at equal steps of each segment's parameter, then the last point.
fn samples(curve: &Curve, steps: u32) -> Vec<DVec3> {
    let on = |shape: &Segment| {
        (0..steps).map(|k| shape.position(f64::from(k) / f64::from(steps))).collect::<Vec<_>>()
    };
    curve.segments().iter().flat_map(on).chain([curve.position_at(curve.end())]).collect()
}

fn flat(points: &[[f64; 2]]) -> Spline {
    Spline::new(points.iter().map(|&[x, y]| [x, y, 0.0]))
}

fn any_spline() -> impl Strategy<Value = Spline> {
    let blend = prop_oneof![Just(Blend::Angle), Just(Blend::Position)];
    let ends = prop_oneof![Just(Ends::Circular), Just(Ends::Natural)];
    (vec(any_point(), 4..9), any::<[bool; 2]>(), blend, ends).prop_map(
        |(points, [closed, planar], blend, ends)| {
            let points = points.into_iter().map(|point| if planar { point.with_z(0.0) } else { point });
            Spline::new(points).closed(closed).blend(blend).ends(ends)
        },
    )
}

#[test]
fn the_reference_samples_are_matched() {
    #[derive(Deserialize)]
    struct Case {
        blend: Blend,
        closed: bool,
        ends: Ends,
        points: Vec<DVec3>,
        per_segment: u32,
        samples: Vec<DVec3>,
    }
    let cases: Vec<Case> =
        serde_json::from_str(include_str!("../../../tests/fixtures/reference-splines.json")).unwrap();
    assert_eq!(cases.len(), 16);
    for case in cases {
        let curve =
            Spline::new(case.points).closed(case.closed).blend(case.blend).ends(case.ends).build().unwrap();
        let found = samples(&curve, case.per_segment);
        assert_eq!(found.len(), case.samples.len());
        found
            .into_iter()
            .zip(case.samples)
            .for_each(|(found, expected)| assert_same_point(found, expected, 1e-9));
    }
}

#[test]
fn position_makes_a_hairpin_where_angle_does_not() {
    let spline = flat(&[[0.5, 1.0], [0.0, 0.0], [4.0, 0.0], [2.0, -0.5]]);
    let peak = |blend| {
        let curve = spline.clone().blend(blend).build().unwrap();
        curve.peak(|at| if at.segment == 1 { curve.point_at(at).curvature() } else { 0.0 })
    };
    assert_near(peak(Blend::Angle), 1.89, 0.01);
    assert_near(peak(Blend::Position), 176.0, 1.0);
}

#[test]
fn linear_is_tangent_continuous_only() {
    let curve = flat(&[[0.0, 0.0], [1.0, 2.0], [3.0, 2.5], [4.0, 0.0]]).blend(Blend::Linear).build().unwrap();
    let [arriving, leaving] = [Location::end_of(0), Location::start_of(1)].map(|at| curve.point_at(at));
    assert_same_point(arriving.tangent, leaving.tangent, 1e-12);
    assert!(curve.max_curvature_jump() > 0.1);
}

#[test]
fn natural_ends_have_no_curvature() {
    let curve = flat(&[[0.0, 0.0], [1.0, 2.0], [3.0, 2.5]]).ends(Ends::Natural).build().unwrap();
    assert_near(curve.point(0.0).curvature(), 0.0, 1e-12);
    assert_near(curve.point(curve.length()).curvature(), 0.0, 1e-12);
}

#[test]
fn a_slightly_noisy_major_arc_is_not_sent_the_long_way_round() {
    let on_circle = |degrees: f64, z| dvec3(degrees.to_radians().cos(), degrees.to_radians().sin(), z);
    let points = [on_circle(0.0, 1e-7), on_circle(10.0, 0.0), on_circle(340.0, 0.0), on_circle(350.0, -1e-7)];
    assert_near(Spline::new(points).build().unwrap().length(), 350_f64.to_radians(), 1e-4);
}

#[test]
fn uneven_points_on_a_line_never_run_backward() {
    let curve = flat(&[[0.0, 0.0], [10.0, 0.0], [10.1, 0.0], [20.0, 0.0]]).build().unwrap();
    assert!(samples(&curve, 50).is_sorted_by(|a, b| a.x < b.x));
    assert_near(curve.length(), 20.0, 1e-12);
}

#[test]
fn a_repeated_point_is_named_and_used_once() {
    let curve = Spline::new([DVec3::ZERO, DVec3::ZERO, DVec3::ONE]).build().unwrap();
    assert_near(curve.length(), 3.0_f64.sqrt(), 1e-15);
    assert_eq!(curve.notices(), [CurveNotice::Repeated { points: vec![1] }]);
    assert_eq!(curve.distance_of_point(1), Some(0.0));
}

#[test]
fn a_reversal_is_sharp_and_a_near_one_strays() {
    let exact = flat(&[[0.0, 0.0], [10.0, 0.0], [5.0, 0.0]]).build().unwrap();
    assert_near(exact.length(), 15.0, 1e-12);
    assert_eq!(exact.notices(), [CurveNotice::Reversed { points: vec![1] }]);

    let near = flat(&[[0.0, 0.0], [10.0, 0.0], [5.0, 0.001]]);
    let warning = near.build().unwrap().notices()[0].to_string();
    assert!(warning.contains("`corridor`") && warning.contains("`sharp`"), "{warning}");
    assert!(near.clone().corridor(0.1).build().unwrap().max_stray() <= 0.1);
    assert_near(near.sharp([1]).build().unwrap().length(), 15.0, 1e-6);
}

#[test]
fn a_loop_may_repeat_its_first_point() {
    let curve = flat(&[[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [1.0, 0.0]]).closed(true).build().unwrap();
    assert_near(curve.distance_of_point(3).unwrap(), TAU, 1e-12);
    assert_same_point(curve.position(TAU + PI), DVec3::NEG_X, 1e-12);
    assert!(curve.notices().is_empty());
}

#[test]
fn two_points_on_a_sphere_are_joined_by_the_great_circle() {
    let sphere = Sphere { center: DVec3::ONE, radius: 2.0 };
    let route = |longitude| {
        Spline::new([0.0, longitude].map(|east| sphere.at_lat_lon(0.0, east, DVec3::Z)))
            .on_sphere(sphere)
            .build()
    };
    assert_near(route(90.0).unwrap().length(), PI, 1e-12);
    assert_eq!(route(180.0).unwrap_err(), CurveError::Antipodal { point: 0 });
}

#[test]
fn bad_input_is_refused() {
    let line = flat(&[[0.0, 0.0], [1.0, 0.0]]);
    let error = |spline: Spline| spline.build().unwrap_err();
    assert_eq!(error(flat(&[[0.0, 0.0]])), CurveError::TooFewPoints { needed: 2, found: 1 });
    assert_eq!(error(line.clone().closed(true)), CurveError::TooFewPoints { needed: 3, found: 2 });
    assert_eq!(error(flat(&[[0.0, 0.0], [f64::NAN, 0.0]])), CurveError::PointOutOfRange { point: 1 });
    assert_eq!(
        error(line.clone().sharp([2])),
        CurveError::NoSuchPoint { field: "sharp", index: 2, count: 2 }
    );
    assert_eq!(error(line.corridor(0.0)), CurveError::NotPositive { field: "corridor", value: 0.0 });
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn joints_are_g2(spline in any_spline()) {
        let curve = spline.build().unwrap();
        for segment in 0..curve.segments().len() {
            let Some(next) = curve.segment_after(segment) else { continue };
            let [arriving, leaving] = [Location::end_of(segment), Location::start_of(next)].map(|at| curve.point_at(at));
            assert_same_point(arriving.position, leaving.position, 1e-9);
            assert_same_point(arriving.tangent, leaving.tangent, 1e-9);
            assert_same_point(arriving.curvature_vector, leaving.curvature_vector, 1e-8);
        }
    }

    #[test]
    fn derivatives_match_differences(spline in any_spline(), u in 0.01..0.99) {
        const STEP: f64 = 1e-6;
        for shape in spline.build().unwrap().segments() {
            let [before, at, after] = [u - STEP, u, u + STEP].map(|u| shape.jet::<4>(u));
            for order in 1..4 {
                let difference = (after[order - 1] - before[order - 1]) / (2.0 * STEP);
                assert_same_point(at[order], difference, 1e-5 * (1.0 + at[order].length()));
            }
        }
    }

    #[test]
    fn speed_by_arc_length_is_one(spline in any_spline(), share in 0.01..0.99) {
        let curve = spline.build().unwrap();
        let distance = share * curve.length();
        let step = 1e-4 / curve.point(distance).curvature().max(1.0);
        assert_near(curve.position(distance - step).distance(curve.position(distance + step)) / (2.0 * step), 1.0, 1e-6);
        assert_near(curve.distance_at(curve.locate(distance)), distance, 1e-12 * curve.length());
    }

    #[test]
    fn points_on_a_line_give_that_line(start in any_point(), step in any_point(), gaps in vec(0.01..10.0, 2..8)) {
        let along = gaps.iter().scan(0.0, |sum, gap| { *sum += gap; Some(*sum) });
        let curve = Spline::new(along.map(|t: f64| start + step * t)).build().unwrap();
        assert_near(curve.length(), gaps[1..].iter().sum::<f64>() * step.length(), 1e-9);
        assert_near(curve.max_stray(), 0.0, 1e-9);
    }

    #[test]
    fn points_on_a_circle_give_that_circle(center in any_point(), tilt in any_point(), radius in 0.5..20.0, gaps in vec(0.05..1.0_f64, 3..8), blend in 0..3_usize) {
        let (turn, whole) = (DQuat::from_scaled_axis(tilt), gaps.iter().sum::<f64>());
        let angles = gaps.iter().scan(0.0, |sum, gap| { *sum += gap * TAU / whole; Some(*sum) });
        let points = angles.map(|angle: f64| center + turn * dvec3(angle.cos(), angle.sin(), 0.0) * radius);
        let curve = Spline::new(points).closed(true).blend([Blend::Angle, Blend::Position, Blend::Linear][blend]).build().unwrap();
        assert_near(curve.length(), TAU * radius, 1e-9);
        assert_near(curve.max_curvature() * radius, 1.0, 1e-8);
    }

    #[test]
    fn a_spherical_spline_stays_on_its_sphere(mut spline in any_spline(), center in any_point(), sharp in vec(0..4_usize, 0..3), corridor in prop::option::of(0.05..1.0)) {
        spline = spline.blend(Blend::Angle).on_sphere(Sphere { center, radius: 3.0 }).sharp(sharp).corridor(corridor);
        for sample in samples(&spline.build().unwrap(), 8) {
            assert_near(sample.distance(center), 3.0, 1e-10);
        }
    }

    #[test]
    fn a_segment_depends_on_four_points(points in vec(any_point(), 10), moved in any_point()) {
        let mut spline = Spline::new(points);
        let before = spline.build().unwrap();
        spline.points_mut()[5] = moved;
        let after = spline.build().unwrap();
        for segment in 0..9 {
            prop_assert_eq!(before.segments()[segment] != after.segments()[segment], (3..=6).contains(&segment));
        }
    }

    #[test]
    fn reversal_gives_the_same_curve(spline in any_spline()) {
        let mut reversed = spline.clone();
        reversed.points[usize::from(spline.closed)..].reverse();
        let [forward, backward] = [spline, reversed].map(|spline| samples(&spline.build().unwrap(), 5));
        for (a, b) in forward.iter().zip(backward.iter().rev()) {
            assert_same_point(*a, *b, 1e-9 * (1.0 + a.length()));
        }
    }

    #[test]
    fn rigid_motion_and_scale_carry_the_curve_along(spline in any_spline(), turn in any_point(), shift in any_point(), decades in -6..=9) {
        let scale = 10_f64.powi(decades);
        let carry = |point: DVec3| (DQuat::from_scaled_axis(turn) * point + shift) * scale;
        let mut moved = spline.clone();
        moved.points.iter_mut().for_each(|point| *point = carry(*point));
        let [original, moved] = [spline, moved].map(|spline| samples(&spline.build().unwrap(), 5));
        for (a, b) in original.into_iter().zip(moved) {
            assert_same_point(carry(a), b, 1e-9 * scale * (1.0 + a.length()));
        }
    }

    #[test]
    fn a_corridor_holds(spline in any_spline(), corridor in 0.01..1.0) {
        let curve = spline.clone().corridor(corridor).build().unwrap();
        prop_assert!(curve.max_stray() <= corridor * (1.0 + 1e-9), "strays {}", curve.max_stray());
        for (index, &point) in spline.points.iter().enumerate() {
            assert_same_point(curve.position(curve.distance_of_point(index).unwrap()), point, 1e-9);
        }
    }

    #[test]
    fn flattening_keeps_its_tolerance(spline in any_spline(), decades in -4..0) {
        let (curve, tolerance) = (spline.build().unwrap(), 10_f64.powi(decades));
        let corners: Vec<_> = curve.flat_locations(tolerance).collect();
        for &[from, to] in corners.array_windows() {
            let end = if to.segment == from.segment { to.u } else { 1.0 };
            for share in [0.1, 0.37, 0.6, 0.85] {
                let on_curve = curve.position_at(Location { u: from.u + (end - from.u) * share, ..from });
                prop_assert!(distance_to_leg(on_curve, curve.position_at(from), curve.position_at(to)) <= tolerance);
            }
        }
    }
}
