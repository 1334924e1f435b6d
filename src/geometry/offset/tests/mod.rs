mod outlines;
mod real_drawings;
mod regions;

use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec2, DVec3};
use proptest::prelude::*;

use super::raw::RawOffset;
use super::*;
use crate::geometry::curve::{Location, is_corner};
use crate::geometry::planar::crossing::CrossingSearch;
use crate::geometry::planar::{PieceTree, Plane};
use crate::geometry::search::golden_peak;
use crate::geometry::segment::Segment;
use crate::geometry::testing::{assert_near, assert_same_point, seeded};
use crate::geometry::{Bezier, Curve, CurveError, CurveNotice, Spline};

fn flat(points: &[[f64; 2]]) -> impl Iterator<Item = DVec3> {
    points.iter().map(|&[x, y]| DVec3::new(x, y, 0.0))
}

fn bezier(points: &[[f64; 2]]) -> Curve {
    Bezier::new(flat(points)).build().unwrap()
}

fn polygon(points: &[[f64; 2]], closed: bool) -> Curve {
    Spline::new(flat(points)).closed(closed).sharp(0..points.len()).build().unwrap()
}

/// The paper's cubic with the end speeds r₀ and r₁ and the angles θ and ψ, in half turns.
fn example(number: usize) -> [DVec2; 4] {
    let [r0, r1, theta, psi] = [
        [1.0, 2.0, 1.0 / 8.0, 1.0 / 6.0],
        [1.0, 2.0, 1.0 / 8.0, 1.0 / 4.0],
        [2.0, 4.0, 1.0 / 3.0, -1.0 / 8.0],
        [2.0, 4.0, 1.0 / 3.0, 3.0 / 4.0],
    ][number - 1];
    let handles = [DVec2::from_angle(PI - theta * PI) * r0, DVec2::from_angle(psi * PI) * r1];
    [DVec2::X, DVec2::X + handles[0] / 3.0, -DVec2::X + handles[1] / 3.0, -DVec2::X]
}

/// The distance to a curve, by a search that shares nothing with the offset.
fn distance_to(curve: &Curve, point: DVec3) -> f64 {
    let nearest = |segment: &Segment| {
        let distance = |u: f64| segment.position(u.clamp(0.0, 1.0)).distance(point);
        let samples: Vec<_> = (-1..=201).map(|k| distance(f64::from(k) / 200.0)).collect();
        let dips = samples.array_windows().zip(0..).filter(|([a, b, c], _)| b <= a && b <= c);
        let depth = |k: i32| {
            -golden_peak([k - 1, k + 1].map(|k| f64::from(k.clamp(0, 200)) / 200.0), |u| -distance(u))
        };
        dips.map(|([_, sampled, _], k)| depth(k).min(*sampled)).fold(f64::INFINITY, f64::min)
    };
    curve.segments().iter().map(nearest).fold(f64::INFINITY, f64::min)
}

#[track_caller]
fn assert_keeps_distance(offset: &Curve, source: &Curve, distance: f64, tolerance: f64) {
    for (index, segment) in offset.segments().iter().enumerate() {
        for k in 0..=6 {
            assert_near(distance_to(source, segment.position(f64::from(k) / 6.0)), distance.abs(), tolerance);
        }
        if let Some(next) = offset.segment_after(index) {
            assert_same_point(
                segment.position(1.0),
                offset.segments()[next].position(0.0),
                1e-6 * tolerance + 1e-13,
            );
        }
    }
}

fn corners(curve: &Curve) -> usize {
    let has_corner = |&segment: &usize| {
        let tangent = |location| curve.point_at(location).tangent;
        let next = curve.segment_after(segment);
        next.is_some_and(|next| {
            is_corner(tangent(Location::end_of(segment)), tangent(Location::start_of(next)))
        })
    };
    (0..curve.segments().len()).filter(has_corner).count()
}

#[test]
fn the_papers_examples_have_the_reference_values() {
    let reference = [
        (1, [0.226357169, 0.649232028], [[1.15166076, 1.133119818], [0.83743843, 0.86138164]]),
        (2, [0.24285113, 0.827883288], [[1.075162639, 1.20526015], [0.947532605, 0.77673455]]),
        (3, [0.529140638, 0.143511323], [[1.170973982, 0.966443087], [0.820349003, 1.028838227]]),
        (4, [0.012412927, 0.03537957], [[1.408900683, 1.202515284], [0.54051608, 0.786557063]]),
    ];
    for (number, [p, q], factors) in reference {
        for (distance, expected) in [0.2, -0.2].into_iter().zip(factors) {
            let offset = CubicOffset::new(example(number), distance);
            let (conditions, found) = (offset.conditions().unwrap(), offset.handle_factors().unwrap());
            for (found, expected) in
                [(conditions.p, p), (conditions.q, q), (found[0], expected[0]), (found[1], expected[1])]
            {
                assert_near(found, expected, 1e-8);
            }
        }
    }
}

