//! Outlines as drawings have them: untidy, symmetric, and just wide enough.

use std::f64::consts::{PI, TAU};

use glam::{DAffine2, DVec2};
use proptest::prelude::*;

use super::super::gauge::first_miss;
use super::super::tolerances::Tolerances;
use super::{assert_keeps_distance, polygon};
use crate::geometry::curve::CurveParts;
use crate::geometry::planar::{Cubics, FlatArc, Piece, PieceTree, Plane};
use crate::geometry::region::signed_area;
use crate::geometry::testing::{assert_near, seeded};
use crate::geometry::{Curve, CurveError, CurveNotice, Offset};

/// Lines and arcs, as x, y and the tangent of a quarter of the turn that follows.
pub(super) fn bulged(vertices: &[[f64; 3]], closed: bool) -> Vec<FlatArc> {
    let arc = |(&[x, y, bulge], &[to_x, to_y, _]): (&[f64; 3], &[f64; 3])| FlatArc {
        start: DVec2::new(x, y),
        end: DVec2::new(to_x, to_y),
        turn: 4.0 * bulge.atan(),
    };
    vertices.iter().zip(vertices[1..].iter().chain(closed.then_some(&vertices[0]))).map(arc).collect()
}

pub(super) fn curve_of(arcs: &[FlatArc], closed: bool) -> Curve {
    let arcs = arcs.iter().filter(|arc| arc.start != arc.end);
    let segments = arcs.map(|&arc| Plane::XY.segment(&Piece::Arc(arc))).collect();
    Curve::assemble(CurveParts { segments, closed, ..CurveParts::default() }).unwrap()
}

/// The same outline and side: from each starting vertex, in both directions, in place and moved.
pub(super) fn variants(arcs: &[FlatArc], closed: bool, distance: f64) -> Vec<(Curve, Offset)> {
    let mut variants = Vec::new();
    for start in 0..if closed { arcs.len() } else { 1 } {
        let moved = DAffine2::from_angle_translation(0.7 + start as f64, DVec2::new(1234.5, -678.9));
        for motion in [DAffine2::IDENTITY, moved] {
            let [place, rest] = [&arcs[start..], &arcs[..start]];
            let there = |point| motion.transform_point2(point);
            let forward: Vec<_> = place
                .iter()
                .chain(rest)
                .map(|arc| FlatArc { start: there(arc.start), end: there(arc.end), ..*arc })
                .collect();
            let backward: Vec<_> = forward
                .iter()
                .rev()
                .map(|arc| FlatArc { start: arc.end, end: arc.start, turn: -arc.turn })
                .collect();
            variants.push((curve_of(&forward, closed), Offset::new(distance)));
            variants.push((curve_of(&backward, closed), Offset::new(-distance)));
        }
    }
    variants
}

/// Each variant's offset of a closed polygon.
fn offsets(points: &[[f64; 2]], distance: f64) -> Vec<Curve> {
    let vertices: Vec<_> = points.iter().map(|&[x, y]| [x, y, 0.0]).collect();
    let build = |(source, offset): (Curve, Offset)| {
        let result = offset.build(&source).unwrap();
        assert_keeps_distance(&result, &source, distance, 1e-5);
        result
    };
    variants(&bulged(&vertices, true), true, distance).into_iter().map(build).collect()
}

fn area(curve: &Curve) -> f64 {
    signed_area(curve, &Plane::XY).abs()
}

#[test]
fn a_rectangle_that_overshoots_its_start_is_still_a_rectangle() {
    for overshoot in [1e-9, 1e-6, 1e-3, 0.8] {
        let points = [[0.0, 0.0], [0.0, 3.0], [4.0, 3.0], [4.0, 0.0], [-overshoot, 0.0]];
        for inner in offsets(&points, 0.5) {
            assert_near(area(&inner), 6.0, 1e-7);
            assert!(!inner.notices().iter().any(CurveNotice::is_warning));
        }
        for outer in offsets(&points, -0.5) {
            assert_near(area(&outer), 19.0 + 0.25 * PI, overshoot + 1e-7);
        }
        assert_eq!(
            Offset::new(1.6).build(&polygon(&points, true)).unwrap_err(),
            CurveError::NothingLeft { distance: 1.6 }
        );
    }
}

#[test]
fn a_twisted_corner_is_gone_round() {
    for twist in [1e-7, 1e-4, 0.1] {
        let points = [[-twist, 0.0], [4.0, 0.0], [4.0, 3.0], [0.0, 3.0], [0.0, -twist]];
        offsets(&points, -0.5).iter().for_each(|inner| assert_near(area(inner), 6.0, 1e-6));
        offsets(&points, 0.5)
            .iter()
            .for_each(|outer| assert_near(area(outer), 19.0 + 0.25 * PI, 2.0 * twist + 1e-6));
    }
}

#[test]
fn the_slit_of_a_keyhole_is_no_crossing() {
    let outline = [[0.0, 5.0], [0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0], [0.0, 5.0]];
    let hole = [[3.0, 5.0], [3.0, 7.0], [7.0, 7.0], [7.0, 3.0], [3.0, 3.0], [3.0, 5.0]];
    for outer in offsets(&[outline, hole].concat(), 0.5) {
        assert_near(outer.length(), 40.0 + PI, 1e-9);
        assert!(matches!(outer.notices(), [.., CurveNotice::FallsApart { .. }]));
    }
}

