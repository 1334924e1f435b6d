use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use glam::{DQuat, DVec2, DVec3};
use proptest::prelude::*;

use super::*;
use crate::geometry::curve::Location;
use crate::geometry::planar::{FlatArc, Piece, Plane};
use crate::geometry::segment::Segment;
use crate::geometry::testing::{assert_near, assert_same_point, seeded};
use crate::geometry::{Curve, CurveError, CurveNotice};

fn spline(points: &[[f64; 2]]) -> ArcSpline {
    ArcSpline::new(points.iter().map(|&[x, y]| [x, y, 0.0]))
}

fn radii(curve: &Curve) -> Vec<f64> {
    curve.segments().iter().map(|segment| segment.point(0.5).curvature().recip()).collect()
}

/// The positions of the joints that are not tangent.
fn corners(curve: &Curve) -> Vec<DVec3> {
    let corner = |segment: usize| {
        let leaving = curve.point_at(Location::start_of(curve.segment_after(segment)?));
        let arriving = curve.point_at(Location::end_of(segment));
        assert_same_point(arriving.position, leaving.position, 1e-10 * curve.length());
        (arriving.tangent.distance(leaving.tangent) > 1e-7).then_some(leaving.position)
    };
    (0..curve.segments().len()).filter_map(corner).collect()
}

#[test]
fn three_points_give_their_arc_or_their_circle() {
    let points = [[5.0, 0.0], [4.0, 3.0], [0.0, 5.0]];
    for method in [ArcMethod::Easy, ArcMethod::Expert] {
        assert_near(spline(&points).method(method).build().unwrap().length(), 2.5 * PI, 1e-12);
    }
    let side = 5.0 * 0.75_f64.sqrt();
    let circle = spline(&[[5.0, 0.0], [-2.5, side], [-2.5, -side]]).closed(true).build().unwrap();
    assert_near(circle.length(), 5.0 * TAU, 1e-12);
    assert_eq!(circle.notices(), [CurveNotice::TurnsSharply { points: vec![0, 1, 2] }]);
}

#[test]
fn the_expert_method_copies_lines_and_arcs_exactly() {
    let bend = [4.0 + FRAC_1_SQRT_2, 1.0 - FRAC_1_SQRT_2];
    let hook = spline(&[[0.0, 0.0], [1.0, 0.0], [4.0, 0.0], bend, [5.0, 1.0], [5.0, 2.0], [5.0, 7.0]]);
    let (curve, frame) = hook.method(ArcMethod::Expert).build_with_frame().unwrap();
    assert!(matches!(curve.segments(), [Segment::Line { .. }, Segment::Arc(_), Segment::Line { .. }]));
    assert_near(curve.length(), 10.0 + PI / 2.0, 1e-12);
    assert_near(curve.max_point_distance(), 0.0, 1e-12);
    assert_near(curve.distance_of_point(3).unwrap(), 4.0 + PI / 4.0, 1e-12);
    // Kramer's count for an open frame: (C - 1)/2 + S.
    assert_eq!((frame.len(), curve.notices()), (5, &[][..]));
}

#[test]
fn an_inflection_puts_its_two_middle_points_into_the_frame() {
    let points = [[0.0, 0.0], [2.0, 1.0], [4.0, 0.0], [6.0, 1.0]];
    let (curve, frame) = spline(&points).build_with_frame().unwrap();
    assert_eq!(frame.len(), 6);
    assert_same_point(frame[2], DVec3::new(2.0, 1.0, 0.0), 1e-12);
    assert_same_point(frame[3], DVec3::new(4.0, 0.0, 0.0), 1e-12);
    assert!(corners(&curve).is_empty() && (0.01..0.2).contains(&curve.max_point_distance()));
}

#[test]
fn the_pair_of_arcs_has_the_least_ratio_of_radii() {
    // Kramer's a = 4, b = 3 and θ = 90°, for which his equation [21] misprints r as 3.75.
    let (start, end, angle) = (DVec2::new(-4.0, 0.0), DVec2::new(0.0, 3.0), 0.75_f64.atan());
    let angles = [angle, PI / 2.0 - angle];
    let [large, small] = FlatArc::fairest_pair(start, end, angles).map(|arc| arc.curvature().recip());
    assert_near(large, 5.0, 1e-12);
    assert_near(small, 2.5, 1e-12);
    for joint in [0.5, 0.58, 0.6, 0.7] {
        let [first, second] = FlatArc::pair(start, end, angles, joint);
        assert!(second.curvature() / first.curvature() > 2.0);
    }
}