#[test]
fn the_conditions_give_the_papers_ranges_at_any_scale() {
    let range = |number, scale: f64| {
        CubicOffset::new(example(number).map(|p| p.perp() * scale), 0.0)
            .conditions()
            .unwrap()
            .distances
            .unwrap()
    };
    // The paper's lower bounds are misprints: b₀ > 0 ends at the least radius of curvature at an end.
    for number in [1, 2] {
        let source = bezier(&example(number).map(Into::into));
        let sharpest = [0.0, 1.0].map(|u| source.segments()[0].point(u).curvature());
        let low = range(number, 1.0).start;
        assert_near(low, -sharpest[0].max(sharpest[1]).recip(), 1e-12);
        assert!(CubicOffset::new(example(number), 0.999 * low).handle_factors().is_some());
    }
    assert_near(range(1, 10.0).end, 58.8989, 1e-4);
    assert_eq!(range(2, 1.0).end, f64::INFINITY);
    assert_eq!(CubicOffset::new([[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [3.0, 0.0]], 1.0).conditions(), None);
}

#[test]
fn the_inner_loop_is_trimmed_and_the_outer_side_is_smooth() {
    let source = bezier(&[[412.0, 500.0], [163.0, 589.0], [163.0, 504.0], [308.0, 665.0]]);
    let [inner, outer] = [10.0, -10.0].map(|distance| Offset::new(distance).build(&source).unwrap());
    assert_keeps_distance(&inner, &source, 10.0, 1e-4);
    assert_keeps_distance(&outer, &source, 10.0, 1e-4);
    assert!(matches!(inner.notices(), [CurveNotice::Trimmed { places: 1, .. }]));
    assert_eq!((corners(&inner), corners(&outer), outer.notices()), (1, 0, &[][..]));
    assert!(outer.max_curvature_jump() < 1e-7 * outer.max_curvature());
}

#[test]
fn a_square_gets_round_corners_outside_and_sharp_ones_inside() {
    for start in 0..4 {
        let mut points = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]];
        points.rotate_left(start);
        let square = polygon(&points, true);
        let [outer, inner] = [1.0, -1.0].map(|distance| Offset::new(distance).build(&square).unwrap());
        assert_near(outer.length(), 16.0 + TAU, 1e-12);
        assert_near(inner.length(), 8.0, 1e-12);
        assert_eq!([&outer, &inner].map(|curve| (curve.segments().len(), corners(curve))), [(8, 0), (4, 4)]);
        assert!(matches!(inner.notices(), [CurveNotice::Trimmed { places: 4, .. }]));
        assert_eq!(Offset::new(-2.5).build(&square).unwrap_err(), CurveError::NothingLeft { distance: -2.5 });
        // Back in by the radius, and by more.
        assert_near(Offset::new(-1.0).build(&outer).unwrap().length(), 16.0, 1e-12);
        assert_near(Offset::new(-1.5).build(&outer).unwrap().length(), 12.0, 1e-12);
    }
}

#[test]
fn a_barely_bent_corner_is_trimmed_without_losing_a_side() {
    for rise in [1e-12, 1e-9, 1e-7, 1e-5, 1e-3, 1e-1] {
        let lines = polygon(&[[0.0, 0.0], [1.0, 0.0], [2.0, rise]], false);
        let cubics = bezier(&[
            [0.0, 0.1],
            [0.3, 0.0],
            [0.7, 0.0],
            [1.0, 0.0],
            [1.3, 0.3 * rise],
            [1.7, 0.0],
            [2.0, 0.1],
        ]);
        for (source, distance) in [(&lines, 0.3), (&lines, -0.3), (&cubics, 0.3), (&cubics, -0.3)] {
            let offset = Offset::new(distance).build(source).unwrap();
            assert_keeps_distance(&offset, source, distance, 1e-4);
            assert_near(offset.length(), 2.0, 0.25);
        }
    }
}

#[test]
fn a_short_last_leg_cuts_the_offset_where_its_end_comes_too_near() {
    let hook = polygon(&[[0.0, 0.0], [10.0, 0.0], [10.0, 0.4]], false);
    assert_near(Offset::new(-1.0).build(&hook).unwrap().length(), 10.0 - 0.8, 1e-12);
}