#[test]
fn arcs_that_are_nearly_tangent_join_up() {
    for kink in [1e-9, 1e-7, 1e-5, 1e-4, 1e-3, -1e-7, -1e-4_f64] {
        // A half disc, whose round side is two arcs that turn by `kink` too much.
        let bulge = (0.25 * (0.5 * PI + kink)).tan();
        let arcs = bulged(&[[4.0, 0.0, bulge], [0.0, 4.0, bulge], [-4.0, 0.0, 0.0]], true);
        let inner = 2.0 * (3.9 * (0.1_f64 / 3.9).acos() + 15.2_f64.sqrt());
        for (distance, length) in [(0.1, 8.0 + 4.0 * PI + 0.1 * TAU), (-0.1, inner)] {
            for (source, offset) in variants(&arcs, true, distance) {
                assert_near(offset.build(&source).unwrap().length(), length, 4.0 * kink.abs() + 1e-7);
            }
        }
    }
}

#[test]
fn a_slot_that_is_just_wide_enough_is_entered() {
    let slotted =
        [[0.0, 0.0], [10.0, 0.0], [10.0, 8.0], [6.0, 8.0], [6.0, 3.0], [4.0, 3.0], [4.0, 8.0], [0.0, 8.0]];
    for cut in offsets(&slotted, 1.0) {
        assert_near(cut.length(), 42.0 + 3.0 * PI, 1e-6);
    }
    for groove in offsets(&[[0.0, 0.0], [20.0, 0.0], [20.0, 10.0], [0.0, 10.0]], -5.0) {
        assert_near(groove.length(), 20.0, 1e-6);
    }
}

#[test]
fn many_short_sides_give_one_loop() {
    let corners = 3000;
    let points: Vec<_> =
        (0..corners).map(|k| DVec2::from_angle(TAU * f64::from(k) / f64::from(corners)).to_array()).collect();
    let inner = Offset::new(-0.8).tolerance(1e-2).build(&polygon(&points, true)).unwrap();
    assert_near(inner.length(), 0.2 * TAU, 1e-3);
    assert!(!inner.notices().iter().any(CurveNotice::is_warning));
}

#[test]
fn the_gauge_finds_a_gouge_between_any_samples() {
    let tolerances = Tolerances::new(1.0, 1e-4, 100.0, 0.0).unwrap();
    let miss = |offset: &[[f64; 3]], source: &[[f64; 3]]| {
        let [offset, source] = [offset, source].map(|vertices| curve_of(&bulged(vertices, false), false));
        let [offset, source] = [offset, source].map(|curve| curve.flat_pieces(&Plane::XY, 1e-6, Cubics::Fit));
        first_miss(&offset, &PieceTree::new(&source), 1.0, tolerances).unwrap().map(|miss| miss.found)
    };
    let line = [[0.0, 1.0, 0.0], [100.0, 1.0, 0.0]];
    let with = |bump: [[f64; 3]; 2]| [[0.0, 0.0, 0.0], bump[0], bump[1], [100.0, 0.0, 0.0]];
    assert_eq!(miss(&line, &with([[13.0, 0.0, 0.5], [13.2, 0.0, 0.0]])), None);
    assert_near(miss(&line, &with([[13.0, 0.0, -0.002], [13.2, 0.0, 0.0]])).unwrap(), 1.0 - 2e-4, 1e-9);
    assert_near(miss(&line, &with([[13.0, 0.0, 0.0], [13.0, 0.3, 0.0]])).unwrap(), 0.7, 1e-9);
    assert_eq!(miss(&line, &with([[13.0, 0.0, 0.0], [13.0, 30.0, 0.0]])), Some(0.0));
    assert_near(miss(&line, &[[0.0, -0.1, 0.0], [100.0, -0.1, 0.0]]).unwrap(), 1.1, 1e-9);
}

proptest! {
    #![proptest_config(seeded(60))]

    /// On a small grid, strands meet in threes, touch and retrace each other all the time.
    #[test]
    fn any_outline_on_a_grid_has_an_offset_or_no_room(
        vertices in prop::collection::vec((0..5_u8, 0..5_u8, prop::sample::select(&[0.0, 0.0, 0.0, 1.0, -1.0, 0.3_f64][..])), 3..7),
        closed: bool,
        distance in prop::sample::select(&[-2.0, -1.0, -0.5, -0.13, 0.13, 0.5, 1.0, 2.0][..]),
    ) {
        let vertices: Vec<_> = vertices.into_iter().map(|(x, y, bulge)| [x.into(), y.into(), bulge]).collect();
        let arcs = bulged(&vertices, closed);
        prop_assume!(arcs.iter().any(|arc| arc.start != arc.end));
        for (source, offset) in variants(&arcs, closed, distance).into_iter().take(4) {
            match offset.build_with_crossing(&source) {
                Ok((result, None)) => assert_keeps_distance(&result, &source, distance, 1e-4),
                Ok(_) | Err(CurveError::NothingLeft { .. }) => {}
                Err(error) => prop_assert!(false, "{error}"),
            }
        }
    }
}