#[test]
fn arcs_only_leaves_lines_only_between_sharp_points() {
    let points = [[0.0, 0.0], [5.0, 0.0], [9.0, 1.0], [10.0, 3.0], [9.0, 9.0], [0.0, 9.0]];
    let count_lines = |arcs_only| {
        let curve = spline(&points).sharp([4]).arcs_only(arcs_only).build().unwrap();
        assert_eq!(corners(&curve).len(), 1);
        radii(&curve).iter().filter(|radius| radius.is_infinite()).count()
    };
    assert!(count_lines(false) > 1);
    assert_eq!(count_lines(true), 1);
}

#[test]
fn broken_guidelines_name_their_points() {
    let wide =
        spline(&[[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [-2.0, 0.0], [-3.0, 0.0]]).method(ArcMethod::Expert);
    let expected =
        [CurveNotice::WideArcs { points: vec![1] }, CurveNotice::ArcsOutOfLine { points: vec![2] }];
    assert_eq!(wide.build().unwrap().notices(), expected);
    assert_eq!(wide.clone().sharp([1]).build().unwrap_err(), CurveError::SharpInsideArc { point: 1 });
    assert_eq!(wide.closed(true).build().unwrap_err(), CurveError::ExpertPointCount { found: 5 });
    let twisted = ArcSpline::new([DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z]);
    assert!(matches!(twisted.build(), Err(CurveError::NotPlanar { .. })));
}

fn any_spline(coordinate: impl Strategy<Value = f64> + Clone) -> impl Strategy<Value = ArcSpline> {
    let points = prop::collection::vec([coordinate.clone(), coordinate], 6..13);
    (points, any::<[bool; 4]>()).prop_map(|(mut points, [closed, expert, arcs_only, sharp])| {
        points.truncate(points.len() - usize::from(expert && points.len().is_multiple_of(2) != closed));
        let method = if expert { ArcMethod::Expert } else { ArcMethod::Easy };
        spline(&points).closed(closed).method(method).arcs_only(arcs_only).sharp(sharp.then_some(2))
    })
}

#[track_caller]
fn assert_same_shape(first: &Curve, second: &Curve, moved: impl Fn(DVec3) -> DVec3) {
    assert_near(first.length(), second.length(), 1e-7 * first.length());
    let plane = Plane::of(second).unwrap();
    let arcs: Vec<_> = second.segments().iter().flat_map(|segment| plane.arcs(segment).unwrap()).collect();
    for segment in first.segments() {
        let point = plane.point(moved(segment.position(0.3)));
        assert!(arcs.iter().any(|&(arc, _)| Piece::Arc(arc).distance(point) < 1e-7 * first.length()));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn it_is_tangent_except_at_sharp_points(spline in any_spline(-10.0..10.0)) {
        let corners = corners(&spline.build().unwrap());
        prop_assert!(corners.iter().all(|corner| spline.sharp.iter().any(|&k| spline.points[k].distance(*corner) < 1e-9)), "{corners:?} {spline:?}");
    }

    #[test]
    fn it_has_kramers_three_invariances(spline in any_spline(-10.0..10.0), angle in 0.0..TAU) {
        let (curve, count) = (spline.build().unwrap(), spline.points.len());
        let reordered = |source: &dyn Fn(usize) -> usize| {
            let points = (0..count).map(|k| spline.points[source(k)]).collect();
            let sharp = (0..count).filter(|&k| spline.sharp.contains(&source(k))).collect();
            ArcSpline { points, sharp, ..spline }.build().unwrap()
        };
        let last = if spline.closed { count } else { count - 1 };
        assert_same_shape(&curve, &reordered(&|k| (last - k) % count), |point| point);
        if spline.closed {
            assert_same_shape(&curve, &reordered(&|k| (k + 2) % count), |point| point);
        }
        let moved = |point: DVec3| DQuat::from_axis_angle(DVec3::ONE.normalize(), angle) * point + 100.0;
        let points = spline.points.iter().copied().map(moved).collect();
        assert_same_shape(&curve, &ArcSpline { points, ..spline }.build().unwrap(), moved);
    }

    #[test]
    fn repeated_collinear_and_reversing_points_give_a_finite_curve_or_an_error(
        mut spline in any_spline((0..3).prop_map(f64::from)),
        decade in -6..10,
    ) {
        spline.points.iter_mut().for_each(|point| *point *= 10.0_f64.powi(decade));
        if let Ok(curve) = spline.build() {
            corners(&curve);
            prop_assert!(curve.max_curvature().is_finite() && curve.max_point_distance().is_finite());
            prop_assert!(curve.anchors().is_sorted());
        }
    }
}