#[test]
fn a_neck_parts_the_offset_and_the_longer_part_is_kept() {
    let half = [[0.0, 0.5], [-2.0, 0.5], [-2.0, 3.0], [-8.0, 3.0], [-8.0, -3.0], [-2.0, -3.0], [-2.0, -0.5]];
    let other = [[2.0, -0.5], [2.0, -2.0], [6.0, -2.0], [6.0, 2.0], [2.0, 2.0], [2.0, 0.5]];
    let dumbbell = polygon(&[&half[..], &other[..]].concat(), true);
    let offset = Offset::new(-1.0).build(&dumbbell).unwrap();
    assert_keeps_distance(&offset, &dumbbell, 1.0, 1e-9);
    assert!(offset.is_closed() && offset.bounds().max.x < 0.0);
    assert!(matches!(offset.notices(), [_, CurveNotice::FallsApart { near }] if near.x > 0.0));
}

#[test]
fn a_figure_eight_keeps_both_lobes() {
    let points = [[2.0, 1.0], [3.0, 0.0], [2.0, -1.0], [-2.0, 1.0], [-3.0, 0.0], [-2.0, -1.0]];
    let eight = Spline::new(flat(&points)).closed(true).build().unwrap();
    let offset = Offset::new(0.2).tolerance(1e-7).build(&eight).unwrap();
    // Its tangent turns by nothing in all, so the length stays.
    assert_near(offset.length(), eight.length(), 1e-5);
    assert_eq!(offset.notices(), []);
    assert!(offset.max_curvature_jump() < 1e-6);
}

#[test]
fn cusps_straights_and_missing_handles_work_on_both_sides() {
    let shapes: [&[[f64; 2]]; 7] = [
        &[[0.0, 0.0], [1.0, 1.0], [0.0, 1.0], [1.0, 0.0]],
        &[[0.0, 0.0], [0.1, 0.0], [0.2, 0.0], [1.0, 0.0]],
        &[[0.0, 0.0], [0.0, 0.0], [1.0, 1.0], [1.0, 1.0]],
        &[[0.0, 0.0], [0.0, 0.0], [1.0, 0.0], [1.0, 1.0]],
        &[[0.0, 0.0], [0.5, 0.0], [1.0, 0.0], [1.0, 1.0]],
        &[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]],
        &[[0.0, 0.0], [1.0, 1.0], [0.0, 1.0 + 1e-6], [1.0, 0.0]],
    ];
    for (shape, distance) in shapes.iter().flat_map(|shape| [(shape, 0.05), (shape, -0.05)]) {
        let source = bezier(shape);
        let offset = Offset::new(distance).tolerance(1e-6).build(&source).unwrap();
        assert_keeps_distance(&offset, &source, distance, 1e-6);
        assert!(offset.length() > 0.5 * source.length(), "{shape:?} {distance}");
        assert!(!offset.notices().iter().any(CurveNotice::is_warning), "{shape:?} {distance}");
    }
    let there_and_back = polygon(&[[0.0, 0.0], [3.0, 0.0], [0.0, 0.0]], false);
    assert_near(Offset::new(1.0).build(&there_and_back).unwrap().length(), 6.0 + PI, 1e-9);
}

#[test]
fn a_tiny_handle_or_hairpin_is_a_corner() {
    for decades in 5..11 {
        let [x, y] = [-0.6, 0.8].map(|part| part * 0.1_f64.powi(decades));
        let hook = [[0.0, 0.0], [x, y], [1.0, 0.5], [2.0, 0.0], [1.0, -1.0], [y, x], [0.0, 0.0]];
        for source in [bezier(&hook), bezier(&[[0.0, 0.0], [1.0, 1.0], [x, 1.0 + y], [1.0, 0.0]])] {
            for distance in [0.05, -0.05] {
                assert_keeps_distance(
                    &Offset::new(distance).build(&source).unwrap(),
                    &source,
                    distance,
                    1e-4,
                );
            }
        }
    }
}

#[test]
fn any_plane_and_scale_give_the_same_shape() {
    let points = [[0.0, 0.0], [4.0, -1.0], [6.0, 3.0], [3.0, 2.0], [1.0, 5.0]];
    let length = |scale: f64, turn: DQuat| {
        let moved = flat(&points).map(|point| (turn * point + DVec3::splat(1e3)) * scale);
        let source = Spline::new(moved).closed(true).build().unwrap();
        let offset = Offset::new(1.5 * scale).tolerance(1e-6 * scale).build(&source).unwrap();
        assert_keeps_distance(&offset, &source, 1.5 * scale, 1e-6 * scale);
        offset.length() / scale
    };
    for (scale, tilt) in [(1e-6, 0.0), (1e9, 0.7), (1.0, -PI / 2.0)] {
        assert_near(length(scale, DQuat::from_rotation_x(tilt)), length(1.0, DQuat::IDENTITY), 1e-4);
    }
}

#[test]
fn bad_input_is_refused() {
    let twisted = Spline::new([DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z]).build().unwrap();
    assert!(matches!(Offset::new(1.0).build(&twisted), Err(CurveError::NotPlanar { .. })));
    let line = polygon(&[[0.0, 0.0], [1.0, 0.0]], false);
    assert!(matches!(Offset::new(f64::NAN).build(&line), Err(CurveError::OutOfRange { .. })));
    assert!(matches!(Offset::new(1.0).tolerance(0.0).build(&line), Err(CurveError::NotPositive { .. })));
    assert!(matches!(
        Offset::new(1.0).tolerance(1e-15).build(&line),
        Err(CurveError::ToleranceTooFine { .. })
    ));
}

#[test]
fn the_tolerance_that_an_error_offers_is_accepted() {
    let line = polygon(&[[0.0, 0.0], [1.0, 0.0]], false);
    let build = |tolerance| Offset::new(0.04).tolerance(tolerance).build(&line);
    let message = build(1e-15).unwrap_err().to_string();
    assert!(message.ends_with("use 1.1e-11 or more"), "{message}");
    assert_near(build(1.1e-11).unwrap().length(), 1.0, 1e-12);
}

#[test]
fn a_cubic_too_small_to_have_a_direction_is_refused() {
    let mut cubics = Vec::new();
    let result = CubicOffset::new(example(1).map(|p| p * 1e-200), 1.0).approximate(1e-3, &mut cubics);
    assert_eq!((result, cubics.len()), (Err(CurveError::TooFewPoints { needed: 2, found: 1 }), 0));
}

#[test]
fn an_offset_too_near_to_fit_is_its_source() {
    let source = bezier(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]);
    assert_eq!(Offset::new(1e-16).build(&source).unwrap().segments(), source.segments());
}

fn any_cubic() -> impl Strategy<Value = [[f64; 2]; 4]> {
    prop::array::uniform4([0.0..1.0, 0.0..1.0])
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_cubics_follow_the_whole_true_offset(controls in any_cubic(), distance in -0.3..0.3, decades in 2..7) {
        let (source, tolerance, mut cubics) = (bezier(&controls), 0.1_f64.powi(decades), Vec::new());
        CubicOffset::new(controls, distance).approximate(tolerance, &mut cubics).unwrap();
        let later = cubics.iter().flat_map(|cubic| &cubic[1..]);
        let fitted = Bezier::new([&cubics[0][0]].into_iter().chain(later).map(|p| p.extend(0.0))).build().unwrap();
        for k in 0..=50 {
            let point = source.segments()[0].point(f64::from(k) / 50.0);
            let exact = point.position + point.tangent.cross(DVec3::Z) * distance;
            prop_assert!(distance_to(&fitted, exact) <= tolerance);
        }
    }

    #[test]
    fn a_trimmed_offset_keeps_its_distance_and_is_g2(controls in any_cubic(), distance in -0.3..0.3_f64) {
        let source = bezier(&controls);
        let plane = Plane::XY;
        let pieces = RawOffset { plane, distance: 0.0, tolerance: 1e-6, negligible: 1e-9 }.pieces(&source).unwrap();
        let mut search = CrossingSearch { precision: 1e-9, budget: usize::MAX };
        prop_assume!(search.within(&PieceTree::new(&pieces)).unwrap().is_empty());
        match Offset::new(distance).tolerance(1e-5).build(&source) {
            Ok(offset) => {
                assert_keeps_distance(&offset, &source, distance, 1e-5);
                prop_assert!(offset.max_curvature_jump() <= 1e-5 * offset.max_curvature());
            }
            Err(error) => {
                prop_assert_eq!(error, CurveError::NothingLeft { distance });
                for k in 1..20 {
                    let point = source.point(source.length() * f64::from(k) / 20.0);
                    let exact = point.position + point.tangent.cross(DVec3::Z) * distance;
                    prop_assert!(distance_to(&source, exact) < distance.abs() - 1e-9);
                }
            }
        }
    }
}
